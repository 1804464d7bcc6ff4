#pragma once

#include "threads/workers.hpp"

namespace ratecheck {

// Lets for_blocks on this thread use other cores, for the current scope. It serves the work that comes before
// the trials, which later fill the cores by themselves.
class SpareCores {
 public:
  explicit SpareCores(unsigned jobs);
  SpareCores(const SpareCores&) = delete;
  SpareCores& operator=(const SpareCores&) = delete;
  ~SpareCores();

 private:
  Workers workers_;
  Workers* outer_;
};

// Calls body(first, end) on ranges that make up 0..count-1, in any order, at the caller's precision. There is
// one range unless cores are spare and the multiplications of them all are worth a thread.
void for_blocks(std::size_t count, std::size_t work,
                const std::function<void(std::size_t, std::size_t)>& body);

}  // namespace ratecheck
