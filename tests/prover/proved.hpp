#pragma once

#include "certificate/verify.hpp"
#include "claim_support.hpp"
#include "prover/prover.hpp"
#include "worst/certificate_file.hpp"

namespace ratecheck {

inline induction::Attempt attempt_at(const Claim& claim) {
  return induction::prove_in_full(claim, induction::kEffortOfProve);
}

inline std::string certificate_of(const Claim& claim) {
  return certificate_text({claim.source, {}, attempt_at(claim).arguments});
}

inline Verification verified(const std::string& text) {
  return verify(parse_certificate(text, "proof.json"), "proof.json");
}

}  // namespace ratecheck
