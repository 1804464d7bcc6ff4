// The symbols for a claim's parameters and for k. A range may come out wider than stated, never narrower.

#include "induction/evaluator.hpp"

namespace ratecheck::induction {

Evaluator::Evaluator(const Claim& claim, const Argument& argument, CounterRange range,
                     std::vector<bool> choices)
    : run(std::move(choices)), claim_(claim), argument_(argument), range_(range) {
  if (claim.is_span()) throw Unsupported("it speaks of every span method, not of one recurrence");
  if (!claim.function_name.empty()) throw Unsupported("it speaks of a named function, not of a whole class");
  if (!claim.source.supplied.empty()) throw Unsupported("its iterates come from a solver");
  if (claim.has_function() && !claim.is_system() && !claim.limit(kLowerCurvature))
    throw Unsupported("its class has no interpolation inequalities");
  if (const char* cause = why_unprovable(claim.components)) throw Unsupported(cause);
  if (claim.is_random && (!claim.choices.empty() || argument.by_eigenvalue))
    throw Unsupported("it has picks beside noise, or by eigenvalue");
  if (claim.has_function()) add_components();
}

// Values that break these limits are no case of a claim.
void Evaluator::add_components() {
  for (const std::string& name : claim_.function_class.constants)
    domain_.narrow(definition(claim_.find_definition(name).value()), false);
  for (const std::size_t index : claim_.nonnegative_terms()) domain_.narrow(definition(index), false);
  for (const auto& index : claim_.positive_terms()) domain_.narrow(definition(index.value()), true);
  const ClassTerms& terms = claim_.terms;
  if (terms.smoothness && terms.strong_convexity)
    domain_.narrow(definition(*terms.smoothness) - definition(*terms.strong_convexity), false);
  const auto whole = [this](std::size_t end) {
    const std::optional<long> index = to_long(definition(end));
    if (!index || std::abs(*index) > kMaxMembers)
      throw Unsupported(claim_.definitions[end].name + " is not fixed; give it a small value with --set");
    return *index;
  };
  std::vector<SampledComponent<Formula>> all = with_limits<Formula>(
      claim_.components, claim_.is_system(), [this](std::size_t i) { return definition(i); }, whole);
  for (std::size_t place = 0; place < claim_.components.size(); ++place) {
    if (place_among(all, place, 0) == all.size())
      throw Unsupported("the range of " + claim_.components[place].name + " is empty");
  }
  for (const SampledComponent<Formula>& f : all) {
    if (f.has(kUpperCurvature) && !claim_.terms.arguments.empty())
      domain_.narrow(f.limit(kUpperCurvature).value() - f.limit(kLowerCurvature).value(), false);
  }
  run.set_components(std::move(all), claim_.is_system(), argument_.by_eigenvalue);
  // R has been taken as a parameter by now if a constant depends on it, and still lacks its equation.
  const auto radius = definitions_.find(terms.radius.value());
  if (radius == definitions_.end()) return;
  if (argument_.by_eigenvalue) throw Unsupported("a constant of the class depends on R");
  run.assume({"R", Hypothesis::kDefinition,
              radius->second * radius->second - domain_.power(run.start() - run.minimiser(), 2), true});
}

std::vector<Domain::End> Evaluator::end(const std::optional<Expr>& written, bool open) {
  if (!written) return {};
  return {{within({}, *written), open}};
}

Formula Evaluator::add_whole(Domain::Symbol symbol) {
  const std::string name = symbol.name;
  return whole_numbers_.emplace_back(name, domain_.add(std::move(symbol), &domain_.whole)).second;
}

Formula Evaluator::parameter(const Definition& defined) {
  const ParameterSyntax& syntax = defined.syntax;
  const bool is_horizon = defined.name == argument_.horizon;
  const bool is_whole =
      defined.kind == Definition::kIntegerRange || defined.role == Definition::kDistinctEigenvalues;
  if (is_horizon && range_.value) return Rational(*range_.value);
  // A range that the claim leaves open only says where trials are drawn.
  Domain::Symbol symbol{defined.name, Domain::kParameter, end(syntax.lower, syntax.lower_open),
                        defined.stated && (!is_whole || (argument_.bounded && !syntax.is_endless()))
                            ? end(syntax.upper, syntax.upper_open)
                            : end({}, false)};
  if (defined.kind == Definition::kSpread) symbol.lower = {{0, true}};
  if (defined.kind == Definition::kCondition) symbol.lower = {{1, true}};
  if (defined.kind == Definition::kAboveMu)
    symbol.lower = {{definition(claim_.terms.strong_convexity.value()), true}};
  if (defined.kind == Definition::kMeasured) symbol.lower = {{0}};
  if (is_horizon && range_.least) symbol.lower = {{Rational(*range_.least)}};
  const auto root = argument_.roots.find(defined.name);
  if (root == argument_.roots.end())
    return is_whole ? add_whole(std::move(symbol)) : domain_.add(std::move(symbol));

  // With sqrt(p - c) as the symbol, formulas in that root have no equation to keep to.
  const Rational& shift = root->second;
  if (symbol.lower.empty()) throw Unsupported(defined.name + " has no lower end");
  symbol.name =
      shift == 0 ? fmt::format("sqrt({})", defined.name)
                 : fmt::format("sqrt({} {} {})", defined.name, shift > 0 ? '-' : '+', to_string(abs(shift)));
  for (std::vector<Domain::End>* ends : {&symbol.lower, &symbol.upper}) {
    for (Domain::End& limit : *ends) limit.at = domain_.sqrt(limit.at - shift);
  }
  const Formula made = domain_.add(std::move(symbol));
  if (is_whole) whole_numbers_.emplace_back(defined.name, made * made + shift);
  return made * made + shift;
}

// R and Delta are symbols with an equation, since a method may depend on them. By eigenvalue it may not.
Formula Evaluator::definition(std::size_t index) {
  if (const auto known = definitions_.find(index); known != definitions_.end()) return known->second;
  const Definition& defined = claim_.definitions[index];
  const bool is_radius = defined.role == Definition::kRadius;
  const bool is_measured = (is_radius || defined.role == Definition::kInitialGap) && !run.components.empty();
  Formula measured = !is_measured ? 0
                     : is_radius  ? domain_.power(run.start() - run.minimiser(), 2)
                                  : run.objective(run.start());
  if (is_measured && !is_radius) measured = measured - run.objective(run.minimiser());
  if (is_measured && run.eigenvalue)
    return definitions_[index] = is_radius ? domain_.length(measured) : measured;
  Formula value =
      defined.kind == Definition::kValue ? within({}, defined.syntax.lower.value()) : parameter(defined);
  if (is_radius) domain_.narrow(value, true);
  if (is_measured)
    run.assume({defined.name, Hypothesis::kDefinition, (is_radius ? value * value : value) - measured, true});
  if (defined.type == Type::kVector) run.name_point(value, defined.name);
  if (paths_ && paths_->depth() > 0 && defined.kind == Definition::kValue &&
      claim_.rests_on(defined.syntax.lower.value(), [](const Expr& e) { return e.op == Op::kPick; }))
    return value;
  return definitions_[index] = value;
}

Formula Evaluator::counter() {
  if (!claim_.first_step) return definition(claim_.find_definition(argument_.horizon).value());
  if (range_.value) return Rational(*range_.value);
  const Formula first = range_.least ? Rational(*range_.least) : within({}, *claim_.first_step);
  const bool ends = argument_.bounded && !claim_.steps_go_on;
  return add_whole({"k", Domain::kCounter, {{first}}, ends ? end(claim_.last_step, false) : end({}, false)});
}

Formula Evaluator::step_index() {
  Domain::Symbol symbol{"k", Domain::kCounter, {{Rational(argument_.start)}}};
  if (!claim_.first_step || (argument_.bounded && !claim_.steps_go_on))
    symbol.upper = {{(claim_.first_step ? within({}, claim_.last_step.value()) : counter()) -
                     Rational(argument_.lag + 1)}};
  return add_whole(std::move(symbol));
}

// "3" or "k+1". Only such an index is known to be a whole number.
std::string Evaluator::index_text(const Formula& index) const {
  if (const auto number = to_long(index)) return std::to_string(*number);
  for (const auto& [name, whole] : whole_numbers_) {
    if (const auto offset = to_long(index - whole))
      return *offset == 0 ? name : fmt::format("{}{:+}", name, *offset);
  }
  throw Unsupported("the index " + to_string(index) + " is not k or a whole-number parameter, plus a number");
}

std::vector<std::pair<std::string, Formula>> Evaluator::named() const {
  std::vector<std::pair<std::string, Formula>> all;
  all.reserve(definitions_.size() + elements_.size());
  for (const auto& [index, value] : definitions_) all.emplace_back(claim_.definitions[index].name, value);
  for (const auto& [sequence, index, value] : elements_)
    all.emplace_back(fmt::format("{}[{}]", claim_.sequences[sequence].name, index_text(index)), value);
  return all;
}

}  // namespace ratecheck::induction
