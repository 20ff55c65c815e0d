#include "kildall/solver/iteration.hpp"

#include <algorithm>

namespace kildall::solver::detail {

Iteration::Iteration(const graph::FlowGraph& graph, const Options& options, Budget& budget, bool canWiden)
    : graph_(graph), options_(options), budget_(budget), widens_(canWiden && options.widening),
      points_(graph.edges.pointCount()), edgeIsCached_(graph.edges.edgeCount()) {
  for (const PointId entry : graph.entries) points_[entry].isEntry = points_[entry].waits = true;
}

void Iteration::run() {
  switch (options_.kind) {
  case Kind::Wto:
  case Kind::Mop: runWeakOrder(); return;
  case Kind::Worklist: runWorklist(); break;
  case Kind::RoundRobin: runRoundRobin(); break;
  case Kind::Kleene: runKleene(); break;
  }
  if (statistics_.widenings > 0) narrowEverywhere();
}

void Iteration::countStep() {
  ++statistics_.steps;
  budget_.spend();
}

void Iteration::touch(PointId point) {
  for (const EdgeId edge : graph_.edges.outgoing(point)) {
    edgeIsCached_[edge] = false;
    wake(graph_.edges.to(edge));
  }
}

void Iteration::wake(PointId point) {
  if (std::exchange(points_[point].waits, true) || !usesWorklist_) return;
  if (options_.order == WorklistOrder::ReversePostorder) {
    worklist_.push_back(graph_.order.position(point));
    std::push_heap(worklist_.begin(), worklist_.end(), std::greater<>());
  } else if (options_.order == WorklistOrder::Fifo) {
    worklist_.push_back(point);
  } else {
    worklist_.push_front(point);
  }
}

PointId Iteration::takeFromWorklist() {
  const std::uint32_t next = worklist_.front();
  if (options_.order != WorklistOrder::ReversePostorder) {
    worklist_.pop_front();
    return next;
  }
  std::pop_heap(worklist_.begin(), worklist_.end(), std::greater<>());
  worklist_.pop_back();
  return graph_.order[next].point;
}

std::vector<PointId> Iteration::waitingPoints(PointId current) const {
  std::vector<PointId> waiting;
  if (usesWorklist_ && options_.order != WorklistOrder::ReversePostorder) {
    for (std::size_t i = 0; i < std::min(worklist_.size(), maxTracedWorklist); ++i) waiting.push_back(worklist_[i]);
    return waiting;
  }
  const bool sweeps = options_.kind == Kind::RoundRobin || options_.kind == Kind::Kleene;
  const std::uint32_t start = sweeps ? graph_.order.position(current) + 1 : 0;
  for (std::uint32_t i = 0; i < graph_.order.size() && waiting.size() < maxTracedWorklist; ++i)
    if (const PointId point = graph_.order[(start + i) % graph_.order.size()].point; points_[point].waits)
      waiting.push_back(point);
  return waiting;
}

bool Iteration::anyWaits(std::uint32_t begin, std::uint32_t end) const {
  for (std::uint32_t position = begin; position < end; ++position)
    if (points_[graph_.order[position].point].waits) return true;
  return false;
}

void Iteration::runWorklist() {
  usesWorklist_ = true;
  for (const PointId entry : graph_.entries) points_[entry].waits = false;
  for (const PointId entry : graph_.entries) wake(entry);
  while (!worklist_.empty()) ascend(takeFromWorklist());
  usesWorklist_ = false;
}

void Iteration::runRoundRobin() {
  while (anyWaits(0, graph_.order.size()))
    for (const auto& element : graph_.order)
      if (points_[element.point].waits) ascend(element.point);
}

void Iteration::runKleene() {
  std::vector<PointId> round = graph_.entries;
  const auto isEarlier = [&](PointId a, PointId b) { return graph_.order.position(a) < graph_.order.position(b); };
  while (!round.empty()) {
    std::sort(round.begin(), round.end(), isEarlier);
    round.erase(std::unique(round.begin(), round.end()), round.end());
    for (const PointId point : round) stage(point);
    std::vector<PointId> next;
    for (const PointId point : round)
      if (ascend(point)) {
        for (const EdgeId edge : graph_.edges.outgoing(point)) next.push_back(graph_.edges.to(edge));
        if (points_[point].waits) next.push_back(point);
      }
    round = std::move(next);
  }
}

void Iteration::narrowEverywhere() {
  for (unsigned pass = 0; pass < options_.narrowing; ++pass) {
    bool narrowed = false;
    for (const auto& element : graph_.order) {
      if (element.isHead()) {
        const Descent descent = descend(element.point);
        narrowed |= descent == Descent::Narrowed;
        if (descent == Descent::Unstable) wake(element.point);
      } else if (points_[element.point].waits) {
        overwrite(element.point);
      }
    }
    if (!narrowed) break;
  }
  // Transfer functions that are not monotone can leave an equation unsatisfied.
  runRoundRobin();
}

/// A component that is being stabilised.
struct Iteration::Loop {
  std::uint32_t position;
  unsigned narrowingsLeft;
  bool isDescending = false;
};

Iteration::Loop Iteration::enterLoop(std::uint32_t position) {
  const auto& head = graph_.order[position];
  const bool restarts = widens_ && head.height <= options_.restartHeight;
  if (restarts) {
    for (std::uint32_t inside = position; inside < head.end; ++inside)
      if (points_[graph_.order[inside].point].hasValue) reset(graph_.order[inside].point);
    // What enters the loop from outside has to be read again.
    for (std::uint32_t inside = position; inside < head.end; ++inside) {
      const PointId point = graph_.order[inside].point;
      const auto incoming = graph_.edges.incoming(point);
      points_[point].waits = points_[point].isEntry || std::any_of(incoming.begin(), incoming.end(), [&](EdgeId edge) {
                               return points_[graph_.edges.from(edge)].hasValue;
                             });
    }
  }
  if (points_[head.point].waits) ascend(head.point);
  return {position, restarts ? options_.narrowing : 0};
}

bool Iteration::needsAnotherPass(Loop& loop) {
  const PointId head = graph_.order[loop.position].point;
  if (!loop.isDescending && points_[head].waits && ascend(head)) return true;
  if (loop.narrowingsLeft > 0 && points_[head].wasWidened) {
    --loop.narrowingsLeft;
    const Descent descent = descend(head);
    if (descent == Descent::Stable) return false;
    if (descent == Descent::Narrowed) return loop.isDescending = true;
  } else if (!loop.isDescending || !points_[head].waits || !ascend(head)) {
    return false;
  }
  // Widening in an inner loop is not monotone, so a narrowed head may not hold. The value before it did.
  if (loop.isDescending) undoDescent(head);
  loop.narrowingsLeft = 0;
  loop.isDescending = false;
  return true;
}

// Bourdoncle's recursive strategy, on a stack of its own.
void Iteration::runWeakOrder() {
  const graph::WeakOrder& order = graph_.order;
  std::vector<Loop> loops;
  std::uint32_t position = 0;
  while (position < order.size() || !loops.empty()) {
    if (!loops.empty() && position == order[loops.back().position].end) {
      if (needsAnotherPass(loops.back()))
        position = loops.back().position + 1;
      else
        loops.pop_back();
      continue;
    }
    const auto& element = order[position];
    if (!anyWaits(position, element.end)) {
      position = element.end;
      continue;
    }
    if (element.isHead())
      loops.push_back(enterLoop(position));
    else if (widens_)
      overwrite(element.point); // comparing costs about as much as it could save, and values may go down here
    else
      ascend(element.point);
    ++position;
  }
}

} // namespace kildall::solver::detail
