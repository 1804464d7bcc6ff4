#include "notation/translation.hpp"

#include "base/words.hpp"
#include "claim/statement.hpp"
#include "notation/reader.hpp"
#include "notation/survey.hpp"

namespace ratecheck::notation {
namespace {

bool holds_rules(const std::string& key) { return is_any_of(key, "method", "define"); }
bool holds_formulas(const std::string& key) {
  return holds_rules(key) || is_any_of(key, "bound", "assume", "invariant");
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

bool has_step(const Plain& formula) {
  return std::ranges::count(tokenize(Snippet::of("", formula.text)), "k", &Token::text) > 0;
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
      : result_(source), file_(source), names_(survey(file_, source.settings)) {}

  std::optional<ClaimSource> run() {
    for (const std::string& key : claim_keys()) {
      if (key != "params") write_key(key);
    }
    write_parameters();
    if (readings_.empty() && !file_.has_literal_backslashes()) return std::nullopt;
    output_.offsets.push_back(file_.written()->text.size());
    result_.text = output_.text;
    result_.origin = std::make_shared<Origin>(Origin{file_.written()->text, output_.offsets, readings_});
    return result_;
  }

 private:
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
      file_.fail(
          offset,
          "a rule holds for every k >= 0; leave this out, and give the first elements rules of their own");
    if (steps && is_any_of(key, "assume", "invariant"))
      file_.fail(offset, key == "assume"
                             ? "an assumption restricts the k that it has; leave this out, or write "
                               "max(... for i in 0..k) for \"at every step so far\""
                             : "an invariant holds for the claim's range of k; leave this out");
    if (holds_rules(key) && steps && steps->last && !has_step(*steps->last)) end_of_rules_ = offset;
    if (key != "bound") return;
    const Plain range = spelled(offset, "$..$",
                                {steps && steps->first ? *steps->first : Plain::at(offset, "1"),
                                 steps && steps->last ? *steps->last : Plain::at(offset, "inf")});
    if (steps_ && steps_->text != range.text)
      file_.fail(
          offset,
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
    for (const Snippet& text : file_.strings(key)) {
      for (Plain& line : translate(key, text)) lines.emplace_back(std::move(line), text.offsets.back());
    }
    if (key == "method" && names_.first_index == 1) {
      const std::size_t offset = lines.empty() ? 0 : lines.back().second;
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
    for (const TomlFile::Entry& entry : file_.parameters()) {
      std::string name = entry.name;
      if (names_.steps.contains(name)) name = "k";
      has_steps = has_steps || name == "k";
      const Snippet& value = entry.value;
      const bool is_misplaced_key = std::ranges::count(claim_keys(), lower_case(name)) > 0;
      const std::size_t readings = readings_.size();
      const Plain plain = translate(is_misplaced_key ? "" : "params", value, name + " = ").at(0);
      if (name != entry.name && readings == readings_.size())
        note_reading("params", name + " = " + plain.text);
      write_parameter(name, plain, entry.spot.offset, value.offsets.back());
    }
    for (Setting& setting : result_.settings)
      setting.name = names_.steps.contains(setting.name) ? "k" : setting.name;
    const auto sets_steps = [](const Setting& setting) { return setting.name == "k"; };
    if (end_of_rules_ && findings_.seen.contains("k") && !has_steps && steps_ &&
        steps_->text.ends_with("inf") && std::ranges::none_of(result_.settings, sets_steps))
      file_.fail(*end_of_rules_,
                 "the method ends here, and the bound goes on for every k; give the bound its "
                 "range too, as in \", k = 1, \\dots, N\"");
    if (!stated_steps_ || steps_.value().text == "1..inf") return;
    if (has_steps) file_.fail(*stated_steps_, "the range of the steps stands here and in [params]; keep one");
    note_reading("params", "k = " + steps_.value().text);
    write_parameter("k", steps_.value(), *stated_steps_, *stated_steps_);
  }

  ClaimSource result_;
  PastedFile file_;
  Vocabulary names_;
  Findings findings_;
  std::optional<std::size_t> end_of_rules_;  // where a rule is given a last step
  std::optional<Plain> steps_;
  std::optional<std::size_t> stated_steps_;  // where a bound gives them
  Plain output_;
  std::vector<std::string> readings_;
};

}  // namespace

std::optional<ClaimSource> translated(const ClaimSource& source) { return Translator(source).run(); }

}  // namespace ratecheck::notation
