#include "kildall/analysis/engine/invocation.hpp"

#include "kildall/analysis/engine/cycle.hpp"
#include "kildall/analysis/engine/suspension.hpp"

#include <algorithm>

namespace kildall::analysis {
namespace {

/// Looking a summary up costs about as much as a call this short.
constexpr std::uint64_t minStepsForSummary = 64;
/// Recursion is unrolled for this many calls of one function, and only while the stack has room for ordinary calls.
constexpr std::ptrdiff_t maxUnrolledCalls = 64;
constexpr std::size_t maxUnrolledDepth = maxCallDepth / 2;
constexpr domain::Dim firstArgumentDim = (1U << 29) + (1U << 21);

/// One call of a function that has a body. The callee works on the caller's own state, so relations pass through it.
class Invocation {
public:
  Invocation(Run& run, ir::FunctionId callee, Arguments arguments, const TakeResult& take, States& out)
      : run_(run), id_(callee), function_(run.program.functions[callee]), arguments_(std::move(arguments)),
        edge_(run.edge), take_(take), out_(out) {}

  void perform(State state) {
    if (function_.variadicArguments) packExtraArguments(state);
    if (!run_.facts.mayRecurse(id_) && !run_.settings.mergesCalls) return callAfresh(std::move(state));
    const auto& frames = run_.frames;
    const auto isActive = [&](const Frame& frame) { return frame.function == id_ && !frame.hasReturned; };
    const auto body = std::find_if(frames.rbegin(), frames.rend(), [&](const Frame& frame) {
      return frame.cycle && (run_.settings.mergesCalls || isOnMyCycle(frame));
    });
    if (body != frames.rend() && !function_.isLibrary && body->cycle->has(id_))
      return callAssumed(static_cast<std::size_t>(frames.rend() - body - 1), std::move(state));
    const auto depth = std::count_if(frames.begin(), frames.end(), isActive);
    if (depth == 0) return callAfresh(std::move(state));
    if (function_.isLibrary) return callAgain(Objects::summaryInstance, std::move(state));
    const std::size_t root =
        std::min(outermostRepeatedFrame(), body == frames.rend() ? frames.size() : body->cycle->root());
    const bool unrolls = body == frames.rend() && run_.isAssisted && depth < maxUnrolledCalls &&
                         frames.size() < maxUnrolledDepth &&
                         run_.cost - frames[root].startCost < run_.settings.partitioning->unrollingSteps;
    if (!unrolls) throw recursionFrom(root);
    callAgain(static_cast<unsigned>(depth), std::move(state));
  }

private:
  bool isOnMyCycle(const Frame& frame) const {
    return run_.facts.mayRecurse(id_) && !frame.hasReturned &&
           run_.facts.cycleOf(frame.function) == run_.facts.cycleOf(id_);
  }

  std::size_t outermostRepeatedFrame() const {
    std::set<ir::FunctionId> above{id_};
    std::size_t outermost = 0;
    for (std::size_t i = run_.frames.size(); i-- > 0 && isOnMyCycle(run_.frames[i]);)
      if (const ir::FunctionId function = run_.frames[i].function;
          !above.insert(function).second && !run_.program.functions[function].isLibrary)
        outermost = i;
    return outermost;
  }

  Recursion recursionFrom(std::size_t root) const {
    Recursion recursion{root};
    for (std::size_t i = root; i < run_.frames.size(); ++i) recursion.functions.push_back(run_.frames[i].function);
    return recursion;
  }

  /// Puts them in an object of the caller's, whose address takes their place.
  void packExtraArguments(State& state) {
    const std::size_t named = std::min(function_.parameters.size(), arguments_.size());
    Memory memory(run_, state);
    Value area = Value::any(run_.program.pointerType);
    if (edge_) {
      isAreaShared_ = isOnMyCycle(run_.frame());
      const Operand size = constantOperand((arguments_.size() - named) * ir::Function::variadicSlot);
      area = memory.allocate(Objects::Kind::Arguments, size, Contents::Fill::Uninitialised, isAreaShared_);
      area_ = area.targets.objects().front();
    }
    for (std::size_t i = named; i < arguments_.size(); ++i)
      memory.store({area.targets, Range((i - named) * ir::Function::variadicSlot)}, storedType(arguments_[i].type),
                   arguments_[i].operand);
    arguments_.resize(named);
    arguments_.push_back({{area}, run_.program.pointerType});
  }

  void bindParameters(State& state) {
    Evaluator evaluator(run_, state);
    for (std::size_t i = 0; i < arguments_.size(); ++i) {
      const bool isArea = function_.variadicArguments && i + 1 == arguments_.size();
      if (!isArea && i >= function_.parameters.size()) break;
      const ir::VariableId parameter = isArea ? *function_.variadicArguments : function_.parameters[i].variable;
      const ir::Type type = *run_.program.variables[parameter].type;
      evaluator.memory.writeVariable(parameter, evaluator.convert(arguments_[i].operand, arguments_[i].type, type, 0));
    }
    for (std::size_t i = 0; areArgumentsCopied_ && i < arguments_.size(); ++i)
      state.numbers.forget(firstArgumentDim + static_cast<domain::Dim>(i));
  }

  /// The arguments' terms may mention locals that are about to be hidden, so they get variables of their own.
  Suspension suspend(const std::vector<ir::FunctionId>& functions, unsigned instance, State& state) {
    const State before = state;
    areArgumentsCopied_ = true;
    domain::Dim dim = firstArgumentDim;
    std::vector<Targets*> addresses;
    for (Argument& argument : arguments_) {
      if (Term& term = argument.operand.term) {
        state.numbers.assign(dim, term);
        term = Term::variable(dim);
      }
      ++dim;
      addresses.push_back(&argument.operand.value.targets);
    }
    Suspension suspension(run_, before, instance);
    suspension.hide(functions, state, addresses);
    return suspension;
  }

  /// A call of a function that is not active.
  void callAfresh(State state) {
    for (State& exit : analyseOrReuse(std::move(state))) {
      run_.edge = edge_;
      if (take_) take_(exit, function_.result ? Memory(run_, exit).readVariable(*function_.result) : Operand());
      if (function_.result) {
        const Journal::Scope ownLocal(run_.journal());
        exit.erase(*function_.result);
      }
      deliver(std::move(exit));
    }
    run_.edge = edge_;
  }

  /// A recursive call that is followed.
  void callAgain(unsigned instance, State state) {
    const Suspension suspension = suspend({id_}, instance, state);
    Activation activation(run_, {id_, edge_});
    bindParameters(state);
    States exits = analyseAndLeave(run_, std::move(state));
    const Footprint footprint = activation.leave();
    for (State& exit : exits) resume(suspension, std::move(exit), footprint);
    run_.edge = edge_;
  }

  /// A call of a member of the cycle that frame number `body` belongs to, which gives what the cycle assumes.
  void callAssumed(std::size_t body, State state) {
    Cycle& cycle = *run_.frames[body].cycle;
    const std::vector<ir::FunctionId> waiting = recursionFrom(body).functions;
    const auto isAccounted = [&](ir::FunctionId each) {
      return run_.program.functions[each].isLibrary || cycle.has(each);
    };
    if (!std::all_of(waiting.begin(), waiting.end(), isAccounted)) throw recursionFrom(cycle.root());
    const Suspension suspension = suspend(waiting, Objects::summaryInstance, state);
    Activation activation(run_, {id_, edge_});
    bindParameters(state);
    activation.leave();
    Findings found;
    found.calls.set(Findings::keyOf(id_, edge_->site), {edge_, std::move(state)});
    run_.addFindings(found);
    const Cycle::Effect& effect = cycle.consult(id_);
    run_.journal().replay(effect.footprint);
    if (!effect.exit.isBottom()) resume(suspension, effect.exit, effect.footprint);
  }

  void resume(const Suspension& suspension, State exit, const Footprint& footprint) {
    run_.edge = edge_;
    Operand result;
    if (function_.result) {
      const Journal::Scope ownLocal(run_.journal());
      result.value = Memory(run_, exit).readVariable(*function_.result).value;
      exit.erase(*function_.result);
    }
    State state = suspension.resume(exit, footprint, result.value.targets);
    if (take_ && !state.isBottom()) take_(state, std::move(result));
    deliver(std::move(state));
  }

  void deliver(State state) {
    if (area_) Memory(run_, state).release({*area_}, isAreaShared_);
    if (!state.isBottom()) out_.push_back(std::move(state));
  }

  /// Follows the body, and starts again with a fixpoint if it turns out to begin a recursion that cannot be unrolled.
  States analyse(State state) {
    const std::size_t root = run_.frames.size() - 1;
    if (run_.settings.mergesCalls && !function_.isLibrary) return Cycle(run_, std::move(state)).solveAll();
    if (!run_.facts.mayRecurse(id_)) return analyseAndLeave(run_, std::move(state));
    const bool wasRechecking = run_.isRechecking;
    std::vector<ir::FunctionId> members;
    try {
      States exits;
      run_.addFindings(run_.isolate([&] { exits = analyseAndLeave(run_, state); }));
      return exits;
    } catch (const Recursion& recursion) {
      if (recursion.root != root) throw;
      members = recursion.functions;
    }
    run_.isRechecking = wasRechecking;
    return Cycle(run_, std::move(state)).solve(members);
  }

  States analyseOrReuse(State state) {
    // Inside a cycle a result rests on what is assumed, and an alarm in the library belongs to one call.
    const bool mayReuse = edge_ && !function_.isLibrary && !run_.settings.mergesCalls && !isOnMyCycle(run_.frame()) &&
                          run_.settings.observing != Settings::Observing::LoopHeads;
    Activation activation(run_, {id_, edge_});
    bindParameters(state);
    if (const Summary* known = mayReuse ? run_.summaries.find(id_, edge_->site, state) : nullptr) {
      activation.leave();
      return reuse(*known, state);
    }
    if (!mayReuse || run_.summaries.isTooCheap(id_)) {
      States exits = analyse(std::move(state));
      activation.leave();
      return exits;
    }
    const std::uint64_t start = run_.budget.spent();
    Summary summary{state};
    summary.findings = run_.isolate([&] { summary.outputs = analyse(std::move(state)); });
    summary.cost = run_.cost - run_.frame().startCost;
    summary.footprint = activation.leave();
    run_.addFindings(summary.findings);
    States exits = summary.outputs;
    if (run_.isAssisted && run_.budget.spent() - start < minStepsForSummary + 2 * summary.footprint.size())
      run_.summaries.noteCheap(id_);
    else
      keep(std::move(summary));
    return exits;
  }

  States reuse(const Summary& summary, const State& state) {
    run_.journal().replay(summary.footprint);
    run_.objects.unsharedWork += 4 * summary.footprint.size();
    run_.cost += summary.cost;
    run_.lastStop = summary.lastStop;
    run_.addFindings(summary.findings);
    ++run_.outcome.usage.reusedSummaries;
    return summary.apply(state);
  }

  void keep(Summary summary) {
    summary.lastStop = run_.lastStop;
    // Renaming reaches every pointer of the state.
    summary.isLocal = run_.traits.isSeparable && run_.settings.observing == Settings::Observing::Nothing &&
                      std::none_of(summary.footprint.begin(), summary.footprint.end(),
                                   [](const Use& use) { return use.has(Use::Aged); });
    for (const Use& use : summary.footprint) summary.objects.push_back(use.object);
    for (const ir::Parameter& parameter : function_.parameters) summary.objects.push_back(parameter.variable);
    for (const auto& variable : {function_.result, function_.variadicArguments})
      if (variable) summary.objects.push_back(*variable);
    run_.summaries.add(id_, edge_->site, std::move(summary));
  }

  Run& run_;
  ir::FunctionId id_;
  const ir::Function& function_;
  Arguments arguments_;
  const ir::Edge* edge_;
  const TakeResult& take_;
  States& out_;
  std::optional<ObjectId> area_; // of the extra arguments
  bool isAreaShared_ = false;
  bool areArgumentsCopied_ = false;
};

} // namespace

void invoke(Run& run, ir::FunctionId callee, Arguments arguments, State state, const TakeResult& take, States& out) {
  Invocation(run, callee, std::move(arguments), take, out).perform(std::move(state));
}

States analyseAndLeave(Run& run, State entry) {
  const ir::Function& function = run.program.functions[run.frame().function];
  States exits = analyseBody(run, std::move(entry));
  std::vector<ObjectId> ending = run.frame().stackObjects;
  for (const ir::VariableId local : function.locals)
    if (run.program.variables[local].isAddressTaken && local != function.result) ending.push_back(local);
  for (State& exit : exits) {
    Memory(run, exit).release(ending, run.facts.mayRecurse(run.frame().function));
    for (const ir::VariableId local : function.locals)
      if (local != function.result) exit.erase(local);
  }
  run.cellsVisited += function.locals.size();
  return exits;
}

} // namespace kildall::analysis
