#pragma once

#include "function/parts/system.hpp"
#include "function/penalties/geometry.hpp"

namespace ratecheck {

// A member that is no set: its body plus its tangent, about a centre of its own.
template <class T>
class MemberOracle final : public Oracle<T> {
 public:
  template <class S>
  explicit MemberOracle(const MemberFrom<S>& member)
      : body_(make_model<T>(member.body)), slope_(convert_all<T>(member.slope)), moved_(slope_.size()) {
    has_slope_ = std::ranges::any_of(member.slope, [](const S& x) { return x != 0; });
  }

  void move_to(std::vector<T> centre) { centre_ = std::move(centre); }

  T minimum() override { return body_.minimum; }
  bool is_quadratic() const override { return body_.f->is_quadratic(); }
  void hessian(In<T> v, Out<T> out) override { body_.f->hessian(v, out); }
  void adjoint(In<T> v, Out<T> out) override { body_.f->adjoint(v, out); }
  void inverse_gradient(In<T> slope, Out<T> out) override { body_.f->inverse_gradient(slope, out); }

  T gap(In<T> u) override {
    const In<T> z = from_centre(u);
    return has_slope_ ? T(body_.f->gap(z) + dot(In<T>(slope_), z)) : body_.f->gap(z);
  }

  void solution_slope(Out<T> out) override {
    body_.f->solution_slope(out);
    add(slope_, out);
  }

  // At x* it is the slope that the others balance, whichever one the body has at a kink.
  void gradient(In<T> u, Out<T> out) override {
    const In<T> z = from_centre(u);
    if (std::ranges::all_of(z, [](const T& x) { return is_zero(x); })) return solution_slope(out);
    body_.f->gradient(z, out);
    if (has_slope_) add(slope_, out);
    if (!std::ranges::all_of(z, [](const T& x) { return contains_zero(x); })) return;
    solution_slope(moved_);
    for (std::size_t i = 0; i < out.size(); ++i) out[i] = hull(out[i], moved_[i]);
  }

  void prox(In<T> u, const T& t, Out<T> out) override {
    const In<T> z = from_centre(u);
    for (std::size_t i = 0; i < u.size() && has_slope_; ++i) moved_[i] = z[i] - t * slope_[i];
    body_.f->prox(has_slope_ ? In<T>(moved_) : z, t, out);
    add(centre_, out);
  }

 private:
  static void add(const std::vector<T>& term, Out<T> sum) {
    for (std::size_t i = 0; i < term.size(); ++i) sum[i] += term[i];
  }

  In<T> from_centre(In<T> u) {
    for (std::size_t i = 0; i < centre_.size(); ++i) moved_[i] = u[i] - centre_[i];
    return centre_.empty() ? u : In<T>(moved_);
  }

  Model<T> body_;
  std::vector<T> slope_, moved_;
  std::vector<T> centre_;  // empty for the origin
  bool has_slope_;
};

template <class T>
class SystemOracle final : public Oracle<T> {
 public:
  template <class S>
  explicit SystemOracle(const SystemFrom<S>& system) {
    for (const PartFrom<S>& part : system.parts) {
      layout_.push_back({part.kind, convert<T>(part.weight), part.inner});
      auto& members = parts_.emplace_back();
      for (const MemberFrom<S>& member : part.members) {
        if (part.kind != Component::kSet) {
          members.push_back(std::make_shared<MemberOracle<T>>(member));
        } else if constexpr (kRigorous<S>) {
          members.push_back(member.body.penalty->oracle(Of<T>()));
        } else {
          members.push_back(member.body.penalty);
        }
      }
    }
    const auto has = [&](Component::Kind kind) {
      return std::ranges::count(layout_, kind, &Layout::kind) > 0;
    };
    has_values_ = has(Component::kFunction) && !has(Component::kOperator);
  }

  Parts<T> parts(In<T> origin) override {
    for (std::size_t place = 0; place < parts_.size(); ++place) {
      if (!layout_[place].inner) continue;
      shifts_[place] = offset_from(In<T>(image(*layout_[place].inner, origin)), origin);
      for (const auto& member : parts_[place]) static_cast<MemberOracle<T>&>(*member).move_to(shifts_[place]);
    }
    return parts_;
  }

  Truth contains(In<T> u) override {
    Truth all = Truth::kTrue;
    for_each(Component::kSet, u, [&](ComponentOracle<T>& set, const Layout&, In<T> point) {
      all = both(all, set.contains(point));
    });
    return all;
  }

  T gap(In<T> u) override {
    T sum(0);
    if (has_values_) {
      for_each(Component::kFunction, u, [&](ComponentOracle<T>& f, const Layout& part, In<T> point) {
        sum += part.weight * f.gap(point);
      });
      return sum;
    }
    std::vector<T> residual(u.size());
    sum_of_slopes(u, residual);
    return dot(In<T>(residual), In<T>(residual)) / T(2) + squared_misses(u) / T(2);
  }

  // Exactly zero at a solution only.
  void gradient(In<T> u, Out<T> out) override {
    sum_of_slopes(u, out);
    const T missed = squared_misses(u);
    for (T& x : out) x = abs(x) + missed;
  }

 private:
  struct Layout {
    Component::Kind kind;
    T weight;
    std::optional<std::size_t> inner;
  };

  std::vector<T> image(std::size_t linear, In<T> v) const {
    std::vector<T> out(v.size());
    parts_[linear][0]->gradient(v, out);
    return out;
  }

  template <class Visit>
  void for_each(unsigned kinds, In<T> u, const Visit& visit) {
    for (std::size_t place = 0; place < parts_.size(); ++place) {
      const Layout& part = layout_[place];
      if ((part.kind & kinds) == 0) continue;
      std::vector<T> point = part.inner ? image(*part.inner, u) : std::vector<T>(u.begin(), u.end());
      for (std::size_t i = 0; i < shifts_[place].size(); ++i) point[i] += shifts_[place][i];
      for (const auto& member : parts_[place]) visit(*member, part, In<T>(point));
    }
  }

  void sum_of_slopes(In<T> u, Out<T> out) {
    std::ranges::fill(out, T(0));
    std::vector<T> slope(u.size());
    for_each(Component::kFunction | Component::kOperator, u,
             [&](ComponentOracle<T>& term, const Layout& part, In<T> point) {
               term.gradient(point, slope);
               if (part.inner) parts_[*part.inner][0]->adjoint(std::vector<T>(slope), slope);
               for (std::size_t i = 0; i < u.size(); ++i) out[i] += part.weight * slope[i];
             });
  }

  // How far the sets and maps move the point.
  T squared_misses(In<T> u) {
    T sum(0);
    std::vector<T> moved(u.size());
    for_each(Component::kSet | Component::kMap, u,
             [&](ComponentOracle<T>& one, const Layout& part, In<T> point) {
               part.kind == Component::kSet ? one.prox(point, T(1), moved) : one.gradient(point, moved);
               for (std::size_t i = 0; i < u.size(); ++i)
                 sum += (moved[i] - point[i]) * (moved[i] - point[i]);
             });
    return sum;
  }

  Parts<T> parts_;
  std::vector<Layout> layout_;
  std::map<std::size_t, std::vector<T>> shifts_;  // K x* less x*, for each g(K)
  bool has_values_ = false;
};

}  // namespace ratecheck
