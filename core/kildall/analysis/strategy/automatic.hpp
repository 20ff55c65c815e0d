#pragma once

#include "kildall/analysis/results/verdicts.hpp"

namespace kildall::analysis {

/// The strategy of `--domain auto`: analyses of rising cost, each within a budget of steps, for as long as checks are
/// open, and searches for runs that fail them.
class Automatic {
public:
  Automatic(ProgramFacts& facts, const Options& options, ir::FunctionId entry, Verdicts& verdicts, Budget& budget)
      : facts_(facts), options_(options), entry_(entry), verdicts_(verdicts), budget_(budget) {}

  void run();
  /// The analyses that settled a check, in order, with the steps that each took.
  const std::vector<std::pair<Settings, std::uint64_t>>& helpful() const { return helpful_; }
  /// The analysis whose invariants are the ones to show, run again to keep its states.
  std::pair<Settings, Outcome> observe();

private:
  std::optional<Outcome> attempt(const Settings& settings, std::uint64_t steps);
  bool isSmallProgram() const;

  ProgramFacts& facts_;
  const Options& options_;
  ir::FunctionId entry_;
  Verdicts& verdicts_;
  Budget& budget_;
  std::vector<std::pair<Settings, std::uint64_t>> helpful_;
};

} // namespace kildall::analysis
