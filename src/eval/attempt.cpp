#include "eval/attempt.hpp"

#include "numerics/enclosure.hpp"
#include "numerics/quick_less.hpp"

namespace ratecheck {
namespace {

// A trace shows about ten digits.
constexpr double kTraceBits = 34;
// Logs of ratios in double are good to far less than this.
constexpr double kLogRatioError = 1e-9;

bool is_sharp(const Ball& x) { return contains_zero(x) || log2_radius(x) < log2_size(x) - kTraceBits; }

// Enclosures widen with every step, and digits far inside the radius cost time and tell nothing. So the
// precision follows the iterate's. Any precision is sound, and the attempts that end a ladder keep all of it.
long bits_worth_keeping(In<Ball> point, long most) {
  constexpr long kGuardBits = 64, kLeastBits = 192;  // for what cancels in a step, and as on the first rung
  double size = -HUGE_VAL, error = -HUGE_VAL;
  for (const Ball& x : point) {
    size = std::max(size, log2_size(x));
    error = std::max(error, log2_radius(x));
  }
  const double wanted = size - error + kGuardBits;
  return wanted > kGuardBits && wanted < static_cast<double>(most)
             ? std::min(most, std::max(std::lround(wanted), kLeastBits))
             : most;
}

template <class T>
class AttemptRecorder final : public Observer<T> {
 public:
  AttemptRecorder(const Program& program, const TrialOptions& options, const AttemptOptions& how,
                  Truth admitted)
      : program_(program),
        options_(options),
        last_chance_(how.last_chance),
        tapers_(!how.exact && !how.track_provenance && !how.last_chance && options.trace == nullptr),
        hypotheses_(admitted) {
    attempt.result.bits = arithmetic.bits;
    attempt.result.exact = std::is_same_v<T, Real>;
  }

  void iterate(long index, In<T> point) override {
    if (attempt.open || !all_finite(point)) return;
    if (!arithmetic.met_tie) ++attempt.clean_steps;
    if constexpr (std::is_same_v<T, Ball>) {
      if (tapers_) arithmetic.bits = bits_worth_keeping(point, attempt.result.bits);
    }
    if (options_.trace != nullptr)
      options_.trace->iterates[index] = convert_all<Ball>(std::vector<T>(point.begin(), point.end()));
  }

  bool compare(const Sides<T>& sides) override {
    if (sides.check.k > options_.last_k) return !program_.checks_in_order;
    const Judgement judgement = refined(judge(sides), sides);
    const Finding finding = judgement.finding;
    const bool settled = finding != Finding::kOpen && finding != Finding::kUndefined;
    if (settled && (!attempt.open || finding == Finding::kViolated)) note_shortcuts(judgement, sides);
    if (!settled) note_trouble(finding, sides);
    if (!sides.check.bound && finding != Finding::kUndefined) {
      hypotheses_ = both(hypotheses_, sides.applies());
      hypotheses_clamped_ = judgement.shortcuts[Shortcut::kClamped];
      return finding == Finding::kAttained;
    }
    if (!settled) return sides.check.bound && last_chance_ && !attempt.wants_scale;
    if (!attempt.open) ++attempt.decided;
    if (finding == Finding::kSkipped) return true;
    record(judgement, sides);
    return finding != Finding::kViolated || !options_.stop_at_violation;
  }

  Attempt attempt;

 private:
  // A violation counts only if the hypotheses on the whole trial are certain. A trace needs digits.
  Judgement refined(const Judgement& judgement, const Sides<T>& sides) const {
    if (judgement.finding == Finding::kViolated && !certainly(hypotheses_)) {
      arithmetic.met_tie = true;
      return {};
    }
    const bool compared = judgement.finding == Finding::kHolds || judgement.finding == Finding::kViolated;
    if (options_.trace == nullptr || last_chance_ || !compared) return judgement;
    return is_sharp(to_ball(*sides.smaller)) && is_sharp(to_ball(*sides.larger)) ? judgement : Judgement();
  }

  void note_span(const Sides<T>& sides) {
    if (sides.provenance) attempt.span = std::max(attempt.span, sides.provenance->span);
  }

  void note_shortcuts(const Judgement& judgement, const Sides<T>& sides) {
    attempt.result.shortcuts |= judgement.shortcuts;
    if (has_presumption(judgement.shortcuts)) note_span(sides);
  }

  void note_trouble(Finding finding, const Sides<T>& sides) {
    if (std::exchange(attempt.open, true)) return;
    note_span(sides);
    attempt.result.trouble_k = sides.check.k;
    if (finding == Finding::kUndefined) attempt.result.status = TrialResult::kUndefined;
    attempt.wants_scale = needs_scale(sides);
    attempt.lost = !sides.are_finite();
    attempt.tie = arithmetic.met_tie;
    attempt.near_rest =
        sides.rest != Rest::kMoving && !(sides.provenance && sides.provenance->lost_before_run);
    if (attempt.lost || contains_zero(*sides.larger)) return;
    const double width = log2_bound(to_ball(*sides.smaller) - to_ball(*sides.larger));
    attempt.bits_left = std::max(log2_size(*sides.larger) - width, 0.0);
  }

  void record(const Judgement& judgement, const Sides<T>& sides) {
    const Finding finding = judgement.finding;
    TrialResult& result = attempt.result;
    if (attempt.open && finding != Finding::kViolated) return;
    const Check& check = sides.check;
    const auto& smaller = to_ball(*sides.smaller);
    const auto& larger = to_ball(*sides.larger);
    attempt.any_met = true;
    result.last_decided_k = std::max(result.last_decided_k, check.k);
    result.attained =
        result.attained || (finding == Finding::kAttained && (check.equality || !contains_zero(larger)));
    if constexpr (std::is_same_v<T, Real>)
      result.exact = result.exact && sides.smaller->exact() && sides.larger->exact();
    // Most checks are nowhere near the worst so far, which their exponents show.
    if (options_.trace == nullptr && finding == Finding::kHolds && result.worst &&
        certainly(quick_less(Ball(0), larger)) &&
        (log2_size(smaller) - log2_size(larger)) * std::numbers::ln2 <
            result.worst->log_ratio - kLogRatioError) {
      return;
    }
    const Observation seen{log_ratio(smaller, larger, check.equality, finding), check.k, *check.bound,
                           judgement.shortcuts[Shortcut::kClamped] || hypotheses_clamped_};
    if (!result.worst || seen.log_ratio > result.worst->log_ratio) result.worst = seen;
    if (finding == Finding::kViolated && !result.first_violation) result.first_violation = seen;
    if (options_.trace != nullptr)
      options_.trace->rows.push_back({check.k, *check.bound, smaller, larger, finding, seen.log_ratio});
  }

  const Program& program_;
  const TrialOptions& options_;
  bool last_chance_;
  bool tapers_;
  Truth hypotheses_;
  bool hypotheses_clamped_ = false;
};

template <class T>
Attempt run_in(const Program& program, const Instance& instance, const Binding& binding,
               const TrialOptions& trial, const AttemptOptions& options) {
  const Inputs<T> inputs = make_inputs<T>(instance, binding);
  if (trial.trace != nullptr) {
    *trial.trace = {};
    if (instance.objective) trial.trace->iterates[0] = convert_all<Ball>(inputs.start);
  }
  AttemptRecorder<T> recorder(program, trial, options, binding.hypotheses);
  // Only provenance shows what Real has clamped or presumed.
  Machine<T>(program, instance.dimension, options.track_provenance || options.exact).run({&inputs}, recorder);
  arithmetic.bits = recorder.attempt.result.bits;
  return recorder.attempt;
}

}  // namespace

Attempt run_attempt(const Program& program, const Instance& instance, const Binding& binding,
                    const TrialOptions& trial, const AttemptOptions& options) {
  return options.exact ? run_in<Real>(program, instance, binding, trial, options)
                       : run_in<Ball>(program, instance, binding, trial, options);
}

}  // namespace ratecheck
