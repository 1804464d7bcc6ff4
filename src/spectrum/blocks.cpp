#include "spectrum/blocks.hpp"

#include <algorithm>
#include <utility>

#include "number/precision.hpp"

namespace ratecheck {
namespace {

thread_local Workers* spare_workers = nullptr;

}  // namespace

SpareCores::SpareCores(unsigned jobs) : workers_(jobs), outer_(std::exchange(spare_workers, &workers_)) {}
SpareCores::~SpareCores() { spare_workers = outer_; }

void for_blocks(std::size_t count, std::size_t work,
                const std::function<void(std::size_t, std::size_t)>& body) {
  constexpr std::size_t kLeastSharedWork = 200'000;  // about a millisecond
  constexpr std::size_t kBlocks = 32;                // enough to even out blocks of unequal cost
  if (spare_workers == nullptr || work < kLeastSharedWork) return body(0, count);
  const std::size_t blocks = std::min(kBlocks, count);
  spare_workers->for_each(blocks, [&, bits = arithmetic.bits](std::size_t block) {
    const Precision precision(bits);
    body(count * block / blocks, count * (block + 1) / blocks);
  });
}

}  // namespace ratecheck
