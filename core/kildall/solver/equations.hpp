#pragma once

#include "kildall/solver/iteration.hpp"
#include "kildall/solver/problem.hpp"

#include <map>
#include <optional>

namespace kildall::solver::detail {

/// The values of a problem's unknowns, and the ways to update one.
template <Problem P>
class Equations final : public Iteration {
public:
  using Value = typename P::Value;

  Equations(const graph::FlowGraph& graph, P& problem, const Options& options, Budget& budget,
            const Trace<Value>& trace)
      : Iteration(graph, options, budget, Widens<P>), problem_(problem), trace_(trace),
        values_(graph.edges.pointCount(), problem.bottom()), edgeValues_(graph.edges.edgeCount()) {}

  /// Before `run`: gives a point its final value. Only other such points may lead to it.
  void fixPoint(PointId point, Value value) {
    values_[point] = std::move(value);
    points_[point].hasValue = true;
    points_[point].waits = false;
  }
  /// Before `run`: gives the result of an edge from a fixed point to an open one.
  void fixEdge(EdgeId edge, Value value) {
    edgeValues_[edge] = std::move(value);
    edgeIsCached_[edge] = true;
    points_[graph_.edges.to(edge)].waits = true;
  }
  Solution<Value> take() { return {std::move(values_), statistics_, {}, {}}; }

private:
  /// The right-hand side of the point's equation; nothing if no value has come to it yet.
  std::optional<Value> evaluate(PointId point) {
    if (auto staged = staged_.extract(point)) return std::move(staged.mapped());
    points_[point].waits = false;
    countStep();
    std::optional<Value> result;
    if (points_[point].isEntry) result = problem_.initial(point);
    const auto incoming = graph_.edges.incoming(point);
    for (const EdgeId edge : incoming) {
      const PointId source = graph_.edges.from(edge);
      if (!points_[source].hasValue) continue;
      if (!edgeIsCached_[edge]) {
        if (isKnownBottom(problem_, values_[source])) continue;
        ++statistics_.transfers;
        // Where there is one way in, the point's own value serves as the cache.
        if (incoming.size() == 1 && !result) return problem_.transfer(edge, values_[source]);
        edgeValues_[edge] = problem_.transfer(edge, values_[source]);
        edgeIsCached_[edge] = true;
      }
      const Value& arriving = *edgeValues_[edge];
      if (!isKnownBottom(problem_, arriving)) result = result ? Value(problem_.join(*result, arriving)) : arriving;
    }
    return result;
  }

  bool ascend(PointId point) override {
    std::optional<Value> next = evaluate(point);
    PointState& state = points_[point];
    if (!next || (state.hasValue && problem_.leq(*next, values_[point]))) return keep(point);
    if (!graph_.order.isHead(point)) return store(point, std::move(*next), plainAction(point));
    if (!state.hasValue) return storeAtHead(point, coarsen(point, *next), *next, Action::Update);
    Value joined = coarsen(point, problem_.join(values_[point], *next));
    if constexpr (Widens<P>) {
      if (widens_ && state.joins >= options_.delay) {
        ++statistics_.widenings;
        state.wasWidened = true;
        return storeAtHead(point, problem_.widen(point, values_[point], joined), *next, Action::Widen);
      }
    }
    ++state.joins;
    return storeAtHead(point, std::move(joined), *next, Action::Join);
  }

  bool overwrite(PointId point) override {
    std::optional<Value> next = evaluate(point);
    if (!next && !points_[point].hasValue) return keep(point);
    return store(point, next ? std::move(*next) : Value(problem_.bottom()), plainAction(point));
  }

  Descent descend(PointId point) override {
    if (!points_[point].hasValue) return points_[point].waits ? Descent::Unstable : Descent::Stable;
    const Value arriving = evaluate(point).value_or(problem_.bottom());
    const Value& old = values_[point];
    if (!problem_.leq(arriving, old)) return Descent::Unstable;
    Value next = coarsen(point, arriving);
    if constexpr (requires { problem_.narrow(point, old, next); }) next = problem_.narrow(point, old, next);
    if (problem_.leq(old, next)) {
      keep(point);
      return Descent::Stable;
    }
    ++statistics_.narrowings;
    beforeDescent_.insert_or_assign(point, old);
    storeAtHead(point, std::move(next), arriving, Action::Narrow);
    return Descent::Narrowed;
  }

  void undoDescent(PointId point) override { store(point, std::move(beforeDescent_.at(point)), Action::Update); }

  void stage(PointId point) override { staged_.emplace(point, evaluate(point)); }

  void reset(PointId point) override {
    store(point, problem_.bottom(), Action::Restart);
    points_[point] = {.isEntry = points_[point].isEntry};
  }

  Value coarsen([[maybe_unused]] PointId point, Value value) {
    if constexpr (requires { problem_.atWideningPoint(point, value); })
      return problem_.atWideningPoint(point, std::move(value));
    else
      return value;
  }

  Action plainAction(PointId point) const {
    return graph_.edges.incoming(point).size() > 1 ? Action::Join : Action::Update;
  }

  bool keep(PointId point) {
    if (trace_) trace_({point, Action::Stable, values_[point], values_[point], waitingPoints(point)});
    return false;
  }

  /// `value` was made to cover `arriving`. If the order cannot see that it does, the head goes on until it can.
  bool storeAtHead(PointId point, Value value, const Value& arriving, Action action) {
    if (HasIncompleteOrder<P> && !problem_.leq(arriving, value)) wake(point);
    return store(point, std::move(value), action);
  }

  bool store(PointId point, Value value, Action action) {
    touch(point);
    if (trace_) {
      const Value& old = values_[point];
      if (problem_.leq(value, old) && problem_.leq(old, value)) action = Action::Stable;
      trace_({point, action, old, value, waitingPoints(point)});
    }
    values_[point] = std::move(value);
    points_[point].hasValue = true;
    return true;
  }

  P& problem_;
  const Trace<Value>& trace_;
  std::vector<Value> values_;
  std::vector<std::optional<Value>> edgeValues_; // of edges into points with several inputs
  std::map<PointId, std::optional<Value>> staged_;
  std::map<PointId, Value> beforeDescent_;
};

} // namespace kildall::solver::detail
