#include "model/primitive.hpp"

namespace ratecheck::primitive {

// What a span method can at best reach on a hard function after k steps.
template <Least Quantity>
constexpr Primitive least(std::string_view name, char result) {
  return {.name = name,
          .arguments = "i",
          .result = result,
          .kinds = Component::kFunction,
          .asks = "f",
          .why_unavailable =
              [](const Component&, bool hard) {
                return hard ? nullptr : "needs a hard function, such as function = \"nesterov-chain\"";
              },
          .of_run = []<class T>(const Call<T>& call) -> void {
            call.out[0] = call.oracle->least(Quantity, call.ref);
          }};
}

const Primitive kLeastValue = least<Least::kGap>("least_value", 'h');
const Primitive kLeastDistance = least<Least::kDistance>("least_distance", 'n');
const Primitive kLeastGradient = least<Least::kGradient>("least_gradient", 'n');

}  // namespace ratecheck::primitive
