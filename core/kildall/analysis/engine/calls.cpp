#include "kildall/analysis/engine/calls.hpp"

#include "kildall/analysis/engine/library.hpp"

#include <algorithm>

namespace kildall::analysis {
namespace {

/// Looking a summary up costs about as much as a call this short.
constexpr std::uint64_t minStepsForSummary = 64;
/// Recursion is unrolled only while the stack has room for ordinary calls below it.
constexpr std::size_t maxUnrolledDepth = maxCallDepth / 2;

bool isPrivateScalar(const ir::Variable& variable) { return variable.type && !variable.isAddressTaken; }

/// A call of a function that has a body. The callee works on the caller's own state, so relations pass through it.
class Invocation {
public:
  Invocation(Run& run, ir::FunctionId callee, Arguments arguments)
      : run_(run), id_(callee), function_(run.program.functions[callee]), arguments_(std::move(arguments)),
        edge_(run.edge) {}

  void perform(State state, std::optional<ir::VariableId> target, States& out) {
    Frame frame{id_, edge_};
    Recursion* assumed = run_.facts.mayRecurse(id_) ? prepareRecursion(frame, state) : nullptr;
    const bool isHead = frame.instance == Objects::summaryInstance && !assumed;
    run_.pushFrame(std::move(frame));
    bindParameters(state);
    States results;
    if (assumed) {
      assumed->nestedInputs.join(state);
      addCase(results, assumed->output, 1);
      run_.popFrame();
    } else if (isHead) {
      addCase(results, solveRecursion(std::move(state)), 1);
      run_.popFrame();
    } else {
      results = analyseOrReuse(std::move(state));
    }
    run_.edge = edge_;
    for (State& result : results) {
      if (!run_.frames.empty()) finishInCaller(result, target);
      if (!result.isBottom()) out.push_back(std::move(result));
    }
  }

private:
  /// Chooses the copy of the locals, and sets aside the scalars of the calls that this one would overwrite.
  /// Returns the recursion whose assumed result this call is to take, if there is one.
  Recursion* prepareRecursion(Frame& frame, State& state) {
    const auto& frames = run_.frames;
    const auto head = std::find_if(frames.begin(), frames.end(),
                                   [&](const Frame& each) { return each.function == id_ && each.recursion; });
    const auto depth = static_cast<unsigned>(
        std::count_if(frames.begin(), frames.end(), [&](const Frame& each) { return each.function == id_; }));
    const bool isInFixpoint =
        std::any_of(frames.begin(), frames.end(), [](const Frame& each) { return each.recursion != nullptr; });
    const bool hasFuel = !run_.isAssisted || run_.budget.spent() < run_.settings.partitioning->unrollingFuel;
    const bool isUnrolled =
        !isInFixpoint &&
        (depth == 0 || (depth < run_.settings.recursionDepth && frames.size() < maxUnrolledDepth && hasFuel));
    frame.instance = isUnrolled ? depth : Objects::summaryInstance;
    if (depth > 0) setAside(id_, state);
    for (auto between = head; between != frames.end(); ++between) setAside(between->function, state);
    if (!setAside_.empty())
      for (Argument& argument : arguments_) argument.operand.term = {};
    return head == frames.end() ? nullptr : head->recursion;
  }

  void setAside(ir::FunctionId function, State& state) {
    for (const ir::VariableId local : run_.program.functions[function].locals)
      if (isPrivateScalar(run_.program.variables[local]) && setAside_.try_emplace(local, state.valueOf(local)).second)
        state.erase(local);
  }

  void bindParameters(State& state) {
    Evaluator evaluator(run_, state);
    const std::size_t named = std::min(function_.parameters.size(), arguments_.size());
    for (std::size_t i = 0; i < named; ++i) {
      const ir::VariableId parameter = function_.parameters[i].variable;
      const ir::Type type = *run_.program.variables[parameter].type;
      evaluator.memory.writeVariable(parameter,
                                     evaluator.convert(std::move(arguments_[i].operand), arguments_[i].type, type, 0));
    }
    if (!function_.variadicArguments || state.isBottom()) return;
    const Operand size = constantOperand((arguments_.size() - named) * ir::Function::variadicSlot);
    const Value area = edge_ ? evaluator.memory.allocate(Objects::Kind::Arguments, size, Contents::Fill::Any)
                             : Value::any(run_.program.pointerType);
    for (std::size_t i = named; i < arguments_.size(); ++i)
      evaluator.memory.store({area.targets, Range((i - named) * ir::Function::variadicSlot)}, arguments_[i].type,
                             arguments_[i].operand);
    evaluator.memory.writeVariable(*function_.variadicArguments, {area});
  }

  /// Leaves only the result of the callee's locals.
  States analyseAndLeave(State state) {
    States results = analyseBody(run_, std::move(state));
    std::vector<ObjectId> ending = run_.frame().stackObjects;
    for (const ir::VariableId local : function_.locals)
      if (!isPrivateScalar(run_.program.variables[local])) ending.push_back(run_.objectOf(local));
    for (State& result : results) {
      Memory(run_, result).release(ending);
      for (const ir::VariableId local : function_.locals)
        if (isPrivateScalar(run_.program.variables[local]) && local != function_.result) result.erase(local);
    }
    run_.cellsVisited += function_.locals.size();
    return results;
  }

  /// Ends the frame too.
  States analyseOrReuse(State state) {
    const bool mayReuse =
        edge_ && !run_.facts.mayRecurse(id_) && run_.settings.observing != Settings::Observing::LoopHeads;
    if (const Summary* known = mayReuse ? run_.summaries.find(id_, edge_->site, state) : nullptr) {
      for (const ObjectId object : known->footprint) run_.touch(object);
      run_.frame().renamesObjects = known->renamesObjects;
      run_.cellsVisited += 4 * known->footprint.size();
      run_.popFrame();
      run_.addFindings(known->findings);
      ++run_.outcome.usage.reusedSummaries;
      return known->apply(state);
    }
    if (!mayReuse || run_.summaries.isTooCheap(id_)) {
      States results = analyseAndLeave(std::move(state));
      run_.popFrame();
      return results;
    }
    const std::uint64_t start = run_.budget.spent();
    Summary summary{state};
    summary.findings = run_.isolate([&] { summary.outputs = analyseAndLeave(std::move(state)); });
    const Frame done = run_.popFrame();
    run_.addFindings(summary.findings);
    States results = summary.outputs;
    if (run_.isAssisted && run_.budget.spent() - start < minStepsForSummary + 2 * done.touched.size()) {
      run_.summaries.noteCheap(id_);
      return results;
    }
    summary.renamesObjects = done.renamesObjects;
    summary.isLocal =
        run_.traits.isSeparable && !done.renamesObjects && run_.settings.observing == Settings::Observing::Nothing;
    for (const auto& entry : done.touched) summary.footprint.push_back(entry.first);
    for (const ir::Parameter& parameter : function_.parameters) summary.footprint.push_back(parameter.variable);
    if (function_.result) summary.footprint.push_back(*function_.result);
    run_.summaries.add(id_, edge_->site, std::move(summary));
    return results;
  }

  /// Raises the assumed input and output until the body, with its nested calls taken as assumed, bears them out.
  State solveRecursion(State state) {
    Recursion recursion{std::move(state)};
    run_.frame().recursion = &recursion;
    ++run_.outcome.usage.recursions;
    const domain::Thresholds thresholds{-1, 0, 1};
    for (unsigned round = 0;; ++round) {
      State output;
      recursion.nestedInputs = {};
      const Findings findings = run_.isolate([&] { output = joinAll(analyseAndLeave(recursion.input)); });
      if (recursion.nestedInputs.leq(recursion.input) && output.leq(recursion.output)) {
        run_.addFindings(findings);
        return output;
      }
      for (auto [assumed, found] :
           {std::pair(&recursion.input, &recursion.nestedInputs), std::pair(&recursion.output, &output)}) {
        if (found->leq(*assumed)) continue;
        found->join(*assumed);
        if (round < 2)
          *assumed = *found;
        else
          assumed->widen(*found, thresholds);
      }
    }
  }

  void finishInCaller(State& state, std::optional<ir::VariableId> target) {
    Evaluator evaluator(run_, state);
    Operand result;
    if (target) {
      const ir::Type type = *run_.program.variables[*target].type;
      result = function_.result ? evaluator.convert(evaluator.memory.readVariable(*function_.result),
                                                    *run_.program.variables[*function_.result].type, type, 0)
                                : Operand{Value::any(type)};
      result.value.mayBeUninitialised = false;
    }
    if (!setAside_.empty()) result.term = {};
    if (function_.result && !result.term) state.erase(*function_.result);
    for (const auto& [variable, value] : setAside_) evaluator.memory.writeVariable(variable, {value});
    if (target) evaluator.memory.writeVariable(*target, result);
    if (result.term) state.erase(*function_.result);
  }

  Run& run_;
  ir::FunctionId id_;
  const ir::Function& function_;
  Arguments arguments_;
  const ir::Edge* edge_;
  std::map<ir::VariableId, Value> setAside_;
};

Arguments unknownArguments(Run& run, const ir::Function& function) {
  Arguments arguments;
  for (const ir::Parameter& parameter : function.parameters) {
    const ir::Type type = *run.program.variables[parameter.variable].type;
    arguments.push_back({{Value::any(type)}, type});
  }
  return arguments;
}

/// An address that comes from outside may be that of any static variable whose address the program takes.
void exposeStatics(Run& run) {
  if (std::exchange(run.areStaticsExposed, true)) return;
  std::vector<ObjectId> statics;
  for (ir::VariableId id = 0; id < run.program.variables.size(); ++id)
    if (const ir::Variable& variable = run.program.variables[id]; !variable.owner && variable.isAddressTaken)
      statics.push_back(id);
  run.expose(Targets(std::move(statics), 0));
}

/// `function` is null if even the callee is unknown.
void callUnknown(Run& run, const ir::Function* function, const Arguments& arguments,
                 std::optional<ir::VariableId> target, State& state) {
  Memory memory(run, state);
  Targets writable;
  for (std::size_t i = 0; i < arguments.size(); ++i) {
    const Value& value = arguments[i].operand.value;
    const bool isUnknownAddress =
        arguments[i].type.isPointer() && value.targets.has(Targets::Number) && !value.number.is(0);
    if (value.targets.isPlain() && !isUnknownAddress) continue;
    const Targets reached = memory.exposeReachable(value.targets.withFlags(isUnknownAddress ? Targets::Number : 0));
    if (!function || i >= function->parameters.size() || !function->parameters[i].pointsToConst)
      writable = writable.join(reached);
  }
  for (const ObjectId external : run.facts.externals.objects()) run.expose(memory.heldBy(external));
  writable = writable.join(run.facts.externals);
  memory.scramble(writable);
  runCallbacks(run, state, writable);
  if (function && function->neverReturns) return state.setBottom();
  if (!target) return;
  const ir::Type type = *run.program.variables[*target].type;
  if (type.isPointer()) exposeStatics(run);
  memory.writeVariable(*target, {Value::any(type)});
}

/// An argument with a handful of values, such as a mode or a key length, may decide how far the callee's loops go.
/// Where loops are unrolled, it pays to call once for each value.
std::optional<std::size_t> argumentToSplit(Run& run, ir::FunctionId callee, const Arguments& arguments) {
  constexpr int maxValues = 4;
  if (!run.isAssisted || run.budget.spent() >= run.settings.partitioning->unrollingFuel ||
      run.facts.loopHeightOf(callee) == 0 || run.facts.mayRecurse(callee))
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

void callFunction(Run& run, ir::FunctionId callee, Arguments arguments, std::optional<ir::VariableId> target,
                  State state, States& out) {
  const ir::Function& function = run.program.functions[callee];
  run.outcome.calls.emplace(run.edge->site, callee);
  if (function.hasBody) {
    const auto split = argumentToSplit(run, callee, arguments);
    if (!split) return Invocation(run, callee, std::move(arguments)).perform(std::move(state), target, out);
    Operand& operand = arguments[*split].operand;
    const Operand whole = operand;
    const Range& values = whole.value.number;
    for (Integer value = values.low().value(); values.contains(value); value += values.congruence().modulus()) {
      State inCase = state;
      if (whole.term) inCase.numbers.assume(equal(whole.term, value));
      operand = constantOperand(value);
      if (!inCase.isBottom()) Invocation(run, callee, arguments).perform(std::move(inCase), target, out);
    }
    return;
  }
  if (!callModel(run, function.name, arguments, target, state)) {
    run.outcome.unknownFunctions.insert(callee);
    callUnknown(run, &function, arguments, target, state);
  }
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
  if (call.callee->op == ir::Op::Function)
    return callFunction(run, call.callee->id, std::move(arguments), call.result, std::move(state), out);

  const ir::Edge* edge = run.edge;
  const Targets& targets = callee.targets;
  if ((targets.flags() & (Targets::Null | Targets::NearNull | Targets::Number)) != 0)
    run.alarm(edge->site, ir::CheckKind::Null, state, callee);
  if (targets.has(Targets::Number) || targets.has(Targets::Dangling) || !callee.number.is(0))
    run.alarm(edge->site, ir::CheckKind::Bounds, state, callee);
  for (const ObjectId object : targets.objects()) {
    run.edge = edge;
    if (const Objects::Info& info = run.objects[object]; info.kind == Objects::Kind::Function)
      callFunction(run, info.id, arguments, call.result, state, out);
    else
      run.alarm(edge->site, ir::CheckKind::Bounds, state, callee);
  }
  if (!targets.has(Targets::Number) || callee.number.is(0)) return;
  run.edge = edge;
  callUnknown(run, nullptr, arguments, call.result, state);
  if (!state.isBottom()) out.push_back(std::move(state));
}

void runCallbacks(Run& run, State& state, const Targets& writable) {
  std::vector<ir::FunctionId> callbacks;
  for (const ObjectId object : run.consultExposedFunctions())
    if (const ir::FunctionId id = run.objects[object].id; run.program.functions[id].hasBody) callbacks.push_back(id);
  const ir::Edge* edge = run.edge;
  for (unsigned round = 0; !callbacks.empty() && !state.isBottom(); ++round) {
    States results{state};
    for (const ir::FunctionId callback : callbacks) {
      const ir::Function& function = run.program.functions[callback];
      run.outcome.calls.emplace(edge->site, callback);
      Invocation(run, callback, unknownArguments(run, function)).perform(state, std::nullopt, results);
    }
    State next = joinAll(std::move(results));
    Memory(run, next).scramble(writable);
    if (next.leq(state)) return;
    next.join(state);
    if (round == 0)
      state = std::move(next);
    else
      state.widen(next, {});
  }
}

void callEntry(Run& run, State state) {
  const ir::FunctionId entry = run.settings.entry;
  const ir::Function& function = run.program.functions[entry];
  const Arguments arguments = unknownArguments(run, function);
  if (entry != run.program.main) exposeStatics(run);
  States results;
  Invocation(run, entry, arguments).perform(std::move(state), std::nullopt, results);
  if (function.incoming[ir::Function::exit].empty()) return;
  State last = joinAll(std::move(results));
  run.edge = &function.edges[function.incoming[ir::Function::exit].front()];
  run.pushFrame({entry, nullptr});
  runCallbacks(run, last, Targets());
}

} // namespace kildall::analysis
