#pragma once

#include "kildall/analysis/iteration/hints.hpp"
#include "kildall/analysis/iteration/liveness.hpp"

namespace kildall::analysis {

/// What every analysis of one function needs, worked out once and only when it is first asked for.
class FunctionFacts {
public:
  FunctionFacts(const ir::Program& program, const ir::Function& function);

  /// Of the loop whose head is at `position` of the graph's order. Asking for a higher level replaces them.
  const LoopHints& hintsOf(std::uint32_t position, HintLevel level);
  const Liveness& liveness();
  bool leadsToExit(ir::PointId point);

  const ir::Program& program;
  const ir::Function& function;
  const graph::FlowGraph graph;
  std::uint32_t loopHeight = 0; ///< how deep its loops nest

private:
  std::map<std::uint32_t, LoopHints> hints_;
  std::optional<Liveness> liveness_;
  std::vector<bool> leadsToExit_;
};

} // namespace kildall::analysis
