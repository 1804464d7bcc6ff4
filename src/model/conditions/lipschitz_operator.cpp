#include <fmt/format.h>

#include "algebra/formula.hpp"
#include "model/condition.hpp"

namespace ratecheck {

// |A(a) - A(b)| <= L |a - b|. Kirszbraun's theorem extends any such pairs. An operator gives slopes and a map
// points, so their constants differ in units.
template <const Condition* Self>
constexpr Condition lipschitz_pairs(std::string_view key, Units units) {
  return {
      .key = key,
      .limit_name = "Lipschitz constant",
      .units = units,
      .sets_scale = units.height != 0,
      .single_valued = true,
      .why_unmet =
          [](const Regularity& proved, const Real& most) {
            std::optional<Real> known = proved.limit(kLipschitzOperator, proved.limit(kLipschitzMap));
            if (proved.lower_curvature && proved.upper_curvature)
              known = std::max(*proved.upper_curvature, Rational(-*proved.lower_curvature));
            return unless_within(known, most, false, "Lipschitz constant");
          },
      .inequality = "lipschitz",
      .pairs = Condition::kUnorderedPairs,
      .form = []<class T>(const SampledComponent<T>& op, const Sample<T>& a,
                          const Sample<T>& b) -> pep::Form<T> {
        const T most = op.limit(*Self).value();
        const pep::Vector<T> dx = pep::difference(a.point, b.point);
        const pep::Vector<T> dg = pep::difference(a.slope, b.slope);
        return pep::Form<T>().add_product(most * most, dx, dx).add_product(T(-1), dg, dg);
      },
      .text =
          [](const Component& op, const std::string& a, const std::string& b) {
            return fmt::format("({3})^2 |{1} - {2}|^2 >= |{0}({1}) - {0}({2})|^2", op.name, a, b,
                               op.limit_text(*Self));
          },
      // Ryu, Taylor, Bergeling and Giselsson give three points that no such operator passes through.
      .why_relaxed =
          [](const SampledComponent<Real>& op, bool) {
            return op.has(kMonotone) && op.samples.size() != 2
                       ? "a monotone Lipschitz operator need not pass through more than two such points"
                       : nullptr;
          },
  };
}

const Condition kLipschitzOperator = lipschitz_pairs<&kLipschitzOperator>("lipschitz_operator", kCurvature);
const Condition kLipschitzMap = lipschitz_pairs<&kLipschitzMap>("lipschitz_map", {});

}  // namespace ratecheck
