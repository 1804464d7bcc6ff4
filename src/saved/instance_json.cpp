// Claims, functions and instances as JSON.

#include "base/words.hpp"
#include "saved/json.hpp"

namespace ratecheck {
namespace {

// A text is a list of lines, which a person can read and edit.
Json lines_json(const std::string& text) {
  Json lines = Json::array();
  for (std::size_t begin = 0; begin <= text.size();) {
    const std::size_t end = std::min(text.find('\n', begin), text.size());
    lines.push_back(text.substr(begin, end - begin));
    begin = end + 1;
  }
  return lines;
}

bool holds_one_record(const std::string& field) {
  return field == "shape" || field == "penalty" || field == "profile" || field == "limits";
}

Json record_json(const Record& record) {
  Json json = Json::object();
  if (!record.kind.empty()) json["kind"] = record.kind;
  for (const auto& [name, value] : record.fields) {
    if (const auto* number = std::get_if<Rational>(&value)) json[name] = to_string(*number);
    if (const auto* numbers = std::get_if<std::vector<Rational>>(&value))
      json[name] = rationals_json(*numbers);
    if (const auto* records = std::get_if<std::vector<Record>>(&value)) {
      Json list = Json::array();
      for (const Record& part : *records) list.push_back(record_json(part));
      json[name] = holds_one_record(name) && list.size() == 1 ? list[0] : list;
    }
  }
  return json;
}

std::vector<Rational> read_rationals(const JsonView& view) {
  std::vector<Rational> values;
  for (const JsonView& item : view.items()) values.push_back(item.rational());
  return values;
}

Record read_record(const JsonView& view) {
  Record record;
  for (const auto& [name, value] : view.members()) {
    const Json& json = value.json();
    if (name == "kind") {
      record.kind = value.text();
    } else if (json.is_object()) {
      record.add(name, std::vector{read_record(value)});
    } else if (!json.is_array()) {
      record.add(name, value.rational());
    } else if (json.empty() || !json[0].is_object()) {
      record.add(name, read_rationals(value));
    } else {
      std::vector<Record> parts;
      for (const JsonView& item : value.items()) parts.push_back(read_record(item));
      record.add(name, std::move(parts));
    }
  }
  return record;
}

// A field that the function would not write back was misspelt, unless it only states a default of zero.
void refuse_unread(const Record& given, const Record& understood, const JsonView& view) {
  for (const auto& [name, value] : given.fields) {
    const auto* parts = std::get_if<std::vector<Record>>(&value);
    if (!understood.has(name) && value != Record::Value(Rational(0)) &&
        value != Record::Value(std::vector<Rational>())) {
      view.fail("unknown key '" + name + "'");
    }
    for (std::size_t i = 0; parts != nullptr && i < std::min(parts->size(), understood.records(name).size());
         ++i) {
      refuse_unread((*parts)[i], understood.records(name)[i], view);
    }
  }
}

Objective read_function(const JsonView& view) {
  const Record record = read_record(view);
  Objective objective;
  try {
    objective = read_objective(record);
  } catch (const InputError& error) {
    view.fail(error.cause());
  }
  refuse_unread(record, to_record(objective), view);
  return objective;
}

std::vector<Rational> centred_point(const Instance& instance, std::vector<Rational> point) {
  if (!instance.objective) return point;
  const std::vector<Rational>& centre = instance.objective->placement.centre;
  for (std::size_t i = 0; i < std::min(point.size(), centre.size()); ++i) point[i] -= centre[i];
  return point;
}

constexpr std::string_view kLowerEndText = "lower end";
constexpr std::string_view kUpperEndText = "upper end";

}  // namespace

Json source_json(const ClaimSource& source) {
  Json json = {{"id", source.id}};
  if (!source.path.empty()) json["path"] = source.path;
  json["text"] = lines_json(source.text);
  for (const Setting& setting : source.settings) json["set"][setting.name] = setting.value;
  if (!source.method_file.empty()) json["method"] = lines_json(source.method_file);
  if (!source.supplied.empty()) json["supplied"] = source.supplied;
  return json;
}

bool needs_format_2(const Instance& instance) {
  return !instance.choices.empty() || (instance.objective && as_system(*instance.objective) != nullptr);
}

Json instance_json(const Instance& instance) {
  Json json = {{"dimension", instance.dimension}, {"parameters", Json::object()}};
  for (const auto& [name, choice] : instance.parameters) {
    json["parameters"][name] =
        choice.kind == Choice::kValue
            ? to_string(choice.value)
            : std::string(choice.kind == Choice::kLowerEnd ? kLowerEndText : kUpperEndText);
  }
  if (instance.objective) json["start"] = rationals_json(absolute_point(instance, instance.start));
  for (std::size_t i = 0; i < instance.points.size(); ++i)
    json[i < instance.vector_count ? "vectors" : "points"].push_back(
        rationals_json(written_point(instance, i)));
  for (const std::vector<Rational>& point : instance.supplied)
    json["iterates"].push_back(rationals_json(absolute_point(instance, point)));
  for (const std::vector<std::vector<Rational>>& list : instance.choices) {
    Json& written = json["choices"].emplace_back(Json::array());
    for (const std::vector<Rational>& choice : list) written.push_back(rationals_json(choice));
  }
  if (instance.last_k != 0) json["last_k"] = instance.last_k;
  if (!instance.family.empty()) json["family"] = instance.family;
  if (instance.objective) json["function"] = record_json(to_record(*instance.objective));
  return json;
}

Instance read_instance(const JsonView& view) {
  view.allow_only({"dimension", "parameters", "start", "vectors", "points", "iterates", "choices", "last_k",
                   "family", "function"});
  Instance instance;
  instance.dimension = view["dimension"].count();
  if (instance.dimension > static_cast<std::size_t>(kMaxDimension))
    view["dimension"].fail("the limit is " + std::to_string(kMaxDimension));
  for (const auto& [name, value] : view["parameters"].members()) {
    const std::string text = value.json().is_string() ? value.text() : "";
    instance.parameters[name] = text == kLowerEndText   ? Choice{Choice::kLowerEnd, 0}
                                : text == kUpperEndText ? Choice{Choice::kUpperEnd, 0}
                                                        : Choice{Choice::kValue, value.rational()};
  }
  if (view.has("function")) {
    instance.objective = read_function(view["function"]);
    instance.start = centred_point(instance, read_rationals(view["start"]));
  }
  if (view.has("last_k")) instance.last_k = view["last_k"].integer();
  if (instance.last_k < 0 || instance.last_k > kMaxIndex)
    view["last_k"].fail("k runs from 1 to " + std::to_string(kMaxIndex));
  if (view.has("family")) instance.family = view["family"].text();
  const auto list = [&](const std::string& key) {
    return view.has(key) ? view[key].items() : std::vector<JsonView>();
  };
  for (const JsonView& point : list("iterates"))
    instance.supplied.push_back(centred_point(instance, read_rationals(point)));
  for (const JsonView& choices : list("choices"))
    std::ranges::transform(choices.items(), std::back_inserter(instance.choices.emplace_back()),
                           read_rationals);
  for (const JsonView& vector : list("vectors")) instance.points.push_back(read_rationals(vector));
  instance.vector_count = instance.points.size();
  for (const JsonView& point : list("points"))
    instance.points.push_back(centred_point(instance, read_rationals(point)));
  return instance;
}

}  // namespace ratecheck
