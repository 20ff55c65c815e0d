#include "kildall/analysis/engine/program_facts.hpp"

#include "kildall/analysis/engine/library.hpp"
#include "kildall/ir/graph.hpp"

#include <algorithm>

namespace kildall::analysis {
namespace {

std::vector<bool> findRecursion(const ir::Program& program) {
  const auto anywhere = static_cast<graph::PointId>(program.functions.size());
  std::vector<graph::Arc> calls;
  const auto noteAddresses = [&](const ir::Expression& expression) {
    ir::forEachNode(expression, [&](const ir::Expression& node) {
      if (node.op == ir::Op::Function) calls.push_back({anywhere, node.id});
    });
  };
  for (const ir::Variable& variable : program.variables)
    for (const ir::InitialValue& initial : variable.initialValues) noteAddresses(*initial.value);
  std::vector<bool> result(anywhere);
  for (ir::FunctionId caller = 0; caller < anywhere; ++caller) {
    const ir::Function& function = program.functions[caller];
    if (!function.hasBody && !isModelled(function.name)) calls.push_back({caller, anywhere});
    for (const ir::Edge& edge : function.edges) {
      const auto* call = std::get_if<ir::Call>(&edge.operation);
      const ir::Expression* direct = call && call->callee->op == ir::Op::Function ? call->callee : nullptr;
      if (call || std::holds_alternative<ir::Halt>(edge.operation))
        calls.push_back({caller, direct ? direct->id : anywhere});
      if (direct && direct->id == caller) result[caller] = true;
      ir::forEachOperand(edge.operation, [&](const ir::Expression& operand) {
        if (&operand != direct) noteAddresses(operand);
      });
      if (direct && std::find(call->arguments.begin(), call->arguments.end(), direct) != call->arguments.end())
        noteAddresses(*direct);
    }
  }
  const graph::Components components(graph::Digraph(anywhere + 1, std::move(calls)));
  std::vector<unsigned> sizes(components.count);
  for (const std::uint32_t component : components.of) ++sizes[component];
  for (ir::FunctionId function = 0; function < anywhere; ++function)
    result[function] = result[function] || sizes[components.of[function]] > 1;
  return result;
}

} // namespace

ProgramFacts::ProgramFacts(const ir::Program& program)
    : program(program), objects(program), functions_(program.functions.size()) {
  std::vector<ObjectId> undefined;
  for (ir::VariableId id = 0; id < program.variables.size(); ++id) {
    if (!program.variables[id].isExternal) continue;
    undefined.push_back(id);
    if (program.variables[id].name == "errno") errorNumber = Targets({id}, 0);
  }
  externals = Targets(std::move(undefined), 0);
}

const graph::FlowGraph& ProgramFacts::graphOf(ir::FunctionId function) {
  std::optional<graph::FlowGraph>& graph = functions_[function].graph;
  if (graph) return *graph;
  graph = ir::forwardFlow(program.functions[function]);
  for (const auto& element : graph->order)
    functions_[function].loopHeight = std::max(functions_[function].loopHeight, element.height);
  return *graph;
}

std::uint32_t ProgramFacts::loopHeightOf(ir::FunctionId function) {
  graphOf(function);
  return functions_[function].loopHeight;
}

const LoopHints& ProgramFacts::hintsOf(ir::FunctionId function, std::uint32_t position, HintLevel level) {
  const auto [entry, isNew] = functions_[function].hints.try_emplace(position);
  if (isNew || entry->second.level < level)
    entry->second = hintsFor(program.functions[function], graphOf(function), position, level);
  return entry->second;
}

const Liveness& ProgramFacts::livenessOf(ir::FunctionId function) {
  std::optional<Liveness>& liveness = functions_[function].liveness;
  if (!liveness) liveness.emplace(program, program.functions[function], graphOf(function).order);
  return *liveness;
}

bool ProgramFacts::mayRecurse(ir::FunctionId function) {
  if (mayRecurse_.empty()) mayRecurse_ = findRecursion(program);
  return mayRecurse_[function];
}

} // namespace kildall::analysis
