#include "algebra/formula.hpp"
#include "model/condition.hpp"

// |grad f| <= G. For a convex f that suffices at the samples: the greatest of their tangents is G-Lipschitz.
const ratecheck::Condition ratecheck::kLipschitz{
    .key = "lipschitz",
    .limit_name = "Lipschitz constant",
    .units = kSlope,
    .sets_scale = true,
    .why_unmet =
        [](const Regularity& proved, const Real& most) {
          return unless_within(proved.lipschitz, most, false, "Lipschitz constant");
        },
    .inequality = "lipschitz",
    .applies = [](const SampledComponent<Real>& f,
                  std::size_t a) { return a > 0 || !f.solution_slope->empty(); },
    .form = []<class T>(const SampledComponent<T>& f, const Sample<T>& a, const Sample<T>&) -> pep::Form<T> {
      const T most = f.limit(kLipschitz).value();
      const pep::Vector<T> slope = pep::add_scaled(a.slope, T(f.sign), f.solution_slope);
      return pep::Form<T>().add_value(pep::kOne, most * most).add_product(T(-1), slope, slope);
    },
    .text =
        [](const Component& f, const std::string& a, const std::string&) {
          return fmt::format("{}^2 >= |{}({})|^2", f.limit_text(kLipschitz), f.slope_name, a);
        },
    .why_relaxed =
        [](const SampledComponent<Real>& f, bool) {
          return is_zero(f.limit(kLowerCurvature).value_or(0))
                     ? nullptr
                     : "the Lipschitz bound is imposed only at the points of the run";
        },
};
