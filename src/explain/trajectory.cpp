#include "explain/trajectory.hpp"

#include "numerics/enclosure.hpp"

namespace ratecheck {
namespace {

bool depends_on_run(const Expr& expr) {
  return expr.contains([](const Expr& e) { return e.measures_run(); });
}

bool has_element(const Expr& expr) {
  return expr.contains([](const Expr& e) { return e.op == Op::kElement; });
}

bool measures_on_the_left(const Expr& bound) {
  const Expr& left = bound.args[0];
  const Expr& right = bound.args[1];
  if (bound.op == Op::kEqual || depends_on_run(left)) return true;
  return !depends_on_run(right) && (has_element(left) || !has_element(right));
}

// A trace keeps every iterate, at a precision that grows with the number of steps.
bool fits_in_memory(const Program& program, std::size_t dimension) {
  constexpr double kMostBytes = 3e8;
  const double steps = static_cast<double>(program.last_iterate) + 1;
  const double numbers =
      steps * static_cast<double>(dimension) + 2 * static_cast<double>(program.checks.size());
  return numbers * (100 + steps / 2) < kMostBytes;
}

class DoubleRecorder final : public Observer<double> {
 public:
  bool compare(const Sides<double>& sides) override {
    if (sides.check.bound) run.sides[{sides.check.k, *sides.check.bound}] = {*sides.smaller, *sides.larger};
    return true;
  }
  void iterate(long index, In<double> point) override {
    run.iterates[index].assign(point.begin(), point.end());
  }

  DoubleRun run;
};

}  // namespace

std::vector<Trace::Row> Trajectory::rows_of(std::size_t bound) const {
  std::vector<Trace::Row> rows;
  std::ranges::copy_if(trace.rows, std::back_inserter(rows),
                       [&](const Trace::Row& row) { return row.bound == bound; });
  std::ranges::stable_sort(rows, {}, &Trace::Row::k);
  return rows;
}

std::optional<Trajectory> trace_case(const Problem& problem, const Instance& instance) {
  try {
    const Precision precision(kAdmissionBits);
    const auto admitted = admit(problem.claim(), instance);
    const auto* binding = std::get_if<Binding>(&admitted);
    if (binding == nullptr ||
        !fits_in_memory(*problem.program(binding->structure, binding->last_k), instance.dimension))
      return std::nullopt;
    Trajectory trajectory{instance, {}, {}};
    TrialOptions options;
    options.trace = &trajectory.trace;
    trajectory.result = run_trial(problem, instance, options);
    if (trajectory.trace.rows.empty()) return std::nullopt;
    return trajectory;
  } catch (const InputError&) {
    return std::nullopt;  // The claim cannot be unrolled this far, or has no rule of its own for x.
  }
}

std::optional<Trajectory> retrace(const Problem& problem, const Witness& witness) {
  auto trajectory = trace_case(problem, witness.instance);
  if (!trajectory) return std::nullopt;
  const auto agrees = [&at = witness.at](const auto& seen) {
    return seen.k == at.k && seen.bound == at.bound && (seen.log_ratio > 0) == (at.log_ratio > 0) &&
           (seen.log_ratio == at.log_ratio || std::abs(seen.log_ratio - at.log_ratio) < 1e-3);
  };
  if (std::ranges::any_of(trajectory->trace.rows, agrees)) return trajectory;
  // A trial's ratio is the lower end of an enclosure, which the further digits of a trace may raise.
  const TrialResult plain = run_trial(problem, witness.instance);
  const bool same =
      (plain.worst && agrees(*plain.worst)) || (plain.first_violation && agrees(*plain.first_violation));
  return same ? trajectory : std::nullopt;
}

BoundSides::BoundSides(const Expr& bound) : bound_(bound), measured_left_(measures_on_the_left(bound)) {}

bool BoundSides::relates_steps() const {
  const auto follows_k = [](const Expr& element) {
    return element.op == Op::kElement && element.type == Type::kVector &&
           element.contains([](const Expr& e) { return e.op == Op::kIndex; });
  };
  // V[k] <= c V[k-1] has one sequence on both sides.
  const auto shared = [&](const Expr& element) {
    return element.op == Op::kElement && element.contains([](const Expr& e) { return e.op == Op::kIndex; }) &&
           measured().op == Op::kElement && measured().ref == element.ref;
  };
  return limit().contains(follows_k) || limit().contains(shared);
}

std::string BoundSides::measured_text() const {
  return compares_vectors() ? "distance from " + to_string(measured()) + " to " + to_string(limit())
                            : to_string(measured());
}

std::string BoundSides::limit_text() const { return compares_vectors() ? "0" : to_string(limit()); }

double log_of(const Ball& x) {
  return is_finite(x) && certainly(less(Ball(0), x)) ? log2_size(x) * std::numbers::ln2 : -HUGE_VAL;
}

double log_distance(const std::vector<Ball>& u, const std::vector<Ball>& v) {
  const Precision precision(kDisplayBits);
  std::vector<Ball> difference(u.size());
  for (std::size_t i = 0; i < u.size(); ++i) difference[i] = u[i] - v[i];
  return log_of(dot(In<Ball>(difference), In<Ball>(difference))) / 2;
}

std::vector<Ball> minimiser_of(const Instance& instance) {
  const Precision precision(4 * kDisplayBits);
  std::vector<Ball> minimiser(instance.dimension, Ball(0));
  if (instance.objective) make_model<Ball>(*instance.objective).f->minimiser(minimiser);
  return minimiser;
}

DoubleRun run_in_double(const Problem& problem, const Instance& instance) {
  const Precision precision(kAdmissionBits);
  const auto admitted = admit(problem.claim(), instance);
  const auto* binding = std::get_if<Binding>(&admitted);
  if (binding == nullptr) return {};
  const Inputs<double> inputs = make_inputs<double>(instance, *binding);
  const auto program = problem.program(binding->structure, binding->last_k);
  DoubleRecorder recorder;
  if (instance.objective) recorder.run.iterates[0] = inputs.start;
  Machine<double>(*program, instance.dimension).run({&inputs}, recorder);
  return std::move(recorder.run);
}

}  // namespace ratecheck
