// Which function a call goes to, and what becomes of its result.
#include "kildall/analysis/engine/calls.hpp"

#include "kildall/analysis/engine/invocation.hpp"
#include "kildall/analysis/engine/library.hpp"
#include "kildall/analysis/engine/outside.hpp"

namespace kildall::analysis {
namespace {

/// An argument with a handful of values, such as a mode or a key length, may decide how far the callee's loops go.
/// Where loops are unrolled, it pays to call once for each value.
std::optional<std::size_t> argumentToSplit(Run& run, ir::FunctionId callee, const Arguments& arguments) {
  constexpr int maxValues = 4;
  if (!run.isAssisted || run.settings.partitioning->unrollingSteps == 0 || run.facts.loopHeightOf(callee) == 0 ||
      run.facts.mayRecurse(callee))
    return std::nullopt;
  for (std::size_t i = 0; i < arguments.size(); ++i) {
    const Value& value = arguments[i].operand.value;
    const Range& number = value.number;
    if (!arguments[i].type.isPointer() && value.targets.isPlain() && !number.constant() &&
        number.high() - number.low() < number.congruence().modulus() * maxValues)
      return i;
  }
  return std::nullopt;
}

void assignResult(Run& run, const ir::Call& call, const ir::Function& callee, State& state, Operand result) {
  if (!call.result) return;
  const ir::Type type = *run.program.variables[*call.result].type;
  const bool isMissing = !callee.result || result.value.mayBeUninitialised();
  if (isMissing && !call.discardsResult && !type.isUnbounded()) run.alarm(run.edge->site, ir::CheckKind::Uninit, state);
  Evaluator evaluator(run, state);
  result = callee.result ? evaluator.convert(std::move(result), *run.program.variables[*callee.result].type, type, 0)
                         : Operand{Value::any(type)};
  result.value.unsetBits = 0;
  evaluator.memory.writeVariable(*call.result, std::move(result));
}

void callBody(Run& run, const ir::Call& call, ir::FunctionId callee, Arguments arguments, State state, States& out) {
  const TakeResult take = [&](State& after, Operand result) {
    assignResult(run, call, run.program.functions[callee], after, std::move(result));
  };
  const auto split = argumentToSplit(run, callee, arguments);
  if (!split) return invoke(run, callee, std::move(arguments), std::move(state), take, out);
  Operand& operand = arguments[*split].operand;
  const Operand whole = operand;
  const Range& values = whole.value.number;
  for (Integer value = values.low().value(); values.contains(value); value += values.congruence().modulus()) {
    State inCase = state;
    if (whole.term) inCase.numbers.assume(equal(whole.term, value));
    operand = constantOperand(value);
    if (!inCase.isBottom()) invoke(run, callee, arguments, std::move(inCase), take, out);
  }
}

void callFunction(Run& run, const ir::Call& call, ir::FunctionId callee, Arguments arguments, State state,
                  States& out) {
  const ir::Function& function = run.program.functions[callee];
  run.outcome.calls.emplace(run.edge->site, callee);
  if (function.hasBody) return callBody(run, call, callee, std::move(arguments), std::move(state), out);
  if (!callModel(run, function.name, arguments, call.result, state)) {
    run.outcome.unknownFunctions.insert(callee);
    callOutside(run, &function, arguments, call.result, state);
  }
  if (!state.isBottom()) out.push_back(std::move(state));
}

void callPointer(Run& run, const ir::Call& call, const Value& callee, const Arguments& arguments, State state,
                 States& out) {
  const ir::SiteId site = run.edge->site;
  const Targets& targets = callee.targets;
  if ((targets.flags() & (Targets::Null | Targets::NearNull | Targets::Number)) != 0)
    run.alarm(site, ir::CheckKind::Null, state, callee);
  if (targets.has(Targets::Number) || targets.has(Targets::Dangling) || !callee.number.is(0))
    run.alarm(site, ir::CheckKind::Bounds, state, callee);
  const bool isUnknown = targets.has(Targets::Number) && !callee.number.is(0);
  const Targets candidates = isUnknown ? targets.join(Targets(run.consultExposedFunctions(), 0)) : targets;
  for (const ObjectId object : candidates.objects())
    if (const Objects::Info& info = run.objects[object]; info.kind == Objects::Kind::Function)
      callFunction(run, call, info.id, arguments, state, out);
    else
      run.alarm(site, ir::CheckKind::Bounds, state, callee);
  if (!isUnknown) return;
  callOutside(run, nullptr, arguments, call.result, state);
  if (!state.isBottom()) out.push_back(std::move(state));
}

} // namespace

void followCall(Run& run, const ir::Call& call, State state, States& out) {
  Evaluator evaluator(run, state);
  const Value callee = evaluator.evaluate(*call.callee).value;
  Arguments arguments;
  for (const ir::Expression* argument : call.arguments)
    arguments.push_back({evaluator.evaluate(*argument), argument->type});
  if (state.isBottom()) return;
  run.fault.reset();
  if (call.callee->op == ir::Op::Function)
    callFunction(run, call, call.callee->id, std::move(arguments), std::move(state), out);
  else
    callPointer(run, call, callee, arguments, std::move(state), out);
}

void callEntry(Run& run, State state) {
  const ir::FunctionId entry = run.settings.entry;
  const ir::Function& function = run.program.functions[entry];
  if (entry != run.program.main) exposeToCaller(run);
  States results;
  invoke(run, entry, unknownArguments(run.program, function), std::move(state), {}, results);
  if (function.incoming[ir::Function::exit].empty()) return;
  State last = joinAll(std::move(results));
  run.edge = &function.edges[function.incoming[ir::Function::exit].front()];
  Frame afterwards{entry, nullptr};
  afterwards.hasReturned = true;
  const Activation activation(run, std::move(afterwards));
  runExitHandlers(run, last);
}

} // namespace kildall::analysis
