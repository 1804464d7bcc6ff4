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
    .why_unmet =
        [](const Regularity& proved, const Real& m) {
          return unless_within(proved.lower_curvature, m, true, "least curvature");
        },
    .form = []<class T>(const SampledComponent<T>& f, const Sample<T>& a,
                        const Sample<T>& b) -> pep::Form<T> {
      const T m = f.limit(kLowerCurvature).value();
      const std::optional<T> upper = f.limit(kUpperCurvature);
      pep::Form<T> form;
      if (a.value != 0) form.add_value(a.value, T(1));
      if (b.value != 0) form.add_value(b.value, T(-1));
      const pep::Vector<T> dx = pep::add_scaled(a.point, T(-1), b.point);
      form.add_product(T(-1), b.slope, dx).add_product(-m / T(2), dx, dx);
      if (!upper) return form;
      const pep::Vector<T> rest = pep::add_scaled(pep::add_scaled(a.slope, T(-1), b.slope), T(-m), dx);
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
          if (m == "0") return text + fmt::format(" + |g({}) - g({})|^2/(2 {})", a, b, upper);
          return text +
                 fmt::format(" + |g({0}) - g({1}) - ({2}) ({0} - {1})|^2/(2 ({3} - ({2})))", a, b, m, upper);
        },
};
