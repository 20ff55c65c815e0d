#include "kildall/dataflow/fact_problem.hpp"

#include "kildall/solver/solve.hpp"

#include <algorithm>

namespace kildall::dataflow {
namespace {

struct FactEquations {
  using Value = Facts;
  const FactProblem& problem;
  const graph::FlowGraph& graph;

  static Facts bottom() { return std::nullopt; }
  static bool isBottom(const Facts& facts) { return !facts; }
  Facts initial(PointId entry) const {
    const auto end = graph.entries.begin() + static_cast<std::ptrdiff_t>(problem.boundaryEntries);
    return std::find(graph.entries.begin(), end, entry) != end ? problem.boundary : BitSet();
  }
  Facts transfer(EdgeId edge, const Facts& facts) const {
    return problem.apply ? problem.apply(edge, *facts) : problem.effects[edge](*facts);
  }
  bool leq(const Facts& a, const Facts& b) const {
    if (!a || !b) return !a;
    return problem.confluence == Confluence::May ? a->isSubsetOf(*b) : b->isSubsetOf(*a);
  }
  Facts join(const Facts& a, const Facts& b) const { return merge(problem.confluence, a, b); }
};

} // namespace

Facts merge(Confluence confluence, const Facts& a, const Facts& b) {
  if (!a || !b) return a ? a : b;
  return confluence == Confluence::May ? *a | *b : *a & *b;
}

BitSet GenKill::kill() const {
  BitSet all;
  for (const auto& part : killed) all.insertAll(*part);
  return all;
}

BitSet GenKill::surviving(const BitSet& facts) const {
  if (killed.empty()) return facts;
  BitSet result = facts - *killed.front();
  for (std::size_t part = 1; part < killed.size(); ++part) result = result - *killed[part];
  return result;
}

solver::Solution<Facts> solve(const graph::FlowGraph& graph, const FactProblem& problem, const solver::Options& options,
                              Budget& budget, const solver::Trace<Facts>& trace) {
  FactEquations equations{problem, graph};
  solver::Solution<Facts> solution = solver::solve(graph, equations, options, budget, trace);
  if (const auto violation = solver::recheck(graph, equations, solution))
    throw Error(ErrorKind::Internal, "the facts at point " + std::to_string(violation->point) + " are no fixpoint");
  return solution;
}

} // namespace kildall::dataflow
