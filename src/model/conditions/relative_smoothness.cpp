#include <fmt/format.h>

#include "algebra/formula.hpp"
#include "model/condition.hpp"

// L w - f is convex, for a kernel w (Bauschke, Bolte and Teboulle). So no Bregman distance of f is more than
// L times that of w.
const ratecheck::Condition ratecheck::kRelativeSmoothness{
    .key = "relative_smoothness",
    .limit_name = "relative smoothness",
    .units = kCurvature,
    .sets_scale = true,
    .single_valued = true,
    .interpolates_strictly = true,
    .why_unmet =
        [](const Regularity& proved, const Real& most) {
          return unless_within(proved.limit(kRelativeSmoothness), most, false, "relative smoothness");
        },
    .inequality = "relative",
    .pairs = Condition::kOrderedPairs,
    .form = []<class T>(const SampledComponent<T>& f, const Sample<T>& a,
                        const Sample<T>& b) -> pep::Form<T> {
      const pep::Vector<T> dx = pep::difference(a.point, b.point);
      return pep::above_tangent(a.kernel_value, b.kernel_value, b.kernel_slope, dx,
                                f.limit(kRelativeSmoothness).value())
          .add(T(-1), pep::above_tangent(a.value, b.value, b.slope, dx));
    },
    .text =
        [](const Component& f, const std::string& a, const std::string& b) {
          return fmt::format("{3} bregman({1}, {2}) >= {0}({1}) - {0}({2}) - <{4}({2}), {1} - {2}>", f.name,
                             a, b, f.limit_text(kRelativeSmoothness), f.slope_name);
        },
};
