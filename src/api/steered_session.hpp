#pragma once

#include "api/run_session.hpp"
#include "search/steering.hpp"

namespace ratecheck {

// A run on one of the search's candidates. Its oracle works in double, so it only steers.
template <class Scalar>
class SteeredSession final : public RunSession<Scalar> {
 public:
  SteeredSession(const Claim& claim, Inputs<double>& inputs, Steps steps)
      : RunSession<Scalar>(inputs.dimension, steps), claim_(claim), inputs_(inputs), scope_(claim) {
    for (const auto* order : {&claim.before_function, &claim.after_function}) {
      for (const std::size_t index : *order) scope_.set(index, inputs.parameters[index]);
    }
  }

  std::vector<Scalar> start() override {
    std::vector<Scalar> point(inputs_.dimension);
    for (std::size_t i = 0; i < point.size(); ++i) point[i] = inputs_.start[i] + inputs_.model.origin[i];
    return point;
  }

  Scalar constant(const std::string& name) override { return scope_.value(find_constant(claim_, name)); }

  bool was_cut_short() const { return was_cut_short_; }

 private:
  // For one iterate, beside one for each column of a Hessian. A solver in Precise may be waiting for digits
  // that this oracle never gives.
  static constexpr std::size_t kMostQueries = 2000;

  static std::vector<double> in_double(const std::vector<Scalar>& point) {
    std::vector<double> rounded(point.size());
    std::ranges::transform(point, rounded.begin(), [](const Scalar& x) { return static_cast<double>(x); });
    return rounded;
  }

  std::vector<double> centred(const std::vector<Scalar>& point) const {
    std::vector<double> offset = in_double(point);
    for (std::size_t i = 0; i < offset.size(); ++i) offset[i] -= inputs_.model.origin[i];
    return offset;
  }

  std::vector<Scalar> evaluate(detail::Query query, const std::vector<Scalar>& point,
                               const Scalar& step) override {
    if (++queries_ > kMostQueries + inputs_.dimension) {
      was_cut_short_ = true;
      throw std::runtime_error("too many queries for the search");
    }
    const std::vector<double> values =
        evaluate_query(inputs_.model, query, in_double(point), static_cast<double>(step));
    return std::vector<Scalar>(values.begin(), values.end());
  }

  bool is_outside_domain(const std::vector<Scalar>& point) const override {
    if (!inputs_.model.h) return false;
    const std::vector<double> u = centred(point);
    return distance_to_domain(*inputs_.model.h, u) >
           Score::kNoise * (norm<double>(u) + norm<double>(inputs_.start));
  }

  void keep(const std::vector<Scalar>& iterate) override {
    inputs_.supplied.push_back(centred(iterate));
    queries_ = 0;
  }

  const Claim& claim_;
  Inputs<double>& inputs_;
  Scope<double> scope_;
  std::size_t queries_ = 0;  // since the latest iterate
  bool was_cut_short_ = false;
};

}  // namespace ratecheck
