// Climber runs a claim's own rules on eight candidates at once. A solver takes one at a time and may be a
// thousand times slower, so it gets a (1+1) evolution strategy whose budget counts its steps.

#include "api/solver_search.hpp"

#include <fmt/core.h>

#include "search/campaign.hpp"

namespace ratecheck {
namespace {

// Effort is counted in short runs. A longer one counts by the root of its length, so that late steps get
// fewer candidates, but not so few that nothing climbs.
constexpr double kShortRunSteps = 12, kShortRunDimension = 8;
constexpr double kScreeningEffort = 24;  // random cases, the best of which a climb starts from
constexpr double kClimbEffort = 36;      // enough to rank a climb among the others
constexpr double kLeaderEffort = 60;     // for each climb of a window, given to its best one

// Where the windows of k end: this many steps past the first, then at a share of the last, then at the last.
constexpr long kFirstWindowSteps = 2, kSecondWindowSteps = 9, kThirdWindowDivisor = 4;
// Worst cases mostly live in one or two dimensions.
constexpr std::array<long, 4> kDimensionOffsets = {0, 1, 0, 2};

// A move is up to this share of a gene's range, and down to e^-kMoveLogRange of that.
constexpr double kWidestMove = 0.5, kMoveLogRange = 7;
// One move in this many draws its gene afresh, and one sends it to an end of its range.
constexpr std::uint64_t kLeapOneIn = 8;
// Each false alarm costs a trial and its reruns, and more than these show that double cannot steer here.
constexpr int kMostFalseAlarms = 2;

// Each window but the first starts halfway, since a ratio near 1 at k = 1 would hide a slow rise.
std::array<Window, Campaign::kWindows> windows_for(const Sampler& sampler) {
  if (!sampler.problem().claim().first_step) return {};
  const Extent extent = typical_extent(sampler);
  const auto ending_at = [&](long k) {
    const long last = std::min(k, extent.last_k);
    return Window{last / 2, last};
  };
  const long second = extent.first_k + kSecondWindowSteps;
  return {Window{.last_k = extent.first_k + kFirstWindowSteps}, ending_at(second),
          ending_at(std::max(second, extent.last_k / kThirdWindowDivisor)), Window{extent.last_k / 2}};
}

struct SolverClimb {
  Window window;
  Genome genome;
  std::vector<Reading> readings;
  double height = -HUGE_VAL;
  int false_alarms = 0;
};

class SolverSearch {
 public:
  SolverSearch(const Sampler& sampler, const ExternalSolver& solver, const SolverTest& test,
               std::uint64_t seed)
      : sampler_(sampler), solver_(solver), test_(test), random_(gene_source(~seed)) {}

  SearchResult run(std::size_t restarts) {
    const std::array<Window, Campaign::kWindows> windows = windows_for(sampler_);
    for (std::size_t index = 0; index < std::min(restarts, windows.size()); ++index)
      search_window(windows[index], (restarts - index - 1) / windows.size() + 1);
    return std::move(result_);
  }

 private:
  bool has_ended() const { return result_.failure || !result_.trouble.empty(); }
  double uniform() { return std::ldexp(static_cast<double>(random_() >> 11U), -53); }

  void search_window(const Window& window, std::size_t climbs) {
    SolverClimb leader;
    for (std::size_t index = 0; index < climbs; ++index) {
      SolverClimb climb{window, {}, {}};
      const Genome frame = with_dimension(kDimensionOffsets[index % kDimensionOffsets.size()]);
      spend(climb, kScreeningEffort, [&] { return Genome(frame); });
      spend(climb, kClimbEffort, [&] { return mutated(climb); });
      if (climb.height > leader.height) leader = std::move(climb);
    }
    if (leader.readings.empty()) return;
    spend(leader, kLeaderEffort * static_cast<double>(climbs), [&] { return mutated(leader); });
    if (!has_ended()) confirm(leader.genome, kNoLimit);
  }

  Genome with_dimension(long offset) {
    Genome scout;
    Genome frame;
    Genes genes(scout);
    sampler_.candidate(genes);
    for (const Reading& reading : genes.readings()) {
      if (reading.address == sampler_.dimension_gene())
        frame.at(reading.address) = gene_for(reading, std::min(offset, reading.count - 1));
    }
    return frame;
  }

  // Changes one gene or more: mostly few, but some only pay off together.
  Genome mutated(const SolverClimb& climb) {
    Genome genome = climb.genome;
    if (climb.readings.empty()) return genome;
    const double width = kWidestMove * kGeneTop * std::exp(-kMoveLogRange * uniform() * uniform());
    for (bool again = true; again; again = random_() % 2 == 0) {
      const Reading& reading = climb.readings[random_() % climb.readings.size()];
      if (reading.address == sampler_.dimension_gene() || reading.address == kFamilyGene) continue;
      Gene& gene = genome.at(reading.address);
      const std::uint64_t leap = random_() % kLeapOneIn;
      double moved = gene + width * (2 * uniform() - 1);
      if (gene < 0 || leap == 0 || reading.kind == Reading::kChoice) moved = uniform() * kGeneTop;
      if (leap == 1) moved = random_() % 2 == 0 ? 0 : kGeneTop;
      gene = static_cast<Gene>(std::clamp(moved, 0.0, double{kGeneTop}));
    }
    return genome;
  }

  void spend(SolverClimb& climb, double effort, const std::function<Genome()>& propose) {
    while (effort > 0 && !has_ended() && climb.false_alarms <= kMostFalseAlarms)
      effort -= try_genome(climb, propose());
  }

  // Returns the effort.
  double try_genome(SolverClimb& climb, Genome genome) {
    Genes genes(genome, &random_);
    genes.favour_extremes();
    std::optional<Candidate> candidate = sampler_.candidate(genes);
    if (!candidate) return 1;
    ++result_.candidates;
    Inputs<double>& inputs = candidate->inputs;
    const Steps steps = steps_up_to(*candidate->program, climb.window.last_k);
    const std::optional<SolverFault> fault = solver_.steer(sampler_.problem().claim(), inputs, steps);
    const std::vector<double> last = inputs.supplied.empty() ? inputs.start : inputs.supplied.back();
    inputs.supplied.resize(static_cast<std::size_t>(steps.needed), last);
    const Score score = scorer_.score(*candidate, climb.window);
    if (fault || score.looks_violated()) {
      const bool broke_down = fault && fault->is_breakdown();
      const bool is_case = confirm(genome, broke_down ? kNoLimit : climb.window.last_k);
      ++climb.false_alarms;
      if (broke_down && !result_.failure && (is_case || fault->outcome == SolverOutcome::kTimedOut)) {
        result_.trouble = fmt::format("the solver {} in the search, but not when that case was run again: {}",
                                      fault->verb(), fault->cause);
      }
    } else if (score.in_window >= climb.height) {  // An equal score lets genes drift over plateaus.
      climb.height = score.in_window;
      climb.readings = std::move(genes.readings());
      climb.genome = std::move(genome);
    }
    const double width = std::max(1.0, static_cast<double>(inputs.dimension) / kShortRunDimension);
    return width * std::max(1.0, std::sqrt(static_cast<double>(steps.needed) / kShortRunSteps));
  }

  // Returns whether it is a case of the claim; a solver may refuse others.
  bool confirm(const Genome& genome, long last_k) {
    Case tried = decode(sampler_, genome);
    const auto* instance = std::get_if<Instance>(&tried.decoded);
    if (instance == nullptr) return false;
    SolverTrial trial = test_(*instance, last_k);
    const TrialResult& found = trial.result;
    if (found.status == TrialResult::kViolated) {
      result_.failure = Failure{std::move(tried), *found.first_violation, *found.worst};
    } else if (found.status == TrialResult::kHolds && found.worst && last_k == kNoLimit &&
               (!result_.best || found.worst->log_ratio > result_.best->at.log_ratio)) {
      result_.best = Witness{std::move(trial.instance), *found.worst};
    }
    return found.status != TrialResult::kAssumedAway && found.status != TrialResult::kRejected;
  }

  const Sampler& sampler_;
  const ExternalSolver& solver_;
  const SolverTest& test_;
  Genes::Source random_;
  Scorer scorer_;
  SearchResult result_;
};

}  // namespace

SearchResult search_solver(const Sampler& sampler, const ExternalSolver& solver, const SolverTest& test,
                           const SearchOptions& options) {
  if (!can_steer(sampler.problem().claim(), options)) return {};
  return SolverSearch(sampler, solver, test, options.seed).run(options.restarts);
}

}  // namespace ratecheck
