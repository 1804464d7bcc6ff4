#include "prover/exact_solver.hpp"

#include <numeric>
#include <set>

#include "prover/formula_text.hpp"

namespace ratecheck::induction {
namespace {

constexpr int kMaxDeadEnds = 6;               // more seldom help, and another set of hypotheses often does
constexpr std::size_t kMaxMinorUnknowns = 6;  // minors in more are too large to factor in a moment
constexpr double kUnusedSize = 1e-4;          // in a sparse solution, of scaled unknowns

// The system after some equations: each unknown, and each row, in terms of the unknowns that are still free.
struct Face {
  std::vector<Linear> unknowns, rows, equations;
  std::vector<bool> refused;  // rows that cannot be zero here, nor on any smaller face

  std::vector<std::size_t> free() const {
    std::vector<std::size_t> found;
    for (std::size_t u = 1; u < unknowns.size(); ++u) {
      if (unknowns[u].contains(u)) found.push_back(u);
    }
    return found;
  }
};

bool has_unknown(const Linear& x) { return !x.empty() && x.rbegin()->first != 0; }

class ExactSolver {
 public:
  ExactSolver(const System& system, Domain& domain, const std::vector<SampledSystem::Group>& groups,
              const std::function<bool(const std::vector<Formula>&)>& accept)
      : system_(system),
        domain_(domain),
        sampled_(system, groups),
        accept_(accept),
        used_(system.unknowns.size(), true),
        of_step_(step_symbols(domain)) {}

  bool run() {
    if (!sampled_.is_feasible(used_, {})) return false;
    // What the first groups can do without, the others often can too.
    for (const std::size_t groups : {std::size_t{1}, std::size_t{2}, SampledSystem::kAllGroups}) {
      used_.assign(used_.size(), true);
      deciding_groups_ = groups;
      drop_unknowns();
      if (sampled_.is_feasible(used_, {})) break;
    }
    Face face{std::vector<Linear>(used_.size()), {}, {}, std::vector<bool>(system_.rows.size())};
    for (std::size_t u = 0; u < used_.size(); ++u) {
      if (used_[u]) face.unknowns[u] = {{u, 1}};
    }
    for (const System::Row& row : system_.rows)
      std::erase_if(face.rows.emplace_back(row.value), [&](const auto& term) { return !used_[term.first]; });
    return settle(face) && descend(std::move(face));
  }

 private:
  // Tries all at once, and else each half.
  void drop(std::span<const std::size_t> some) {
    std::vector<bool> fewer = used_;
    for (const std::size_t u : some) fewer[u] = false;
    if (some.empty()) return;
    if (sampled_.is_feasible(fewer, {}, deciding_groups_)) {
      used_ = std::move(fewer);
    } else if (some.size() > 1) {
      drop(some.first(some.size() / 2));
      drop(some.subspan(some.size() / 2));
    }
  }

  void drop_unknowns() {
    std::vector<std::size_t> order(used_.size() - 1);
    std::iota(order.rbegin(), order.rend(), 1);
    const std::vector<double> sizes = sampled_.sparse_sizes(used_, deciding_groups_);
    const auto rest = std::stable_partition(order.begin(), order.end(),
                                            [&](std::size_t u) { return sizes[u] < kUnusedSize; });
    drop(std::span(order.begin(), rest));
    for (const std::size_t& u : std::span(rest, order.end())) drop(std::span(&u, 1));
  }

  void substitute(Linear& x, std::size_t unknown, const Linear& value) const {
    const auto found = x.extract(unknown);
    if (found.empty()) return;
    for (const auto& [u, weight] : value) {
      if (is_zero(x[u] = rationalised(domain_, x[u] + found.mapped() * weight))) x.erase(u);
    }
  }

  // An equation between constant unknowns has to hold for each monomial in k and the state.
  std::vector<Linear> by_monomial_of_step(const Linear& equation) const {
    Formula common = 1;
    for (const auto& [u, weight] : equation)
      common = common * rationalised(domain_, weight * common).denominator();
    std::map<std::vector<std::size_t>, Linear> parts;
    for (const auto& [u, weight] : equation) {
      for (const auto& [monomial, part] : by_monomial(rationalised(domain_, weight * common), of_step_))
        parts[monomial][u] = part;
    }
    std::vector<Linear> all;
    all.reserve(parts.size());
    for (auto& [monomial, part] : parts) all.push_back(std::move(part));
    return all;
  }

  // Returns false if the equation has no solution.
  bool impose(Face& face, Linear equation) const {
    for (std::size_t u = 1; u < face.unknowns.size(); ++u) {
      if (!face.unknowns[u].contains(u)) substitute(equation, u, face.unknowns[u]);
    }
    if (!has_unknown(equation)) return equation.empty();
    const auto [pivot, weight] = *std::ranges::min_element(equation, {}, [&](const auto& term) {
      return std::tuple(term.first == 0, system_.unknowns[term.first].is_constant,
                        term.second.terms().size());
    });
    if (system_.unknowns[pivot].is_constant &&
        std::ranges::any_of(equation, [&](const auto& term) { return term.second.has(of_step_); }))
      return std::ranges::all_of(by_monomial_of_step(equation),
                                 [&](const Linear& part) { return impose(face, part); });
    face.equations.push_back(equation);
    equation.erase(pivot);
    for (auto& [u, other] : equation) other = rationalised(domain_, -other.over(weight));
    for (std::vector<Linear>* list : {&face.unknowns, &face.rows}) {
      for (Linear& x : *list) substitute(x, pivot, equation);
    }
    return true;
  }

  // Imposes the system's equations. A semidefinite form has a row of zeros wherever its diagonal has a zero.
  bool settle(Face& face) const {
    for (bool changed = true; std::exchange(changed, false);) {
      std::set<std::pair<std::size_t, std::size_t>> squared;
      for (std::size_t r = 0; r < face.rows.size(); ++r) {
        const System::Row& row = system_.rows[r];
        if (row.kind == System::Row::kEntry && row.i == row.j && !face.rows[r].empty())
          squared.emplace(row.form, row.i);
      }
      for (std::size_t r = 0; r < face.rows.size(); ++r) {
        const System::Row& row = system_.rows[r];
        const bool is_forced = row.kind == System::Row::kEntry ? !squared.contains({row.form, row.i}) ||
                                                                     !squared.contains({row.form, row.j})
                                                               : row.kind == System::Row::kZero;
        if (!is_forced || face.rows[r].empty()) continue;
        if (!impose(face, face.rows[r])) return false;
        changed = true;
      }
    }
    return true;
  }

  enum Outcome { kInfeasible, kDeadEnd, kSolved };

  Outcome try_equation(const Face& face, const Linear& equation) {
    std::vector<Linear> equations = face.equations;
    equations.push_back(equation);
    if (!sampled_.is_feasible(used_, equations)) return kInfeasible;
    Face smaller = face;
    if (!impose(smaller, equation) || !settle(smaller)) return kInfeasible;
    if (smaller.equations.size() > equations.size() && !sampled_.is_feasible(used_, smaller.equations))
      return kInfeasible;
    return descend(std::move(smaller)) ? kSolved : kDeadEnd;
  }

  bool descend(Face face) {
    if (face.free().empty()) {
      std::vector<Formula> values;
      for (Linear& value : face.unknowns) values.push_back(tidy(domain_, value[0]));
      return accept_(values) || (++dead_ends_, false);
    }
    for (const std::size_t r : rows_in_order(face)) {
      const Outcome outcome = dead_ends_ < kMaxDeadEnds ? try_equation(face, face.rows[r]) : kInfeasible;
      if (outcome == kSolved) return true;
      face.refused[r] = true;
    }
    for (const auto candidates : {&ExactSolver::factors_of_minors, &ExactSolver::rounded_values}) {
      for (const Linear& equation :
           dead_ends_ < kMaxDeadEnds ? (this->*candidates)(face) : std::vector<Linear>()) {
        if (dead_ends_ < kMaxDeadEnds && try_equation(face, equation) == kSolved) return true;
      }
    }
    ++dead_ends_;
    return false;
  }

  // Squares first, then numbers, then mixed products.
  std::vector<std::size_t> rows_in_order(const Face& face) const {
    std::vector<std::size_t> order;
    for (std::size_t r = 0; r < face.rows.size(); ++r) {
      if (has_unknown(face.rows[r]) && !face.refused[r]) order.push_back(r);
    }
    std::ranges::stable_sort(order, {}, [&](std::size_t r) {
      const System::Row& row = system_.rows[r];
      return row.kind != System::Row::kEntry ? 1 : row.i == row.j ? 0 : 2;
    });
    return order;
  }

  // Of the factors of x: those that are linear in the free unknowns, and the vertices of quadratic ones.
  void add_factors(const Formula& x, const std::vector<std::size_t>& free, std::vector<Formula>& seen,
                   std::vector<Linear>& found) const {
    Symbols all;
    for (const Formula& symbol : scratch_) all |= symbol.symbols();
    if (!x.has(all)) return;
    for (const auto& [factor, exponent] : x.numerator().factors()) {
      std::vector<Formula> candidates = {factor};
      for (std::size_t i = 0; i < free.size(); ++i) {
        const std::vector<Formula> parts = factor.coefficients(domain_.last_symbol(scratch_[i]));
        if (parts.size() == 3) candidates.push_back(2 * parts[2] * scratch_[i] + parts[1]);
      }
      for (const Formula& candidate : candidates) {
        if (!candidate.has(all) || candidate.degrees(all).second != 1 ||
            std::ranges::count(seen, candidate) > 0)
          continue;
        seen.push_back(candidate);
        Linear& equation = found.emplace_back();
        for (const auto& [monomial, weight] : by_monomial(candidate, all)) {
          const auto place =
              monomial.empty() ? scratch_.end() : std::ranges::find(scratch_, Formula(domain_, monomial[0]));
          equation[monomial.empty() ? 0 : free[static_cast<std::size_t>(place - scratch_.begin())]] = weight;
        }
      }
    }
  }

  // Each form is factored with its unknowns as symbols, pivoting on what is simplest.
  std::vector<Linear> factors_of_minors(const Face& face) {
    const std::vector<std::size_t> free = face.free();
    std::vector<Linear> found;
    std::vector<Formula> seen;
    try {
      while (scratch_.size() < std::min(free.size(), kMaxMinorUnknowns))
        scratch_.push_back(domain_.add({fmt::format("unknown({})", scratch_.size())}));
      for (std::size_t form = 0; form < system_.forms && free.size() <= kMaxMinorUnknowns; ++form) {
        for (Formula rest = form_of(face, form, free); rest.has(domain_.vectors);) {
          std::optional<std::pair<std::size_t, Formula>> pivot;
          for (const auto& [monomial, weight] : by_monomial(rest, domain_.vectors)) {
            add_factors(weight, free, seen, found);
            if (monomial[0] == monomial[1] &&
                (!pivot || weight.terms().size() < pivot->second.terms().size()))
              pivot = {monomial[0], weight};
          }
          if (!pivot || rest.terms().size() > kMaxMinorTerms) break;
          const std::vector<Formula> parts = rest.coefficients(pivot->first);
          rest = parts[0] - (parts[1] * parts[1]).over(4 * parts[2]);
        }
      }
    } catch (const Unsupported&) {
      return found;  // The minors have grown too large.
    }
    return found;
  }
  static constexpr std::size_t kMaxMinorTerms = 400;  // the next minor has about the square of this

  Formula form_of(const Face& face, std::size_t form, const std::vector<std::size_t>& free) const {
    Formula sum;
    for (std::size_t r = 0; r < face.rows.size(); ++r) {
      const System::Row& row = system_.rows[r];
      if (row.kind != System::Row::kEntry || row.form != form) continue;
      for (const auto& [u, weight] : face.rows[r]) {
        const Formula unknown =
            u == 0 ? 1 : scratch_[static_cast<std::size_t>(std::ranges::find(free, u) - free.begin())];
        sum += weight * unknown * Formula(domain_, row.i) * Formula(domain_, row.j);
      }
    }
    return sum;
  }

  // Where the feasible set has an interior that does not move, a short decimal inside it will do.
  std::vector<Linear> rounded_values(const Face& face) {
    const std::vector<double> centre = sampled_.central_solution(used_, face.equations);
    std::vector<Linear> found;
    const std::size_t u = face.free().front();
    for (const int digits : {1, 2, 4, 6}) {
      if (centre.empty() || centre[u] == 0) break;
      const auto exponent = static_cast<long>(std::floor(std::log10(std::abs(centre[u])))) + 1 - digits;
      const Rational unit = power(10, exponent);
      found.push_back({{0, Rational(-std::lround(centre[u] / to_double(unit))) * unit}, {u, 1}});
    }
    return found;
  }

  const System& system_;
  Domain& domain_;
  SampledSystem sampled_;
  const std::function<bool(const std::vector<Formula>&)>& accept_;
  std::vector<bool> used_;
  Symbols of_step_;
  std::vector<Formula> scratch_;
  std::size_t deciding_groups_ = 0;
  int dead_ends_ = 0;
};

}  // namespace

bool solve_exactly(const System& system, Domain& domain, const std::vector<SampledSystem::Group>& groups,
                   const std::function<bool(const std::vector<Formula>&)>& accept) {
  return ExactSolver(system, domain, groups, accept).run();
}

}  // namespace ratecheck::induction
