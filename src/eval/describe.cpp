// An instance in words.

#include <fmt/core.h>

#include "base/words.hpp"
#include "eval/instance.hpp"

namespace ratecheck {

std::vector<Rational> absolute_point(const Instance& instance, std::vector<Rational> point) {
  if (!instance.objective) return point;
  const std::vector<Rational>& centre = instance.objective->placement.centre;
  for (std::size_t i = 0; i < std::min(point.size(), centre.size()); ++i) point[i] += centre[i];
  return point;
}

std::vector<Rational> written_point(const Instance& instance, std::size_t index) {
  return index < instance.vector_count ? instance.points[index]
                                       : absolute_point(instance, instance.points[index]);
}

std::string parameter_text(const Claim& claim, const Instance& instance) {
  const Precision precision(kAdmissionBits);
  const auto admitted = admit(claim, instance);
  const auto* binding = std::get_if<Binding>(&admitted);
  if (binding == nullptr) return "";
  std::vector<std::string> parts;
  for (const auto* order : {&claim.before_function, &claim.after_function}) {
    for (const std::size_t index : *order) {
      const Definition& definition = claim.definitions[index];
      const bool named = claim.function_class.has(definition.name) || definition.is_free() ||
                         definition.role != Definition::kPlain;
      // In one-dimensional search, n is 1 and the bracket's length only steers the draw of its ends.
      if (named && !(claim.function_class.has(kUnimodal) &&
                     (definition.role != Definition::kPlain || index == claim.terms.radius))) {
        parts.push_back(definition.name + " = " + to_string(binding->parameters[index], 8));
      }
    }
  }
  return join(parts, ", ");
}

std::vector<std::string> case_lines(const Claim& claim, const Instance& instance) {
  std::vector<std::string> lines;
  if (std::string text = parameter_text(claim, instance); !text.empty()) lines.push_back(std::move(text));
  const auto add_point = [&](const std::string& name, const std::vector<Rational>& whole) {
    lines.push_back(name + " = " + (whole.size() == 1 ? to_string(whole[0]) : to_string(whole)));
  };
  if (instance.objective)
    add_point(claim.function_class.has(kUnimodal) ? "a[0]" : "x[0]",
              absolute_point(instance, instance.start));
  for (std::size_t i = 0; i < instance.points.size(); ++i)
    add_point(i < claim.points.size() ? claim.points[i] : "b[0]", written_point(instance, i));
  if (instance.objective)
    std::ranges::move(formula(*instance.objective, claim.components[0].name), std::back_inserter(lines));
  for (std::size_t use = 0; use < std::min(instance.choices.size(), claim.choices.size()); ++use) {
    std::vector<std::string> values;
    for (const std::vector<Rational>& choice : instance.choices[use])
      values.push_back(choice.size() == 1 ? to_string(choice[0]) : to_string(choice));
    const Expr& call = claim.choices[use];
    lines.push_back(fmt::format("{} {} {}{}", to_string(call),
                                call.primitive->chooses == 'v'
                                    ? "is its size times"
                                    : "aims at the steepest slope that it allows times",
                                join(values, ", "), values.size() > 1 ? " in turn, from k = 0" : ""));
  }
  return lines;
}

}  // namespace ratecheck
