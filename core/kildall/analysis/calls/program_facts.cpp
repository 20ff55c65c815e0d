#include "kildall/analysis/calls/program_facts.hpp"

#include "kildall/analysis/semantics/library.hpp"
#include "kildall/ir/addressed.hpp"
#include "kildall/ir/graph.hpp"

#include <algorithm>

namespace kildall::analysis {
namespace {

std::vector<ir::FunctionId> findAddressedFunctions(const ir::Program& program) {
  std::vector<ir::FunctionId> addressed;
  ir::anyAddressedFunction(program, [&](ir::FunctionId function) {
    domain::insert(addressed, function);
    return false;
  });
  return addressed;
}

/// By function, its strongly connected component of the call graph, if that has a cycle.
std::vector<std::uint32_t> findCycles(const ir::Program& program, const std::vector<ir::FunctionId>& addressed) {
  const auto anywhere = static_cast<graph::PointId>(program.functions.size());
  std::vector<graph::Arc> calls;
  for (const ir::FunctionId function : addressed) calls.push_back({anywhere, function});
  std::vector<bool> callsItself(anywhere);
  for (ir::FunctionId caller = 0; caller < anywhere; ++caller) {
    const ir::Function& function = program.functions[caller];
    if (!function.hasBody) calls.push_back({caller, anywhere});
    for (const ir::Edge& edge : function.edges) {
      const auto* call = std::get_if<ir::Call>(&edge.operation);
      if (!call && !std::holds_alternative<ir::Halt>(edge.operation)) continue;
      const graph::PointId callee = call && call->callee->op == ir::Op::Function ? call->callee->id : anywhere;
      if (callee == anywhere || program.functions[callee].hasBody ||
          !isModelled(program, program.functions[callee].name, call->arguments.size()))
        calls.push_back({caller, callee});
      if (callee == caller) callsItself[caller] = true;
    }
  }
  const graph::Components components(graph::Digraph(anywhere + 1, std::move(calls)));
  std::vector<unsigned> sizes(components.count);
  for (const std::uint32_t component : components.of) ++sizes[component];
  std::vector<std::uint32_t> cycles(anywhere, graph::none);
  for (ir::FunctionId function = 0; function < anywhere; ++function)
    if (callsItself[function] || sizes[components.of[function]] > 1) cycles[function] = components.of[function];
  return cycles;
}

} // namespace

FunctionFacts& ProgramFacts::of(ir::FunctionId function) {
  if (!functions_[function])
    functions_[function] = std::make_unique<FunctionFacts>(program, program.functions[function]);
  return *functions_[function];
}

const std::vector<ir::FunctionId>& ProgramFacts::addressedFunctions() {
  if (!addressed_) addressed_ = findAddressedFunctions(program);
  return *addressed_;
}

std::uint32_t ProgramFacts::cycleOf(ir::FunctionId function) {
  if (cycles_.empty()) cycles_ = findCycles(program, addressedFunctions());
  return cycles_[function];
}

} // namespace kildall::analysis
