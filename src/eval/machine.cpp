#include "eval/machine.hpp"

#include <numeric>

#include "base/deadline.hpp"
#include "numerics/enclosure.hpp"
#include "numerics/exact_dot.hpp"
#include "numerics/in_place.hpp"

namespace ratecheck {
namespace {

// Coordinates between looks at the clock: some milliseconds in double, and well under a second in enclosures.
template <class T>
constexpr std::size_t kWorkBetweenPolls = kRigorous<T> ? 128 : 1 << 20;

// The exponent, if this is a root or a power that has a value only once its base is clamped at zero.
std::optional<Real> clamped_exponent(const Node& node, const Real& base, const Real& other) {
  if (node.primitive != &primitive::kSqrt && node.code != Code::kPower) return std::nullopt;
  const Real exponent = node.code == Code::kPower ? other : Real(Rational(1, 2));
  return needs_clamping(base, exponent) ? std::optional(exponent) : std::nullopt;
}

// Only Real clamps, since it is the ladder's last resort. The result's provenance says so.
template <class T>
T apply_clamping(const Node& node, const T& a, const T& b) {
  if constexpr (std::is_same_v<T, Real>) {
    if (const auto exponent = clamped_exponent(node, a, b)) return clamped_pow(a, *exponent);
  }
  return apply(node.code, node.primitive, a, b);
}

template <class T>
T apply_by_coordinate(const Node& each, const T& a, const T& b) {
  const auto code = static_cast<Code>(each.ref);
  // The square of an enclosure of zero is not negative, and its root has a value.
  if (code == Code::kPower && certainly(equal(b, T(2)))) return maximum(T(a * a), T(0));
  return apply(code, each.primitive, a, b);
}

template <class T>
In<T> in_turn(const std::vector<std::vector<T>>& list, long step) {
  return list[static_cast<std::size_t>((step % std::ssize(list) + std::ssize(list)) % std::ssize(list))];
}

// Lanes of double are computed apart and then stored, which lets the compiler use vector registers
// without proving that the arrays do not overlap.
template <std::size_t Lanes, class T, class Set>
inline void for_lanes(T* out, const Set& set) {
  if constexpr (Lanes == 1) {
    set(*out, 0);
  } else {
    std::array<T, Lanes> results;
#pragma GCC unroll 8
    for (std::size_t lane = 0; lane < Lanes; ++lane) set(results[lane], lane);
    std::ranges::copy(results, out);
  }
}

template <std::size_t Lanes>
void dot_in_lanes(const double* u, const double* v, std::size_t n, double* out) {
  std::array<double, Lanes> sums{};
  for (std::size_t row = 0; row < n * Lanes; row += Lanes) {
#pragma GCC unroll 8
    for (std::size_t lane = 0; lane < Lanes; ++lane) sums[lane] += u[row + lane] * v[row + lane];
  }
  std::ranges::copy(sums, out);
}

// A product of wide balls overestimates; the square of one that is clear of zero lies between its ends'
// squares.
template <class T>
void set_product_or_square(T& out, const T& a, const T& b) {
  if constexpr (std::is_same_v<T, Ball>) {
    if (&a == &b && arb_rel_accuracy_bits(arb(a)) < 16 && !contains_zero(a)) {
      const Ball low = midpoint(a) - radius(a);
      const Ball high = midpoint(a) + radius(a);
      out = hull(low * low, high * high);
      return;
    }
  }
  set_product(out, a, b);
}

}  // namespace

template <class T>
T initial_distance(const Inputs<T>& inputs) {
  std::vector<T> offset(inputs.dimension);
  inputs.model.f->minimiser(offset);
  for (std::size_t i = 0; i < offset.size(); ++i) offset[i] -= inputs.start[i];
  return norm(In<T>(offset));
}

template <class T>
T initial_gap(const Inputs<T>& inputs) {
  return inputs.model.f->gap(inputs.start) + (inputs.model.h ? inputs.model.h->gap(inputs.start) : T(0));
}

template <class T, std::size_t Lanes>
Machine<T, Lanes>::Machine(const Program& program, std::size_t dimension, bool track_provenance)
    : program_(program),
      n_(dimension),
      numbers_(program.number_registers * Lanes),
      vectors_(program.vector_registers * dimension * Lanes) {
  for (std::vector<T>& scratch : scratch_) scratch.resize(n_);
  load_prelude();
  if (!track_provenance) return;
  tracker_.emplace(program);
  for (const Instruction& instruction : program.prelude) track(instruction, false);
}

template <class T, std::size_t Lanes>
void Machine<T, Lanes>::load_prelude() {
  std::unique_lock lock(program_.preludes_mutex);
  std::vector<T>& values =
      std::get<Program::Preludes<T>>(program_.preludes)[kRigorous<T> ? arithmetic.bits : 0];
  if (values.empty()) {
    // A budget of its own, so that no trial depends on whether it came first.
    const Precision precision(arithmetic.bits, 1000000);
    std::vector<T> computed;
    computed.reserve(program_.prelude.size());
    for (const Instruction& instruction : program_.prelude) {
      if (computed.size() % kWorkBetweenPolls<T> == 0) poll_deadline();
      const Code code = instruction.code;
      const auto arg = [&](std::size_t i) -> const T& {
        return computed[static_cast<std::size_t>(instruction.args[i])];
      };
      computed.push_back(code == Code::kConstant
                             ? convert<T>(program_.constants[static_cast<std::size_t>(instruction.ref)])
                         : code == Code::kPi ? pi<T>()
                                             : apply_clamping(instruction, arg(0), arg(1)));
    }
    values = std::move(computed);
  }
  lock.unlock();
  for (std::size_t slot = 0; slot < values.size(); ++slot)
    std::fill_n(&numbers_[slot * Lanes], Lanes, values[slot]);
}

template <class T, std::size_t Lanes>
inline In<T> Machine<T, Lanes>::read(std::int32_t slot, std::size_t lane, std::size_t scratch) {
  const T* first = vector(slot) + lane;
  if (Lanes == 1 || n_ == 1) return {first, n_};
  for (std::size_t i = 0; i < n_; ++i) scratch_[scratch][i] = first[i * Lanes];
  return scratch_[scratch];
}

template <class T, std::size_t Lanes>
template <class Fill>
inline void Machine<T, Lanes>::write(std::int32_t slot, std::size_t lane, const Fill& fill) {
  T* first = vector(slot) + lane;
  if (Lanes == 1 || n_ == 1) return fill(Out<T>(first, n_));
  fill(Out<T>(scratch_[2]));
  for (std::size_t i = 0; i < n_; ++i) first[i * Lanes] = scratch_[2][i];
}

// The common instructions. Returns false for the others.
template <class T, std::size_t Lanes>
[[gnu::always_inline]] inline bool Machine<T, Lanes>::in_all_lanes(const Instruction& instruction) {
  const auto& args = instruction.args;
  const auto numbers = [&](const auto& set) {
    const T* a = number(args[0]);
    const T* b = number(args[1]);
    for_lanes<Lanes>(number(instruction.result),
                     [&](T& out, std::size_t lane) { set(out, a[lane], b[lane]); });
  };
  const auto coordinates = [&](const auto& set) {
    T* out = vector(instruction.result);
    for (std::size_t row = 0; row < n_ * Lanes; row += Lanes) {
      for_lanes<Lanes>(out + row,
                       [&](T& coordinate, std::size_t lane) { set(coordinate, row + lane, lane); });
    }
  };
  switch (instruction.code) {
    case Code::kAdd: numbers([](T& out, const T& a, const T& b) { set_sum(out, a, b); }); break;
    case Code::kSubtract: numbers([](T& out, const T& a, const T& b) { set_difference(out, a, b); }); break;
    case Code::kMultiply:
      numbers([](T& out, const T& a, const T& b) { set_product_or_square(out, a, b); });
      break;
    case Code::kDivide: numbers([](T& out, const T& a, const T& b) { out = a / b; }); break;
    case Code::kVectorAdd:
      coordinates([u = vector(args[0]), v = vector(args[1])](T& out, std::size_t i, std::size_t) {
        set_sum(out, u[i], v[i]);
      });
      break;
    case Code::kVectorSubtract:
      coordinates([u = vector(args[0]), v = vector(args[1])](T& out, std::size_t i, std::size_t) {
        set_difference(out, u[i], v[i]);
      });
      break;
    case Code::kScale:
      coordinates([s = number(args[0]), v = vector(args[1])](T& out, std::size_t i, std::size_t lane) {
        set_product(out, s[lane], v[i]);
      });
      break;
    case Code::kAddScaled:
      coordinates([u = vector(args[0]), s = number(args[1]), v = vector(args[2])](
                      T& out, std::size_t i, std::size_t lane) { set_sum_scaled(out, u[i], s[lane], v[i]); });
      break;
    case Code::kCall:
      if constexpr (std::is_same_v<T, Real>) {
        if (instruction.primitive == &primitive::kDot)
          return *number(instruction.result) = dot_reduced_once(read(args[0], 0), read(args[1], 0)), true;
      } else if constexpr (Lanes > 1) {
        if (instruction.primitive == &primitive::kDot)
          return dot_in_lanes<Lanes>(vector(args[0]), vector(args[1]), n_, number(instruction.result)), true;
        if (has_ramps_ && instruction.primitive == &primitive::kGradient)
          return ramps_.gradient(vector(args[0]), vector(instruction.result)), true;
        if (has_ramps_ && instruction.primitive == &primitive::kValue)
          return ramps_.gap(vector(args[0]), number(instruction.result)), true;
      }
      return false;
    default: return false;
  }
  return true;
}

template <class T, std::size_t Lanes>
inline void Machine<T, Lanes>::call_by_lane(const Instruction& instruction, OfRun<T>* of_run) {
  const auto& args = instruction.args;
  Call<T> call{nullptr, {}, static_cast<std::size_t>(instruction.ref), {}};
  const auto count = static_cast<std::size_t>(
      std::find(args.begin(), args.begin() + call.args.size(), kNoNode) - args.begin());
  for (std::size_t lane = 0; lane < Lanes; ++lane) {
    const Inputs<T>& inputs = *inputs_[lane];
    call.oracle = inputs.model.oracle(instruction.component, instruction.member);
    if (instruction.primitive->chooses != 0)
      call.choice = in_turn(inputs.choices[instruction.use], instruction.ref);
    for (std::size_t i = 0; i < count; ++i)
      call.args[i] = instruction.takes_vector[i] ? read(args[i], lane, i) : In<T>(number(args[i]) + lane, 1);
    const auto into = [&](Out<T> out) { call.out = out, of_run(call); };
    instruction.gives_vector ? write(instruction.result, lane, into)
                             : into({number(instruction.result) + lane, 1});
  }
}

// The other instructions. Each is chosen once, and then runs through the lanes.
template <class T, std::size_t Lanes>
inline void Machine<T, Lanes>::by_lane(const Instruction& instruction) {
  using enum Code;
  const auto& args = instruction.args;
  const auto ref = static_cast<std::size_t>(instruction.ref);
  std::size_t lane = 0;
  const auto inputs = [&]() -> const Inputs<T>& { return *inputs_[lane]; };
  const auto arg = [&](std::size_t i) -> const T& { return number(args[i])[lane]; };
  const auto give = [&](const auto& value) {
    for (T* out = number(instruction.result); lane < Lanes; ++lane) out[lane] = value();
  };
  const auto give_each = [&](const auto& coordinate) {
    for (T* out = vector(instruction.result); lane < Lanes; ++lane) {
      for (std::size_t i = 0; i < n_; ++i) out[i * Lanes + lane] = coordinate(i);
    }
  };
  const auto entry = [&](std::size_t j, std::size_t i) -> const T& {
    return instruction.takes_vector[j] ? vector(args[j])[i * Lanes + lane] : arg(j);
  };
  // clang-format off
  switch (instruction.code) {
    case kCall:
      if (const auto of_run = instruction.primitive->of_run.template in<T>()) return call_by_lane(instruction, of_run);
      [[fallthrough]];
    case kPower: case kLess: case kLessEqual: case kEqual:
      return give([&] { return apply_clamping(instruction, arg(0), arg(1)); });
    case kNegate: return give([&] { return T(-arg(0)); });
    case kParameter: return give([&] { return inputs().parameters[ref]; });
    case kMinimum: return give([&] { return inputs().model.minimum_of(instruction.component, instruction.member); });
    case kRadius: return give([&] { return initial_distance(inputs()); });
    case kInitialGap: return give([&] { return initial_gap(inputs()); });
    case kSelect: return give([&] { return select(arg(0), arg(1), arg(2)); });
    case kCoordinate: return give([&] { return entry(0, 0); });
    case kInside:
      return give([&] {
        const std::optional<T>& reach = inputs().model.reach;
        return reach ? apply(kLessEqual, nullptr, norm(read(args[0], lane)), *reach) : T(1);
      });
    case kZero: return give_each([](std::size_t) { return T(0); });
    case kOrigin: return give_each([&](std::size_t i) { return inputs().model.origin[i]; });
    case kMinimiser:
      for (; lane < Lanes; ++lane) write(instruction.result, lane, [&](Out<T> out) { inputs().model.f->minimiser(out); });
      return;
    case kStart: return give_each([&](std::size_t i) { return inputs().start[i]; });
    case kPoint: return give_each([&](std::size_t i) { return inputs().points[ref][i]; });
    case kSupplied:
      return give_each([&](std::size_t i) { return ref > inputs().supplied.size() ? undefined<T>() : inputs().supplied[ref - 1][i]; });
    case kLift: return give_each([&](std::size_t) { return arg(0); });
    case kEach: return give_each([&](std::size_t i) { return apply_by_coordinate(instruction, entry(0, i), entry(1, i)); });
    case kVectorSelect: return give_each([&](std::size_t i) { return select(arg(0), entry(1, i), entry(2, i)); });
    case kConstant: case kPi: case kAdd: case kSubtract: case kMultiply: case kDivide: case kVectorAdd:
    case kVectorSubtract: case kScale: case kAddScaled: case kIterate: case kCheck: break;
  }
  // clang-format on
  throw InternalError("an instruction of the prelude, or for all lanes, ran by lane");
}

// Returns whether the method is only presumed to have stopped.
template <class T, std::size_t Lanes>
inline bool Machine<T, Lanes>::finish_iterate(const Instruction& instruction) {
  T* out = vector(instruction.result);
  if (instruction.result != instruction.args[0]) std::copy_n(vector(instruction.args[0]), n_ * Lanes, out);
  if constexpr (Lanes > 1) {
    if (is_finite(std::reduce(out, out + n_ * Lanes))) return false;
  }
  Rest rest = Rest::kMoving;
  for (std::size_t lane = 0; lane < Lanes; ++lane) {
    const In<T> before = read(instruction.args[1], lane, 1);
    rest = stop_rule_.note_step(*inputs_[lane]->model.f, before, read(instruction.result, lane));
    for (std::size_t i = 0; is_any_of(rest, Rest::kPresumed, Rest::kStopped) && i < n_; ++i)
      out[i * Lanes + lane] = before[i];
  }
  return rest == Rest::kPresumed;
}

template <class T, std::size_t Lanes>
inline bool Machine<T, Lanes>::check(const Instruction& instruction, Observer<T>& observer) {
  const auto& args = instruction.args;
  const auto condition = [&](std::size_t i) { return args[i] == kNoNode ? nullptr : number(args[i]); };
  Sides<T> sides{program_.checks[static_cast<std::size_t>(instruction.ref)],
                 number(args[0]),
                 number(args[1]),
                 condition(2),
                 condition(4),
                 stop_rule_.rest(),
                 std::nullopt};
  if constexpr (kRigorous<T>) {
    if (!sides.are_finite() && args[3] != kNoNode)
      sides.rest = nearer_rest(sides.rest, StopRule<T>::rest_at(*inputs_[0]->model.f, read(args[3], 0)));
    if (tracker_) {
      Provenance& provenance = sides.provenance.emplace(tracker_->of_argument(instruction, 0));
      provenance.merge(tracker_->of_argument(instruction, 1));
      // An assumption passes on what it rests on, but says nothing of the size of the sides.
      const double scale = provenance.scale;
      if (args[2] != kNoNode) provenance.merge(tracker_->of_argument(instruction, 2));
      provenance.scale = scale;
    }
  }
  return observer.compare(sides);
}

template <class T, std::size_t Lanes>
void Machine<T, Lanes>::track([[maybe_unused]] const Instruction& instruction,
                              [[maybe_unused]] bool presumed) {
  if constexpr (kRigorous<T>) {
    const Code code = instruction.code;
    const auto arg = [&](std::size_t i) -> const T& { return *number(instruction.args[i]); };
    const In<T> result =
        instruction.gives_vector ? read(instruction.result, 0) : In<T>(number(instruction.result), 1);
    ProvenanceTracker::Step step;
    step.exactly_zero = std::ranges::all_of(result, [](const T& x) { return is_zero(x); });
    step.lost = !all_finite(result);
    step.presumed = presumed;
    if (code == Code::kPower) step.exponent = to_double(arg(1));
    if (instruction.is_branch()) step.condition = truth_of(arg(0));
    if constexpr (std::is_same_v<T, Real>)
      step.clamped = instruction.is_arithmetic() && clamped_exponent(instruction, arg(0), arg(1));
    for (const T& x : result) {
      if (is_finite(x) && !contains_zero(x))
        step.size = std::max(step.size.value_or(Provenance::kNoSize), log2_size(x));
    }
    tracker_->note(instruction, step);
  }
}

// Returns whether the observer wants more.
template <class T, std::size_t Lanes>
bool Machine<T, Lanes>::execute(std::span<const Instruction> instructions, Observer<T>& observer) {
  for (const Instruction& instruction : instructions) {
    bool presumed = false;
    if (in_all_lanes(instruction)) {
    } else if (instruction.code == Code::kCheck) {
      if (!check(instruction, observer)) return false;
      continue;
    } else if (instruction.code == Code::kIterate) {
      presumed = finish_iterate(instruction);
      if constexpr (Lanes == 1) observer.iterate(instruction.ref, read(instruction.result, 0));
    } else {
      by_lane(instruction);
    }
    if (kRigorous<T> && tracker_) track(instruction, presumed);
  }
  return true;
}

template <class T, std::size_t Lanes>
void Machine<T, Lanes>::run(const std::array<const Inputs<T>*, Lanes>& inputs, Observer<T>& observer) {
  inputs_ = inputs;
  if constexpr (Lanes > 1) {
    std::array<const Oracle<T>*, Lanes> functions{};
    std::ranges::transform(inputs, functions.begin(),
                           [](const Inputs<T>* lane) { return lane->model.f.get(); });
    has_ramps_ = ramps_.load(functions, n_);
  }
  stop_rule_ = {};
  const std::size_t stride = 1 + kWorkBetweenPolls<T> / (1 + n_ * Lanes);
  const std::span<const Instruction> body = program_.body;
  for (std::size_t done = 0; done < body.size(); done += stride) {
    poll_deadline();
    if (!execute(body.subspan(done, std::min(stride, body.size() - done)), observer)) return;
  }
}

template class Machine<double, 1>;
template class Machine<double, kLanes>;
template class Machine<Ball>;
template class Machine<Real>;
template double initial_distance(const Inputs<double>&);
template Ball initial_distance(const Inputs<Ball>&);
template Real initial_distance(const Inputs<Real>&);
template double initial_gap(const Inputs<double>&);
template Ball initial_gap(const Inputs<Ball>&);
template Real initial_gap(const Inputs<Real>&);

}  // namespace ratecheck
