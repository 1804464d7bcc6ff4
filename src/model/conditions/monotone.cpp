#include <fmt/format.h>

#include "algebra/formula.hpp"
#include "model/condition.hpp"

// <A(a) - A(b), a - b> >= mu |a - b|^2. By Zorn's lemma any such pairs lie on a maximal monotone operator.
const ratecheck::Condition ratecheck::kMonotone{
    .key = "monotone",
    .limit_name = "monotonicity",
    .units = kCurvature,
    .is_floor = true,
    .why_unmet =
        [](const Regularity& proved, const Real& mu) {
          return unless_within(proved.limit(kMonotone, proved.lower_curvature), mu, true, "monotonicity");
        },
    .inequality = "monotone",
    .pairs = Condition::kUnorderedPairs,
    .form = []<class T>(const SampledComponent<T>& op, const Sample<T>& a,
                        const Sample<T>& b) -> pep::Form<T> {
      const pep::Vector<T> dx = pep::difference(a.point, b.point);
      return pep::Form<T>()
          .add_product(T(1), pep::difference(a.slope, b.slope), dx)
          .add_product(-op.limit(kMonotone).value(), dx, dx);
    },
    .text =
        [](const Component& op, const std::string& a, const std::string& b) {
          return fmt::format("<{0}({1}) - {0}({2}), {1} - {2}> >= {3} |{1} - {2}|^2", op.name, a, b,
                             op.limit_text(kMonotone));
        },
};
