#include "function/parts/system.hpp"

#include <bit>

#include "function/parts/operator.hpp"
#include "function/parts/system_oracle.hpp"
#include "model/node.hpp"

namespace ratecheck {
namespace {

std::vector<std::string> member_formula(const PartFrom<Rational>& part, const MemberFrom<Rational>& member,
                                        const std::string& name) {
  if (part.kind == Component::kSet) {
    std::vector<std::string> lines = member.body.penalty->formula();
    lines.insert(lines.begin(), fmt::format("{} is where p(u) is 0", name));
    return lines;
  }
  const Regularity proved = member.body.shape->regularity();
  const bool is_gradient = (part.kind & (Component::kOperator | Component::kMap)) != 0 &&
                           proved.lower_curvature && proved.slope.empty();
  const std::string variable = part.inner ? "v" : "u";
  const bool is_plain =
      !is_gradient && part.kind != Component::kMap && is_zero_vector(member.slope) && !part.inner;
  if (is_plain) return formula(member.body, name, part.kind == Component::kLinear ? "x" : variable);
  std::vector<std::string> lines = formula(member.body, "b", variable);
  const std::string tangent =
      is_zero_vector(member.slope)
          ? ""
          : fmt::format(fmt::runtime(part.kind == Component::kFunction ? " + <{}, {}>" : " + {}"),
                        to_string(member.slope), variable);
  lines.insert(lines.begin(),
               fmt::format("{}(x) = {}{}b({}){}{}", name, part.kind == Component::kMap ? "x_star + " : "",
                           is_gradient ? "the slope of " : "", variable, tangent,
                           part.inner ? ", where v is x less the linear map's value at x_star" : ""));
  return lines;
}

class SystemShape final : public WithOracles<Shape, System, SystemOracle> {
 public:
  using WithOracles::WithOracles;

  const System& system() const { return data_; }
  std::size_t dimension() const override { return data_.parts[0].members[0].slope.size(); }
  bool is_centred() const override { return false; }

  // Less its added curvature, each term lies above its tangent at x*, or is monotone. So x* is a solution if
  // the slopes add up to zero, and those curvatures to no less.
  Regularity regularity() const override {
    Rational curvature;
    std::vector<Rational> sum(dimension());
    for (const PartFrom<Rational>& part : data_.parts) {
      for (const MemberFrom<Rational>& member : part.members) {
        std::vector<Rational> slope = ratecheck::regularity(member).slope;
        if (!part.is_term() && !is_zero_vector(slope))
          throw InputError(part.name + " is no term of the sum, so its slope is 0");
        const Rational& added = member.body.placement.added_curvature;
        const bool counts = part.kind == Component::kFunction && !part.inner;
        if (added < 0 && !counts) throw InputError(part.name + " cannot have a negative 'added_curvature'");
        if (counts) curvature += part.weight * added;
        if (part.inner) slope = data_.parts[*part.inner].members[0].body.shape->adjoint(slope);
        for (std::size_t i = 0; i < sum.size(); ++i) sum[i] += part.weight * slope[i];
      }
    }
    if (curvature < 0)
      throw InputError("the centre is no solution: the added curvatures add up to less than zero");
    if (!is_zero_vector(sum))
      throw InputError("the centre is no solution: the slopes there do not add up to zero");
    return {};
  }

  Record record() const override {
    std::vector<Record> parts;
    for (const auto& [name, kind, weight, first, inner, members] : data_.parts) {
      Record& part = parts.emplace_back(
          Record{fmt::format("{} {}", kKindNames[std::countr_zero(unsigned{kind})], name), {}});
      if (weight != 1) part.add("weight", weight);
      if (first) part.add("first", Rational(*first));
      if (inner) part.add("after_part", Rational(*inner + 1));
      std::vector<Record> records;
      for (const auto& [body, slope] : members) {
        Record member =
            body.shape ? to_record(body) : Record().add("penalty", std::vector{body.penalty->record()});
        std::erase_if(member.fields, [](const Record::Field& field) { return field.name == "centre"; });
        records.push_back(std::move(member.add("slope", slope)));
      }
      part.add("members", records);
    }
    return Record{"system", {}}.add("parts", parts);
  }

  std::vector<std::string> formula() const override {
    std::vector<std::string> lines;
    for (const PartFrom<Rational>& part : data_.parts) {
      for (std::size_t i = 0; i < part.members.size(); ++i) {
        const std::string name =
            part.first ? fmt::format("{}[{}]", part.name, *part.first + static_cast<long>(i)) : part.name;
        const std::size_t head = lines.size();
        for (const std::string& line : member_formula(part, part.members[i], name))
          lines.push_back(lines.size() == head ? line : "  " + line);
      }
    }
    return lines;
  }
};

MemberFrom<Rational> read_member(Record record, bool is_set) {
  MemberFrom<Rational> member{{}, record.numbers("slope")};
  if (is_set) member.body.penalty = read_penalty(record.record("penalty"));
  record.require(
      !record.has("centre") && !record.has("tilt") && !record.has("reach") && record.has("penalty") == is_set,
      "a member has a shape or a penalty, and no centre, tilt or reach");
  if (!is_set) member.body = read_objective(record.add("centre", std::vector<Rational>(member.slope.size())));
  record.require(!member.slope.empty() &&
                     (is_set ? member.body.penalty->dimension() : member.body.shape->dimension()) ==
                         member.slope.size() &&
                     as_system(member.body) == nullptr,
                 "a member's slope must have its dimension");
  return member;
}

std::shared_ptr<const Shape> read_system(const Record& record) {
  System system;
  for (const Record& written : record.records("parts")) {
    const std::size_t space = written.kind.find(' ');
    const auto kind = std::ranges::find(kKindNames, written.kind.substr(0, space)) - kKindNames;
    record.require(space != std::string::npos && kind < std::ssize(kKindNames),
                   "a part's 'kind' is its kind and its name, such as \"operator A\"");
    PartFrom<Rational>& part = system.parts.emplace_back(
        PartFrom<Rational>{written.kind.substr(space + 1), static_cast<Component::Kind>(1U << kind),
                           written.number_or("weight", 1)});
    if (written.has("first")) part.first = to_long(written.number("first"));
    if (written.has("after_part"))
      part.inner = written.count("after_part", std::ssize(record.records("parts"))) - 1;
    for (const Record& member : written.records("members")) {
      part.members.push_back(read_member(member, part.kind == Component::kSet));
      record.require(part.members.back().slope.size() == system.parts[0].members[0].slope.size(),
                     "the members must have one dimension");
    }
    record.require(!part.members.empty(), "'members' is empty");
  }
  record.require(!system.parts.empty(), "'parts' is empty");
  for (const PartFrom<Rational>& part : system.parts)
    record.require(!part.inner || (system.parts[*part.inner].kind == Component::kLinear && part.is_term() &&
                                   part.kind != Component::kSet),
                   "'after_part' joins a function or an operator to a linear map");
  return system_shape(std::move(system));
}

}  // namespace

template <class S>
ShapeFrom<S> system_shape(SystemFrom<S> system) {
  return build<SystemShape>(std::move(system));
}

template ShapeFrom<double> system_shape(SystemFrom<double>);
template ShapeFrom<Rational> system_shape(System);

const System* as_system(const Objective& objective) {
  const auto* shape = dynamic_cast<const SystemShape*>(objective.shape.get());
  return shape == nullptr ? nullptr : &shape->system();
}

Regularity regularity(const MemberFrom<Rational>& member, const MemberFrom<Rational>* kernel,
                      bool kernel_is_shared) {
  const Objective& body = member.body;
  Regularity result;
  if (!body.shape) {
    if (!body.penalty->has_subgradient_at_zero(member.slope))
      throw InputError("the centre is not in a set, or its slope is no normal there");
    result.lower_curvature = 0;
    result.indicator = body.penalty->is_constraint();
    if (const auto diameter = body.penalty->diameter()) result.limits[&kDiameter] = *diameter;
    result.slope = member.slope;
    return result;
  }
  // A term may be bent down, where the others make up for it.
  const Rational bend = std::min(body.placement.added_curvature, Rational(0));
  Objective unbent = body;
  unbent.placement.added_curvature -= bend;
  result = regularity(unbent);
  if (bend != 0) {
    if (!body.shape->is_centred() || !result.slope.empty() || !result.lower_curvature ||
        !result.upper_curvature)
      throw InputError("only a smooth function can have a negative 'added_curvature'");
    Regularity bent;
    bent.lower_curvature = std::min(*result.lower_curvature, Rational(0)) + bend;  // so it is asked no prox
    bent.upper_curvature = *result.upper_curvature + bend;
    result = std::move(bent);
  }
  // The hard functions have an x* of their own.
  if (!body.shape->is_centred() && result.slope.empty() &&
      !is_any_of(body.shape->record().kind, "kernel", "linear"))
    throw InputError("this kind of function cannot be a part");
  result.slope.resize(member.slope.size());
  for (std::size_t i = 0; i < member.slope.size(); ++i) result.slope[i] += member.slope[i];
  if (!is_zero_vector(member.slope)) result.pl = 0;
  if (result.lipschitz) *result.lipschitz += sqrt_above(inner(member.slope, member.slope));
  if (const auto smoothness = kernel == nullptr || !kernel->body.shape
                                  ? std::nullopt
                                  : body.shape->smoothness_relative_to(*kernel->body.shape, kernel_is_shared))
    result.limits[&kRelativeSmoothness] = *smoothness;
  return result;
}

ShapeKind system_kind() { return {"system", read_system, {}}; }

}  // namespace ratecheck
