#include <catch2/catch.hpp>

#include "io/text_file.hpp"
#include "proved.hpp"
#include "saved/json.hpp"

namespace ratecheck {
namespace {

Json proof_of(const std::string& id) {
  return Json::parse(certificate_of(load_claim(find_in_catalogue(id).value())));
}

bool is_accepted(const Json& proof) {
  try {
    return verified(proof.dump()).accepted;
  } catch (const InputError&) {
    return false;
  }
}

bool is_accepted_with(Json proof, const std::string& path, const Json& value) {
  proof[Json::json_pointer(path)] = value;
  return is_accepted(proof);
}

Json with_claim_edited(Json proof, const std::string& from, const std::string& to) {
  for (Json& line : proof["claim"]["text"]) {
    std::string text = line;
    if (const std::size_t at = text.find(from); at != std::string::npos && !text.starts_with("title")) {
      line = text.replace(at, from.size(), to);
      return proof;
    }
  }
  throw InternalError("the claim has no " + from);
}

}  // namespace

TEST_CASE("the sample of format 3 is accepted, and says what it proves") {
  const Verification result =
      verified(read_text(RATECHECK_SOURCE_DIR "/tests/formats/certificate-3.json", kMaxSavedBytes));
  CHECK(result.accepted);
  CHECK_THAT(result.text, Catch::Contains("Proved on the whole class for every k >= 1."));
}

TEST_CASE("each formula of an identity matters") {
  for (const char* id :
       {"gd-convex", "fista", "chebyshev", "subgradient-convex", "nesterov-strongly-convex"}) {
    const Json proof = proof_of(id);
    REQUIRE(is_accepted(proof));
    const Json leaves = proof.flatten();
    for (const auto& [path, value] : leaves.items()) {
      if (path.find("/identities/") == std::string::npos || !value.is_string()) continue;
      INFO(id << path);
      CHECK_FALSE(is_accepted_with(proof, path, "(" + value.get<std::string>() + ")*(1 + 1e-40)"));
      CHECK_FALSE(is_accepted_with(proof, path, "(" + value.get<std::string>() + ") + x_star"));
      CHECK_FALSE(is_accepted_with(proof, path, 1));
      // A factor that is 1 wherever it has a value, but has none at R = 7.
      CHECK_FALSE(is_accepted_with(proof, path, "(" + value.get<std::string>() + ")*(R - 7)/(R - 7)"));
    }
  }
}

TEST_CASE("each other field matters") {
  const std::vector<std::tuple<std::string, std::string, Json>> edits = {
      {"fista", "/format", 2},
      {"fista", "/format", 5},
      {"fista", "/kind", "certificate"},
      {"fista", "/extra", 1},
      {"fista", "/arguments", Json::array()},
      {"fista", "/claim/method/5", "x[k+1] = prox_h(y[k] - 2*grad(y[k]) / L, 1/L)"},
      {"fista", "/arguments/0/extra", 1},
      {"fista", "/arguments/0/bounds", {1, 3}},
      {"fista", "/arguments/0/bounds", {0}},
      {"fista", "/arguments/0/bounds", {1, 1, 2}},
      {"fista", "/arguments/0/invariants/1", "t[k-1] >= (k + 2)/2"},
      {"fista", "/arguments/0/invariants", Json::array()},
      {"fista", "/arguments/0/state/x", Json::array()},
      {"fista", "/arguments/0/state/t", {0}},
      {"fista", "/arguments/0/state/z", {0}},
      {"fista", "/arguments/0/feasible", Json::array()},
      {"fista", "/arguments/0/feasible", {"x", "y"}},
      {"fista", "/arguments/0/start", 0},
      {"fista", "/arguments/0/start", 2},
      {"fista", "/arguments/0/lag", 1},
      {"fista", "/arguments/0/lag", -1},
      {"fista", "/arguments/0/horizon", "n"},
      {"fista", "/arguments/0/by_eigenvalue", true},
      {"fista", "/arguments/0/bounded", "yes"},
      {"fista",
       "/arguments/0/identities/step, invariant 9",
       {{"multipliers", Json::object()}, {"squares", Json::array()}}},
      {"fista", "/arguments/0/identities/step, invariant 3/multipliers/lower(x[k+1], x[k])", "-1"},
      {"fista", "/arguments/0/identities/step, invariant 3/multipliers/h(x[k+1], x[k])", "0"},
      {"chebyshev", "/arguments/0/by_eigenvalue", false},
      {"chebyshev", "/arguments/0/roots/kappa", "2"},
      {"ogm", "/arguments/0/horizon", ""},
      {"ogm", "/arguments/0/lag", 0}};
  std::map<std::string, Json> proofs;
  for (const auto& [id, path, value] : edits) {
    INFO(id << path << " = " << value);
    if (!proofs.contains(id)) REQUIRE(is_accepted(proofs[id] = proof_of(id)));
    CHECK_FALSE(is_accepted_with(proofs[id], path, value));
  }
}

TEST_CASE("a proof does not carry over to a stronger claim") {
  const Json proof = proof_of("gd-convex");
  CHECK_FALSE(is_accepted(with_claim_edited(proof, "2*alpha*k", "(2 + 1e-30)*alpha*k")));
  CHECK_FALSE(is_accepted(with_claim_edited(proof, "(0, 1/L]", "(0, (1 + 1e-30)/L]")));
  CHECK_FALSE(is_accepted(with_claim_edited(proof, "(0, 1/L]", "[0, 1/L]")));
  CHECK_FALSE(is_accepted(with_claim_edited(proof, "smooth-convex", "smooth")));
  CHECK_FALSE(is_accepted_with(proof, "/claim/set", {{"k", "0..9"}}));
  CHECK(is_accepted(with_claim_edited(proof, "(0, 1/L]", "(0, 0.5/L]")));
}

TEST_CASE("a proof within stated ends says so, and fails without them") {
  const Json proof = Json::parse(certificate_of(claim_from("bound = 'k <= 300'\n[params]\nk = '1..300'")));
  CHECK_THAT(verified(proof.dump()).text, Catch::Contains("for every k in 1..300"));
  CHECK_FALSE(is_accepted_with(proof, "/arguments/0/bounded", false));
  // The default range of the trials is no end.
  CHECK_FALSE(is_accepted_with(proof, "/claim/text", {"bound = 'k <= 300'"}));
}

}  // namespace ratecheck
