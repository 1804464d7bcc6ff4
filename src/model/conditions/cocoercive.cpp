#include <fmt/format.h>

#include "algebra/formula.hpp"
#include "model/condition.hpp"

// <A(a) - A(b), a - b> >= beta |A(a) - A(b)|^2, so 2 beta A - I is nonexpansive, and Kirszbraun's theorem
// extends any such pairs. The gradient of an L-smooth convex function has beta = 1/L (Baillon and Haddad). A
// Regularity holds 1/beta, which is 0 for a constant operator.
const ratecheck::Condition ratecheck::kCocoercive{
    .key = "cocoercive",
    .limit_name = "cocoercivity",
    .units = {2, -1},
    .sets_scale = true,
    .is_floor = true,
    .single_valued = true,
    .why_unmet =
        [](const Regularity& proved, const Real& beta) {
          const bool is_gradient = proved.lower_curvature.value_or(-1) >= 0;
          return unless_within(proved.limit(kCocoercive, is_gradient ? proved.upper_curvature : std::nullopt),
                               Real(1) / beta, false, "1/beta");
        },
    .inequality = "cocoercive",
    .pairs = Condition::kUnorderedPairs,
    .form = []<class T>(const SampledComponent<T>& op, const Sample<T>& a,
                        const Sample<T>& b) -> pep::Form<T> {
      const pep::Vector<T> dg = pep::difference(a.slope, b.slope);
      return pep::Form<T>()
          .add_product(T(1), dg, pep::difference(a.point, b.point))
          .add_product(-op.limit(kCocoercive).value(), dg, dg);
    },
    .text =
        [](const Component& op, const std::string& a, const std::string& b) {
          return fmt::format("<{0}({1}) - {0}({2}), {1} - {2}> >= {3} |{0}({1}) - {0}({2})|^2", op.name, a, b,
                             op.limit_text(kCocoercive));
        },
};
