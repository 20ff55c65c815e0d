#pragma once

#include "kildall/solver/equations.hpp"

#include <set>

namespace kildall::solver::detail {

/// The join over all paths. It carries the distinct values that reach each point rather than the paths themselves,
/// and drops a value that an earlier one covers, which monotone transfer functions cannot tell from keeping it.
template <Problem P>
class AllPaths {
public:
  using Value = typename P::Value;

  AllPaths(const graph::FlowGraph& graph, P& problem, const Options& options, Budget& budget, const Trace<Value>& trace)
      : graph_(graph), problem_(problem), options_(options), budget_(budget), trace_(trace),
        carried_(graph.edges.pointCount()) {
    solution_.values.assign(graph.edges.pointCount(), problem.bottom());
    solution_.exact.assign(graph.edges.pointCount(), true);
    solution_.pathValues.resize(graph.edges.pointCount());
  }

  Solution<Value> run() {
    for (const PointId entry : graph_.entries) add(entry, {problem_.initial(entry), graph::none, 0});
    while (!waiting_.empty()) {
      const PointId point = graph_.order[*waiting_.begin()].point;
      waiting_.erase(waiting_.begin());
      while (carried_[point] < solution_.pathValues[point].size()) carry(point, carried_[point]++);
    }
    if (gaveUp_) solveTheRest();
    return std::move(solution_);
  }

private:
  Value transfer(EdgeId edge, const Value& value) {
    ++solution_.statistics.steps;
    ++solution_.statistics.transfers;
    budget_.spend();
    return problem_.transfer(edge, value);
  }

  void carry(PointId point, std::uint32_t index) {
    for (const EdgeId edge : graph_.edges.outgoing(point))
      if (const PointId target = graph_.edges.to(edge); solution_.exact[target])
        add(target, {transfer(edge, solution_.pathValues[point][index].value), edge, index});
  }

  void add(PointId point, PathValue<Value> arrival) {
    if (!solution_.exact[point] || isKnownBottom(problem_, arrival.value)) return;
    auto& known = solution_.pathValues[point];
    Value& joined = solution_.values[point];
    // Only a value below the join of all can be below one of them.
    if (problem_.leq(arrival.value, joined)) {
      budget_.spend(known.size() / 8);
      for (const auto& other : known)
        if (problem_.leq(arrival.value, other.value)) return report(point, Action::Stable, joined);
    }
    if (known.size() >= options_.mopValues) return giveUpFrom(point);
    waiting_.insert(graph_.order.position(point));
    Value next = known.empty() ? arrival.value : Value(problem_.join(joined, arrival.value));
    report(point, known.empty() ? Action::Update : Action::Join, next);
    joined = std::move(next);
    known.push_back(std::move(arrival));
  }

  void report(PointId point, Action action, const Value& next) {
    if (!trace_) return;
    std::vector<PointId> worklist;
    for (auto at = waiting_.begin(); at != waiting_.end() && worklist.size() < maxTracedWorklist; ++at)
      worklist.push_back(graph_.order[*at].point);
    trace_({point, action, solution_.values[point], next, worklist});
  }

  void giveUpFrom(PointId first) {
    gaveUp_ = true;
    std::vector<PointId> pending{first};
    while (!pending.empty()) {
      const PointId point = pending.back();
      pending.pop_back();
      if (!solution_.exact[point]) continue;
      solution_.exact[point] = false;
      if (!solution_.pathValues[point].empty()) report(point, Action::Restart, problem_.bottom());
      solution_.pathValues[point].clear();
      for (const EdgeId edge : graph_.edges.outgoing(point)) pending.push_back(graph_.edges.to(edge));
    }
  }

  /// Finds a fixpoint for the inexact points, fed by each path value of the exact ones.
  void solveTheRest() {
    Equations<P> rest(graph_, problem_, options_, budget_, trace_);
    for (PointId point = 0; point < graph_.edges.pointCount(); ++point) {
      if (!solution_.exact[point]) continue;
      if (solution_.pathValues[point].empty()) continue;
      rest.fixPoint(point, std::move(solution_.values[point]));
      for (const EdgeId edge : graph_.edges.outgoing(point)) {
        if (solution_.exact[graph_.edges.to(edge)]) continue;
        Value joined = problem_.bottom();
        for (const auto& path : solution_.pathValues[point]) joined = problem_.join(joined, transfer(edge, path.value));
        rest.fixEdge(edge, std::move(joined));
      }
    }
    rest.run();
    Solution<Value> fixpoint = rest.take();
    solution_.values = std::move(fixpoint.values);
    fixpoint.statistics.steps += solution_.statistics.steps;
    fixpoint.statistics.transfers += solution_.statistics.transfers;
    solution_.statistics = fixpoint.statistics;
  }

  const graph::FlowGraph& graph_;
  P& problem_;
  const Options& options_;
  Budget& budget_;
  const Trace<Value>& trace_;
  Solution<Value> solution_;
  std::vector<std::uint32_t> carried_; // by point: how many of its values have gone along its edges
  std::set<std::uint32_t> waiting_;    // positions in the order
  bool gaveUp_ = false;
};

} // namespace kildall::solver::detail
