#include <fmt/format.h>

#include "algebra/formula.hpp"
#include "model/condition.hpp"

// No two points of a set are further apart than D. The convex hull of some points has their diameter.
const ratecheck::Condition ratecheck::kDiameter{
    .key = "diameter",
    .limit_name = "diameter",
    .units = kLength,
    .sets_scale = true,
    .why_unmet =
        [](const Regularity& proved, const Real& most) {
          return unless_within(proved.limit(kDiameter), most, false, "diameter");
        },
    .inequality = "diameter",
    .pairs = Condition::kUnorderedPairs,
    .form = []<class T>(const SampledComponent<T>& set, const Sample<T>& a,
                        const Sample<T>& b) -> pep::Form<T> {
      const T most = set.limit(kDiameter).value();
      const pep::Vector<T> dx = pep::difference(a.point, b.point);
      return pep::Form<T>().add_value(pep::kOne, most * most).add_product(T(-1), dx, dx);
    },
    .text =
        [](const Component& set, const std::string& a, const std::string& b) {
          return fmt::format("({})^2 >= |{} - {}|^2", set.limit_text(kDiameter), a, b);
        },
};
