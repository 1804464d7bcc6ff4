#include "algebra/formula.hpp"
#include "model/condition.hpp"

// The Polyak-Lojasiewicz inequality, |grad f|^2 >= 2 mu (f - f*). No interpolation theorem is known for it.
const ratecheck::Condition ratecheck::kPl{
    .key = "pl",
    .limit_name = "PL constant",
    .units = kCurvature,
    .is_floor = true,
    .why_unsound = only_alone,
    .why_unmet = [](const Regularity& proved,
                    const Real& mu) { return unless_within(proved.pl, mu, true, "proved PL constant"); },
    .inequality = "pl",
    .applies = [](const SampledComponent<Real>&, std::size_t a) { return a > 0; },
    .form = []<class T>(const SampledComponent<T>& f, const Sample<T>& a, const Sample<T>&) -> pep::Form<T> {
      return pep::Form<T>()
          .add_value(a.value, T(-2) * f.limit(kPl).value())
          .add_product(T(1), a.slope, a.slope);
    },
    .text =
        [](const Component& f, const std::string& a, const std::string&) {
          return fmt::format("|g({0})|^2 >= 2 {1} (f({0}) - f_star)", a, f.limit_text(kPl));
        },
    .why_relaxed = [](const SampledComponent<Real>&,
                      bool) { return "the PL inequality is imposed only at the points of the run"; },
};
