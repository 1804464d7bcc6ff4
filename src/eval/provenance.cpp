#include "eval/provenance.hpp"

namespace ratecheck {
void Provenance::merge(const Provenance& other) {
  scale = std::max(scale, other.scale);
  span = std::max(span, other.span);
  clamped = clamped || other.clamped;
  presumed = presumed || other.presumed;
  from_run = from_run || other.from_run;
  lost_before_run = lost_before_run || other.lost_before_run;
}

double span_of(const Rational& value) {
  return static_cast<double>(std::max(mpz_sizeinbase(mpq_numref(value.backend().data()), 2),
                                      mpz_sizeinbase(mpq_denref(value.backend().data()), 2)));
}

const Provenance& ProvenanceTracker::of_argument(const Instruction& instruction, std::size_t i) const {
  return (instruction.takes_vector[i] ? vectors_ : numbers_)[static_cast<std::size_t>(instruction.args[i])];
}

void ProvenanceTracker::note(const Instruction& instruction, const Step& step) {
  const TermSizes sizes = term_sizes(instruction, step);
  Provenance result{Provenance::kNoSize, std::isfinite(sizes.apart) ? std::abs(sizes.apart) : 0, step.clamped,
                    step.presumed, instruction.gives_vector};
  for (std::size_t i = 0; i < instruction.args.size(); ++i) {
    const bool untaken = (i == 1 && !possibly(step.condition)) || (i == 2 && certainly(step.condition));
    if (instruction.args[i] != kNoNode && !untaken) result.merge(of_argument(instruction, i));
  }
  if (step.size && is_any_of(instruction.code, Code::kIterate, Code::kCall))
    latest_known_size_[instruction.primitive] = *step.size;
  // A value that is known not to be zero is its own scale.
  result.scale =
      step.size.value_or(step.exactly_zero || std::isnan(sizes.scale) ? Provenance::kNoSize : sizes.scale);
  // Whatever meets a zero of large terms later, such as the function's features, may be of size 1.
  if (!step.size && !step.lost) result.span = std::max(result.span, result.scale);
  result.lost_before_run = result.lost_before_run || (step.lost && !result.from_run);
  (instruction.gives_vector ? vectors_ : numbers_)[static_cast<std::size_t>(instruction.result)] = result;
}

// Arithmetic passes on the scale of its arguments. An iterate or an answer of the oracle takes that of the
// latest such result that was known, so that scales cannot grow along a recurrence.
TermSizes ProvenanceTracker::term_sizes(const Instruction& instruction, const Step& step) const {
  using enum Code;
  const auto s = [&](std::size_t i) {
    return instruction.args[i] == kNoNode ? Provenance::kNoSize : of_argument(instruction, i).scale;
  };
  const auto like_the_latest = [&] {
    const auto latest = latest_known_size_.find(instruction.primitive);
    return TermSizes{latest != latest_known_size_.end() ? latest->second : s(0)};
  };
  // clang-format off
  switch (instruction.code) {
    case kConstant: return {Provenance::kNoSize, span_of(program_.constants[static_cast<std::size_t>(instruction.ref)])};
    case kAdd: case kSubtract: case kVectorAdd: case kVectorSubtract: return like_a_sum(s(0), s(1));
    case kAddScaled: return like_a_sum(s(0), s(1) + s(2));
    case kMultiply: case kScale: return {s(0) + s(1)};
    case kDivide: return {s(0) - s(1)};
    case kPower: return {s(0) * step.exponent, s(1)};
    case kNegate: case kLift: case kCoordinate: return {s(0)};
    case kLess: case kLessEqual: case kEqual: case kInside: return {0};
    case kSelect: case kVectorSelect:
      if (step.condition != Truth::kUnknown) return {s(certainly(step.condition) ? 1 : 2)};
      return step.size ? TermSizes() : like_a_sum(s(1), s(2));
    case kIterate: return like_the_latest();
    case kCall: {
      const auto rule = instruction.primitive->term_sizes;
      if (rule != nullptr) return rule(s(0), s(1));
      return instruction.is_arithmetic() ? TermSizes{Provenance::kNoSize} : like_the_latest();
    }
    case kParameter: case kMinimum: case kPi: case kRadius: case kInitialGap: case kZero: case kOrigin:
    case kMinimiser: case kStart: case kPoint: case kSupplied: case kEach: case kCheck: break;
  }
  // clang-format on
  return {Provenance::kNoSize};
}

}  // namespace ratecheck
