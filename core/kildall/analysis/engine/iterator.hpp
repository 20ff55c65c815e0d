#pragma once

#include "kildall/analysis/engine/run.hpp"

namespace kildall::analysis {

/// What comes out of one pass over a loop's body.
struct Pass {
  States back;                                        ///< the states that return to the head
  std::vector<std::pair<std::uint32_t, State>> exits; ///< with the positions that they go to
  bool hasDecidedExit = false;                        ///< a test that could leave the loop was certain not to
};

/// Runs the body of one loop from states at its head.
using Body = std::function<Pass(States)>;

/// Finds invariants for the loop at `position` that hold `entry` and that a pass over the body confirms. It keeps the
/// findings of those passes alone, and returns their exits.
std::vector<std::pair<std::uint32_t, State>> solveLoop(Run& run, std::uint32_t position, const State& entry,
                                                       const Body& body);

} // namespace kildall::analysis
