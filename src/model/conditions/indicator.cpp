#include "algebra/formula.hpp"
#include "model/condition.hpp"

// The indicator of a set has one value on its domain: the gap above its tangent, plus that tangent, is zero.
const ratecheck::Condition ratecheck::kIndicator{
    .key = "indicator",
    .why_unsound = [](const Component& h,
                      bool) { return h.kind == Component::kSet ? nullptr : "it needs kind = \"set\""; },
    .why_unmet = [](const Regularity& proved, const Real&) -> std::string {
      return proved.indicator ? "" : "the class has no such term h";
    },
    .inequality = "feasible",
    .applies = [](const SampledComponent<Real>& h,
                  std::size_t a) { return a > 0 && !h.solution_slope->empty(); },
    .is_equation = true,
    .form = []<class T>(const SampledComponent<T>& h, const Sample<T>& a, const Sample<T>&) -> pep::Form<T> {
      return pep::Form<T>().add_value(a.value, T(1)).add_product(T(h.sign), h.solution_slope, a.point);
    },
    .text = [](const Component& h, const std::string& a,
               const std::string&) { return fmt::format("{0}({1}) = {0}(x_star)", h.name, a); },
};
