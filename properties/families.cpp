// Each family against the inequalities that define its class, evaluated by its oracle.

#include <rapidcheck/Shrinkable.h>

#include "numerics/enclosure.hpp"
#include "sampled.hpp"

namespace ratecheck {
namespace {

std::string named(const std::string& family) { return "function = '" + family + "'"; }

// f(v) - f(u) - <grad f(u), v - u>, which curvature limits hold between two parabolas.
Real bregman(const Sampled& sampled) {
  return sampled.f().gap(sampled.v) - sampled.f().gap(sampled.u) -
         product(sampled.gradient(sampled.u), minus(sampled.v, sampled.u));
}

void assert_in_class(const Sampled& sampled) {
  const Point g = sampled.gradient(sampled.u);
  const Real half_square = product(minus(sampled.v, sampled.u), minus(sampled.v, sampled.u)) / 2;
  RC_ASSERT(at_most(0, sampled.f().gap(sampled.u)));
  if (sampled.lower) RC_ASSERT(at_most(*sampled.lower * half_square, bregman(sampled)));
  if (sampled.upper) RC_ASSERT(at_most(bregman(sampled), *sampled.upper * half_square));
  if (sampled.pl) RC_ASSERT(at_most(2 * *sampled.pl * sampled.f().gap(sampled.u), product(g, g)));
  const std::optional<Real>& reach = sampled.inputs.model.reach;
  if (sampled.lipschitz && (!reach || at_most(product(sampled.u, sampled.u), *reach * *reach)))
    RC_ASSERT(at_most(product(g, g), *sampled.lipschitz * *sampled.lipschitz));
}

// A difference quotient of an L-smooth function is within L h |d|^2 / 2 of the slope.
void assert_gradient_matches_differences(const Sampled& sampled) {
  const Real h = power(Rational(10), -30);
  const Real quotient = (sampled.f().gap(along(sampled.u, h, sampled.v)) - sampled.f().gap(sampled.u)) / h;
  RC_ASSERT(at_most(abs(quotient - product(sampled.gradient(sampled.u), sampled.v)),
                    *sampled.upper * h * product(sampled.v, sampled.v) / 2));
}

}  // namespace

TEST_CASE("every family meets its class's inequalities, with the gradient of its values") {
  for (const FunctionClass& function_class : function_classes()) {
    if (function_class.is_composite() || function_class.has(kUnimodal)) continue;
    for (const std::string& family : function_class.families) {
      for_sampled(function_class.name, named(family), [](const Sampled& sampled) {
        assert_in_class(sampled);
        Point minimiser(sampled.u.size());
        sampled.f().minimiser(minimiser);
        RC_ASSERT(at_most(sampled.f().gap(minimiser), 0));
        if (sampled.upper) assert_gradient_matches_differences(sampled);
      });
    }
  }
}

TEST_CASE("so do the families that only the search draws") {
  const std::pair<const char*, const char*> cases[] = {{"smooth-pl", "spiral"},
                                                       {"smooth-pl", "valley"},
                                                       {"smooth", "spiral"},
                                                       {"smooth", "valley"},
                                                       {"quadratic", "weighted-spectrum"},
                                                       {"smooth-strongly-convex", "weighted-spectrum"},
                                                       {"lipschitz-convex", "staircase"},
                                                       {"lipschitz-strongly-convex", "staircase"}};
  for (const auto& [function_class, family] : cases) {
    const auto property = [](const Sampled& sampled) {
      assert_in_class(sampled);
      if (sampled.upper) assert_gradient_matches_differences(sampled);
    };
    for_sampled(function_class, "", property, find_family(family));
  }
}

// Between two far points the curvature averages out, so this looks at each angle and direction.
TEST_CASE("the proved constants of a polar function hold at every angle, and are nearly attained") {
  const Precision precision(256);
  for (const auto& [winding, level, along_first, across] : std::vector<std::array<Rational, 4>>{
           {6, Rational(4, 5), 0, 0},
           {0, 0, 0, Rational(1, 4)},
           {Rational(1, 2), Rational(1, 3), Rational(-2, 5), Rational(2, 5)}}) {
    Record record{"polar", {}};
    record.add("n", Rational(2)).add("curvature", Rational(3)).add("winding", winding).add("level", level);
    const auto shape =
        read_shape(record.add("along", along_first).add("across", across).add("rest", Rational(0)));
    const auto f = shape->oracle(Of<double>());
    const auto gradient = [&](std::array<double, 2> z) {
      std::array<double, 2> g{};
      f->gradient(z, g);
      return g;
    };
    double steepest = 0;
    double least_quotient = HUGE_VAL;
    for (int degrees = 1; degrees < 720; degrees += 2) {
      const std::array z = {2 * std::cos(degrees * std::numbers::pi / 360),
                            2 * std::sin(degrees * std::numbers::pi / 360)};
      const auto g = gradient(z);
      least_quotient = std::min(least_quotient, (g[0] * g[0] + g[1] * g[1]) / (2 * f->gap(z)));
      for (int turn = 0; turn < 60; ++turn) {
        const auto moved =
            gradient({z[0] + 1e-7 * std::cos(turn / 19.0), z[1] + 1e-7 * std::sin(turn / 19.0)});
        steepest = std::max(steepest, std::hypot(moved[0] - g[0], moved[1] - g[1]) / 1e-7);
      }
    }
    const Regularity proved = shape->regularity();
    CHECK(steepest / to_double(proved.upper_curvature.value()) == Approx(0.98).margin(0.02));
    CHECK(to_double(proved.pl) / least_quotient == Approx(0.85).margin(0.15));
  }
}

TEST_CASE("unimodal functions fall and then rise") {
  for_sampled("unimodal", "", [](const Sampled& sampled) {
    RC_PRE(!is_zero(sampled.u[0]));
    RC_ASSERT(certainly(
        less(sampled.f().gap(along(sampled.u, Rational(-1, 100), sampled.u)), sampled.f().gap(sampled.u))));
  });
}

TEST_CASE("the non-convex families are not convex") {
  const std::pair<const char*, const char*> cases[] = {{"smooth-pl", "sine"},
                                                       {"smooth-pl", "piecewise-pl"},
                                                       {"smooth", "sine"},
                                                       {"smooth", "piecewise-nonconvex"},
                                                       {"weakly-convex", "kinked"}};
  for (const auto& [function_class, family] : cases) {
    int bent = 0;
    for_sampled(function_class, named(family), [&](const Sampled& sampled) {
      // Along the way from x* to the start, a convex function's slope never falls.
      Point x = sampled.inputs.start;
      bool falls = false;
      for (int step = 0; step < 40 && !falls; ++step) {
        const Point nearer = along(x, Rational(-1, 4), x);
        const Point outer = sampled.gradient(x);
        const Point inner = sampled.gradient(nearer);
        for (std::size_t i = 0; i < x.size(); ++i)
          falls = falls || certainly(less((outer[i] - inner[i]) * x[i], 0));
        x = nearer;
      }
      if (falls && sampled.instance.objective->placement.reflections.empty()) ++bent;
    });
    INFO(function_class << ", " << family);
    CHECK(bent >= 5);
  }
}

TEST_CASE("non-convex pieces keep to a class's own least curvature") {
  Rational least;
  for (std::uint64_t seed = 0; seed < 50; ++seed) {
    Genome genome;
    const Genes::Source source = gene_source(seed);
    Genes genes(genome, &source);
    Request<Rational> request;
    request.lower_curvature = Rational(-1, 10);
    request.upper_curvature = 1;
    least = std::min(least,
                     *find_family("piecewise-nonconvex")->make(genes, request)->regularity().lower_curvature);
  }
  CHECK(least == Rational(-1, 10));
}

TEST_CASE("every shrink of a case stays in the class") {
  for (const FunctionClass& function_class : function_classes()) {
    const Problem problem(claim_from("class = '" + function_class.name + "'\nbound = '0 <= 1'"));
    const Sampler sampler(problem);
    int admitted = 0;
    for (std::uint64_t seed = 0; seed < 6; ++seed) {
      auto shrinks = rc::seq::take(120, case_generator(sampler)(rc::Random(seed)).shrinks());
      while (const auto shrink = shrinks.next()) {
        const Precision precision(kAdmissionBits);
        REQUIRE(std::holds_alternative<Binding>(
            admit(problem.claim(), std::get<Instance>(shrink->value().decoded))));
        ++admitted;
      }
    }
    CHECK(admitted > 50);
  }
}

TEST_CASE("the search's lanes compute the same function as the oracle") {
  for (const char* family : {"quadratic", "huber", "piecewise-quadratic", "piecewise-nonconvex"}) {
    for_sampled("smooth", named(family), [](const Sampled& sampled) {
      RC_PRE(sampled.instance.objective->placement.reflections.empty());
      const Model<double> model = make_model<double>(*sampled.instance.objective);
      RampLanes<1> lanes;
      RC_ASSERT(lanes.load({model.f.get()}, sampled.u.size()));
      const std::vector<double> u = convert_all<double>(sampled.u);
      std::vector<double> gradient(u.size());
      double gap = 0;
      lanes.gradient(u.data(), gradient.data());
      lanes.gap(u.data(), &gap);
      const double rounding = 1e-12 * to_double(*sampled.upper) * norm<double>(u);
      RC_ASSERT(std::abs(gap - to_double(sampled.f().gap(sampled.u))) <= rounding * norm<double>(u));
      for (std::size_t i = 0; i < u.size(); ++i)
        RC_ASSERT(std::abs(gradient[i] - to_double(sampled.gradient(sampled.u)[i])) <= rounding);
    });
  }
}

TEST_CASE("an exact line search encloses its step") {
  for_sampled("smooth-strongly-convex", "define = 't = line_min(u, v)'", [](const Sampled& sampled) {
    RC_PRE(!is_zero(product(sampled.v, sampled.v)));
    const Real t = sampled.f().line_minimum(sampled.u, sampled.v);
    RC_PRE(!contains_zero(t) && !is_zero(product(sampled.u, sampled.u)));
    const auto slope = [&](const Real& at) {
      return product(sampled.gradient(along(sampled.u, at, sampled.v)), sampled.v);
    };
    RC_ASSERT(possibly(less_equal(slope(midpoint(t) - radius(t)), 0)));
    RC_ASSERT(possibly(less_equal(0, slope(midpoint(t) + radius(t)))));
    RC_ASSERT(log2_bound(to_ball(radius(t) / t)) < -500);
  });
}

}  // namespace ratecheck
