// CSDP's easy_sdp prints, and reads param.csdp from the working directory, so this calls the routine below
// it.

#include "worst/csdp.hpp"

#include <csdp/declarations.h>
#include <sys/mman.h>

#include <algorithm>

#include <cmath>
#include <csetjmp>
#include <cstdlib>
#include <deque>
#include <mutex>
#include <new>
#include <optional>
#include <utility>

#include "base/deadline.hpp"
#include "number/out_of_memory.hpp"

extern "C" void openblas_set_num_threads(int count);

namespace ratecheck::pep {
namespace {

// CSDP shortens a step by a tenth until the matrix is definite, and never gives up, even where no step will
// do. After this many tries nothing of the step is left in double.
constexpr int kMaxShortenings = 400;

// A digit past CSDP's default, since functions are built from the primal solution.
constexpr double kPrimalTolerance = 1e-9;
// Below the least interior margin, which has to absorb the error of the multipliers.
constexpr double kDualTolerance = 1e-11;
// Well below the seven digits or so to which the two ends should agree.
constexpr double kGapTolerance = 1e-9;
// CSDP's default, far above any value of a program whose entries are near 1.
constexpr double kInfeasibilityRatio = 1e8;
// An interior-point run takes some tens of steps, and one that stops short may still give a proof.
constexpr int kMaxSdpIterations = 60;
// CSDP's defaults: a step goes most of the way to the cone's boundary, and never onto it.
constexpr double kMinStepFraction = 0.9;
constexpr double kMaxStepFraction = 0.97;
// CSDP's default: a step this short makes no progress.
constexpr double kStalledStep = 1e-8;
// Products of dense matrices run in BLAS, which is some times faster than going entry by entry.
constexpr int kDenseSpeedup = 4;

// Watches the calling thread's run of CSDP.
struct Watchdog {
  std::jmp_buf way_out{};
  const blockrec* last_direction = nullptr;
  int repeats = 0;
};
thread_local constinit Watchdog* watchdog = nullptr;

}  // namespace
}  // namespace ratecheck::pep

// Takes the place of CSDP's own routine for sum = base + scale * direction, which each of its steps and line
// searches calls. That is the only way to stop it. Its loop on a Schur complement whose diagonal is zero
// calls nothing, so programs of one equation are padded.
extern "C" void addscaledmat(blockmatrix base, double scale, blockmatrix direction, blockmatrix sum) {
  if (ratecheck::pep::Watchdog* watch = ratecheck::pep::watchdog) {
    watch->repeats =
        std::exchange(watch->last_direction, direction.blocks) == direction.blocks ? watch->repeats + 1 : 0;
    if (watch->repeats > ratecheck::pep::kMaxShortenings || ratecheck::deadline_has_passed())
      std::longjmp(watch->way_out, 1);
  }
  for (int block = 1; block <= base.nblocks; ++block) {
    const int size = base.blocks[block].blocksize;
    const bool diagonal = base.blocks[block].blockcategory == DIAG;
    const double* from = base.blocks[block].data.vec;
    const double* along = direction.blocks[block].data.vec;
    double* to = sum.blocks[block].data.vec;
    for (int i = diagonal ? 1 : 0; i < (diagonal ? size + 1 : size * size); ++i)
      to[i] = from[i] + scale * along[i];
  }
}

namespace ratecheck::pep {
namespace {

std::size_t place(int index) { return static_cast<std::size_t>(index); }

// Returns CSDP's code, or nothing if the watchdog stopped it. Only frames of C lie between here and there.
template <class Call>
std::optional<int> watched(const Call& call) {
  Watchdog watch;
  watchdog = &watch;
  if (setjmp(watch.way_out) != 0) {
    watchdog = nullptr;
    return std::nullopt;
  }
  const int code = call();
  watchdog = nullptr;
  return code;
}

// OpenBLAS retries for ever if it cannot map its buffer, and CSDP calls exit if it cannot allocate.
bool prepare_libraries() {
  constexpr std::size_t kBlasBufferBytes = std::size_t{136}
                                           << 20U;  // 128 MiB, and some to spare for its pages
  void* probe = mmap(nullptr, kBlasBufferBytes, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  if (probe == MAP_FAILED) throw std::bad_alloc();
  munmap(probe, kBlasBufferBytes);
  openblas_set_num_threads(1);  // so that sums have one order
  return std::atexit([] {
           if (watchdog != nullptr) exit_out_of_memory();
         }) == 0;
}

// Owns all that CSDP points to. Its arrays count from 1, except for the entries of a matrix.
class CsdpRun {
 public:
  explicit CsdpRun(const Sdp& sdp)
      : sdp_(sdp),
        count_(static_cast<int>(sdp.equations.size())),
        starts_(block_starts(sdp)),
        scalar_block_(static_cast<int>(starts_.size())),
        blocks_(scalar_block_ - (sdp.scalars > 0 ? 0 : 1)),
        constraints_(place(count_) + 1),
        by_block_(starts_.size() + 1) {}

  SdpSolution run() {
    constexpr double kStart = 10;  // the programs are scaled to have entries near 1
    const int size = sdp_.order + sdp_.scalars;
    const blockmatrix objective = objective_matrix();
    const blockmatrix primal = matrix(kStart);
    double* targets = link_constraints();
    double* multipliers = numbers(place(count_) + 1);
    constraintmatrix fill{};
    makefill(count_, objective, constraints_.data(), &fill, matrix(), 0);
    sort_entries(count_, objective, constraints_.data());
    const auto work = [&] { return numbers(place(std::max(size, count_)) + 1); };
    double primal_value = 0;
    double dual_value = 0;
    const std::optional<int> code = watched([&] {
      return sdp(size, count_, objective, targets, 0, constraints_.data(), by_block_.data(), fill, primal,
                 multipliers, matrix(kStart), packed(), packed(), &primal_value, &dual_value, matrix(),
                 matrix(), matrix(), work(), work(), work(), work(), work(), work(), work(), work(), work(),
                 packed(), work(), packed(), matrix(), numbers(place(count_ + 1) * place(count_ + 1)), work(),
                 matrix(), matrix(), work(), work(), work(), 0, settings());
    });
    release(fill);
    poll_deadline();
    SdpSolution solution;
    solution.matrix.resize(place(sdp_.order) * place(sdp_.order));
    for (int row = 0; row < sdp_.order; ++row) {
      const int block = block_of(row);
      std::copy_n(&entry(primal, row, start_of(block)), order_of(block),
                  solution.matrix.begin() + row * static_cast<long>(sdp_.order) + start_of(block));
    }
    for (int i = 1; i <= sdp_.scalars; ++i)
      solution.scalars.push_back(primal.blocks[scalar_block_].data.vec[i]);
    solution.multipliers.assign(multipliers + 1, multipliers + 1 + count_);
    solution.status = status_of(code.value_or(0), solution);
    return solution;
  }

 private:
  static std::vector<int> block_starts(const Sdp& sdp) {
    std::vector<int> starts = {0};
    starts.insert(starts.end(), sdp.block_starts.begin(), sdp.block_starts.end());
    if (sdp.order > 0) starts.push_back(sdp.order);
    return starts;
  }
  int block_of(int row) const {
    return static_cast<int>(std::ranges::upper_bound(starts_, row) - starts_.begin());
  }
  int start_of(int block) const { return starts_[place(block - 1)]; }
  int order_of(int block) const { return starts_[place(block)] - start_of(block); }
  double& entry(const blockmatrix& matrix, int row, int column) const {
    const int block = block_of(row);
    return matrix.blocks[block]
        .data.mat[(row - start_of(block)) * order_of(block) + column - start_of(block)];
  }

  static paramstruc settings() {
    paramstruc parameters{};
    parameters.axtol = kPrimalTolerance;
    parameters.atytol = kDualTolerance;
    parameters.objtol = kGapTolerance;
    parameters.pinftol = parameters.dinftol = kInfeasibilityRatio;
    parameters.maxiter = kMaxSdpIterations;
    parameters.minstepfrac = kMinStepFraction;
    parameters.maxstepfrac = kMaxStepFraction;
    parameters.minstepp = parameters.minstepd = kStalledStep;
    parameters.usexzgap = 1;
    parameters.fastmode = 1;
    return parameters;
  }

  // A run that stopped short may still be good enough, which the certificate will show.
  static SdpSolution::Status status_of(int code, const SdpSolution& solution) {
    constexpr int kInfeasible = 1;
    constexpr int kDualInfeasible = 2;
    for (const auto* list : {&solution.matrix, &solution.scalars, &solution.multipliers}) {
      if (!std::ranges::all_of(*list, [](double x) { return std::isfinite(x); })) return SdpSolution::kFailed;
    }
    return code == kInfeasible       ? SdpSolution::kFailed
           : code == kDualInfeasible ? SdpSolution::kUnbounded
                                     : SdpSolution::kSolved;
  }

  static void release(constraintmatrix fill) {
    while (sparseblock* block = fill.blocks) {
      fill.blocks = block->next;
      std::free(block->entries);
      std::free(block->iindices);
      std::free(block->jindices);
      std::free(block);
    }
  }

  double* numbers(std::size_t count) { return numbers_.emplace_back(count).data(); }

  blockmatrix matrix(double diagonal = 0) {
    std::vector<blockrec>& records = records_.emplace_back(starts_.size() + 1);
    for (int block = 1; block < scalar_block_; ++block)
      records[place(block)] = {
          {numbers(place(order_of(block)) * place(order_of(block)))}, MATRIX, order_of(block)};
    for (int row = 0; row < sdp_.order; ++row) entry({blocks_, records.data()}, row, row) = diagonal;
    records[place(scalar_block_)] = {{numbers(place(sdp_.scalars) + 1)}, DIAG, sdp_.scalars};
    std::fill_n(records[place(scalar_block_)].data.vec + 1, sdp_.scalars, diagonal);
    return {blocks_, records.data()};
  }

  blockmatrix packed() {
    const blockmatrix packed_matrix = matrix();
    for (int block = 1; block < scalar_block_; ++block)
      packed_matrix.blocks[block].blockcategory = PACKEDMATRIX;
    return packed_matrix;
  }

  blockmatrix objective_matrix() {
    const blockmatrix objective = matrix();
    for (const auto& [row, column, weight] : sdp_.objective.matrix)
      entry(objective, row, column) = entry(objective, column, row) = weight;
    for (const Sdp::Entry& entry : sdp_.objective.scalars)
      objective.blocks[scalar_block_].data.vec[entry.row + 1] = entry.weight;
    return objective;
  }

  // Lists are built from their ends, so equations and blocks come in falling order.
  void prepend(int equation, int block, const std::vector<Sdp::Entry>& entries) {
    if (entries.empty()) return;
    const int first = block == scalar_block_ ? 0 : start_of(block);
    sparseblock& sparse = sparse_.emplace_back();
    sparse.entries = numbers(entries.size() + 1);
    sparse.iindices = indices_.emplace_back(entries.size() + 1).data();
    sparse.jindices = indices_.emplace_back(entries.size() + 1).data();
    for (const auto& [row, column, weight] : entries) {
      sparse.entries[++sparse.numentries] = weight;
      sparse.iindices[sparse.numentries] = row - first + 1;
      sparse.jindices[sparse.numentries] = column - first + 1;
    }
    sparse.blocknum = block;
    sparse.blocksize = block == scalar_block_ ? sdp_.scalars : order_of(block);
    sparse.constraintnum = equation;
    // Entry by entry, a block costs its entries times those of all the others; as a matrix, two products.
    const double by_entries = std::pow(sparse.numentries, 2) * count_;
    sparse.issparse =
        block == scalar_block_ || by_entries <= std::pow(sparse.blocksize, 3) / kDenseSpeedup ? 1 : 0;
    sparse.next = std::exchange(constraints_[place(equation)].blocks, &sparse);
    sparse.nextbyblock = std::exchange(by_block_[place(block)], &sparse);
  }

  double* link_constraints() {
    double* targets = numbers(place(count_) + 1);
    for (int i = count_; i >= 1; --i) {
      const Sdp::Linear& equation = sdp_.equations[place(i - 1)];
      targets[i] = equation.target;
      prepend(i, scalar_block_, equation.scalars);
      std::vector<std::vector<Sdp::Entry>> entries(starts_.size());
      for (const Sdp::Entry& one : equation.matrix) entries[place(block_of(one.row))].push_back(one);
      for (int block = scalar_block_ - 1; block >= 1; --block) prepend(i, block, entries[place(block)]);
    }
    return targets;
  }

  const Sdp& sdp_;
  int count_;
  std::vector<int> starts_;  // of each block of the matrix, and then its order
  int scalar_block_;
  int blocks_;
  std::vector<constraintmatrix> constraints_;
  std::vector<sparseblock*> by_block_;
  std::deque<std::vector<double>> numbers_;
  std::deque<std::vector<int>> indices_;
  std::deque<std::vector<blockrec>> records_;
  std::deque<sparseblock> sparse_;
};

}  // namespace

SdpSolution solve_sdp(const Sdp& sdp) {
  // CSDP keeps work space in a static variable.
  static std::timed_mutex mutex;
  constexpr std::chrono::milliseconds kBetweenPolls(100);  // short against a time limit in seconds
  std::unique_lock lock(mutex, std::defer_lock);
  while (!lock.try_lock_for(kBetweenPolls)) poll_deadline();
  [[maybe_unused]] static const bool prepared = prepare_libraries();
  if (sdp.equations.size() > 1) return CsdpRun(sdp).run();
  // CSDP never returns once the whole diagonal of its Schur complement is zero, and a lone entry can round to
  // that. The equation "a new scalar is 1" adds a positive one.
  Sdp padded = sdp;
  padded.equations.push_back({{}, {{sdp.scalars, sdp.scalars, 1}}, 1});
  ++padded.scalars;
  SdpSolution solution = CsdpRun(padded).run();
  solution.scalars.pop_back();
  solution.multipliers.pop_back();
  return solution;
}

}  // namespace ratecheck::pep
