#include "api/solver_run.hpp"

#include "api/run_session.hpp"
#include "api/steered_session.hpp"
#include "search/cases.hpp"

namespace ratecheck {
namespace {

using detail::Query;

void set_rounded(double& out, const Ball& x) { out = arf_get_d(arb_midref(arb(x)), ARF_RND_NEAR); }
void set_rounded(Precise& out, const Ball& x) {
  arf_get_mpfr(out.backend().data(), arb_midref(arb(x)), MPFR_RNDN);
}

Rational exactly(double x) { return Rational(x); }
Rational exactly(const Precise& x) {
  Rational value;
  if (static_cast<double>(x) != 0) mpfr_get_q(value.backend().data(), x.backend().data());
  return value;
}

template <class Scalar>
class TrialSession final : public RunSession<Scalar> {
 public:
  static constexpr int kBits = std::numeric_limits<Scalar>::digits;

  TrialSession(const Claim& claim, const Instance& instance, const Binding& binding, Steps steps,
               std::uint64_t noise)
      : RunSession<Scalar>(instance.dimension, steps),
        claim_(claim),
        instance_(instance),
        scope_(claim),
        noise_(noise) {
    for (const auto* order : {&claim.before_function, &claim.after_function}) {
      for (const std::size_t index : *order) scope_.set(index, binding.parameters[index]);
    }
    if (instance.objective->penalty) penalty_ = instance.objective->penalty->oracle(Of<Ball>());
    // Only exact values tell which side of a kink a point is on.
    if (claim.limit(kUpperCurvature)) {
      model_ = make_model<Ball>(*instance.objective);
    } else {
      model_ = make_model<Real>(*instance.objective);
    }
  }

  std::vector<Scalar> start() override {
    return rounded(convert_all<Ball>(absolute_point(instance_, instance_.start)));
  }

  // It keeps its value, noise included, for the whole run.
  Scalar constant(const std::string& name) override {
    if (const auto found = constants_.find(name); found != constants_.end()) return found->second;
    const Real& value = scope_.value(find_constant(claim_, name));
    // A count has to stay whole.
    const bool whole = value.exact() != nullptr && is_integer(*value.exact());
    return constants_[name] = rounded({to_ball(value)}, !whole)[0];
  }

  std::vector<std::vector<Rational>> iterates;

 private:
  static constexpr long kExactWork = 1000000;

  std::vector<Scalar> evaluate(Query query, const std::vector<Scalar>& point, const Scalar& step) override {
    std::vector<Rational> asked = exact_point(point);
    // Runs that converge all round to the same point, so noise in the answers alone would not tell them
    // apart.
    if (noise_ != 0) {
      for (Rational& x : asked) x += x * Rational(relative_error());
    }
    const auto enclose = [&]<class T>(const Model<T>& model) {
      arithmetic.exact_work = kExactWork;
      return convert_all<Ball>(
          evaluate_query(model, query, convert_all<T>(asked), convert<T>(exactly(step))));
    };
    return rounded(std::visit(enclose, model_));
  }

  bool is_outside_domain(const std::vector<Scalar>& point) const override {
    if (!penalty_) return false;
    const Ball share(std::ldexp(static_cast<double>(this->reported() + 1), 8 - kBits));
    return certainly(
        less(scale_with(point) * share, distance_to_domain(*penalty_, convert_all<Ball>(centred(point)))));
  }

  void keep(const std::vector<Scalar>& iterate) override {
    if (penalty_) scale_ = scale_with(iterate);
    iterates.push_back(centred(iterate));
  }

  Ball scale_with(const std::vector<Scalar>& point) const {
    return maximum(scale_, norm<Ball>(convert_all<Ball>(exact_point(point))));
  }

  std::vector<Rational> centred(const std::vector<Scalar>& point) const {
    std::vector<Rational> offset = exact_point(point);
    for (std::size_t i = 0; i < offset.size(); ++i) offset[i] -= instance_.objective->placement.centre[i];
    return offset;
  }

  static std::vector<Rational> exact_point(const std::vector<Scalar>& point) {
    std::vector<Rational> exact(point.size());
    std::ranges::transform(point, exact.begin(), [](const Scalar& x) { return exactly(x); });
    return exact;
  }

  double relative_error() {
    const double sign_and_size = std::ldexp(static_cast<double>(child_seed(noise_, draws_++)), -63) - 1;
    return std::ldexp(sign_and_size, 3 - kBits);
  }

  std::vector<Scalar> rounded(std::vector<Ball> values, bool noisy = true) {
    std::vector<Scalar> result(values.size(), std::numeric_limits<Scalar>::quiet_NaN());
    for (std::size_t i = 0; i < values.size(); ++i) {
      if (noise_ != 0 && noisy) values[i] += values[i] * Ball(relative_error());
      if (is_finite(values[i])) set_rounded(result[i], values[i]);
    }
    return result;
  }

  const Claim& claim_;
  const Instance& instance_;
  Scope<Real> scope_;
  std::variant<Model<Ball>, Model<Real>> model_;
  std::shared_ptr<PenaltyOracle<Ball>> penalty_;
  // The largest norm of an iterate so far.
  Ball scale_ = norm<Ball>(convert_all<Ball>(absolute_point(instance_, instance_.start)));
  std::map<std::string, Scalar> constants_;
  std::uint64_t noise_;
  std::uint64_t draws_ = 0;
};

}  // namespace

Steps steps_up_to(const Program& program, long last_k) {
  long needed = std::clamp(last_k, 0L, program.last_iterate);
  long latest = 0;
  for (const Node& node : program.nodes) {
    if (node.code == Code::kSupplied) latest = std::max<long>(latest, node.ref);
    if (node.code != Code::kCheck) continue;
    const Check& check = program.checks[static_cast<std::size_t>(node.ref)];
    if (!check.bound || check.k <= last_k) needed = std::max(needed, latest);
  }
  return {program.last_iterate, needed};
}

template <class Scalar>
ExternalSolver external_solver(const detail::SolverRun<Scalar>& solver) {
  const auto run = [solver](const Claim& claim, const Instance& instance, const Binding& binding, Steps steps,
                            std::uint64_t noise) {
    const Precision precision(TrialSession<Scalar>::kBits + 192);
    TrialSession<Scalar> session(claim, instance, binding, steps, noise);
    session.run(solver);
    return SolverPath{std::move(session.iterates), std::move(session.fault)};
  };
  const auto steer = [solver](const Claim& claim, Inputs<double>& inputs, Steps steps) {
    SteeredSession<Scalar> session(claim, inputs, steps);
    session.run(solver);
    if (session.was_cut_short() && session.fault && session.fault->outcome == SolverOutcome::kThrew)
      session.fault->outcome = SolverOutcome::kUndecided;
    return std::move(session.fault);
  };
  return {TrialSession<Scalar>::kBits, run, steer};
}

template ExternalSolver external_solver(const detail::SolverRun<double>&);
template ExternalSolver external_solver(const detail::SolverRun<Precise>&);

}  // namespace ratecheck
