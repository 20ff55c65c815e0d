#pragma once

#include "kildall/analysis/engine/engine.hpp"

namespace kildall::testing {

struct RunPlan {
  unsigned runs = 6;
  std::uint64_t stepsEach = 3000;
};

/// Runs the program on random inputs, and describes the first thing that the analysis under `settings` fails to allow
/// for: a state outside the invariant of its point, an edge that it calls unreachable, or a failed check without an
/// alarm. Empty if there is none. `statesChecked` grows by the number of concrete states compared.
std::string findUnsoundness(analysis::ProgramFacts& facts, const analysis::Settings& settings,
                            const analysis::Outcome& outcome, RunPlan plan, std::uint64_t& statesChecked);

/// The same for the final verdicts, which must also be able to replay each counterexample.
std::string findWrongVerdict(const ir::Program& program, const analysis::Result& result, RunPlan plan);

} // namespace kildall::testing
