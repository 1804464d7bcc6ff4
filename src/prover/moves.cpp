#include "prover/moves.hpp"

namespace ratecheck::induction {
namespace {

std::size_t symbol_called(const Domain& domain, const std::string& name) {
  return static_cast<std::size_t>(std::ranges::find(domain.symbols, name, &Domain::Symbol::name) -
                                  domain.symbols.begin());
}

// Of the points that have the step, the one that the search ends at has the fewest symbols.
std::optional<Formula> direction_of(const FormulaRun& run, std::size_t step) {
  const Formula* end = nullptr;
  for (const std::vector<FormulaRun::Answer>& answers : run.answers) {
    for (const FormulaRun::Answer& answer : answers) {
      const Symbols& symbols = answer.point.symbols();
      if (symbols[step] && (end == nullptr || symbols.count() < end->symbols().count())) end = &answer.point;
    }
  }
  return end != nullptr ? std::optional(end->coefficients(step)[1]) : std::nullopt;
}

}  // namespace

Moves::Moves(FormulaRun& run, const std::vector<Hypothesis>& hypotheses) : domain_(&run.domain) {
  for (const Hypothesis& known : hypotheses) {
    if (known.origin != Hypothesis::kOfCall || !known.equation) continue;
    const std::size_t step = symbol_called(run.domain, known.name);
    const std::optional<Formula> along = direction_of(run, step);
    const std::optional<Formula> direction = along ? with_moves(*along) : std::nullopt;
    if (!direction) continue;
    const std::string name = fmt::format("move({})", step);
    const std::size_t vector = symbol_called(run.domain, name);
    if (vector == run.domain.symbols.size()) run.domain.add({name}, &run.domain.vectors);
    moves_.push_back({known.name, step, vector, *direction});
  }
}

// Vectors multiply like numbers, so t is the move over the direction.
std::optional<Formula> Moves::with_moves(Formula x) const {
  for (const Move& move : moves_) {
    if (x.denominator().symbols()[move.step]) return std::nullopt;
    std::vector<Formula> parts = x.coefficients(move.step);
    x = 0;
    for (std::size_t power = 0; power < parts.size(); ++power) {
      for (std::size_t i = 0; i < power; ++i) parts[power] = parts[power].over(move.direction);
      if (parts[power].denominator().has(domain_->geometric())) return std::nullopt;
      for (std::size_t i = 0; i < power; ++i) parts[power] = parts[power] * Formula(*domain_, move.vector);
      x += parts[power];
    }
  }
  return x;
}

Formula Moves::with_steps(Formula x) const {
  for (auto move = moves_.rbegin(); move != moves_.rend(); ++move)
    x = x.substitute(move->vector, Formula(*domain_, move->step) * move->direction);
  return x;
}

std::vector<Moves::Multiple> Moves::multiples(const std::vector<Hypothesis>& hypotheses) const {
  std::vector<Multiple> all;
  const auto add = [&](Hypothesis hypothesis, const Formula& factor) {
    const std::optional<Formula> value = with_moves(factor * hypothesis.value);
    if (!value) return;
    hypothesis.value = *value;
    all.push_back({std::move(hypothesis), factor});
  };
  for (const Hypothesis& known : hypotheses) {
    add(known, 1);
    if (const auto move = std::ranges::find(moves_, known.name, &Move::name); move != moves_.end())
      add(known, Formula(*domain_, move->step));
  }
  return all;
}

}  // namespace ratecheck::induction
