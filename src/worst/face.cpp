#include "worst/face.hpp"

namespace ratecheck::pep {
namespace {

using Subspace = std::vector<Coordinates>;
// Empty for an infinite one.
using Curvature = std::optional<Real>;

Real value_on(const Vector<Real>& vector, const Coordinates& run) {
  Real sum;
  for (std::size_t i = 0; i < vector->size(); ++i) {
    if (!is_zero(run[i])) sum += (*vector)[i] * run[i];
  }
  return sum;
}

// Twice the form's matrix, times the run.
Coordinates image_of(const Form<Real>& form, const Coordinates& run) {
  Coordinates image;
  for (const auto& [weight, u, v] : form.products) {
    add_multiple(image, weight * value_on(v, run), *u);
    add_multiple(image, weight * value_on(u, run), *v);
  }
  image.resize(run.size());
  return image;
}

// Runs in one variable on which the inequalities about pairs hold with equality: between the points of each
// such pair, each component is a quadratic of the least or the greatest curvature.
class ExtremeRuns {
 public:
  ExtremeRuns(const Goal<Real>& goal, std::vector<Curvature> curvatures)
      : goal_(goal), curvatures_(std::move(curvatures)) {}

  // Those on which the other inequalities and both sides vanish too.
  std::optional<Subspace> vanishing(const std::vector<Inequality>& inequalities) const {
    NullSpace tight(goal_.vectors.size());
    std::vector<Form<Real>> forms = {goal_.larger, goal_.smaller};
    for (const Inequality& inequality : inequalities) {
      if (inequality.is_pair()) tight.add_equation(*slope_excess(inequality));
      if (!inequality.is_pair() || goal_.is_system) forms.push_back(form_of(goal_, inequality));
    }
    std::optional<Subspace> runs = tight.basis();
    for (const Form<Real>& form : forms) {
      if (runs) runs = radical(with_gaps_written_out(form), *runs);
    }
    return runs;
  }

 private:
  Vector<Real> slope_excess(const Inequality& pair) const {
    const Curvature& curvature = curvatures_[pair.component];
    const std::vector<Sample<Real>>& samples = goal_.components[pair.component].samples;
    Vector<Real> step = add_scaled(samples[pair.i].point, Real(-1), samples[pair.j].point);
    if (!curvature) return step;
    return add_scaled(add_scaled(samples[pair.i].slope, Real(-1), samples[pair.j].slope), -*curvature, step);
  }

  // c x^2/2 + b x is g x - c x^2/2, where g is its slope at x.
  Form<Real> with_gaps_written_out(Form<Real> form) const {
    for (std::size_t place = 0; place < curvatures_.size(); ++place) {
      const Curvature& curvature = curvatures_[place];
      for (const Sample<Real>& sample : goal_.components[place].samples) {
        if (sample.value == kOne || !curvature) continue;
        const Real weight = form.value(sample.value);
        form.values.erase(sample.value);
        form.add_product(weight, sample.slope, sample.point)
            .add_product(-weight * *curvature / 2, sample.point, sample.point);
      }
    }
    return form;
  }

  // The part of the subspace that the form makes orthogonal to all of it.
  static std::optional<Subspace> radical(const Form<Real>& form, const Subspace& runs) {
    NullSpace orthogonal(runs.size());
    for (const Coordinates& run : runs) {
      const Vector<Real> image = make_vector(image_of(form, run));
      Coordinates products;
      for (const Coordinates& other : runs) products.push_back(value_on(image, other));
      orthogonal.add_equation(std::move(products));
    }
    std::optional<Subspace> part = orthogonal.basis();
    for (std::size_t i = 0; part && i < part->size(); ++i) {
      const Coordinates weights = std::exchange((*part)[i], {});
      for (std::size_t j = 0; j < runs.size(); ++j) add_multiple((*part)[i], weights[j], runs[j]);
    }
    return part;
  }

  const Goal<Real>& goal_;
  std::vector<Curvature> curvatures_;  // by component
};

// Each of the first few components of the claim at either end of its curvatures; later ones go with the last.
std::vector<std::vector<Curvature>> extreme_curvatures(const Goal<Real>& goal) {
  constexpr std::size_t kMostVaried = 4;
  const std::size_t varied = std::min(goal.components.back().declared + 1, kMostVaried);
  std::vector<std::vector<Curvature>> all(std::size_t{1} << varied);
  for (std::size_t choice = 0; choice < all.size(); ++choice) {
    for (const SampledComponent<Real>& component : goal.components) {
      const auto [least, greatest] = linear_members(component);
      const bool is_greatest = (choice >> (varied - 1 - std::min(component.declared, varied - 1)) & 1U) != 0;
      all[choice].push_back(is_greatest ? greatest : least);
    }
  }
  return all;
}

// The unknown vectors that no part has a square of.
Subspace unsquared_unknowns(const std::vector<Form<Real>>& parts, std::size_t count) {
  std::vector<bool> is_squared(count);
  for (const Form<Real>& part : parts) {
    Coordinates diagonal(count);
    for_each_entry(part, [&](std::size_t i, std::size_t j, const Real& weight) {
      if (i == j) diagonal[i] += weight;
    });
    for (std::size_t i = 0; i < count; ++i) is_squared[i] = is_squared[i] || !is_zero(diagonal[i]);
  }
  Subspace runs;
  for (std::size_t i = 0; i < count; ++i) {
    if (!is_squared[i]) runs.emplace_back(count)[i] = 1;
  }
  return runs;
}

}  // namespace

// One run in one variable shows them: with 2 + sin x for a slope it never settles, so no others meet.
std::vector<Inequality> twin_inequalities(const Goal<Real>& goal) {
  Coordinates run(goal.vectors.size());
  for (std::size_t i = 0; i < run.size(); ++i) {
    const Unknown& unknown = goal.vectors[i];
    const bool is_slope = unknown.kind == Unknown::kSlope;
    run[i] = is_slope ? Real(2) + sin(value_on(goal.sample_of(unknown).point, run)) : Real(1);
  }
  std::vector<Inequality> twins;
  std::vector<Coordinates> places(goal.components.size());
  for (std::size_t component = 0; component < places.size(); ++component) {
    for (const Sample<Real>& sample : goal.components[component].samples)
      places[component].push_back(value_on(sample.point, run));
  }
  for (const Inequality& pair : all_inequalities(goal)) {
    const Coordinates& place = places[pair.component];
    if (pair.is_pair() && pair.i > 0 && pair.j > 0 && possibly(equal(place[pair.i], place[pair.j])))
      twins.push_back(pair);
  }
  return twins;
}

bool is_gap(const Goal<Real>& goal, int value) {
  return value != kOne && std::ranges::any_of(goal.components, [&](const SampledComponent<Real>& component) {
           return std::ranges::count(component.samples, value, &Sample<Real>::value) > 0;
         });
}

std::optional<std::vector<Coordinates>> face_of_proofs(const Goal<Real>& goal,
                                                       const std::vector<Inequality>& inequalities) {
  std::vector<Form<Real>> parts;  // of the remainder
  for (const Inequality& inequality : inequalities) parts.emplace_back().add(-1, form_of(goal, inequality));
  parts.push_back(goal.larger);
  parts.emplace_back().add(-1, goal.smaller);

  NullSpace multipliers(parts.size());
  for (int value = 0; value < std::ssize(goal.values); ++value) {
    if (!is_gap(goal, value)) continue;
    Coordinates equation;
    for (const Form<Real>& part : parts) equation.push_back(part.value(value));
    multipliers.add_equation(std::move(equation));
  }
  Subspace runs = unsquared_unknowns(parts, goal.vectors.size());
  for (std::vector<Curvature>& curvatures : extreme_curvatures(goal)) {
    std::optional<Subspace> more = ExtremeRuns(goal, std::move(curvatures)).vanishing(inequalities);
    if (!more) return std::nullopt;
    std::ranges::move(*more, std::back_inserter(runs));
  }
  for (const Coordinates& run : runs) {
    std::vector<Coordinates> equations(run.size());
    for (const Form<Real>& part : parts) {
      Coordinates image = image_of(part, run);
      for (std::size_t i = 0; i < run.size(); ++i) equations[i].push_back(std::move(image[i]));
    }
    for (Coordinates& equation : equations) multipliers.add_equation(std::move(equation));
  }
  return multipliers.basis();
}

}  // namespace ratecheck::pep
