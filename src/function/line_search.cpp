#include "function/oracle.hpp"
#include "numerics/decimals.hpp"
#include "numerics/enclosure.hpp"
#include "numerics/in_place.hpp"

#include "base/deadline.hpp"

namespace ratecheck {
namespace {

// The function along a line.
template <class T>
class Line {
 public:
  Line(Oracle<T>& f, In<T> u, In<T> d) : f_(f), u_(u), d_(d), point_(u.size()), gradient_(u.size()) {}

  T gap(const T& t) { return f_.gap(at(t)); }

  T slope(const T& t) {
    f_.gradient(at(t), gradient_);
    return dot(In<T>(gradient_), d_);
  }

  T curvature() {
    f_.hessian(d_, gradient_);
    return dot(In<T>(gradient_), d_);
  }

 private:
  In<T> at(const T& t) {
    if (kRigorous<T>) poll_deadline();
    for (std::size_t i = 0; i < u_.size(); ++i) set_sum_scaled(point_[i], u_[i], t, d_[i]);
    return point_;
  }

  Oracle<T>& f_;
  In<T> u_;
  In<T> d_;
  std::vector<T> point_;
  std::vector<T> gradient_;
};

// A point with no radius. For Real it is not exact, or its digits would triple with each secant step.
template <class T>
T as_guess(const T& x) {
  if constexpr (kRigorous<T>) {
    return T(midpoint(to_ball(x)));
  } else {
    return x;
  }
}

// Secant steps, kept inside a bracket, steer toward the root of the slope. Only the signs of the slope
// on both sides of the result decide: f is convex, so every minimiser lies between them.
template <class T>
class SlopeRoot {
 public:
  explicit SlopeRoot(Line<T>& line) : line_(line) {}

  T find(const T& slope_at_zero, const T& first_guess) {
    const bool forward = to_double(slope_at_zero / as_guess(abs(slope_at_zero))) < 0;
    earlier_ = {T(0), slope_at_zero};
    latest_ = probe(forward ? first_guess : T(-first_guess));
    for (int growth = 0; same_side(earlier_, latest_); ++growth) {
      if (growth == 200) return indeterminate<T>();
      earlier_ = latest_;
      latest_ = probe(latest_.t * T(4));
    }
    narrow();
    if constexpr (kRigorous<T>) return enclose();
    return latest_.t;
  }

 private:
  struct Probe {
    T t;
    T slope;
  };

  Probe probe(const T& t) {
    T point = as_guess(t);
    T slope = line_.slope(point);
    return {std::move(point), std::move(slope)};
  }

  static bool same_side(const Probe& a, const Probe& b) {
    return !contains_zero(b.slope) && less(a.slope, T(0)) == less(b.slope, T(0));
  }

  T steepness() const {
    return (as_guess(latest_.slope) - as_guess(earlier_.slope)) / (latest_.t - earlier_.t);
  }

  void narrow() {
    Probe opposite = earlier_;
    T last_move = abs(latest_.t - earlier_.t) * T(4);
    const int limit = kRigorous<T> ? 300 : 60;
    for (int step = 0; step < limit && is_finite(latest_.slope) && !contains_zero(latest_.slope); ++step) {
      T next = as_guess(T(latest_.t - as_guess(latest_.slope) / steepness()));
      if (!kRigorous<T> && std::abs(to_double(next - latest_.t)) <= 1e-15 * std::abs(to_double(next))) return;
      const T move = abs(next - latest_.t);
      const bool inside = certainly(less((next - latest_.t) * (next - opposite.t), T(0)));
      if (!inside || !certainly(less(move * T(2), last_move)))
        next = as_guess(T((latest_.t + opposite.t) / T(2)));
      if (certainly(equal(next, latest_.t))) return;
      last_move = abs(latest_.t - earlier_.t);
      earlier_ = std::exchange(latest_, probe(next));
      if (!same_side(earlier_, latest_)) opposite = earlier_;
    }
  }

  // On a piecewise quadratic, the secant through two nearby rational points lands on the root itself.
  std::optional<Real> exact_root() {
    const auto near = to_rational(latest_.t, Rounding::kNearest);
    if (!near) return std::nullopt;
    const Real a = round_to_digits(*near, 12, Rounding::kUp);
    const Real b = a + Real(round_to_digits(abs(*near), 1) / 100000000000);
    const Real slope_a = line_.slope(a);
    if (slope_a.exact() == nullptr) return std::nullopt;
    const Real root = a - slope_a * (b - a) / (line_.slope(b) - slope_a);
    return root.exact() != nullptr && is_zero(line_.slope(root)) ? std::optional(root) : std::nullopt;
  }

  T enclose() {
    if (!is_finite(latest_.slope)) return indeterminate<T>();
    if constexpr (std::is_same_v<T, Real>) {
      if (const auto root = exact_root()) return *root;
    }
    const T& t = latest_.t;
    const T rounding = abs(t) * pow(T(2), T(4 - arithmetic.bits));
    T reach = as_guess(
        T((abs(as_guess(latest_.slope)) + radius(latest_.slope)) * T(2) / abs(steepness()) + rounding));
    if (!is_finite(reach)) reach = as_guess(rounding);
    for (int attempt = 0; attempt < 12; ++attempt, reach *= T(16)) {
      if (certainly(less(line_.slope(t - reach), T(0))) && certainly(less(T(0), line_.slope(t + reach))))
        return widen(t, reach);
    }
    arithmetic.met_tie = true;  // The minimisers may fill an interval.
    return indeterminate<T>();
  }

  Line<T>& line_;
  Probe earlier_;
  Probe latest_;
};

}  // namespace

template <class T>
T Oracle<T>::line_minimum(In<T> u, In<T> d) {
  Line<T> line(*this, u, d);
  T slope = line.slope(T(0));
  if (std::ranges::all_of(d, [](const T& x) { return is_zero(x); })) return undefined<T>();
  if (is_zero(slope) || !is_finite(slope)) return slope;
  if (is_quadratic()) return -slope / line.curvature();
  const T length = norm(d), distance = as_guess(norm(u));
  if (contains_zero(length) || is_zero(as_guess(slope))) return indeterminate<T>();
  return SlopeRoot<T>(line).find(slope, (is_zero(distance) ? T(1) : distance) / length);
}

template <class T>
T Oracle<T>::armijo_step(In<T> u, In<T> d, const T& shrink, const T& share) {
  constexpr int kMaxBacktracks = 10000;
  Line<T> line(*this, u, d);
  const T decrease = share * line.slope(T(0));
  if (!is_finite(decrease * shrink)) return decrease * shrink;
  if (certainly(less(T(0), decrease)) || certainly(less_equal(T(1), shrink))) return undefined<T>();
  const T gap = this->gap(u);
  T t(1);
  for (int count = 0; count < kMaxBacktracks; ++count, t *= shrink) {
    const Truth enough = less_equal(line.gap(t), gap + t * decrease);
    if (certainly(enough)) return t;
    if (possibly(enough)) break;
  }
  arithmetic.met_tie = true;
  return indeterminate<T>();
}

// The bracket's lower end lowers f enough and has a slope below the aim, and its upper end does not. Where
// they meet the slope is the aim, or at least c1 times that at the start. Only the final test of the
// conditions decides.
template <class T>
T Oracle<T>::wolfe_step(In<T> u, In<T> d, const T& c1, const T& c2, const T& aim) {
  constexpr int kMaxRounds = 400, kLeastHalvings = 8;
  constexpr int kAimParts = 1000;  // it stays one of so many inside what the conditions allow
  Line<T> line(*this, u, d);
  const T start = line.slope(T(0));
  if (!is_finite(T(start * c1 * c2))) return start * c1 * c2;
  const Truth valid = both(less(start, T(0)), both(less(T(0), c1), both(less(c1, c2), less(c2, T(1)))));
  if (!certainly(valid)) return possibly(valid) ? indeterminate<T>() : undefined<T>();
  const T gap = this->gap(u), steepest = -c2 * start;
  const T target = midpoint(T(steepest * aim * T(kAimParts - 1) / T(kAimParts)));
  const double bits = std::log2(to_double(T(midpoint(norm(u)) / midpoint(norm(d)))));
  T low(0), t = pow(T(2), T(std::isfinite(bits) ? static_cast<int>(bits) : 0));
  std::optional<T> high;
  for (int round = 0, halvings = 0; round < kMaxRounds; ++round) {
    const T slope = line.slope(t);
    const bool lowers = certainly(less_equal(line.gap(t), gap + c1 * t * start));
    if (lowers && certainly(less_equal(T(abs(slope)), steepest)) &&
        (halvings >= kLeastHalvings || certainly(equal(midpoint(slope), target))))
      return t;
    if (lowers && certainly(less(midpoint(slope), target)))
      low = t;
    else
      high = t;
    if (high && !is_zero(low)) ++halvings;
    // A slope that stays below the aim for ever is good enough once it is within the conditions.
    if (!high && round >= 2 * kLeastHalvings && certainly(less_equal(T(abs(slope)), steepest))) return t;
    t = high ? T((low + *high) / T(2)) : T(t * T(2));
  }
  arithmetic.met_tie = true;
  return indeterminate<T>();
}

template class Oracle<double>;
template class Oracle<Ball>;
template class Oracle<Real>;

}  // namespace ratecheck
