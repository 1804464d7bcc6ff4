#include <fmt/format.h>

#include "algebra/formula.hpp"
#include "model/condition.hpp"

// f - f* <= L/2 times the squared distance to the minimisers. A convex f has that if and only if each
// minimiser has f* >= f_a + <g_a, x* - a> + |g_a|^2/(2L), by Goujaud, Taylor and Dieuleveut.
const ratecheck::Condition ratecheck::kQuadraticGrowth{
    .key = "quadratic_growth",
    .limit_name = "quadratic growth",
    .units = kCurvature,
    .sets_scale = true,
    .interpolates_strictly = true,
    .why_unsound = [](const Component& f,
                      bool beside_h) { return f.has(kConvex) ? only_alone(f, beside_h) : "it needs convex"; },
    .why_unmet =
        [](const Regularity& proved, const Real& most) {
          return unless_within(proved.limit(kQuadraticGrowth, proved.upper_curvature), most, false,
                               "quadratic growth");
        },
    .inequality = "growth",
    .applies = [](const SampledComponent<Real>&, std::size_t a) { return a > 0; },
    .form = []<class T>(const SampledComponent<T>& f, const Sample<T>& a, const Sample<T>&) -> pep::Form<T> {
      return pep::Form<T>()
          .add_value(a.value, T(-1))
          .add_product(T(1), a.slope, a.point)
          .add_product(T(-1) / (T(2) * f.limit(kQuadraticGrowth).value()), a.slope, a.slope);
    },
    .text =
        [](const Component& f, const std::string& a, const std::string&) {
          return fmt::format("{0}(x_star) >= {0}({1}) + <{2}({1}), x_star - {1}> + |{2}({1})|^2/(2 {3})",
                             f.name, a, f.slope_name, f.limit_text(kQuadraticGrowth));
        },
};
