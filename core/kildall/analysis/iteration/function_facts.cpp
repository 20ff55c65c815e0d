#include "kildall/analysis/iteration/function_facts.hpp"

#include "kildall/ir/graph.hpp"

namespace kildall::analysis {

FunctionFacts::FunctionFacts(const ir::Program& program, const ir::Function& function)
    : program(program), function(function), graph(ir::forwardFlow(function)) {
  for (const auto& element : graph.order) loopHeight = std::max(loopHeight, element.height);
}

const LoopHints& FunctionFacts::hintsOf(std::uint32_t position, HintLevel level) {
  const auto [entry, isNew] = hints_.try_emplace(position);
  if (isNew || entry->second.level < level) entry->second = hintsFor(program, function, graph, position, level);
  return entry->second;
}

const Liveness& FunctionFacts::liveness() {
  if (!liveness_) liveness_.emplace(program, function, graph.order);
  return *liveness_;
}

bool FunctionFacts::leadsToExit(ir::PointId point) {
  if (leadsToExit_.empty()) leadsToExit_ = graph::reachable(graph.edges.reversed(), std::array{ir::Function::exit});
  return leadsToExit_[point];
}

} // namespace kildall::analysis
