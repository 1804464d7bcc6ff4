#pragma once

#include "model/goal.hpp"

namespace ratecheck::pep {

// The t of a line search, which is known only by t * direction = move.
struct StepLength {
  Vector<Real> direction, move;
};

// The oracle of the symbolic evaluator. It answers each question with new unknowns, and collects the samples
// in a goal that has no sides yet. This is performance estimation, after Drori and Teboulle (2014).
class SampledRun {
 public:
  // The components have their limits, and no samples.
  SampledRun(std::vector<SampledComponent<Real>> components, std::vector<std::string> point_names,
             std::size_t max_unknowns, bool is_system);

  bool is_system() const { return goal_.is_system; }

  const std::vector<SampledComponent<Real>>& components() const { return goal_.components; }
  // 0 is x[0], and then come the claim's vectors and points.
  Vector<Real> point(std::size_t index, bool is_vector = false);
  // Gives this name to the samples at the point, unless they have one.
  void name_point(const Vector<Real>& point, const std::string& name) { names_.emplace_back(point, name); }

  Vector<Real> gradient(std::size_t component, const Vector<Real>& point);
  // Its value less that at x*.
  Form<Real> gap(std::size_t component, const Vector<Real>& point);
  Form<Real> initial_gap();
  // `cancels` says that the weight of the slope at x* in the point is exactly what the step adds back.
  Vector<Real> prox(std::size_t component, const Vector<Real>& point, const Real& step, bool cancels);
  // A point at which the component has this slope.
  Vector<Real> point_with_slope(std::size_t component, const Vector<Real>& slope);
  Form<Real> bregman(std::size_t kernel, const Vector<Real>& u, const Vector<Real>& v);
  StepLength line_minimum(std::size_t component, const Vector<Real>& point, const Vector<Real>& direction);
  // A vector whose squared norm is at most `square`.
  Vector<Real> noise(Form<Real> square, std::size_t use, long step);
  // The vector's weight on the component's slope at x*.
  Real solution_slope_in(const Vector<Real>& vector, std::size_t component) const;

  // An unknown value that is the norm of the vector. Only upper limits on it are known.
  Form<Real> length(const Vector<Real>& vector);
  bool is_length(int value) const { return lengths_.contains(value); }

  // With every sample named.
  Goal<Real> goal() const;

 private:
  Vector<Real> add_vector(Unknown unknown);
  int add_value(std::string name);
  // `step` is that of a proximal step from `point`, or 0.
  const Sample<Real>& add_sample(std::size_t component, const Vector<Real>& point, const Real& step);
  const Sample<Real>& add_sample(std::size_t component, const Sample<Real>& sample);
  const Sample<Real>* find(std::size_t component, const Vector<Real>& point) const;
  void add_solution_slopes();
  std::optional<Form<Real>> tangent_by_set(std::size_t component, const Vector<Real>& point) const;
  void name_samples(Goal<Real>& goal) const;

  std::vector<std::string> point_names_;
  std::size_t max_unknowns_;
  Goal<Real> goal_;
  std::map<std::size_t, Vector<Real>> points_;
  std::vector<std::pair<Vector<Real>, std::string>> names_;
  std::map<int, Vector<Real>> lengths_;
  std::size_t line_searches_ = 0, noises_ = 0;
};

}  // namespace ratecheck::pep
