#pragma once

#include "kildall/solver/all_paths.hpp"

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

/// An equation that a solution does not satisfy.
struct Violation {
  PointId point;
  EdgeId edge; ///< whose result the point's value does not cover; `graph::none` for the initial value
};

/// Confirms that the solution is a post-fixpoint, in one pass that shares nothing with the solvers. Where a Mop
/// solution is exact, each path value is followed on its own.
template <Problem P>
std::optional<Violation> recheck(const graph::FlowGraph& graph, P& problem,
                                 const Solution<typename P::Value>& solution) {
  for (const PointId entry : graph.entries)
    if (!problem.leq(problem.initial(entry), solution.values[entry])) return Violation{entry, graph::none};
  for (const auto& element : graph.order) {
    const PointId source = element.point;
    for (const EdgeId edge : graph.edges.outgoing(source)) {
      const PointId target = graph.edges.to(edge);
      const auto holds = [&](const typename P::Value& value) {
        return isKnownBottom(problem, value) || problem.leq(problem.transfer(edge, value), solution.values[target]);
      };
      if (solution.exact.empty() || !solution.exact[source]) {
        if (!holds(solution.values[source])) return Violation{target, edge};
      } else {
        for (const auto& path : solution.pathValues[source])
          if (!holds(path.value)) return Violation{target, edge};
      }
    }
  }
  return std::nullopt;
}

} // namespace kildall::solver
