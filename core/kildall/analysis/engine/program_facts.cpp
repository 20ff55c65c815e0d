#include "kildall/analysis/engine/program_facts.hpp"

#include "kildall/analysis/engine/library.hpp"
#include "kildall/ir/graph.hpp"

#include <algorithm>

namespace kildall::analysis {
namespace {

std::vector<ir::FunctionId> findAddressedFunctions(const ir::Program& program) {
  std::vector<ir::FunctionId> addressed;
  const auto search = [&](const ir::Expression& expression) {
    ir::forEachNode(expression, [&](const ir::Expression& node) {
      if (node.op == ir::Op::Function) domain::insert(addressed, node.id);
    });
  };
  for (const ir::Variable& variable : program.variables)
    for (const ir::InitialValue& initial : variable.initialValues) search(*initial.value);
  for (const ir::Function& function : program.functions)
    for (const ir::Edge& edge : function.edges)
      if (const auto* call = std::get_if<ir::Call>(&edge.operation); call && call->callee->op == ir::Op::Function)
        for (const ir::Expression* argument : call->arguments) search(*argument);
      else
        ir::forEachOperand(edge.operation, search);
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

bool ProgramFacts::leadsToExit(ir::FunctionId function, ir::PointId point) {
  std::vector<bool>& leads = functions_[function].leadsToExit;
  if (leads.empty()) leads = graph::reachable(graphOf(function).edges.reversed(), std::array{ir::Function::exit});
  return leads[point];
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
