#pragma once

#include <cstddef>
#include <vector>

namespace ratecheck::pep {

// Maximise a linear function of a positive semidefinite matrix and some non-negative scalars, subject to
// linear equations. All indices count from 0.
struct Sdp {
  struct Entry {
    int row = 0;  // at most the column; the entry also stands at the mirrored place
    int column = 0;
    double weight = 0;
  };
  struct Linear {
    std::vector<Entry> matrix;
    std::vector<Entry> scalars;  // row = column, in rising order
    double target = 0;           // of an equation
  };

  int order = 0;
  int scalars = 0;
  Linear objective;
  std::vector<Linear> equations;  // none is empty
  // Where the matrix is block diagonal: the row at which each block after the first begins.
  std::vector<int> block_starts{};
};

struct SdpSolution {
  enum Status { kSolved, kUnbounded, kFailed };

  Status status = kFailed;
  std::vector<double> matrix;  // for an unbounded program, a direction in which it grows
  std::vector<double> scalars;
  std::vector<double> multipliers;  // by equation
};

// Solves it with CSDP, silently. May be called from any thread.
SdpSolution solve_sdp(const Sdp& sdp);

}  // namespace ratecheck::pep
