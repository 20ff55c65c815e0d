#pragma once

#include "kildall/solver/all_paths.hpp"
#include "kildall/solver/recheck.hpp"

namespace kildall::solver {

/// Solves the problem's equations on the graph, or with `Kind::Mop` joins over its paths. Each step spends one unit of
/// the budget, which throws `BudgetExhausted` when it runs out.
template <Problem P>
Solution<typename P::Value> solve(const graph::FlowGraph& graph, P& problem, const Options& options, Budget& budget,
                                  const Trace<typename P::Value>& trace = {}) {
  if (options.kind == Kind::Mop) return detail::AllPaths<P>(graph, problem, options, budget, trace).run();
  detail::Equations<P> equations(graph, problem, options, budget, trace);
  equations.run();
  return equations.take();
}

} // namespace kildall::solver
