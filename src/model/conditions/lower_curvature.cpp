#include "algebra/formula.hpp"
#include "model/condition.hpp"

// f - m|x|^2/2 is convex. With an upper curvature M, samples come from such a function if and only if each
// pair has
//   f_a >= f_b + <g_b, dx> + m |dx|^2/2 + |dg - m dx|^2/(2 (M - m)).
// That is the interpolation theorem of Taylor, Hendrickx and Glineur (2017). Without M the last term goes.
const ratecheck::Condition ratecheck::kLowerCurvature{
    .key = "lower_curvature",
    .limit_name = "lower curvature",
    .units = kCurvature,
    .is_floor = true,
    .why_unmet =
        [](const Regularity& proved, const Real& m) {
          return unless_within(proved.lower_curvature, m, true, "least curvature");
        },
    .pairs = Condition::kOrderedPairs,
    .form = []<class T>(const SampledComponent<T>& f, const Sample<T>& a,
                        const Sample<T>& b) -> pep::Form<T> {
      const T m = f.limit(kLowerCurvature).value();
      const std::optional<T> upper = f.limit(kUpperCurvature);
      const pep::Vector<T> dx = pep::difference(a.point, b.point);
      pep::Form<T> form = pep::above_tangent(a.value, b.value, b.slope, dx).add_product(-m / T(2), dx, dx);
      if (!upper) return form;
      const pep::Vector<T> rest = pep::add_scaled(pep::difference(a.slope, b.slope), T(-m), dx);
      return form.add_product(T(-1) / (T(2) * (*upper - m)), rest, rest);
    },
    .text =
        [](const Component& f, const std::string& a, const std::string& b) {
          const std::string m = f.limit_text(kLowerCurvature);
          const std::string upper = f.limit_text(kUpperCurvature);
          std::string text =
              fmt::format("{2}({0}) >= {2}({1}) + <{3}({1}), {0} - {1}>", a, b, f.name, f.slope_name);
          if (m != "0") text += fmt::format(" + ({}) |{} - {}|^2/2", m, a, b);
          if (upper.empty()) return text;
          if (m == "0")
            return text + fmt::format(" + |{3}({0}) - {3}({1})|^2/(2 {2})", a, b, upper, f.slope_name);
          return text + fmt::format(" + |{4}({0}) - {4}({1}) - ({2}) ({0} - {1})|^2/(2 ({3} - ({2})))", a, b,
                                    m, upper, f.slope_name);
        },
};
