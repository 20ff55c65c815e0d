#pragma once

#include "kildall/analysis/engine/hints.hpp"
#include "kildall/analysis/engine/liveness.hpp"

namespace kildall::analysis {

/// What every analysis of one program needs, worked out once and only when it is first asked for.
class ProgramFacts {
public:
  explicit ProgramFacts(const ir::Program& program);

  const graph::FlowGraph& graphOf(ir::FunctionId function);
  /// How deep its loops nest.
  std::uint32_t loopHeightOf(ir::FunctionId function);
  /// Of the loop whose head is at `position` of the function's order. Asking for a higher level replaces them.
  const LoopHints& hintsOf(ir::FunctionId function, std::uint32_t position, HintLevel level);
  const Liveness& livenessOf(ir::FunctionId function);
  bool leadsToExit(ir::FunctionId function, ir::PointId point);
  /// Those whose address is taken, in ascending order.
  const std::vector<ir::FunctionId>& addressedFunctions();
  /// A number that the functions which may call each other share; `graph::none` if it is on no cycle of calls. An
  /// indirect call, or one that leaves the program, may reach any function whose address is taken.
  std::uint32_t cycleOf(ir::FunctionId function);
  bool mayRecurse(ir::FunctionId function) { return cycleOf(function) != graph::none; }

  const ir::Program& program;
  Objects objects;
  Targets externals;   ///< the variables that are declared and never defined, and so belong to code outside
  Targets errorNumber; ///< `errno`, if it is one of those

private:
  struct FunctionFacts {
    std::optional<graph::FlowGraph> graph;
    std::uint32_t loopHeight = 0;
    std::map<std::uint32_t, LoopHints> hints;
    std::optional<Liveness> liveness;
    std::vector<bool> leadsToExit;
  };

  std::vector<FunctionFacts> functions_;
  std::optional<std::vector<ir::FunctionId>> addressed_;
  std::vector<std::uint32_t> cycles_;
};

} // namespace kildall::analysis
