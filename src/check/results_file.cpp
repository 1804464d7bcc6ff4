#include "check/results_file.hpp"

#include "saved/counterexample.hpp"
#include "saved/json.hpp"
#include "worst/certificate_file.hpp"

namespace ratecheck {
namespace {

// Each struct lists its saved fields once, for both directions.
template <class Archive>
void fields(Archive& at, Witness& witness) {
  at("log_ratio", witness.at.log_ratio)("k", witness.at.k)("bound", witness.at.bound)("case",
                                                                                      witness.instance);
  at.if_any("clamped", witness.at.clamped);
}

template <class Archive>
void fields(Archive& at, Tally& tally) {
  at("trials", tally.trials)("complete", tally.complete)("attained", tally.attained)("exact", tally.exact);
  at("discarded", tally.discarded)("ties", tally.ties)("least_bits", tally.least_bits)("most_bits",
                                                                                       tally.most_bits);
  at("last_decided_k", tally.last_decided_k)("families", tally.families)("worst", tally.worst);
  at("trouble", tally.trouble)("stopped", tally.stopped);
  at.if_any("shortcuts", tally.shortcuts);
  at.if_any("shortened", tally.shortened);
  at.if_any("most_dimensions", tally.most_dimensions);
}

template <class Archive>
void fields(Archive& at, Coverage& coverage) {
  at("last_k", coverage.last_k)("dimension", coverage.dimension)("far_values", coverage.far_values);
}

template <class Archive>
void fields(Archive& at, Proof::Point& point) {
  at("parameters", point.parameters)("bound", point.bound)("k", point.k);
  at("claimed", point.claimed)("lower", point.lower)("upper", point.upper);
}

template <class Archive>
void fields(Archive& at, Proof::Term& term) {
  at("weight", term.weight)("inequality", term.inequality);
}

template <class Archive>
void fields(Archive& at, Proof& proof) {
  at("why_not", proof.why_not)("statements", proof.statements)("points", proof.points);
  at("sample_scope", proof.sample_scope)("sample_terms", proof.sample_terms)("sample_conclusion",
                                                                             proof.sample_conclusion);
}

template <class Archive>
void fields(Archive& at, FollowUp& follow_up) {
  at("candidates", follow_up.candidates)("best", follow_up.best)("raced", follow_up.raced)(
      "proof", follow_up.proof)("trouble", follow_up.trouble);
  at.if_any("coverage", follow_up.coverage);
  at.if_any("full_proof", follow_up.full_proof);
}

template <class Archive>
void fields(Archive& at, induction::Attempt& attempt) {
  at("obstacle", attempt.obstacle)("arguments", attempt.arguments);
}

template <class Archive>
void fields(Archive& at, Refutation& refutation) {
  at("found_by", refutation.found_by)("simplest", refutation.simplest)("worst", refutation.worst);
}

template <class Archive>
void fields(Archive& at, ProblemFacts& facts) {
  at("n", facts.dimension)("mu", facts.strong_convexity)("L", facts.smoothness);
}

template <class Archive>
void fields(Archive& at, ClaimResult& result) {
  at("sampling", result.tally)("follow_up", result.follow_up)("refutation", result.refutation);
}

template <class Archive>
void fields(Archive& at, RunResults& run) {
  at("trials", run.trials)("restarts", run.restarts)("proofs", run.proofs)("arguments", run.extra_arguments);
  at("shard", run.shard.index)("shards", run.shard.count);
}

struct FieldWriter {
  Json json = Json::object();

  template <class Value>
  FieldWriter& operator()(const char* key, const Value& value) {
    json[key] = write(value);
    return *this;
  }

  // For a field that not every file has.
  template <class Value>
  void if_any(const char* key, const Value& value) {
    if constexpr (requires { value.has_value(); }) {
      if (value) (*this)(key, value);
    } else if (value != Value()) {
      (*this)(key, value);
    }
  }

  template <class Value>
  static Json write(const Value& value) {
    if constexpr (std::is_same_v<Value, double>) {
      return real_json(value);
    } else if constexpr (std::is_same_v<Value, Instance>) {
      return instance_json(value);
    } else if constexpr (std::is_same_v<Value, induction::Argument>) {
      return argument_json(value);
    } else if constexpr (
        std::is_arithmetic_v<Value> || requires { value.c_str(); } || requires { value.key_comp(); }) {
      return value;
    } else if constexpr (requires { value.has_value(); }) {
      return value ? write(*value) : Json();
    } else if constexpr (requires { value.begin(); }) {
      Json list = Json::array();
      for (const auto& item : value) list.push_back(write(item));
      return list;
    } else {
      FieldWriter writer;
      fields(writer, const_cast<Value&>(value));  // The writer only reads.
      return std::move(writer.json);
    }
  }
};

struct FieldReader {
  JsonView view;

  template <class Value>
  FieldReader& operator()(const char* key, Value& value) {
    read(view[key], value);
    return *this;
  }

  template <class Value>
  void if_any(const char* key, Value& value) {
    if (view.has(key)) (*this)(key, value);
  }

  static void read(const JsonView& saved, bool& value) { value = saved.flag(); }
  static void read(const JsonView& saved, long& value) { value = saved.integer(); }
  static void read(const JsonView& saved, std::size_t& value) { value = saved.count(); }
  static void read(const JsonView& saved, double& value) {
    const Json& json = saved.json();
    if (!json.is_number() && json != "inf" && json != "-inf") saved.fail("expected a number");
    value = json.is_number() ? json.get<double>() : json == "inf" ? HUGE_VAL : -HUGE_VAL;
  }
  static void read(const JsonView& saved, std::string& value) { value = saved.text(); }
  static void read(const JsonView& saved, induction::Argument& value) { value = read_argument(saved); }
  static void read(const JsonView& saved, Instance& value) { value = read_instance(saved); }

  static void read(const JsonView& saved, std::map<std::string, std::size_t>& value) {
    for (const auto& [key, item] : saved.members()) value[key] = item.count();
  }

  static void read(const JsonView& saved, std::array<double, 2>& value) {
    if (saved.items().size() != 2) saved.fail("expected two numbers");
    for (std::size_t end = 0; end < value.size(); ++end) read(saved.items()[end], value[end]);
  }

  template <class Value>
  static void read(const JsonView& saved, Value& value) {
    if constexpr (requires { value.has_value(); }) {
      if (!saved.json().is_null()) read(saved, value.emplace());
    } else if constexpr (requires { value.begin(); }) {
      for (const JsonView& item : saved.items()) read(item, value.emplace_back());
    } else {
      FieldReader reader{saved};
      fields(reader, value);
    }
  }
};

// JSON has no infinity, and a violation never rounds to 1.
Json ratio_json(const Witness* worst) {
  if (worst == nullptr) return nullptr;
  const double log_ratio = worst->at.log_ratio;
  const double ratio = std::min(std::exp(log_ratio), 1e308);
  return log_ratio > 0 ? std::max(ratio, std::nextafter(1.0, 2.0)) : ratio;
}

Json claim_json(const ClaimResult& result) {
  Json json = {{"id", result.claim->id()},
               {"verdict", to_string(result.verdict())},
               {"expected", to_string(result.expected())},
               {"trials", result.tally.trials},
               {"worst_ratio", ratio_json(result.worst())},
               {"counterexample", nullptr}};
  if (result.refutation) {
    const Witness& simplest = result.refutation->simplest;
    json["counterexample"] = {
        {"k", simplest.at.k},
        {"dimension", simplest.instance.dimension},
        {"file", result.counterexample_file.empty() ? Json() : Json(result.counterexample_file)}};
  }
  if (result.problem) json["problem"] = FieldWriter::write(*result.problem);
  json["summary"] = verdict_text(result);
  if (const std::string covered = coverage_text(result); !covered.empty()) json["covered"] = covered;
  if (result.follow_up && result.follow_up->full_proof) {
    const induction::Attempt& attempt = *result.follow_up->full_proof;
    json["proof"] = {{"proved", attempt.proved()},
                     {"scope", attempt.proved() ? Json(scope_of(*result.claim, attempt)) : Json()}};
  }
  if (const auto notes = shortcut_notes(result); !notes.empty()) json["rests_on"] = notes;
  json["claim"] = source_json(result.claim->source);
  json["details"] = FieldWriter::write(result);
  return json;
}

// A report says "proved" only of what has been checked here.
void require_sound_proof(const ClaimResult& result, const JsonView& view) {
  if (!result.follow_up || !result.follow_up->full_proof) return;
  std::set<std::size_t> covered;
  try {
    for (const induction::Argument& argument : result.follow_up->full_proof->arguments) {
      induction::check_argument(*result.claim, argument);
      covered.insert(argument.bounds.begin(), argument.bounds.end());
    }
  } catch (const Unsupported& flaw) {
    view.fail(std::string("its proof is not valid: ") + flaw.what());
  }
  if (result.full_proof() != nullptr && covered.size() != result.claim->bounds.size())
    view.fail("its proof leaves out a bound");
}

ClaimResult read_claim_result(const JsonView& view, const std::string& file_name) {
  ClaimResult result;
  result.claim = std::make_shared<const Claim>(load_saved_claim(read_source(view["claim"]), file_name));
  FieldReader::read(view["details"], result);
  if (view.has("problem")) FieldReader::read(view["problem"], result.problem);
  if (view.has("counterexample") && view["counterexample"].has("file"))
    result.counterexample_file = view["counterexample"]["file"].text();
  std::vector<std::size_t> bounds;
  if (result.tally.worst) bounds.push_back(result.tally.worst->at.bound);
  if (result.refutation)
    bounds.insert(bounds.end(), {result.refutation->simplest.at.bound, result.refutation->worst.at.bound});
  if (result.follow_up && result.follow_up->best) bounds.push_back(result.follow_up->best->at.bound);
  if (result.follow_up && result.follow_up->proof) {
    for (const Proof::Point& point : result.follow_up->proof->points) bounds.push_back(point.bound);
  }
  if (!bounds.empty() && std::ranges::max(bounds) >= result.claim->bounds.size())
    view["details"].fail("it names a bound that the claim lacks");
  require_sound_proof(result, view["details"]);
  if (view["verdict"].text() != to_string(result.verdict()))
    view["verdict"].fail("this does not follow from the details");
  return result;
}

}  // namespace

std::string results_text(const RunResults& run) {
  Json json = {
      {"format", 1}, {"seed", run.seed}, {"options", FieldWriter::write(run)}, {"claims", Json::array()}};
  for (const ClaimResult& result : run.claims) {
    json["claims"].push_back(claim_json(result));
    // Format 1 has no cases with parts or choices.
    if (result.claim->is_system() || !result.claim->choices.empty()) json["format"] = 2;
  }
  return write_json(json);
}

RunResults parse_results(const std::string& text, const std::string& file_name) {
  const Json json = parse_json(text, file_name);
  const JsonView view(json, file_name);
  if (!view.has("claims")) view.fail("this is not the JSON of 'ratecheck check'");
  view.expect_format(2);
  RunResults run;
  run.seed = view["seed"].count();
  FieldReader::read(view["options"], run);
  if (run.shard.index < 1 || run.shard.index > run.shard.count)
    view["options"].fail("the shard is not one of 1..shards");
  for (const JsonView& claim : view["claims"].items())
    run.claims.push_back(read_claim_result(claim, file_name));
  return run;
}

}  // namespace ratecheck
