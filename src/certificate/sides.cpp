#include "certificate/stages.hpp"

namespace ratecheck::pep {
namespace {

constexpr std::size_t kMaxGoals = 128;

// Takes the component's value at x* off both sides, which keeps their order.
void cancel_minimum(EstimationProblem& estimation, Quantity& smaller, Quantity& larger, int component,
                    const std::string& name) {
  const int index = minimum_value(component);
  const Real common = smaller.options[0].value(index);
  estimation.from_minimum = estimation.from_minimum || !contains_zero(common);
  for (Quantity* side : {&smaller, &larger}) {
    for (Form<Real>& form : side->options) {
      const Real rest = form.value(index) - common;
      if (!contains_zero(rest)) throw Ineligible("it changes when a constant is added to the function");
      if (!is_zero(rest)) restrict_to(estimation, name + "(x_star) = 0");
      form.values.erase(index);
    }
  }
}

void require_upper_limits(const SampledRun& run, const Quantity& side, int sign) {
  for (const Form<Real>& form : side.options) {
    for (const auto& [index, weight] : form.values) {
      if (run.is_length(index) && !certainly(less(Real(0), Real(sign) * weight)))
        throw Ineligible("it needs a lower limit on a norm that is not squared, beside other terms");
    }
  }
}

// Replaces a minimum on the smaller side, or a maximum on the larger, by an unknown value.
void name_extreme(Goal<Real>& goal, Quantity& side) {
  const auto value = static_cast<int>(goal.values.size());
  const char* word = side.greatest ? "max" : "min";
  goal.values.push_back(fmt::format("the {}imum", word));
  const Real sign = side.greatest ? 1 : -1;
  for (std::size_t i = 0; i < side.options.size(); ++i) {
    goal.premises.push_back(
        {fmt::format("{}({})", word, i + 1),
         fmt::format(fmt::runtime(side.greatest ? "the maximum >= its term {}"
                                                : "term {} of the minimum >= the minimum"),
                     i + 1),
         Form<Real>().add_value(value, sign).add(-sign, side.options[i])});
  }
  side.options = {Form<Real>().add_value(value, 1)};
}

// Unknown values are not negative. A negative minimum may be left aside if the other side is never negative.
void name_extremes(Goal<Real>& goal, Quantity& smaller, Quantity& larger) {
  const auto refuse = [] { throw Ineligible("it has a minimum or maximum of terms that may be negative"); };
  if (larger.options.size() > 1 && larger.greatest) {
    if (std::ranges::none_of(larger.options, is_plainly_nonnegative)) refuse();
    name_extreme(goal, larger);
  }
  if (smaller.options.size() > 1 && !smaller.greatest) {
    if (!std::ranges::all_of(smaller.options, is_plainly_nonnegative) &&
        !std::ranges::all_of(larger.options, is_plainly_nonnegative))
      refuse();
    name_extreme(goal, smaller);
  }
}

// Whether each unknown but the start is the gradient at a combination of earlier ones.
bool is_spectral(const Goal<Real>& goal) {
  for (std::size_t i = 1; i < goal.vectors.size(); ++i) {
    if (goal.vectors[i].kind != Unknown::kSlope || goal.sample_of(goal.vectors[i]).point->size() > i)
      return false;
  }
  return true;
}

Form<Real> size_of(const Goal<Real>& goal) {
  Form<Real> size;
  for (std::size_t i = 0; i < goal.vectors.size(); ++i) {
    const Vector<Real> unknown = unit_vector<Real>(i);
    size.add_product(1, unknown, unknown);
  }
  const bool has_one =
      std::ranges::any_of(goal.components,
                          [](const Component& one) { return one.has(kLipschitz) || one.has(kDiameter); }) ||
      goal.smaller.values.contains(kOne) || goal.larger.values.contains(kOne) ||
      std::ranges::any_of(goal.premises,
                          [](const auto& premise) { return premise.form.values.contains(kOne); });
  for (std::size_t i = has_one ? 0 : 1; i < goal.values.size(); ++i) size.add_value(static_cast<int>(i), 1);
  return size;
}

}  // namespace

void add_goals(EstimationProblem& estimation, const SampledRun& run, std::vector<Premise<Real>> premises,
               Quantity smaller, Quantity larger) {
  for (int component = 0; component < std::ssize(run.components()); ++component)
    cancel_minimum(estimation, smaller, larger, component,
                   run.components()[static_cast<std::size_t>(component)].name);
  require_upper_limits(run, smaller, 1);
  require_upper_limits(run, larger, -1);
  Goal<Real> goal = run.goal();
  std::ranges::move(premises, std::back_inserter(goal.premises));
  name_extremes(goal, smaller, larger);
  if (smaller.options.size() * larger.options.size() > kMaxGoals)
    throw Ineligible(fmt::format("it splits into more than {} cases", kMaxGoals));
  for (const SampledComponent<Real>& f : goal.components) {
    const std::optional<Real> upper = f.limit(kUpperCurvature);
    if (!upper) continue;
    const Real lower = f.limit(kLowerCurvature).value();
    goal.spectral =
        !goal.is_system && (f.has(kQuadratic) || certainly(equal(lower, *upper))) && is_spectral(goal);
    if (!goal.spectral && !certainly(less(lower, *upper)))
      throw Ineligible("its interpolation inequalities need mu < L");
  }
  goal.squared = smaller.root;
  for (const Form<Real>& left : smaller.options) {
    for (const Form<Real>& right : larger.options) {
      goal.smaller = left;
      goal.larger = right;
      goal.has_ratio = is_plainly_nonnegative(left) || is_plainly_nonnegative(right);
      goal.size = size_of(goal);
      estimation.goals.push_back(goal);
    }
  }
}

}  // namespace ratecheck::pep
