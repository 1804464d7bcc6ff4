#include "notation/translation.hpp"

#include <boost/algorithm/string/replace.hpp>

#include "base/embedded.hpp"
#include "base/words.hpp"
#include "claim/stages.hpp"
#include "claim/statement.hpp"
#include "notation/backslashes.hpp"
#include "notation/reader.hpp"

namespace ratecheck::notation {
namespace {

// A sequence is known to be a vector once those in its rule are, so chains of rules take several drafts.
constexpr int kDrafts = 4;

bool holds_rules(const std::string& key) { return is_any_of(key, "method", "define"); }
bool holds_formulas(const std::string& key) {
  return holds_rules(key) || is_any_of(key, "bound", "assume", "invariant");
}
bool names_method(const Snippet& text) {
  return text.text.find_first_of("=[\\") == std::string::npos && text.text.find("←") == std::string::npos &&
         text.text.find("≔") == std::string::npos;
}

// What the claim language's own parser makes of a string, if it can read it.
std::optional<std::string> plain_meaning(const std::string& key, const std::string& text) {
  try {
    const Snippet snippet = Snippet::of("", text);
    if (key == "params") return to_string(parse_parameter(snippet));
    if (!holds_rules(key)) return to_string(parse_expression(snippet));
    std::string rules;
    for (const auto& [target, value] : parse_rules(snippet))
      rules += to_string(target) + "=" + to_string(value) + ";";
    return rules;
  } catch (const InputError&) {
    return std::nullopt;
  }
}

bool has_plain_characters(const Snippet& text) {
  try {
    tokenize(text);
    return true;
  } catch (const InputError&) {
    return false;
  }
}

class Translator {
 public:
  explicit Translator(const ClaimSource& source)
      : result_(source),
        written_(std::make_shared<SourceText>(
            SourceText{source.file_name(), boost::replace_all_copy(source.text, "\u00A0", " ")})),
        toml_(with_literal_backslashes(written_)),
        file_(source.file_name(), toml_.text, claim_keys(),
              std::make_shared<Origin>(Origin{written_->text, toml_.offsets})) {}

  std::optional<ClaimSource> run() {
    find_names({});
    read_draft();
    // b_1 = ... defines a constant, unless a formula has b_k.
    if (!findings_.indexed.empty()) find_names(findings_.indexed);
    for (int draft = 0; draft < kDrafts; ++draft) read_draft();
    find_start();
    for (const std::string& key : claim_keys()) {
      if (key != "params") write_key(key);
    }
    write_parameters();
    if (readings_.empty() && toml_.text == written_->text) return std::nullopt;
    output_.offsets.push_back(written_->text.size());
    result_.text = output_.text;
    result_.origin = std::make_shared<Origin>(Origin{written_->text, output_.offsets, readings_});
    return result_;
  }

 private:
  Snippet in_user_file(Snippet text) const {
    for (std::size_t& offset : text.offsets) offset = toml_.offsets[offset];
    text.source = written_;
    return text;
  }

  std::vector<Snippet> strings(const std::string& key) const {
    std::vector<Snippet> all = file_.list(key);
    for (Snippet& text : all) text = in_user_file(std::move(text));
    return all;
  }

  [[noreturn]] void fail(std::size_t offset, const std::string& cause) const {
    Spot{written_, offset}.fail(cause);
  }

  // '\gamma_0' names gamma_0.
  static std::string parameter_name(const std::string& written) {
    if (std::string plain = plain_name(written); !plain.empty()) return plain;
    std::string name;
    try {
      for (const Mark& mark : read_marks(Snippet::of("", written)))
        name += mark.is("{", "}") ? "" : mark.text;
    } catch (const InputError&) {
      return written;
    }
    return plain_name(name).empty() || written.find(' ') != std::string::npos ? written : name;
  }

  void find_names(const std::set<std::string>& sequences) {
    std::vector<std::string> parameters;
    for (const TomlFile::Entry& entry : file_.table("params"))
      parameters.push_back(parameter_name(entry.name));
    for (const Setting& setting : result_.settings) parameters.push_back(setting.name);
    names_ = given_names(file_, parameters);
    for (const std::string& name : sequences) names_.sequences[name];
    rules_.clear();
    for (const char* key : {"method", "define"}) {
      for (const Snippet& text : strings(key)) {
        const auto built_in = find_embedded(kMethodFolder, catalogue_name(text.text));
        if (built_in) rules_.push_back(read_method(built_in->stem(), std::string(built_in->text)).rules);
        if (!names_method(text)) rules_.push_back(text);
        has_named_method_ = has_named_method_ || names_method(text);
      }
    }
    std::vector<std::vector<Mark>> marks(rules_.size());
    std::ranges::transform(rules_, marks.begin(), read_marks);
    add_defined_names(names_, marks, parameters);
  }

  Passage draft(const Snippet& text, Passage (Reader::*kind)(), Findings& findings) const {
    try {
      Reader reader(text, names_, findings, true);
      return (reader.*kind)();
    } catch (const InputError&) {
      return {};  // The last reading reports it.
    }
  }

  // Finds the vectors, and a letter such as T with which the bounds alone count steps.
  void read_draft() {
    findings_ = {};
    Findings built_in;
    for (const Snippet& text : rules_) {
      const auto [lines, steps] = draft(text, &Reader::rules, text.source == written_ ? findings_ : built_in);
      const auto defines_next = [](const Plain& line) { return line.text.starts_with("x[k + 1] ="); };
      if (steps && steps->first && steps->first->text == "1" && std::ranges::any_of(lines, defines_next))
        rule_from_one_ = steps->variable.offset;
    }
    findings_.index_letters.clear();
    for (const Snippet& text : strings("bound")) {
      const std::optional<Limits> steps = draft(text, &Reader::bounds, findings_).steps;
      starts_late_ = steps && steps->first && steps->first->text != "1";
    }
    if (findings_.index_letters.size() == 1 && !findings_.seen.contains("k"))
      names_.steps.insert(*findings_.index_letters.begin());
    for (const Snippet& text : strings("assume")) draft(text, &Reader::conditions, findings_);
    for (const TomlFile::Entry& entry : file_.table("params")) {
      draft(in_user_file(entry.value), &Reader::parameter, findings_);
      if (names_.steps.contains(entry.name)) starts_late_ = !trim(entry.value.text).starts_with("1.");
    }
    names_.is_constrained = names_.is_constrained || findings_.has_projection || built_in.has_projection;
    names_.vectors.merge(findings_.vectors);
    names_.vectors.merge(built_in.vectors);
  }

  // Some papers start at x_1. The rule x[1] = x[0] makes that the start, and keeps their indices.
  void find_start() {
    std::map<std::string, std::size_t>& seen = findings_.seen;
    const bool has_zero = seen.contains("x[0]") || findings_.rules_look_back;
    if (findings_.defines_first_iterate) return;
    if (rule_from_one_ && has_zero)
      fail(*rule_from_one_, "this leaves x_1 without a rule; add one, or start the rule at k = 0");
    if (has_zero) return;
    if (!rule_from_one_ && !findings_.starts_at_one) {
      const bool has_steps = seen.contains("k") || findings_.has_horizon;
      if (!seen.contains("x[1]") || !has_steps || findings_.rules_have_zero || findings_.reaches_zero) return;
      if (seen.contains("R") || seen.contains("Delta") || has_named_method_ || findings_.looks_back)
        fail(seen.at("x[1]"),
             "this x_1 can be read as the start, or as the point one step after x_0; put "
             "\", k \\ge 1\" after the rule for x_{k+1} for the first, or write x[1] for the second");
    }
    if (const auto early = findings_.reaches_zero ? findings_.reaches_zero
                           : starts_late_         ? std::nullopt
                                                  : findings_.looks_back)
      fail(*early,
           "the method starts at x_1, and this reaches a step before it; start later, as in \\forall k \\ge "
           "2");
    seen.emplace("x[1]", rule_from_one_.value_or(0));
    names_.first_index = 1;
  }

  Passage read(const std::string& key, const Snippet& text) {
    Reader reader(text, names_, findings_, false);
    if (key == "params") return reader.parameter();
    return holds_rules(key) ? reader.rules() : key == "assume" ? reader.conditions() : reader.bounds();
  }

  // A string stays as it is if that has the same meaning, or if its fault is one for the plain parser.
  std::vector<Plain> translate(const std::string& key, const Snippet& text, const std::string& name = "") {
    const Plain as_written{text.text, {text.offsets.begin(), text.offsets.end() - 1}};
    if (!holds_formulas(key) && key != "params") return {as_written};
    if (key == "method" && names_method(text)) return {as_written};
    Passage passage;
    try {
      passage = read(key, text);
    } catch (const Unclear&) {
      throw;
    } catch (const InputError&) {
      if (!has_plain_characters(text) || (plain_meaning(key, text.text) == std::nullopt && is_pasted(text)))
        throw;
      return {as_written};
    }
    note_steps(key, passage.steps, text.spot().offset);
    std::vector<std::string> lines(passage.lines.size());
    std::ranges::transform(passage.lines, lines.begin(), &Plain::text);
    const std::optional<std::string> meaning = plain_meaning(key, text.text);
    if (meaning && meaning == plain_meaning(key, join(lines, "\n"))) return {as_written};
    for (const std::string& line : lines) note_reading(key, name + line);
    return passage.lines;
  }

  static bool is_pasted(const Snippet& text) {
    const auto is_beyond_ascii = [](char c) { return static_cast<unsigned char>(c) > 0x7FU; };
    return std::ranges::any_of(text.text, is_beyond_ascii);
  }

  void note_reading(const std::string& key, const std::string& line) {
    readings_.push_back(fmt::format("{:<12}{}", key, printable(line)));
  }

  void note_steps(const std::string& key, const std::optional<Limits>& steps, std::size_t offset) {
    const std::string first = steps && steps->first ? steps->first->text : "1";
    if (steps) offset = steps->variable.offset;
    if (holds_rules(key) && !is_any_of(first, "0", "1"))
      fail(offset,
           "a rule holds for every k >= 0; leave this out, and give the first elements rules of their own");
    if (steps && is_any_of(key, "assume", "invariant"))
      fail(offset, key == "assume" ? "an assumption restricts the k that it has; leave this out, or write "
                                     "max(... for i in 0..k) for \"at every step so far\""
                                   : "an invariant holds for the claim's range of k; leave this out");
    if (key != "bound") return;
    const Plain range = spelled(offset, "$..$",
                                {steps && steps->first ? *steps->first : Plain::at(offset, "1"),
                                 steps && steps->last ? *steps->last : Plain::at(offset, "inf")});
    if (steps_ && steps_->text != range.text)
      fail(offset,
           "the bounds of one claim share one range of steps; give it in [params], as in k = \"1..inf\"");
    steps_ = range;
    if (steps && steps->first) stated_steps_ = offset;
  }

  void write(const Plain& text) {
    output_.text += text.text;
    output_.offsets.insert(output_.offsets.end(), text.offsets.begin(), text.offsets.end());
  }

  void write_string(const Plain& text, std::size_t offset) {
    write(Plain::at(text.text.empty() ? offset : text.offset(), "\""));
    for (std::size_t i = 0; i < text.text.size(); ++i) {
      const auto byte = static_cast<unsigned char>(text.text[i]);
      write(Plain::at(text.offsets[i], is_any_of(byte, '"', '\\')    ? std::string{'\\', text.text[i]}
                                       : byte < ' ' || byte == 0x7FU ? fmt::format("\\u{:04X}", byte)
                                                                     : std::string(1, text.text[i])));
    }
    write(Plain::at(offset, "\""));
  }

  void write_key(const std::string& key) {
    std::vector<std::pair<Plain, std::size_t>> lines;  // each with the place of its end
    for (const Snippet& text : strings(key)) {
      for (Plain& line : translate(key, text)) lines.emplace_back(std::move(line), text.offsets.back());
    }
    if (key == "method" && names_.first_index == 1) {
      const std::size_t offset = findings_.seen.at("x[1]");
      lines.emplace_back(Plain::at(offset, "x[1] = x[0]"), offset);
      note_reading(key, "x[1] = x[0], since the paper starts at x_1");
    }
    if (lines.empty()) return;
    write(Plain::at(lines[0].second, key + (lines.size() > 1 ? " = [\n" : " = ")));
    for (const auto& [line, end] : lines) {
      write_string(line, end);
      write(Plain::at(end, lines.size() > 1 ? ",\n" : "\n"));
    }
    if (lines.size() > 1) write(Plain::at(lines.back().second, "]\n"));
  }

  void write_parameter(const std::string& name, const Plain& value, std::size_t offset, std::size_t end) {
    write_string(Plain::at(offset, name), offset);
    write(Plain::at(offset, " = "));
    write_string(value, end);
    write(Plain::at(end, "\n"));
  }

  void write_parameters() {
    write(Plain::at(0, "[params]\n"));
    bool has_steps = false;
    for (const TomlFile::Entry& entry : file_.table("params")) {
      std::string name = parameter_name(entry.name);
      if (names_.steps.contains(name)) name = "k";
      has_steps = has_steps || name == "k";
      const Snippet value = in_user_file(entry.value);
      const bool is_misplaced_key = std::ranges::count(claim_keys(), lower_case(name)) > 0;
      const std::size_t readings = readings_.size();
      const Plain plain = translate(is_misplaced_key ? "" : "params", value, name + " = ").at(0);
      if (name != plain_name(entry.name) && name != entry.name && readings == readings_.size())
        note_reading("params", name + " = " + plain.text);
      write_parameter(name, plain, toml_.offsets[entry.spot.offset], value.offsets.back());
    }
    for (Setting& setting : result_.settings)
      setting.name = names_.steps.contains(setting.name) ? "k" : setting.name;
    if (!stated_steps_ || steps_.value().text == "1..inf") return;
    if (has_steps) fail(*stated_steps_, "the range of the steps stands here and in [params]; keep one");
    note_reading("params", "k = " + steps_.value().text);
    write_parameter("k", steps_.value(), *stated_steps_, *stated_steps_);
  }

  ClaimSource result_;
  std::shared_ptr<const SourceText> written_;
  Snippet toml_;
  TomlFile file_;
  Vocabulary names_;
  Findings findings_;
  std::vector<Snippet> rules_;  // the built-in method's too
  bool has_named_method_ = false;
  bool starts_late_ = false;                  // the range of k
  std::optional<std::size_t> rule_from_one_;  // where the rule for x_{k+1} is said to hold for k >= 1
  std::optional<Plain> steps_;
  std::optional<std::size_t> stated_steps_;  // where a bound gives them
  Plain output_;
  std::vector<std::string> readings_;
};

}  // namespace

std::optional<ClaimSource> translated(const ClaimSource& source) { return Translator(source).run(); }

}  // namespace ratecheck::notation
