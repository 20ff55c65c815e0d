#pragma once

#include "kildall/analysis/engine/run.hpp"

/// The two ways to get from the entry of the current frame's function to the states at its exit.
namespace kildall::analysis {

/// With one of the textbook solvers: one state at each point, re-checked by a pass that also makes the findings.
States solveEquations(Run& run, State entry);

/// By following the loops' structure, as Astrée does, which allows unrolling and several states at a point.
States iterateStructurally(Run& run, State entry);

} // namespace kildall::analysis
