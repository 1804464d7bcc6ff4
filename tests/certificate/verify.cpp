#include "certificate/verify.hpp"
#include "worst/certificate_file.hpp"

#include <catch2/catch.hpp>

#include "certificate/spectral.hpp"

namespace ratecheck {
namespace {

using Catch::Contains;

Certificate sample() { return read_certificate(RATECHECK_SOURCE_DIR "/tests/formats/certificate-1.json"); }

std::string rejection(const Certificate& certificate) {
  const Verification result = verify(certificate, "c.json");
  REQUIRE_FALSE(result.accepted);
  return result.text;
}

Certificate edited(const std::string& from, const std::string& to) {
  Certificate certificate = sample();
  std::string& text = certificate.claim.text;
  REQUIRE(text.find(from) != std::string::npos);
  text.replace(text.find(from), from.size(), to);
  return certificate;
}

// One step of length 1/L, with the multipliers of the textbook proof.
Certificate one_step(const std::string& bound, const std::string& step = "1/L") {
  const std::string text = "class = 'smooth-convex'\nmethod = 'x[k+1] = x[k] - " + step +
                           " * grad(x[k])'\nbound = '" + bound + "'";
  const Certificate::Case textbook{
      1, 0, {{"f(x[0], x[1])", 1}, {"f(x_star, x[0])", 1}, {"radius", Rational(1, 2)}}};
  return {{"one-step", "one-step.toml", text, {{"k", "1"}}, ""}, {{0, {textbook}}}};
}

}  // namespace

TEST_CASE("the saved sample is accepted, and is written back as it was read") {
  const Verification result = verify(sample(), "c.json");
  CHECK(result.accepted);
  CHECK_THAT(result.text,
             Contains("smooth-convex, at k = 3, alpha = 1/L:") && Contains("So the bound holds there"));
  CHECK(certificate_text(parse_certificate(certificate_text(sample()), "c.json")) ==
        certificate_text(sample()));
}

TEST_CASE("a changed claim is rejected with the reason") {
  CHECK_THAT(rejection(edited("alpha * grad", "0.99 * alpha * grad")), Contains("remainder"));
  CHECK_THAT(rejection(edited("2*alpha*k", "2.001*alpha*k")), Contains("its constant term is -"));
  CHECK_THAT(rejection(edited("smooth-convex", "smooth")), Contains("not a sum of squares"));
  CHECK_THAT(rejection(edited("smooth-convex", "convex")), Contains("its claim is not valid"));
  CHECK_THAT(rejection(edited("alpha * grad", "norm(grad(x[k])) * grad")),
             Contains("depends on the function"));
  CHECK_THAT(rejection(edited("<=", ">=")), Contains("remainder"));
  Certificate certificate = sample();
  certificate.claim.settings[0].value = "2";
  CHECK_THAT(rejection(certificate), Contains("is not an inequality"));
  certificate.claim.settings[0].value = "1..3";
  CHECK_THAT(rejection(certificate), Contains("'k' has no single value"));
  certificate = sample();
  certificate.claim.settings.push_back({"zeta", "1"});
  CHECK_THAT(rejection(certificate), Contains("not a name in its claim"));
}

TEST_CASE("a claim whose kappa is not L/mu is rejected") {
  const auto with_kappa = [](const std::string& value) {
    Certificate certificate = sample();
    certificate.claim.text =
        "class = 'smooth-strongly-convex'\nmethod = 'gd'\nbound = 'f(x[k]) <= f(x[0])'\n"
        "[params]\nalpha = '1/L'\nkappa = '" +
        value + "'";
    return verify(certificate, "c.json").text;
  };
  for (const char* other : {"mu/L", "if(mu < L, mu/L, 1)", "sum(mu/L for i in 1..1)"})
    CHECK_THAT(with_kappa(other), Contains("rejected: its claim is not valid: kappa is L/mu"));
  for (const char* same : {"L/mu", "sum(L/(2*mu) for i in 1..2)"})
    CHECK_THAT(with_kappa(same), !Contains("kappa is L/mu"));
}

TEST_CASE("a changed proof is rejected with the reason") {
  Certificate certificate = sample();
  Certificate::Case& changed = certificate.bounds[0].cases[0];
  const Certificate::Case original = changed;
  SECTION("each multiplier, negated or dropped") {
    std::size_t needed = 0;
    for (std::size_t i = 0; i < original.multipliers.size(); ++i) {
      changed = original;
      const auto [name, weight] = original.multipliers[i];
      changed.multipliers[i].second = -weight;
      CHECK_THAT(rejection(certificate),
                 Contains(name == "radius" ? "remainder" : "multiplier of " + name + " is negative"));
      if (weight.rational() < Rational(1, 1000)) continue;
      changed.multipliers.erase(changed.multipliers.begin() + static_cast<std::ptrdiff_t>(i));
      CHECK_THAT(rejection(certificate), Contains("remainder"));
      ++needed;
    }
    CHECK(needed >= 7);
  }
  SECTION("a factor below the true worst ratio of 3/7") {
    changed.factor = Rational(3, 7) - power(Rational(10), -30);
    CHECK_THAT(rejection(certificate), Contains("remainder"));
  }
  SECTION("a negative factor or slack") {
    changed.factor = -1;
    CHECK_THAT(rejection(certificate), Contains("factor is not positive"));
    changed = {1, -1, original.multipliers};
    CHECK_THAT(rejection(certificate), Contains("slack is negative"));
  }
  SECTION("an inequality of another class") {
    changed.multipliers.emplace_back("pl(x[1])", 1);
    CHECK_THAT(rejection(certificate), Contains("pl(x[1]) is not an inequality"));
  }
  SECTION("missing or foreign parts") {
    certificate.bounds[0].cases.clear();
    CHECK_THAT(rejection(certificate), Contains("number of cases"));
    certificate.bounds[0].index = 1;
    CHECK_THAT(rejection(certificate), Contains("no bound 2"));
    certificate.bounds.clear();
    CHECK_THAT(rejection(certificate), Contains("covers no bound"));
  }
}

TEST_CASE("a certificate of format 2 has exact roots, and needs them") {
  const Certificate sample = read_certificate(RATECHECK_SOURCE_DIR "/tests/formats/certificate-2.json");
  CHECK(verify(parse_certificate(certificate_text(sample), "c.json"), "c.json").accepted);
  Certificate changed = sample;
  changed.bounds[0].exact_roots = false;
  CHECK_THAT(rejection(changed), Contains("remainder"));
  changed = sample;
  Surd& weight = changed.bounds[0].cases[0].multipliers[0].second;
  weight = weight + Surd(power(Rational(10), -60)) * Surd::root(10);
  CHECK_THAT(rejection(changed), Contains("remainder"));
  weight = 3 - Surd::root(10);
  CHECK_THAT(rejection(changed), Contains("is negative"));
}

TEST_CASE("a file that is not a certificate of this format is bad input") {
  std::string text = certificate_text(sample());
  CHECK_THROWS_AS(parse_certificate(text.substr(0, text.size() / 2), "c.json"), InputError);
  text.replace(text.find("\"format\": 1"), 11, "\"format\": 3");
  CHECK_THROWS_WITH(parse_certificate(text, "c.json"), Contains("format 3"));
}

TEST_CASE("a proof written by hand is checked exactly, and its scope follows the claim's units") {
  CHECK_THAT(verify(one_step("f(x[k]) - f_star <= L*R^2/2"), "c").text,
             Contains("accepted") && Contains("at k = 1:"));
  CHECK_THAT(verify(one_step("f(x[k]) - f_star <= R^2/2"), "c").text, Contains("at k = 1, L = 1:"));
  CHECK_THAT(verify(one_step("f(x[k]) - f_star <= L*R/2"), "c").text, Contains("at k = 1, R = 1:"));
  CHECK_THAT(verify(one_step("f(x[k]) - f_star <= L*R^2/2", "1"), "c").text, Contains("at k = 1, L = 1:"));
  CHECK_THAT(rejection(one_step("f(x[k]) - f_star <= (1 - 1e-200)*L*R^2/2")), Contains("constant term"));
  CHECK_THAT(rejection(one_step("f(x[k]) <= L*R^2/2")), Contains("constant is added"));
  CHECK_THAT(rejection(one_step("norm(x[k])^2 <= R^2")), Contains("moved together"));
}

TEST_CASE("a polynomial is accepted only if it is nowhere negative on [0, 1]") {
  const auto near_third = [](const Rational& lift) {
    return pep::Polynomial{to_ball(Rational(Rational(1, 9) + lift)), to_ball(Rational(-2, 3)), Ball(1)};
  };
  CHECK_FALSE(pep::find_negative(near_third(power(Rational(10), -20))));
  CHECK(pep::find_negative(near_third(-power(Rational(10), -20))));
  CHECK(pep::find_negative({Ball(1), Ball(-2)}));
}

}  // namespace ratecheck
