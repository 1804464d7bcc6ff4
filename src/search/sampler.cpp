#include "search/sampler.hpp"

#include <fmt/core.h>

#include "base/words.hpp"
#include "search/cases.hpp"
#include "text/suggestion.hpp"

namespace ratecheck {
namespace {

constexpr std::size_t kGenesPerParameter = 3;
// Under a constraint the start is drawn before the quadratic, so along a flat direction x* would not be the
// nearest minimiser. Such directions get a curvature this many times below L, which 200 steps cannot tell
// from 0.
constexpr long kNearlyFlat = 1000000000;

// A number of steps may grow with a far constant, and each needs a program of its own.
constexpr double kMostFarSteps = 1000;

// One decoding. T is Real for an exact case, or double.
template <class T>
class Decoder {
  using S = std::conditional_t<kRigorous<T>, Rational, double>;

 public:
  Decoder(const Claim& claim, const Population& population, const Reach& reach, Genes& genes)
      : scope(claim), claim_(claim), population_(population), reach_(reach), genes_(genes) {
    if (reach.far_values) genes.reach_far();
    if (claim.steps_go_on) instance.last_k = reach.last_k;
  }

  bool run() {
    if (!settle_all(claim_.before_function)) return false;
    if (claim_.terms.dimension && !make_geometry()) return false;
    return settle_all(claim_.after_function);
  }

  Scope<T> scope;
  Instance instance;  // when exact
  Inputs<T> inputs;   // when exact, only if something is measured
  Rejection rejection;

 private:
  bool reject(const Spot& spot, std::string cause) {
    rejection = {spot, std::move(cause)};
    return false;
  }

  bool settle_all(const std::vector<std::size_t>& order) {
    for (const std::size_t index : order) {
      const Definition& definition = claim_.definitions[index];
      if (definition.kind == Definition::kValue) scope.value(index);
      if (!definition.is_free()) continue;
      const auto drawn =
          draw_parameter<T>(claim_, index, scope, genes_.parameter(kGenesPerParameter * index), reach_);
      if (!drawn)
        return reject(definition.spot,
                      fmt::format("the range of {}, {}, is empty", definition.name, definition.text));
      scope.set(index, drawn->value);
      if constexpr (kRigorous<T>) {
        if (definition.role != Definition::kPlain) continue;
        const Rational* exact = drawn->value.exact();
        instance.parameters[definition.name] =
            exact != nullptr ? Choice{Choice::kValue, *exact} : Choice{drawn->end, 0};
      }
    }
    if (auto broken = scope.check_constants()) return reject(broken->spot, broken->cause);
    return true;
  }

  bool make_geometry() {
    const T& dimension = scope.value(*claim_.terms.dimension);
    const double n = to_double(dimension);
    if (!(n >= 1 && n <= kMaxDimension && certainly(equal(floor(dimension), dimension))) ||
        (claim_.function_class.has(kUnimodal) && n != 1)) {
      return reject(claim_.definitions[*claim_.terms.dimension].spot,
                    fmt::format("n = {}, but it is a whole number from 1 to {}", n,
                                claim_.function_class.has(kUnimodal) ? 1 : kMaxDimension));
    }
    Request<S> request = make_request<S>(claim_, scope);
    if (claim_.function_class.has(kQuadratic) && claim_.is_constrained() && request.convex_floor() == 0)
      request.lower_curvature = *request.upper_curvature / kNearlyFlat;
    std::vector<std::vector<S>> points = draw_points(request);
    std::optional<Generated<S>> generated;
    if (claim_.has_function()) {
      const bool consistent = !request.upper_curvature || request.convex_floor() <= *request.upper_curvature;
      try {
        if (claim_.is_system())
          generated = generate_system(genes_, population_, make_part_requests<S>(claim_, scope),
                                      claim_.choices.size());
        else if (consistent)
          generated = generate_function(genes_, population_, request);
      } catch (const InputError& error) {
        claim_.function_spot.fail("the class's constants do not suit this function: " + error.cause());
      }
      if (!generated)
        return reject(claim_.function_spot,
                      claim_.is_system() ? "the problem has no solution: nothing in its classes has these "
                                           "constants and this R; mu is at most L, and R at most D"
                                         : "no function of the class has these constants and this R");
      if (claim_.function_class.has(kUnimodal)) points.push_back(bracket(*generated, request.radius));
    }
    draw_choices(request.dimension);
    store(request.dimension, std::move(generated), std::move(points));
    return true;
  }

  void store(std::size_t n, std::optional<Generated<S>> generated, std::vector<std::vector<S>> points) {
    if constexpr (kRigorous<T>) {
      instance.dimension = n;
      instance.points = std::move(points);
      instance.vector_count = claim_.vector_count;
      if (!generated) return;
      instance.objective = std::move(generated->objective);
      instance.start = std::move(generated->start);
      instance.family = generated->family != nullptr ? generated->family->name : generated->families;
      if (generated->penalty_family != nullptr) instance.family += " + " + generated->penalty_family->name;
      // A hard function may come out with R = 0, which is no case.
      if (claim_.after_function.empty() && claim_.function_name.empty()) return;
      inputs = make_inputs<Real>(instance, {});
    } else {
      inputs.dimension = n;
      inputs.points = std::move(points);
      inputs.model.origin.resize(n);
      if (!generated) return;
      inputs.model = make_model<double>(generated->objective);
      inputs.start = std::move(generated->start);
      if (claim_.after_function.empty() && claim_.structure.empty()) return;
    }
    measure(claim_, inputs, scope);
  }

  // Mostly at the scale of R, where the function's features are. A point may also lie close to the one
  // before. A vector may stand for a slope, so it spreads as far as L R does.
  std::vector<std::vector<S>> draw_points(const Request<S>& request) {
    std::vector<std::vector<S>> points(claim_.points.size(), std::vector<S>(request.dimension));
    const std::size_t first = kGenesPerParameter * claim_.definitions.size();
    for (std::size_t p = 0; p < points.size(); ++p) {
      GeneCursor cursor = genes_.parameter(first + 2 * p);
      const S scale = request.radius * cursor.spread<S>(-3, p < claim_.vector_count ? 3 : 1);
      const bool near = p > 0 && p != claim_.vector_count && cursor.one_in(3);
      for (std::size_t i = 0; i < request.dimension; ++i) {
        GeneCursor coordinate = genes_.parameter(first + (2 + i) * points.size() + p);
        points[p][i] = scale * coordinate.signed_unit<S>() + (near ? points[p - 1][i] : S(0));
      }
    }
    return points;
  }

  // A few of each, which the steps take in turn. The simplest is as long as it may be.
  void draw_choices(std::size_t n) {
    constexpr long kMostInTurn = 8;
    const std::size_t places = claim_.components.size() + claim_.choices.size();
    for (std::size_t use = 0; use < claim_.choices.size(); ++use) {
      std::vector<std::vector<S>> list;
      const std::size_t size = claim_.choices[use].primitive->chooses == 'v' ? n : 1;
      for (long turn = 0, count = 1; turn < count; ++turn) {
        genes_.use_bank(bank_of(claim_.components.size() + use, places, static_cast<std::size_t>(turn)));
        if (turn == 0) count = genes_.whole(0).integer(1, kMostInTurn);
        const S length = genes_.whole(1).fraction<S>(1);
        for (S& x : list.emplace_back(unit_vector<S>(genes_, row_slot::kStart, size, size))) x *= length;
      }
      if constexpr (kRigorous<T>)
        instance.choices.push_back(std::move(list));
      else
        inputs.choices.push_back(std::move(list));
    }
    genes_.use_bank(0);
  }

  // [a_0, b_0] has length R, and x* may be at either end.
  std::vector<S> bracket(Generated<S>& generated, const S& length) {
    GeneCursor cursor = genes_.coordinate(0, row_slot::kStart + 1);
    generated.start[0] = -length * cursor.fraction<S>(1);
    return {S(generated.start[0] + length)};
  }

  const Claim& claim_;
  const Population& population_;
  const Reach& reach_;
  Genes& genes_;
};

}  // namespace

bool has_many_programs(const Claim& claim) {
  const auto is_real = [&](const Expr& e) {
    return e.op == Op::kDefinition && claim.definitions[e.ref].is_free() &&
           claim.definitions[e.ref].kind != Definition::kIntegerRange;
  };
  return std::ranges::any_of(claim.structure,
                             [&](const Expr& expr) { return claim.leads_to(expr, is_real); });
}

bool suits(const Family& family, const Claim& claim, bool has_penalty) {
  return (!claim.uses(primitive::kProx) || family.has(Family::kHasProx)) &&
         (!claim.uses(primitive::kLineMin) || family.has(Family::kConvex)) &&
         (!has_penalty || !family.has(Family::kUncentred));
}

namespace {

// A general family comes up twice as often as another. One with an x* of its own cannot be a part.
PartFamilies families_of_part(const Claim& claim, std::size_t place) {
  const Component& component = claim.components[place];
  const auto is_asked = [&](const Primitive& called) { return claim.questions.contains({place, &called}); };
  const bool needs_prox =
      is_asked(primitive::kProx) || is_asked(primitive::kPenaltyProx) || is_asked(primitive::kResolvent);
  PartFamilies found;
  for (const bool again : {false, true}) {
    for (const std::string& name : component.families) {
      if (component.kind == Component::kSet) {
        if (!again) found.sets.push_back(find_penalty_family(name));
        continue;
      }
      const Family* family = find_family(name);
      if (!family->has(Family::kUncentred) && (!needs_prox || family->has(Family::kHasProx)) &&
          (!is_asked(primitive::kLineMin) || family->has(Family::kConvex)) &&
          (!again || family->has(Family::kGeneral)))
        found.shapes.push_back(family);
    }
  }
  if (found.shapes.empty() && found.sets.empty())
    claim.function_spot.fail(
        fmt::format("no family of the class of {} has a closed-form prox; write the step with mirror or grad",
                    component.name));
  return found;
}

}  // namespace

Population population_for(const Claim& claim) {
  const FunctionClass& function_class = claim.function_class;
  Population population;
  for (std::size_t place = 0; place < claim.components.size() && claim.is_system(); ++place)
    population.parts.push_back(families_of_part(claim, place));
  if (claim.is_system()) return population;
  population.on_ball = function_class.has(kOnBall);
  for (const PenaltyKind& kind : penalty_kinds()) {
    for (const PenaltyFamily& family : kind.families) {
      if (!family.only_if_listed &&
          (function_class.is_composite() || (claim.is_constrained() && family.is_constraint)))
        population.penalties.push_back(&family);
    }
  }
  if (claim.function_name.empty()) {
    for (const std::string& name : function_class.families) {
      if (suits(*find_family(name), claim, !population.penalties.empty()))
        population.families.push_back(find_family(name));
    }
    return population;
  }
  const Family* named = find_family(claim.function_name);
  if (named == nullptr || named->has(Family::kPart)) {
    claim.function_spot.fail(fmt::format("unknown function '{}'{}", claim.function_name,
                                         suggestion(claim.function_name, family_names())));
  }
  if (!named->has(Family::kUncentred) && std::ranges::count(function_class.families, named->name) == 0) {
    claim.function_spot.fail(fmt::format("the family {} is not one of the class {}, which has {}",
                                         named->name, function_class.name,
                                         join(function_class.families, ", ")));
  }
  if (!suits(*named, claim, false))
    claim.function_spot.fail(fmt::format("{} has no closed-form prox or exact line search", named->name));
  population.families = {named};
  population.is_named = true;
  return population;
}

Sampler::Sampler(const Problem& problem, Population population)
    : problem_(problem), population_(std::move(population)), unmoved_(population_) {
  unmoved_.may_move = false;
  probe();
}

Sampler Sampler::with(const Reach& reach, Population population) const {
  Sampler other = *this;
  other.reach_ = reach;
  other.unmoved_ = other.population_ = std::move(population);
  other.unmoved_.may_move = false;
  return other;
}

void Sampler::probe() const {
  constexpr std::uint64_t kProbes = 400;
  const Claim& claim = problem_.claim();
  const Precision precision(kAdmissionBits);
  std::optional<Rejection> first;
  for (std::uint64_t attempt = 0; attempt < kProbes; ++attempt) {
    Genome genome;
    const Genes::Source source = gene_source(attempt);
    Genes genes(genome, &source);
    auto drawn = instance(genes);
    auto admitted = std::holds_alternative<Instance>(drawn) ? admit(claim, std::get<Instance>(drawn))
                                                            : std::get<Rejection>(drawn);
    if (const auto* binding = std::get_if<Binding>(&admitted)) {
      const auto program = problem_.program(binding->structure);
      require_start_kept(problem_, std::get<Instance>(drawn), *binding);
      if (!program->checks.empty() || !claim.assumptions.empty()) return;
      admitted = Rejection{claim.first_step->spot, "the range of k is empty"};
    }
    if (!first) first = std::get<Rejection>(admitted);
    // A large function is slow to build, and refused for the same reason every time.
    if (std::holds_alternative<Instance>(drawn) && std::get<Instance>(drawn).dimension > 200 && attempt > 3)
      break;
  }
  first->spot.fail(first->cause);
}

std::variant<Instance, Rejection> Sampler::instance(Genes& genes) const {
  const Precision precision(kAdmissionBits);
  Decoder<Real> decoder(problem_.claim(), population_, reach_, genes);
  if (!decoder.run()) return std::move(decoder.rejection);
  return std::move(decoder.instance);
}

std::optional<Candidate> Sampler::candidate(Genes& genes) const {
  const Claim& claim = problem_.claim();
  Decoder<double> decoder(claim, unmoved_, reach_, genes);
  if (!decoder.run()) return std::nullopt;
  std::vector<Rational> structure;
  for (const Expr& expr : claim.structure) {
    const double value = decoder.scope.evaluate(expr);
    if (!(std::abs(value) < (reach_.far_values ? kMostFarSteps : 1e15))) return std::nullopt;
    structure.push_back(value == std::floor(value) ? Rational(std::lround(value))
                                                   : decimal<Rational>(value, 14));
  }
  decoder.inputs.parameters = values_of(decoder.scope);
  try {
    return Candidate{std::move(decoder.inputs), problem_.program(structure, decoder.instance.last_k)};
  } catch (const InputError&) {
    return std::nullopt;  // Rounding can spoil an index; the exact trials report real mistakes.
  }
}

std::optional<GeneAddress> Sampler::dimension_gene() const {
  const Claim& claim = problem_.claim();
  if (!claim.terms.dimension || claim.definitions[*claim.terms.dimension].kind != Definition::kIntegerRange)
    return std::nullopt;
  return GeneAddress{GeneAddress::kParameters,
                     static_cast<std::uint32_t>(kGenesPerParameter * *claim.terms.dimension)};
}

}  // namespace ratecheck
