#pragma once

// What every run of a solver needs, whether it is a trial or only steers the search.

#include <fmt/core.h>

#include "api/solver_run.hpp"

namespace ratecheck {

// The definition that a solver means by this name. Throws InputError unless it is known before the run.
std::size_t find_constant(const Claim& claim, const std::string& name);

// Both scalars get the range of double, which keeps exact values short.
template <class Scalar>
bool is_in_range(const Scalar& x) {
  return std::isfinite(static_cast<double>(x));
}

// A composite value is given as if the point were in the domain of h.
template <class T>
std::vector<T> evaluate_query(const Model<T>& model, detail::Query query, std::vector<T> u, const T& step) {
  using detail::Query;
  std::vector<T> out(u.size());
  for (std::size_t i = 0; i < u.size() && query != Query::kHessianProduct; ++i) u[i] -= model.origin[i];
  switch (query) {
    case Query::kValue: return {model.f->gap(u) + model.minimum};
    case Query::kCompositeValue:
      return {model.f->gap(u) + model.minimum + (model.h ? model.h->gap(u) : T(0)) + model.penalty_minimum};
    case Query::kGradient: model.f->gradient(u, out); return out;
    case Query::kHessianProduct: model.f->hessian(u, out); return out;
    case Query::kProx: model.f->prox(u, step, out); break;
    case Query::kProxPenalty: model.h ? model.h->prox(u, step, out) : static_cast<void>(out = u); break;
  }
  for (std::size_t i = 0; i < u.size(); ++i) out[i] += model.origin[i];
  return out;
}

// A proximal step of length 0 projects onto the domain.
template <class T>
T distance_to_domain(PenaltyOracle<T>& penalty, const std::vector<T>& u) {
  std::vector<T> offset(u.size());
  penalty.prox(u, T(0), offset);
  for (std::size_t i = 0; i < u.size(); ++i) offset[i] -= u[i];
  return norm<T>(offset);
}

// Checks what the solver hands over, counts its iterates and notes its first fault.
template <class Scalar>
class RunSession : public detail::Session<Scalar> {
 public:
  RunSession(std::size_t dimension, Steps steps) : dimension_(dimension), steps_(steps) {}

  long wanted() const final { return steps_.wanted; }
  long needed() const final { return steps_.needed; }
  long reported() const final { return reported_; }
  bool wants_more() const final { return !fault && reported_ < steps_.needed; }

  std::vector<Scalar> answer(detail::Query query, const std::vector<Scalar>& point,
                             const Scalar& step) final {
    if (point.size() != dimension_)
      throw std::invalid_argument(
          fmt::format("the oracle was given {} coordinates, not {}", point.size(), dimension_));
    if (!std::ranges::all_of(point, is_in_range<Scalar>) || !is_in_range(step) || step < 0 ||
        (query == detail::Query::kCompositeValue && is_outside_domain(point)))
      return std::vector<Scalar>(point.size(), std::numeric_limits<Scalar>::quiet_NaN());
    return evaluate(query, point, step);
  }

  void report(const std::vector<Scalar>& iterate) final {
    if (fault || reported_ == steps_.wanted) return;
    // Those past the needed ones still count, for a solver that goes on until it has reported all.
    if (reported_ < steps_.needed) {
      if (std::string flaw = flaw_of(iterate); !flaw.empty())
        return fail({SolverOutcome::kBadIterate, std::move(flaw)});
      keep(iterate);
    }
    ++reported_;
  }

  void run(const detail::SolverRun<Scalar>& solver) {
    try {
      solver(*this);
    } catch (const InputError&) {
      throw;  // The solver asked for something that this claim's functions do not have.
    } catch (const SolverFault& reported_fault) {
      fail(reported_fault);
    } catch (const std::exception& error) {
      fail({SolverOutcome::kThrew, error.what()});
    } catch (...) {
      fail({SolverOutcome::kThrew, "an exception that is not a std::exception"});
    }
  }

  std::optional<SolverFault> fault;

 private:
  virtual std::vector<Scalar> evaluate(detail::Query query, const std::vector<Scalar>& point,
                                       const Scalar& step) = 0;
  // By more than rounding.
  virtual bool is_outside_domain(const std::vector<Scalar>& point) const = 0;
  virtual void keep(const std::vector<Scalar>& iterate) = 0;

  std::string flaw_of(const std::vector<Scalar>& iterate) const {
    if (iterate.size() != dimension_)
      return fmt::format("has {} coordinates, not {}", iterate.size(), dimension_);
    if (!std::ranges::all_of(iterate, is_in_range<Scalar>)) return "is NaN or infinite";
    return is_outside_domain(iterate) ? "is outside the constraint set" : "";
  }

  // A hang is never overlooked, since each further one would cost the whole time limit again.
  void fail(SolverFault found) {
    if (found.outcome == SolverOutcome::kTimedOut || !fault) fault = std::move(found);
  }

  std::size_t dimension_;
  Steps steps_;
  long reported_ = 0;
};

}  // namespace ratecheck
