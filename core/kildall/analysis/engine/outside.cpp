#include "kildall/analysis/engine/outside.hpp"

#include "kildall/analysis/engine/invocation.hpp"

namespace kildall::analysis {
namespace {

void exposeStatics(Run& run, bool includesExported) {
  if (std::exchange(run.areStaticsExposed, true)) return;
  std::vector<ObjectId> statics;
  for (ir::VariableId id = 0; id < run.program.variables.size(); ++id)
    if (const ir::Variable& variable = run.program.variables[id];
        !variable.owner && (variable.isAddressTaken || (includesExported && variable.isExported)))
      statics.push_back(id);
  run.expose(Targets(std::move(statics), 0));
}

/// The addresses that a value may give to the code that gets it.
Targets addressesIn(const Value& value, ir::Type type) {
  const bool isUnknown = type.isPointer() && value.targets.has(Targets::Number) && !value.number.is(0);
  return value.targets.withFlags(isUnknown ? Targets::Number : 0);
}

/// Writes anything to what can be got to from `roots`, and to the variables that code outside defines. Returns the
/// roots for a later write: what was reached stays so, whatever became of the pointers to it.
Targets writeFrom(Run& run, State& state, Targets roots) {
  if (state.isBottom()) return roots;
  Memory memory(run, state);
  for (const ObjectId external : run.facts.externals.objects()) roots = roots.join(state.heldBy(external).withFlags(0));
  roots = memory.exposeReachable(roots).withFlags(roots.flags());
  memory.scramble(roots.withFlags(0).join(run.facts.externals));
  return roots;
}

/// Code outside may call each function whose address it has been given, any number of times. Between the calls it may
/// write through `roots`, and through the results of the calls.
void runCallbacks(Run& run, State& state, Targets roots) {
  const bool isAtCall = std::holds_alternative<ir::Call>(run.edge->operation);
  std::vector<ir::FunctionId> callbacks;
  for (const ObjectId object : run.consultExposedFunctions())
    if (const ir::Function& function = run.program.functions[run.objects[object].id];
        function.hasBody && (isAtCall || !function.isLibrary))
      callbacks.push_back(run.objects[object].id);
  if (callbacks.empty()) return;
  // A callback may allocate at the site of a root, which renames it.
  const auto withOlder = [&](Targets targets) {
    const Targets recent = targets;
    for (const ObjectId object : recent.objects())
      if (run.objects[object].kind >= Objects::Kind::Heap && !run.objects.isSummary(object))
        targets = targets.join(run.objects[object + 1].pointer);
    return targets;
  };
  for (unsigned round = 0; !state.isBottom(); ++round) {
    States results{state};
    for (const ir::FunctionId callback : callbacks) {
      const ir::Function& function = run.program.functions[callback];
      const TakeResult take = [&](State&, const Operand& result) {
        if (function.result) roots = roots.join(addressesIn(result.value, run.objects.typeOf(*function.result)));
      };
      if (isAtCall) run.outcome.calls.emplace(run.edge->site, callback);
      invoke(run, callback, unknownArguments(run.program, function), state, take, results);
    }
    State next = joinAll(std::move(results));
    roots = writeFrom(run, next, withOlder(roots));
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

void callOutside(Run& run, const ir::Function* function, const Arguments& arguments,
                 std::optional<ir::VariableId> target, State& state) {
  run.hasLeftProgram = true;
  run.expose(run.facts.externals);
  Memory memory(run, state);
  Targets writable;
  for (std::size_t i = 0; i < arguments.size(); ++i) {
    const Targets given = addressesIn(arguments[i].operand.value, arguments[i].type);
    if (function && i < function->parameters.size() && function->parameters[i].pointsToConst)
      memory.exposeReachable(given);
    else
      writable = writable.join(given);
  }
  runCallbacks(run, state, writeFrom(run, state, writable));
  run.fault.reset();
  run.lastStop.reset();
  if (function && function->neverReturns) return state.setBottom();
  if (!target) return;
  const ir::Type type = *run.program.variables[*target].type;
  if (type.isPointer()) exposeStatics(run, false);
  memory.writeVariable(*target, {Value::any(type)});
}

void runExitHandlers(Run& run, State& state) {
  if (run.hasLeftProgram) runCallbacks(run, state, Targets());
}

void exposeToCaller(Run& run) {
  exposeStatics(run, true);
  std::vector<ObjectId> functions;
  for (const ir::FunctionId function : run.facts.addressedFunctions())
    functions.push_back(run.objects.ofFunction(function));
  run.expose(Targets(std::move(functions), 0));
}

} // namespace kildall::analysis
