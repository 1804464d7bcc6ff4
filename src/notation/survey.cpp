#include "notation/survey.hpp"

#include "base/embedded.hpp"
#include "claim/stages.hpp"
#include "notation/reader.hpp"

namespace ratecheck::notation {
namespace {

// A sequence is known to be a vector once those in its rule are, so chains of rules take several drafts.
constexpr int kMostDrafts = 4;

class Survey {
 public:
  Survey(const PastedFile& file, const std::vector<Setting>& settings) : file_(file), settings_(settings) {}

  Vocabulary run() {
    find_names({});
    bool has_grown = read_draft();
    // b_1 = ... defines a constant, unless a formula has b_k.
    if (!findings_.indexed.empty()) {
      find_names(findings_.indexed);
      has_grown = true;
    }
    for (int draft = 0; has_grown && draft < kMostDrafts; ++draft) has_grown = read_draft();
    find_start();
    return std::move(names_);
  }

 private:
  void find_names(const std::set<std::string>& sequences) {
    std::vector<std::string> parameters;
    for (const TomlFile::Entry& entry : file_.parameters()) parameters.push_back(entry.name);
    for (const Setting& setting : settings_) parameters.push_back(setting.name);
    names_ = given_names(file_.toml(), parameters);
    for (const std::string& name : sequences) names_.sequences[name];
    rules_.clear();
    for (const char* key : {"method", "define"}) {
      for (const Snippet& text : file_.strings(key)) {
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

  // Finds the vectors, and a letter such as T with which the bounds alone count steps. Returns whether the
  // vocabulary has grown; if not, another draft would find the same.
  bool read_draft() {
    const auto extent = [&] {
      return std::tuple(names_.steps.size(), names_.vectors.size(), names_.is_constrained);
    };
    const auto before = extent();
    findings_ = {};
    Findings built_in;
    for (const Snippet& text : rules_) {
      const Passage rules =
          draft(text, &Reader::rules, text.source == file_.written() ? findings_ : built_in);
      if (rules.defines_next_iterate && rules.steps && rules.steps->starts_at(1))
        rule_from_one_ = rules.steps->variable.offset;
    }
    findings_.index_letters.clear();
    for (const Snippet& text : file_.strings("bound")) {
      const std::optional<Limits> steps = draft(text, &Reader::bounds, findings_).steps;
      starts_late_ = steps && steps->first && !steps->starts_at(1);
    }
    if (findings_.index_letters.size() == 1 && !findings_.seen.contains("k"))
      names_.steps.insert(*findings_.index_letters.begin());
    for (const Snippet& text : file_.strings("assume")) draft(text, &Reader::conditions, findings_);
    for (const TomlFile::Entry& entry : file_.parameters()) {
      const std::optional<Limits> values = draft(entry.value, &Reader::parameter, findings_).steps;
      if (names_.steps.contains(entry.name)) starts_late_ = values && !values->starts_at(1);
    }
    names_.is_constrained = names_.is_constrained || findings_.has_projection || built_in.has_projection;
    names_.vectors.merge(findings_.vectors);
    names_.vectors.merge(built_in.vectors);
    return extent() != before;
  }

  // Some papers start at x_1. The rule x[1] = x[0] makes that the start, and keeps their indices.
  void find_start() {
    const std::map<std::string, std::size_t>& seen = findings_.seen;
    const bool has_zero = seen.contains("x[0]") || findings_.rules_look_back;
    if (findings_.defines_first_iterate) return;
    if (rule_from_one_ && has_zero)
      file_.fail(*rule_from_one_, "this leaves x_1 without a rule; add one, or start the rule at k = 0");
    if (has_zero) return;
    if (!rule_from_one_ && !findings_.starts_at_one) {
      const bool has_steps = seen.contains("k") || findings_.has_horizon;
      if (!seen.contains("x[1]") || !has_steps || findings_.rules_have_zero || findings_.reaches_zero) return;
      if (seen.contains("R") || seen.contains("Delta") || has_named_method_ || findings_.looks_back)
        file_.fail(seen.at("x[1]"),
                   "this x_1 can be read as the start, or as the point one step after x_0; put "
                   "\", k \\ge 1\" after the rule for x_{k+1} for the first, or write x[1] for the second");
    }
    if (const auto early = findings_.reaches_zero ? findings_.reaches_zero
                           : starts_late_         ? std::nullopt
                                                  : findings_.looks_back)
      file_.fail(*early,
                 "the method starts at x_1, and this reaches a step before it; start later, as in "
                 "\\forall k \\ge 2");
    names_.first_index = 1;
  }

  const PastedFile& file_;
  const std::vector<Setting>& settings_;
  Vocabulary names_;
  Findings findings_;
  std::vector<Snippet> rules_;  // the built-in method's too
  bool has_named_method_ = false;
  bool starts_late_ = false;                  // the range of k
  std::optional<std::size_t> rule_from_one_;  // where the rule for x_{k+1} is said to hold for k >= 1
};

}  // namespace

Vocabulary survey(const PastedFile& file, const std::vector<Setting>& settings) {
  return Survey(file, settings).run();
}

}  // namespace ratecheck::notation
