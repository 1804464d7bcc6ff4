#include "prover/prover.hpp"

#include <numeric>

#include "algebra/effort.hpp"
#include "catalogue/catalogue.hpp"
#include "certificate/verify.hpp"
#include "prover/lemmas.hpp"
#include "prover/multipliers.hpp"
#include "prover/potential.hpp"
#include "prover/samples.hpp"
#include "prover/state.hpp"

namespace ratecheck::induction {
namespace {

constexpr long kEffortOfFlaw = 1500000;  // for a false obligation, after the search for a proof
constexpr long kLaterStarts = 2;         // a rule may look two steps back
// The plainest first.
constexpr std::array<PotentialShape, 6> kShapes = {{{.of_state = true},
                                                    {.telescopes = true},
                                                    {},
                                                    {.extra_degree = 1},
                                                    {.has_gradient = true},
                                                    {.depth = 1}}};

bool is_about_numbers(const Claim& claim, const Expr& comparison) {
  return !claim.leads_to(comparison, [&](const Expr& e) {
    return e.measures_run() || (e.op == Op::kElement && depends_on_run(claim, e.name));
  });
}

class Prover {
 public:
  explicit Prover(const Claim& claim) : claim_(claim) {
    if (const auto horizon = find_horizon(claim)) blank_.horizon = claim.definitions[*horizon].name;
    has_counter_ = claim.first_step || !blank_.horizon.empty();
    // Equations between vectors shrink the state, and signs of numbers let the rest have a value.
    std::vector<Expr> given = claim.invariants;
    std::ranges::stable_sort(given, {}, [&](const Expr& e) {
      return is_about_numbers(claim, e) ? 0 : e.args[0].type == Type::kVector ? 1 : 2;
    });
    for (const Expr& invariant : given) given_.push_back(to_string(invariant));
  }

  Attempt run() {
    std::vector<std::size_t> all(claim_.bounds.size());
    std::iota(all.begin(), all.end(), 0);
    try {
      Evaluator evaluator(claim_, Argument(), {}, {});
      const std::optional<long> first =
          claim_.first_step ? to_long(evaluator.evaluate(*claim_.first_step)) : 0;
      first_ = first.value_or(0);
      first_is_known_ = first && evaluator.run.choices().empty();
      blank_.roots = roots_of_parameters(claim_);
      // A bound with exp often follows from one with a power, so those go last.
      std::stable_partition(all.begin(), all.end(), [&](std::size_t bound) {
        return to_string(claim_.bounds[bound]).find("exp(") == std::string::npos;
      });
      if (std::ranges::all_of(all,
                              [&](std::size_t bound) { return extend_earlier(bound) || prove_bound(bound); }))
        return std::move(attempt_);
    } catch (const Unsupported& reason) {
      unsupported_ = reason.what();
    } catch (const OutOfEffort&) {
      ran_out_ = true;
    }
    effort_left = kEffortOfFlaw;
    attempt_.obstacle = obstacle();
    return std::move(attempt_);
  }

 private:
  // How an argument fared, if its obligations could be written down.
  struct Shortfall {
    Argument argument;
    Stage stage = Stage::kBase;
    std::string name, comparison;
  };

  bool extend_earlier(std::size_t bound) {
    if (attempt_.arguments.empty()) return false;
    Argument argument = attempt_.arguments.back();
    argument.bounds.insert(std::ranges::upper_bound(argument.bounds, bound), bound);
    if (!guarded([&] { return add_orders_of_powers(claim_, argument), close(argument); })) return false;
    attempt_.arguments.erase(attempt_.arguments.end() - 2);
    return true;
  }

  template <class Try>
  bool guarded(const Try& attempt) {
    try {
      return attempt();
    } catch (const Unsupported& reason) {
      if (unsupported_.empty()) unsupported_ = reason.what();
    } catch (const InputError& error) {
      if (unsupported_.empty())
        unsupported_ = error.cause();  // Such as a formula that is too long to read back.
    }
    return false;
  }

  bool prove_bound(std::size_t bound) {
    shortfalls_.clear();
    unsupported_.clear();
    const bool has_upper_ends = std::ranges::any_of(claim_.definitions, [](const Definition& definition) {
      return definition.has_stated_end() &&
             (definition.kind == Definition::kIntegerRange || definition.name == "k");
    });
    Argument frame = blank_;
    frame.bounds = {bound};
    for (const bool bounded : {false, true}) {
      frame.bounded = bounded;
      for (const bool by_eigenvalue : {true, false}) {
        frame.by_eigenvalue = by_eigenvalue;
        if ((bounded && !has_upper_ends) || (by_eigenvalue && !claim_.function_class.has(kQuadratic)))
          continue;
        if (!has_counter_    ? guarded([&] { return close(frame); })
            : given_.empty() ? search(frame)
                             : check_given(frame))
          return true;
      }
    }
    return false;
  }

  // Returns empty if the state and invariants have no value at this start, or no step from it.
  std::optional<bool> try_invariants(Argument argument, int depth, bool growth) {
    std::vector<std::pair<Expr, long>> expressions = {
        {shifted(claim_.bounds[argument.bounds[0]], 0, argument.horizon), argument.lag}};
    std::optional<bool> proved;
    guarded([&] {
      for (const std::string& text : argument.invariants) {
        for (const long offset : {0, 1})
          expressions.emplace_back(parse_comparisons(claim_, Snippet::of("invariant", text))[0], offset);
      }
      argument.state = state_for(claim_, expressions, depth);
      if (depth > 0 && argument.state == state_for(claim_, expressions, 0)) return *(proved = false);
      add_lemmas(claim_, argument, growth);
      return *(proved = close(argument));
    });
    return proved;
  }

  // The first start at which there is something to prove.
  bool from_first_start(Argument argument, int depth, bool growth) {
    for (const long last = argument.start + kLaterStarts; argument.start <= last; ++argument.start) {
      if (const std::optional<bool> proved = try_invariants(argument, depth, growth)) return *proved;
    }
    return false;
  }

  bool check_given(Argument frame) {
    frame.invariants = given_;
    for (const int depth : {0, 1}) {
      for (const long lag : {0, 1, -1}) {
        frame.lag = lag;
        const std::size_t before = shortfalls_.size();
        // A late base has many steps to write out. An earlier one implies it, but is not the claim's to
        // blame.
        frame.start = 0;
        if (first_ > kLaterStarts && from_first_start(frame, depth, false)) return true;
        shortfalls_.resize(before);
        frame.start = first_;
        const auto fell_short_in = [&](Stage stage) {
          return shortfalls_.size() > before && shortfalls_.back().stage == stage;
        };
        if (from_first_start(frame, depth, false)) return holds_at_first();
        frame.start = 0;
        if (first_ > 0 && fell_short_in(Stage::kBase) && from_first_start(frame, depth, false)) return true;
        if (claim_.first_step && shortfalls_.size() > before && !fell_short_in(Stage::kConclusion)) break;
      }
    }
    return false;
  }

  // The claim's invariants alone, for their base at this k.
  Argument given_at(long k) const {
    Argument argument = blank_;
    argument.invariants = given_;
    argument.start = k;
    return argument;
  }

  // An induction that starts later proves the bound, but the claim's invariants are meant from its first k.
  bool holds_at_first() {
    for (long k = first_; k < attempt_.arguments.back().start && claim_.first_step && first_is_known_; ++k) {
      Argument early = given_at(k);
      // A mean over no steps, say, has no value there, and so says nothing.
      if (!guarded([&] { return !solve(early, obligations(claim_, early, Stage::kBase)); })) continue;
      attempt_.arguments.pop_back();
      return false;
    }
    return true;
  }

  bool search(Argument frame) {
    const Expr& bound = claim_.bounds[frame.bounds[0]];
    frame.start = first_;
    if (from_first_start(frame, 0, true)) return true;
    Argument itself = frame;
    itself.invariants = {to_string(shifted(bound, 0, frame.horizon))};
    itself.start = std::min(first_, 0L);
    if (from_first_start(itself, 0, true)) return true;
    // A first step may bring about what the start lacks, as Frank-Wolfe's does.
    const bool lacked_base =
        claim_.is_system() && !shortfalls_.empty() && shortfalls_.back().stage == Stage::kBase;
    itself.start = first_;
    if ((lacked_base && first_ > 0 && first_ <= kLaterStarts && from_first_start(itself, 0, true)) ||
        from_first_start(frame, 1, true))
      return true;
    if (!claim_.has_function() || bound.op == Op::kEqual) return false;
    for (const PotentialShape& shape : kShapes) {
      for (const long lag : {1, -1, 0}) {
        frame.lag = lag;
        // A sum from 0 up to k is best taken after the step from k.
        if (lag > 0 && !shape.of_state) continue;
        if (lag < 0 && !bound.contains([&](const Expr& e) {
              return e.is_reduction() && e.args[1].is_zero() &&
                     is_any_of(to_string(e.args[2]), "k", frame.horizon);
            }))
          continue;
        if (with_potential(frame, shape)) return true;
      }
    }
    return false;
  }

  bool with_potential(Argument frame, const PotentialShape& shape) {
    const auto accept = [&](Argument argument) {
      return guarded([&] { return add_orders_of_powers(claim_, argument), close(argument); });
    };
    for (frame.start = 0; frame.start <= kLaterStarts; ++frame.start) {
      bool has_value = false;
      if (guarded([&] { return find_potential(claim_, frame, shape, accept) || (has_value = true, false); }))
        return true;
      if (has_value && frame.start >= first_) break;
    }
    return false;
  }

  // Finds the identities, and keeps the argument if it has them all.
  bool close(Argument argument) {
    argument.identities.clear();
    std::vector<Obligation> all;
    // Most guesses fail at the conclusion, which is the cheapest.
    for (const Stage stage : given_.empty() ? std::array{Stage::kConclusion, Stage::kStep, Stage::kBase}
                                            : std::array{Stage::kStep, Stage::kBase, Stage::kConclusion})
      std::ranges::move(obligations(claim_, argument, stage), std::back_inserter(all));
    if (std::ranges::none_of(all, [](const Obligation& one) {
          return one.stage == Stage::kConclusion && sample_of(one.evaluator->run.domain, one.hypotheses, {});
        }))
      throw Unsupported("no values were found that meet its ranges and assumptions");
    if (!solve(argument, all)) return false;
    check_argument(claim_, argument);
    attempt_.arguments.push_back(std::move(argument));
    return true;
  }

  bool solve(Argument& argument, const std::vector<Obligation>& all) {
    for (const Obligation& obligation : all) {
      const auto [known, is_new] = identities_.try_emplace(fingerprint(obligation));
      if (is_new) known->second = find_identity(obligation);
      if (!known->second) {
        shortfalls_.push_back(
            {argument, obligation.stage, obligation.name, to_string(obligation.comparison)});
        return false;
      }
      if (!known->second->multipliers.empty() || !known->second->squares.empty())
        argument.identities[obligation.name] = *known->second;
    }
    return true;
  }

  // Arguments that differ in their lag or start share most obligations.
  static std::string fingerprint(const Obligation& obligation) {
    std::string text = to_string(obligation.goal) + (obligation.strict ? ">" : ">=");
    for (const Hypothesis& known : obligation.hypotheses)
      text += ";" + known.name + (known.origin == Hypothesis::kWeakened ? "" : to_string(known.value));
    for (const Domain::Symbol& symbol : obligation.evaluator->run.domain.symbols) {
      text += ";" + symbol.name;
      for (const auto* ends : {&symbol.lower, &symbol.upper}) {
        for (const Domain::End& end : *ends) text += (end.open ? "(" : "[") + to_string(end.at);
        text += ",";
      }
    }
    return text;
  }

  // The reading of the claim's invariants that is blamed is the first that came furthest.
  void look_for_flaw(const Shortfall& furthest) {
    for (const Stage stage : {Stage::kBase, Stage::kStep, Stage::kConclusion}) {
      Argument argument = furthest.argument;
      if (stage == Stage::kStep) argument.start = std::max(argument.start, first_);
      if (stage == Stage::kBase && claim_.first_step) argument = given_at(first_);
      if (!attempt_.flaw && first_is_known_) attempt_.flaw = find_flaw(claim_, argument, stage);
    }
  }

  std::string obstacle() {
    try {
      // What stops the first step of the method is the plainest reason.
      if (shortfalls_.empty() && claim_.has_function() && !claim_.is_random && claim_.find_sequence("x") &&
          claim_.sequences[*claim_.find_sequence("x")].general_rule && blank_.horizon.empty())
        Evaluator(claim_, Argument(), {}, {})
            .evaluate(parse_comparisons(claim_, Snippet::of("first step", "x[1] == x[1]"))[0].args[0]);
      if (!given_.empty() && !shortfalls_.empty()) {
        const Shortfall furthest = *std::ranges::min_element(
            shortfalls_, {}, [](const Shortfall& one) { return one.stage != Stage::kConclusion; });
        look_for_flaw(furthest);
        return attempt_.flaw
                   ? fmt::format("the {} of its invariants is false", name_of(attempt_.flaw->stage))
                   : fmt::format("the {} was not shown for {}", name_of(furthest.stage), furthest.comparison);
      }
    } catch (const Unsupported& reason) {
      return reason.what();
    } catch (const InputError& error) {
      return error.cause();
    } catch (const OutOfEffort&) {
      ran_out_ = true;
    }
    if (shortfalls_.empty() && !unsupported_.empty()) return unsupported_;
    if (!given_.empty() || !has_counter_)
      return "no sum of the known inequalities and of squares was found that gives it";
    return ran_out_ ? "no invariant was found before the search reached its limit" : "no invariant was found";
  }

  const Claim& claim_;
  Argument blank_;
  bool has_counter_ = false;
  bool ran_out_ = false;
  long first_ = 0;
  bool first_is_known_ = false;  // not so if the range of k starts at a parameter
  std::vector<std::string> given_;
  std::map<std::string, std::optional<Identity>> identities_;
  std::vector<Shortfall> shortfalls_;
  std::string unsupported_;
  Attempt attempt_;
};

}  // namespace

Attempt prove_in_full(const Claim& claim, long effort_units) {
  const Precision precision(Arithmetic().bits);
  const EffortLimit limit(effort_units);
  return Prover(claim).run();
}

std::string scope_of(const Claim& claim, const Attempt& attempt) {
  const std::string provisos = provisos_of(claim);
  return scope_of(claim, *std::ranges::max_element(attempt.arguments, {}, &Argument::bounded)) +
         (provisos.empty() ? "" : "," + provisos);
}

}  // namespace ratecheck::induction
