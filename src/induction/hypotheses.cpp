// What an obligation takes as known, and what it has to show: the state, and comparisons.

#include "induction/evaluator.hpp"

namespace ratecheck::induction {

std::size_t Evaluator::sequence_called(const std::string& name) const {
  const std::optional<std::size_t> found = claim_.find_sequence(name);
  if (!found) throw Unsupported("the claim has no sequence " + name);
  return *found;
}

// The components that the argument says the sequence's state is in.
std::vector<std::size_t> Evaluator::domains_of(const std::string& sequence) const {
  std::vector<std::size_t> places;
  if (!run.is_system && argument_.feasible.contains(sequence)) places.push_back(1);
  for (std::size_t set = 0; set < run.components.size() && run.is_system; ++set) {
    if (run.components[set].has(kIndicator) &&
        argument_.feasible.contains(sequence + " in " + run.components[set].name))
      places.push_back(set);
  }
  return places;
}

void Evaluator::assume_state(const Formula& index) {
  if (claim_.is_random) note_picks_of_state(index);
  for (const auto& [name, offsets] : argument_.state) {
    const std::size_t sequence = sequence_called(name);
    const bool is_vector = claim_.sequences[sequence].type == Type::kVector;
    for (const long offset : offsets) {
      const std::string label = fmt::format("{}[{}]", name, index_text(index + Rational(offset)));
      Formula value = is_vector ? run.add_vector(label) : domain_.add({label, Domain::kState});
      if (claim_.sequences[sequence].type == Type::kCondition) value = run.at_most(value, 0) ? 0 : 1;
      if (is_vector) state_vectors_ |= value.symbols();
      for (const std::size_t place : domains_of(name)) run.add_feasible(place, value);
      elements_.push_back({sequence, index + Rational(offset), value});
    }
  }
}

// By eigenvalue, a run has to be the same run in each coordinate: its numbers cannot depend on its vectors.
void Evaluator::require_state(const Formula& index) {
  for (const auto& [name, offsets] : argument_.state) {
    const std::size_t sequence = sequence_called(name);
    const bool is_vector = claim_.sequences[sequence].type == Type::kVector;
    for (const long offset : offsets) {
      const std::string& called = name;
      for_each_path([&] {
        const Formula value = element(sequence, index + Rational(offset));
        for (const std::size_t place : domains_of(called)) {
          if (!is_vector || !run.is_feasible(place, value))
            throw Unsupported(called + " is not shown to be feasible");
        }
        if (run.eigenvalue && value.has(is_vector ? domain_.norms : domain_.geometric()))
          throw Unsupported(called + " couples the eigenvalues");
      });
    }
  }
}

// The larger side less the smaller. Norms are squared away where that is sound: a <= b gives a^2 <= b^2 if
// a >= 0, and follows from it if b >= 0.
Formula Evaluator::slack(const Expr& comparison, bool assumed) {
  const bool in_mean = is_in_mean(comparison);
  Formula smaller = compute(comparison.args[0]);
  Formula larger = compute(comparison.args[1]);
  if (comparison.has_larger_first()) std::swap(smaller, larger);
  if (in_mean) return larger - smaller;
  const auto is_length = [&](const Formula& side) { return domain_.signs(side).is_nonnegative(); };
  const bool may_square = comparison.op == Op::kEqual ? is_length(smaller) && is_length(larger)
                                                      : is_length(assumed ? smaller : larger);
  return may_square && (larger - smaller).has(domain_.norms) ? larger * larger - smaller * smaller
                                                             : larger - smaller;
}

// An equation between vectors takes one of them out of the state.
bool Evaluator::eliminate(const Formula& zero_vector) {
  for (std::size_t symbol = kMaxSymbols; symbol-- > 0 && !zero_vector.has(domain_.norms);) {
    if (!state_vectors_[symbol] || !zero_vector.symbols()[symbol]) continue;
    const std::vector<Formula> parts = zero_vector.coefficients(symbol);
    if (domain_.signs(parts[1]).zero) continue;
    for (Element& known : elements_) known.value = known.value.substitute(symbol, -parts[0] / parts[1]);
    return true;
  }
  return false;
}

void Evaluator::assume(const Expr& comparison, const Formula& k, const std::string& name, bool is_invariant) {
  if (!comparison.is_comparison() || comparison.op == Op::kNotEqual) return;
  variables_ = {k};
  in_invariant_ = is_invariant;
  const std::shared_ptr<void> done(nullptr, [this](void*) { in_invariant_ = false; });
  const Formula value = slack(comparison, true);
  if (comparison.args[0].type != Type::kVector)
    return run.assume(
        {name, Hypothesis::kAssumed, value, comparison.op == Op::kEqual, is_in_mean(comparison)},
        comparison.is_strict());
  if (!eliminate(value)) run.assume({name, Hypothesis::kAssumed, -value * value});
}

std::vector<Formula> Evaluator::goals(const Expr& comparison, const Formula& k) {
  variables_ = {k};
  const Formula value = slack(comparison, false);
  if (comparison.args[0].type == Type::kVector) return {-value * value};
  return comparison.op == Op::kEqual ? std::vector{value, -value} : std::vector{value};
}

}  // namespace ratecheck::induction
