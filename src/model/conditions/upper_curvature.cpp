#include "algebra/formula.hpp"
#include "model/condition.hpp"

// M|x|^2/2 - f is convex. By the descent lemma a step of 1/M lowers f by |g|^2/(2M), and it cannot go below
// f*. For a convex f the pair with x* says so already.
const ratecheck::Condition ratecheck::kUpperCurvature{
    .key = "upper_curvature",
    .limit_name = "upper curvature",
    .units = kCurvature,
    .sets_scale = true,
    .single_valued = true,
    .why_unmet =
        [](const Regularity& proved, const Real& most) {
          return unless_within(proved.upper_curvature, most, false, "greatest curvature");
        },
    .inequality = "descent",
    .applies = [](const SampledComponent<Real>& f, std::size_t a) { return a > 0 && !f.has(kConvex); },
    .form = []<class T>(const SampledComponent<T>& f, const Sample<T>& a, const Sample<T>&) -> pep::Form<T> {
      return pep::Form<T>()
          .add_value(a.value, T(1))
          .add_product(T(-1) / (T(2) * f.limit(kUpperCurvature).value()), a.slope, a.slope);
    },
    .text =
        [](const Component& f, const std::string& a, const std::string&) {
          return fmt::format("f({0}) - f_star >= |g({0})|^2/(2 {1})", a, f.limit_text(kUpperCurvature));
        },
};
