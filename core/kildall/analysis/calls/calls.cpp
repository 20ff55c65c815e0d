// Which function a call goes to, and what becomes of its result. The analysis recurses through this file once for each
// nested call, so what only some calls need is kept out of its frames by `noinline`.
#include "kildall/analysis/calls/calls.hpp"

#include "kildall/analysis/calls/invocation.hpp"
#include "kildall/analysis/calls/outside.hpp"
#include "kildall/analysis/semantics/evaluator.hpp"
#include "kildall/analysis/semantics/library.hpp"

namespace kildall::analysis {
namespace {

/// An argument with a handful of values, such as a mode or a key length, may decide how far the callee's loops go.
/// Where loops are unrolled, it pays to call once for each value.
[[gnu::noinline]] std::optional<std::size_t> argumentToSplit(Calls& calls, ir::FunctionId callee,
                                                             const Arguments& arguments) {
  constexpr int maxValues = 4;
  if (!calls.precision.isAssisted || calls.settings.partitioning->unrollingSteps == 0 ||
      calls.facts.of(callee).loopHeight == 0 || calls.facts.mayRecurse(callee))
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

void assignResult(Calls& calls, const ir::Call& call, const ir::Function& callee, State& state, Operand result) {
  if (!call.result) return;
  const ir::Type type = *calls.program.variables[*call.result].type;
  const bool isMissing = !callee.result || result.value.mayBeUninitialised();
  if (isMissing && !call.discardsResult && !type.isUnbounded())
    calls.reporter.alarm(calls.stack.edge->site, ir::CheckKind::Uninit, state);
  result =
      callee.result
          ? Addresses(calls, state).convert(std::move(result), *calls.program.variables[*callee.result].type, type, 0)
          : Operand{Value::any(type)};
  result.value.unsetBits = 0;
  Memory(state, calls.precision).writeVariable(*call.result, std::move(result));
}

[[gnu::noinline]] void invokeForEachValue(Calls& calls, ir::FunctionId callee, Arguments arguments, std::size_t split,
                                          const State& state, const TakeResult& take, States& out) {
  Operand& operand = arguments[split].operand;
  const Operand whole = operand;
  const Range& values = whole.value.number;
  for (Integer value = values.low().value(); values.contains(value); value += values.congruence().modulus()) {
    State inCase = state;
    if (whole.term) inCase.numbers.assume(equal(whole.term, value));
    operand = constantOperand(value);
    if (!inCase.isBottom()) invoke(calls, callee, arguments, std::move(inCase), take, out);
  }
}

void callBody(Calls& calls, const ir::Call& call, ir::FunctionId callee, Arguments arguments, State state,
              States& out) {
  const TakeResult take = [&](State& after, Operand result) {
    assignResult(calls, call, calls.program.functions[callee], after, std::move(result));
  };
  if (const auto split = argumentToSplit(calls, callee, arguments))
    invokeForEachValue(calls, callee, std::move(arguments), *split, state, take, out);
  else
    invoke(calls, callee, std::move(arguments), std::move(state), take, out);
}

void callFunction(Calls& calls, const ir::Call& call, ir::FunctionId callee, Arguments arguments, State state,
                  States& out) {
  const ir::Function& function = calls.program.functions[callee];
  calls.reporter.outcome.calls.emplace(calls.stack.edge->site, callee);
  if (function.hasBody) return callBody(calls, call, callee, std::move(arguments), std::move(state), out);
  if (isModelled(calls.program, function.name, arguments.size()))
    return callModel(calls, function.name, arguments, call.result, std::move(state), out);
  calls.reporter.outcome.unknownFunctions.insert(callee);
  callOutside(calls, &function, arguments, call.result, state);
  if (!state.isBottom()) out.push_back(std::move(state));
}

[[gnu::noinline]] void callPointer(Calls& calls, const ir::Call& call, const Value& callee, const Arguments& arguments,
                                   State state, States& out) {
  const ir::SiteId site = calls.stack.edge->site;
  const Targets& targets = callee.targets;
  if ((targets.flags() & (Targets::Null | Targets::NearNull | Targets::Number)) != 0)
    calls.reporter.alarm(site, ir::CheckKind::Null, state, callee);
  if (targets.has(Targets::Number) || targets.has(Targets::Dangling) || !callee.number.is(0))
    calls.reporter.alarm(site, ir::CheckKind::Bounds, state, callee);
  const bool isUnknown = targets.has(Targets::Number) && !callee.number.is(0);
  const Targets candidates = isUnknown ? targets.join(Targets(calls.exposure.consultFunctions(), 0)) : targets;
  for (const ObjectId object : candidates.objects())
    if (const Objects::Info& info = calls.objects[object]; info.kind == Objects::Kind::Function)
      callFunction(calls, call, info.id, arguments, state, out);
    else
      calls.reporter.alarm(site, ir::CheckKind::Bounds, state, callee);
  if (!isUnknown) return;
  callOutside(calls, nullptr, arguments, call.result, state);
  if (!state.isBottom()) out.push_back(std::move(state));
}

[[gnu::noinline]] std::pair<Value, Arguments> operandsOf(Calls& calls, const ir::Call& call, State& state) {
  Evaluator evaluator(calls, state);
  Value callee = evaluator.evaluate(*call.callee).value;
  Arguments arguments;
  for (const ir::Expression* argument : call.arguments)
    arguments.push_back({evaluator.evaluate(*argument), argument->type});
  return {std::move(callee), std::move(arguments)};
}

} // namespace

void followCall(Calls& calls, const ir::Call& call, State state, States& out) {
  auto [callee, arguments] = operandsOf(calls, call, state);
  if (state.isBottom()) return;
  calls.reporter.fault.reset();
  if (call.callee->op == ir::Op::Function)
    callFunction(calls, call, call.callee->id, std::move(arguments), std::move(state), out);
  else
    callPointer(calls, call, callee, arguments, std::move(state), out);
}

void callEntry(Calls& calls, State state) {
  const ir::FunctionId entry = calls.settings.entry;
  const ir::Function& function = calls.program.functions[entry];
  if (entry != calls.program.main) exposeToCaller(calls);
  States results;
  invoke(calls, entry, unknownArguments(calls.program, function), std::move(state), {}, results);
  if (function.incoming[ir::Function::exit].empty()) return;
  State last = joinAll(std::move(results));
  calls.stack.edge = &function.edges[function.incoming[ir::Function::exit].front()];
  Frame afterwards{entry, nullptr};
  afterwards.hasReturned = true;
  const Activation activation(calls, std::move(afterwards));
  runExitHandlers(calls, last);
}

} // namespace kildall::analysis
