#include "check/proof_stage.hpp"

#include "base/deadline.hpp"
#include "check/proof_writer.hpp"
#include "search/search.hpp"

namespace ratecheck {
namespace {

// The first variant of the parameters runs to this k, and the others to that: about a tenth of a second a
// claim.
constexpr long kMainSteps = 10;
constexpr long kOtherSteps = 4;
constexpr long kEdgeSteps = 2;
// Two gradients a step for kMainSteps, and the neighbouring pairs with a few rounds of others.
constexpr WorstOptions kSmallProgram{
    .max_unknowns = 26, .max_inequalities = 200, .max_rounds = 3, .thorough = false};
constexpr WorstOptions kEdgeProgram{
    .max_unknowns = 12, .max_inequalities = 200, .max_rounds = 3, .thorough = false};
// For a ratio that is heading past 1, k is doubled as long as the program stays within about a second.
constexpr WorstOptions kProbeProgram{
    .max_unknowns = 90, .max_inequalities = 400, .max_rounds = 2, .thorough = false};
// Cubes of the programs' sizes, added up over a claim: some ten programs of the largest small size.
constexpr std::size_t kWorkForClaim = 150000, kWorkForPlot = 20000;
// A ratio above this is more than the solver's error, so larger programs would show nothing new.
constexpr double kAboveOne = 1.0001;
constexpr int kMaxWholePrograms = 3;  // for one claim, since each may take a second
// Most ratios near their limit like 1/k, so the rise over the last doubling is still to come, and half as
// much again allows for slower ones. A limit below kWorthProbing is taken for an attained bound.
constexpr double kRiseToCome = 1.5;
constexpr double kWorthProbing = 1.01;

class ProofStage {
 public:
  ProofStage(const Claim& claim, Doubt doubt, const std::function<bool(const Instance&)>& refutes)
      : claim_(claim), doubt_(doubt), refutes_(refutes), writer_(claim) {}

  Proof run() {
    std::vector<std::vector<Setting>> tried;
    for (std::size_t variant = 0;
         variant < (doubt_ != Doubt::kNone ? kPlanVariants + kEdgeVariants : 1) && !done(); ++variant) {
      try {
        pep::require_eligible(claim_);
        const ProofPlan plan = plan_proofs(claim_, variant);
        if (std::ranges::count(tried, plan.chosen) > 0) continue;
        tried.push_back(plan.chosen);
        for (std::size_t bound = 0; bound < claim_.bounds.size(); ++bound) {
          if (variant < kPlanVariants) run_bound(plan, bound, variant == 0 ? kMainSteps : kOtherSteps);
          if (variant >= kPlanVariants) probe_edge(plan, bound);
        }
      } catch (const pep::Ineligible& reason) {
        note_obstacle(reason.what());
      } catch (const InputError& error) {
        note_obstacle(error.cause());
      } catch (const OutOfTime&) {
        break;
      }
    }
    if (deadline_has_passed()) obstacle_ = OutOfTime().what();
    return writer_.finish(obstacle_);
  }

 private:
  bool done() const { return refuted_ || deadline_has_passed(); }

  void note_obstacle(const std::string& cause) {
    if (obstacle_.empty()) obstacle_ = cause;
  }

  // The one of fewest dimensions, and then the one with the highest ratio.
  void offer_violation(const WorstCase& worst, const Claim& planned) {
    if (!worst.violation) return;
    refuted_ = refutes_(with_parameters(worst.violation->instance, planned, claim_));
    if (refuted_ && worst.highest) refutes_(with_parameters(worst.highest->instance, planned, claim_));
  }

  // Only a violation counts here: a proof at such values would tell a reader little.
  void probe_edge(const ProofPlan& plan, std::size_t bound) {
    for (long count = plan.first; count <= std::min(plan.last, plan.first + kEdgeSteps - 1) && !done();
         ++count) {
      const Claim planned = plan.at(count);
      const WorstCase worst = worst_case(planned, bound, kEdgeProgram);
      offer_violation(worst, planned);
    }
  }

  // Returns the certified ratio, if there is one.
  std::optional<double> run_one(const ProofPlan& plan, std::size_t bound, long count, WorstOptions options) {
    try {
      const Claim planned = plan.at(count);
      options.thorough = is_any_of(doubt_, Doubt::kOfTightness, Doubt::kOfTightnessAlone) &&
                         count < plan.first + kOtherSteps;
      WorstCase worst = worst_case(planned, bound, options);
      // A table has to meet every inequality, so a small working set cannot refute a system.
      if (claim_.is_system() && doubt_ != Doubt::kNone && !worst.violation &&
          to_double(worst.upper().value_or(0)) > kAboveOne && whole_programs_++ < kMaxWholePrograms)
        worst = worst_case(planned, bound,
                           {.max_unknowns = kSmallProgram.max_unknowns, .thorough = options.thorough});
      if (options.thorough && worst.highest && !worst.violation)
        refuted_ = refutes_(with_parameters(worst.highest->instance, planned, claim_));
      if (doubt_ == Doubt::kOfTightnessAlone && options.thorough && to_double(worst.lower()) >= kTightRatio)
        doubt_ = Doubt::kNone;
      for (const auto& goal : worst.estimation.goals)
        work_ +=
            static_cast<std::size_t>(std::pow(std::min(goal.vectors.size(), kSmallProgram.max_unknowns), 3));
      offer_violation(worst, planned);
      writer_.record(plan, count, worst);
      if (const auto upper = worst.upper()) return to_double(*upper);
    } catch (const pep::Ineligible& reason) {
      note_obstacle(reason.what());
    } catch (const InputError& error) {
      note_obstacle(error.cause());  // Such as an assumption that these values do not meet.
    } catch (const OutOfTime& reason) {
      obstacle_ = reason.what();
    }
    return std::nullopt;
  }

  void run_bound(const ProofPlan& plan, std::size_t bound, long steps) {
    const bool stepped =
        plan.counter != "k" || !claim_.assumptions.empty() || claim_.bounds[bound].has_step();
    const long last =
        stepped ? std::min(plan.last, std::max(plan.first, 1L) + steps - 1) : std::min(plan.last, plan.first);
    std::map<long, double> ratios;
    for (long count = plan.first;
         count <= last && !done() &&
         (work_ < (doubt_ == Doubt::kNone ? kWorkForPlot : kWorkForClaim) || count <= plan.first + 1);
         ++count) {
      if (const auto ratio = run_one(plan, bound, count, kSmallProgram)) ratios[count] = *ratio;
    }

    for (long count = last; count < plan.last && !done() && steps == kMainSteps && doubt_ != Doubt::kNone;
         count = std::min(2 * count, plan.last)) {
      if (!ratios.contains(count) || !ratios.contains(count / 2) || ratios[count] > kAboveOne) break;
      if (ratios[count] + kRiseToCome * (ratios[count] - ratios[count / 2]) < kWorthProbing) break;
      if (const auto ratio = run_one(plan, bound, std::min(2 * count, plan.last), kProbeProgram))
        ratios[std::min(2 * count, plan.last)] = *ratio;
    }
    writer_.state(plan, bound);
  }

  const Claim& claim_;
  Doubt doubt_;
  const std::function<bool(const Instance&)>& refutes_;

  ProofWriter writer_;
  std::string obstacle_;
  std::size_t work_ = 0;
  int whole_programs_ = 0;
  bool refuted_ = false;
};

}  // namespace

Proof prove(const Claim& claim, Doubt doubt, const std::function<bool(const Instance&)>& refutes) {
  return ProofStage(claim, doubt, refutes).run();
}

}  // namespace ratecheck
