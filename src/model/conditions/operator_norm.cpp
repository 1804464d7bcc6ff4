#include "model/condition.hpp"

// A linear map with |K v| <= M |v|.
const ratecheck::Condition ratecheck::kOperatorNorm{
    .key = "norm",
    .limit_name = "norm",
    .why_unmet =
        [](const Regularity& proved, const Real& most) {
          return unless_within(proved.limit(kOperatorNorm), most, false, "norm");
        },
};
