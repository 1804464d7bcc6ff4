#pragma once

#include "certificate/combination.hpp"
#include "certificate/estimation.hpp"
#include "induction/argument.hpp"
#include "json/json_view.hpp"

namespace ratecheck {

// The contents of a certificate file, as docs/certificate-format.md specifies them.
struct Certificate {
  struct Case {
    Rational factor = 1;
    Rational slack = 0;
    std::vector<std::pair<std::string, Surd>> multipliers;  // by the name of the inequality
  };
  struct Bound {
    std::size_t index = 0;  // from 0
    std::vector<Case> cases;
    bool exact_roots = false;  // needs format 2
  };

  ClaimSource claim;
  std::vector<Bound> bounds;                     // at one k
  std::vector<induction::Argument> arguments{};  // for every k; needs format 3
};

induction::Argument read_argument(const JsonView& view);
// Throws InputError for a file that is not a certificate.
Certificate parse_certificate(const std::string& text, const std::string& file_name);

}  // namespace ratecheck
