#pragma once

#include <filesystem>

#include "certificate/certificate.hpp"

namespace ratecheck {

Certificate::Bound certified_bound(const pep::EstimationProblem& estimation,
                                   const std::vector<pep::Combination>& proofs);

Json argument_json(const induction::Argument& argument);
std::string certificate_text(const Certificate& certificate);

// Reads any encoding that a claim may have. Throws InputError.
Certificate read_certificate(const std::filesystem::path& path);

}  // namespace ratecheck
