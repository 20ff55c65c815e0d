#pragma once

#include "kildall/analysis/iteration/function_facts.hpp"
#include "kildall/analysis/semantics/meter.hpp"
#include "kildall/analysis/semantics/reporter.hpp"

namespace kildall::analysis {

/// One call of a function, as iteration sees it: a graph whose edges do something to states.
struct Procedure {
  ir::FunctionId id;
  FunctionFacts& facts;
  const Settings& settings;
  const memory::Selectors& selectors; ///< those that this function can see
  Reporter& reporter;
  Meter& meter;
  /// Appends the states that come out of an edge.
  std::function<void(ir::EdgeId, State, States&)> follow;
  /// Whether what the edges do has changed on the way, so that the whole analysis will be repeated.
  std::function<bool()> isOutdated;
};

// The two ways to get from the entry to the states at the exit.

/// With one of the textbook solvers: one state at each point, re-checked by a pass that also makes the findings.
States solveEquations(const Procedure& procedure, State entry);

/// By following the loops' structure, as Astrée does, which allows unrolling and several states at a point.
States iterateStructurally(const Procedure& procedure, State entry);

} // namespace kildall::analysis
