#include <fmt/format.h>

#include "algebra/formula.hpp"
#include "model/condition.hpp"

// The restricted secant inequality and the error bound: strong convexity and smoothness, between x* and other
// points only. Guille-Escuret, Goujaud, Ibrahim and Mitliagkas show that any such gradients fit a function.

const ratecheck::Condition ratecheck::kRestrictedSecant{
    .key = "restricted_secant",
    .limit_name = "least secant",
    .units = kCurvature,
    .is_floor = true,
    .interpolates_strictly = true,
    .why_unsound = only_alone,
    .why_unmet =
        [](const Regularity& proved, const Real& mu) {
          return unless_within(proved.limit(kRestrictedSecant, proved.lower_curvature), mu, true,
                               "least secant");
        },
    .inequality = "secant",
    .applies = [](const SampledComponent<Real>&, std::size_t a) { return a > 0; },
    .form = []<class T>(const SampledComponent<T>& f, const Sample<T>& a, const Sample<T>&) -> pep::Form<T> {
      return pep::Form<T>()
          .add_product(T(1), a.slope, a.point)
          .add_product(-f.limit(kRestrictedSecant).value(), a.point, a.point);
    },
    .text =
        [](const Component& f, const std::string& a, const std::string&) {
          return fmt::format("<{0}({1}), {1} - x_star> >= {2} |{1} - x_star|^2", f.slope_name, a,
                             f.limit_text(kRestrictedSecant));
        },
};

const ratecheck::Condition ratecheck::kErrorBound{
    .key = "error_bound",
    .limit_name = "error bound",
    .units = kCurvature,
    .sets_scale = true,
    .single_valued = true,
    .interpolates_strictly = true,
    .why_unsound = only_alone,
    .why_unmet =
        [](const Regularity& proved, const Real& most) {
          const bool is_convex = proved.lower_curvature.value_or(-1) >= 0;
          return unless_within(proved.limit(kErrorBound, is_convex ? proved.upper_curvature : std::nullopt),
                               most, false, "error bound");
        },
    .inequality = "error_bound",
    .applies = [](const SampledComponent<Real>&, std::size_t a) { return a > 0; },
    .form = []<class T>(const SampledComponent<T>& f, const Sample<T>& a, const Sample<T>&) -> pep::Form<T> {
      const T most = f.limit(kErrorBound).value();
      return pep::Form<T>().add_product(most * most, a.point, a.point).add_product(T(-1), a.slope, a.slope);
    },
    .text =
        [](const Component& f, const std::string& a, const std::string&) {
          return fmt::format("({2})^2 |{1} - x_star|^2 >= |{0}({1})|^2", f.slope_name, a,
                             f.limit_text(kErrorBound));
        },
};
