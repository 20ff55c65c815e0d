#include "kildall/analysis/calls/outside.hpp"

#include "kildall/analysis/calls/invocation.hpp"
#include "kildall/analysis/semantics/access.hpp"
#include "kildall/analysis/semantics/nodes.hpp"
#include "kildall/memory/shapes.hpp"

namespace kildall::analysis {
namespace {

void exposeStatics(Calls& calls, bool includesExported) {
  if (std::exchange(calls.areStaticsExposed, true)) return;
  std::vector<ObjectId> statics;
  for (ir::VariableId id = 0; id < calls.program.variables.size(); ++id)
    if (const ir::Variable& variable = calls.program.variables[id];
        !variable.owner && (variable.isAddressTaken || (includesExported && variable.isExported)))
      statics.push_back(id);
  calls.exposure.add(Targets(std::move(statics), 0));
}

/// The addresses that a value may give to the code that gets it.
Targets addressesIn(const Value& value, ir::Type type) {
  const bool isUnknown = type.isPointer() && value.targets.has(Targets::Number) && !value.number.is(0);
  return value.targets.withFlags(isUnknown ? Targets::Number : 0);
}

/// Writes anything to what can be got to from `roots`, and to the variables that code outside defines. Returns the
/// roots for a later write: what was reached stays so, whatever became of the pointers to it.
Targets writeFrom(Calls& calls, State& state, Targets roots) {
  if (state.isBottom()) return roots;
  Access access(calls, state);
  for (const ObjectId external : calls.objects.externals.objects())
    roots = roots.join(state.heldBy(external).withFlags(0));
  roots = access.exposeReachable(roots).withFlags(roots.flags());
  access.scramble(roots.withFlags(0).join(calls.objects.externals));
  return roots;
}

/// Code outside may call each function whose address it has been given, any number of times. Between the calls it may
/// write through `roots`, and through the results of the calls.
void runCallbacks(Calls& calls, State& state, Targets roots) {
  const bool isAtCall = std::holds_alternative<ir::Call>(calls.stack.edge->operation);
  std::vector<ir::FunctionId> callbacks;
  for (const ObjectId object : calls.exposure.consultFunctions())
    if (const ir::Function& function = calls.program.functions[calls.objects[object].id];
        function.hasBody && (isAtCall || !function.isLibrary))
      callbacks.push_back(calls.objects[object].id);
  if (callbacks.empty()) return;
  // A callback may allocate at the site of a root, which renames it.
  const auto withOlder = [&](Targets targets) {
    const Targets recent = targets;
    for (const ObjectId object : recent.objects())
      if (calls.objects.isRecent(object)) targets = targets.join(calls.objects.only(object + 1));
    return targets;
  };
  for (unsigned round = 0; !state.isBottom(); ++round) {
    calls.meter.spend();
    States results{state};
    for (const ir::FunctionId callback : callbacks) {
      const ir::Function& function = calls.program.functions[callback];
      const TakeResult take = [&](State&, const Operand& result) {
        if (function.result) roots = roots.join(addressesIn(result.value, calls.objects.typeOf(*function.result)));
      };
      if (isAtCall) calls.reporter.outcome.calls.emplace(calls.stack.edge->site, callback);
      invoke(calls, callback, unknownArguments(calls.program, function), state, take, results);
    }
    State next = joinAll(std::move(results));
    roots = writeFrom(calls, next, withOlder(roots));
    // A recursive callback gives new names to the nodes that it could not reach.
    if (mayRenameNodes(calls, next)) memory::renameNodes(next, namingOf(calls.objects), false);
    if (next.leq(state)) return;
    next.join(state);
    if (round == 0)
      state = std::move(next);
    else
      state.widen(next, {});
  }
}

} // namespace

Arguments unknownArguments(const ir::Program& program, const ir::Function& function) {
  Arguments arguments;
  for (const ir::Parameter& parameter : function.parameters) {
    const ir::Type type = *program.variables[parameter.variable].type;
    arguments.push_back({{Value::any(type)}, type});
  }
  return arguments;
}

void callOutside(Calls& calls, const ir::Function* function, const Arguments& arguments,
                 std::optional<ir::VariableId> target, State& state) {
  calls.hasLeftProgram = true;
  calls.exposure.add(calls.objects.externals);
  Access access(calls, state);
  Targets writable;
  for (std::size_t i = 0; i < arguments.size(); ++i) {
    const Targets given = addressesIn(arguments[i].operand.value, arguments[i].type);
    if (function && i < function->parameters.size() && function->parameters[i].pointsToConst)
      access.exposeReachable(given);
    else
      writable = writable.join(given);
  }
  runCallbacks(calls, state, writeFrom(calls, state, writable));
  calls.reporter.fault.reset();
  calls.reporter.lastStop.reset();
  if (function && function->neverReturns) return state.setBottom();
  if (!target) return;
  const ir::Type type = *calls.program.variables[*target].type;
  if (type.isPointer()) exposeStatics(calls, false);
  access.memory.writeVariable(*target, {Value::any(type)});
}

void runExitHandlers(Calls& calls, State& state) {
  if (calls.hasLeftProgram)
    runCallbacks(calls, state, Targets());
  else
    calls.hasSkippedHandlers = true;
}

void exposeToCaller(Calls& calls) {
  exposeStatics(calls, true);
  std::vector<ObjectId> functions;
  for (const ir::FunctionId function : calls.facts.addressedFunctions())
    functions.push_back(calls.objects.ofFunction(function));
  calls.exposure.add(Targets(std::move(functions), 0));
}

} // namespace kildall::analysis
