#include "model/goal.hpp"

namespace ratecheck::pep {

std::vector<Inequality> all_inequalities(const Goal<Real>& goal) {
  std::vector<Inequality> all;
  all.reserve(goal.premises.size());
  for (std::size_t i = 0; i < goal.premises.size(); ++i) all.push_back(Inequality::premise(i));
  for (std::size_t place = 0; place < conditions().size() && !goal.spectral; ++place) {
    const Condition& condition = *conditions()[place];
    for (std::size_t c = 0; c < goal.components.size() && condition.form.in<Real>() != nullptr; ++c) {
      for (const auto& [i, j] : places_of(condition, goal.components[c])) all.push_back({place, c, i, j});
    }
  }
  return all;
}

std::string name_of(const Goal<Real>& goal, const Inequality& known) {
  if (known.is_premise()) return goal.premises[known.i].name;
  const SampledComponent<Real>& component = goal.components[known.component];
  const std::string_view name = conditions()[known.condition]->inequality;
  return fmt::format("{}{}({}{})", name, name.empty() ? component.name : component.tag,
                     component.samples[known.i].name,
                     known.is_pair() ? ", " + component.samples[known.j].name : "");
}

Goal<Ball> enclosed(const Goal<Real>& goal) {
  return transformed<Ball>(goal, convert<Ball, Real>, convert_all<Ball, Real>);
}

}  // namespace ratecheck::pep
