#pragma once

#include "kildall/analysis/iteration/function_facts.hpp"

namespace kildall::analysis {

/// What every analysis of one program needs, worked out once and only when it is first asked for.
class ProgramFacts {
public:
  explicit ProgramFacts(const ir::Program& program)
      : program(program), objects(program), functions_(program.functions.size()) {}

  FunctionFacts& of(ir::FunctionId function);
  /// Those whose address is taken, in ascending order.
  const std::vector<ir::FunctionId>& addressedFunctions();
  /// A number that the functions which may call each other share; `graph::none` if it is on no cycle of calls. An
  /// indirect call, or one that leaves the program, may reach any function whose address is taken.
  std::uint32_t cycleOf(ir::FunctionId function);
  bool mayRecurse(ir::FunctionId function) { return cycleOf(function) != graph::none; }

  const ir::Program& program;
  Objects objects;

private:
  std::vector<std::unique_ptr<FunctionFacts>> functions_;
  std::optional<std::vector<ir::FunctionId>> addressed_;
  std::vector<std::uint32_t> cycles_;
};

} // namespace kildall::analysis
