#pragma once

#include "kildall/analysis/results/certificate.hpp"
#include "kildall/analysis/strategy/counterexamples.hpp"
#include "kildall/analysis/strategy/slices.hpp"
#include "kildall/analysis/strategy/stages.hpp"

namespace kildall::analysis {

/// The strategy of `--domain auto`: analyses of rising cost, each within a budget of steps, for as long as checks are
/// open, and searches for runs that fail them.
class Automatic {
public:
  Automatic(ProgramFacts& facts, const Options& options, ir::FunctionId entry, Verdicts& verdicts, Budget& budget);

  void run();
  /// The analysis whose invariants are the ones to show, run again to keep its states.
  std::pair<Settings, Outcome> observe();
  /// Gives each open check the condition on the inputs that the backward analysis finds.
  void findPreconditions();

  /// Filled if a certificate is wanted.
  Evidence evidence;
  solver::Statistics statistics;
  bool wasWeakened = false;
  bool hasMergedCalls = false; ///< in the first stage

private:
  bool isDone() const { return verdicts_.hasResults() && verdicts_.openKinds().none(); }
  /// Runs `work` on a share of the budget, and tells whether it finished.
  bool attempt(std::uint64_t steps, const std::function<void(Budget&)>& work);
  /// Returns false if it ran out of steps.
  bool runStage(const Stage& stage, const Slice* slice);
  Settings settingsFor(const Stage& stage, const Slice* slice) const;
  /// The stages after the first, until the slice or the program is decided, or `lastStart` steps are spent. Tells
  /// whether polyhedra were affordable.
  bool climb(SliceKind kind, const Slice* slice, std::uint64_t lastStart);
  bool runUnrolling(Stage stage, const Slice* slice);
  /// Gives each small slice of a large program the stages that it would get by itself.
  void climbSmallSlices();
  std::vector<CheckSite> undecided() const;
  bool isDecided(const Slice& slice) const;
  Slice sliceOfAll() const;
  Settings plainPolyhedra() const;
  void withBackwardAnalysis(const std::function<void(BackwardAnalysis&)>& work);
  void runBackward();
  void search(std::uint64_t steps, std::uint64_t stepsEach, const Layer* guide = nullptr);

  ProgramFacts& facts_;
  const Options& options_;
  ir::FunctionId entry_;
  Verdicts& verdicts_;
  Budget& budget_;
  SliceKind kind_; // of the whole program
  std::optional<Dependences> dependences_;
  std::map<ir::FunctionId, Footprint> footprints_; // as the first stage found them
  std::uint64_t firstSteps_ = 0;
  std::vector<std::pair<Settings, std::uint64_t>> helpful_; // the analyses that settled a check, with their steps
  std::optional<CounterexampleSearch> search_;
};

} // namespace kildall::analysis
