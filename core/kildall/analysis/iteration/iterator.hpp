#pragma once

#include "kildall/analysis/iteration/procedure.hpp"

namespace kildall::analysis {

/// States that leave a loop, with the positions that they go to.
using Exits = std::vector<std::pair<std::uint32_t, State>>;

/// What comes out of one pass over a loop's body.
struct Pass {
  States back; ///< the states that return to the head
  Exits exits;
  bool hasDecidedExit = false; ///< a test that could leave the loop was certain not to
};

/// Runs the body of one loop from states at its head.
using Body = std::function<Pass(States)>;

/// Finds invariants for the loop at `position` that hold `entries` and that a pass over the body confirms. It keeps the
/// findings of those passes alone, and returns their exits.
Exits solveLoop(const Procedure& procedure, std::uint32_t position, const States& entries, const Body& body,
                bool isPartitioned);

} // namespace kildall::analysis
