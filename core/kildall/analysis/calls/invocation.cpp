#include "kildall/analysis/calls/invocation.hpp"

#include "kildall/analysis/calls/cycle.hpp"
#include "kildall/analysis/calls/framing.hpp"
#include "kildall/analysis/calls/suspension.hpp"
#include "kildall/analysis/semantics/addresses.hpp"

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
/// The rarer kinds of call are not inlined, which spares the stack when calls nest deeply.
class Invocation {
public:
  Invocation(Calls& calls, ir::FunctionId callee, Arguments arguments, const TakeResult& take, States& out)
      : calls_(calls), id_(callee), function_(calls.program.functions[callee]), arguments_(std::move(arguments)),
        edge_(calls.stack.edge), take_(take), out_(out) {}

  void perform(State state) {
    if (function_.variadicArguments) packExtraArguments(state);
    if (!calls_.facts.mayRecurse(id_) && !calls_.settings.mergesCalls) return callAfresh(std::move(state));
    const auto& frames = calls_.stack.frames;
    const auto isActive = [&](const Frame& frame) { return frame.function == id_ && !frame.hasReturned; };
    const auto body = std::find_if(frames.rbegin(), frames.rend(), [&](const Frame& frame) {
      return frame.cycle && (calls_.settings.mergesCalls || isOnMyCycle(frame));
    });
    if (body != frames.rend() && !function_.isLibrary && body->cycle->has(id_))
      return callAssumed(static_cast<std::size_t>(frames.rend() - body - 1), std::move(state));
    const auto depth = std::count_if(frames.begin(), frames.end(), isActive);
    if (depth == 0) return callAfresh(std::move(state));
    if (function_.isLibrary) return callAgain(Objects::summaryInstance, std::move(state));
    const std::size_t root =
        std::min(outermostRepeatedFrame(), body == frames.rend() ? frames.size() : body->cycle->root());
    const bool unrolls = body == frames.rend() && calls_.precision.isAssisted && depth < maxUnrolledCalls &&
                         frames.size() < maxUnrolledDepth &&
                         calls_.meter.cost - frames[root].startCost < calls_.settings.partitioning->unrollingSteps;
    if (!unrolls) throw recursionFrom(root);
    callAgain(static_cast<unsigned>(depth), std::move(state));
  }

private:
  bool isOnMyCycle(const Frame& frame) const {
    return calls_.facts.mayRecurse(id_) && !frame.hasReturned &&
           calls_.facts.cycleOf(frame.function) == calls_.facts.cycleOf(id_);
  }

  std::size_t outermostRepeatedFrame() const {
    std::set<ir::FunctionId> above{id_};
    std::size_t outermost = 0;
    for (std::size_t i = calls_.stack.frames.size(); i-- > 0 && isOnMyCycle(calls_.stack.frames[i]);)
      if (const ir::FunctionId function = calls_.stack.frames[i].function;
          !above.insert(function).second && !calls_.program.functions[function].isLibrary)
        outermost = i;
    return outermost;
  }

  Recursion recursionFrom(std::size_t root) const {
    Recursion recursion{root};
    for (std::size_t i = root; i < calls_.stack.frames.size(); ++i)
      recursion.functions.push_back(calls_.stack.frames[i].function);
    return recursion;
  }

  /// Puts them in an object of the caller's, whose address takes their place.
  [[gnu::noinline]] void packExtraArguments(State& state) {
    const std::size_t named = std::min(function_.parameters.size(), arguments_.size());
    Access access(calls_, state);
    Value area = Value::any(calls_.program.pointerType);
    if (edge_) {
      isAreaShared_ = isOnMyCycle(calls_.stack.top());
      const Operand size = constantOperand((arguments_.size() - named) * ir::Function::variadicSlot);
      area = access.allocate(Objects::Kind::Arguments, size, Contents::Fill::Uninitialised, isAreaShared_);
      area_ = area.targets.objects().front();
    }
    for (std::size_t i = named; i < arguments_.size(); ++i)
      access.store({area.targets, Range((i - named) * ir::Function::variadicSlot)}, storedType(arguments_[i].type),
                   arguments_[i].operand);
    arguments_.resize(named);
    arguments_.push_back({{area}, calls_.program.pointerType});
  }

  void bindParameters(State& state) {
    Memory memory(state, calls_.precision);
    for (std::size_t i = 0; i < arguments_.size(); ++i) {
      const bool isArea = function_.variadicArguments && i + 1 == arguments_.size();
      if (!isArea && i >= function_.parameters.size()) break;
      const ir::VariableId parameter = isArea ? *function_.variadicArguments : function_.parameters[i].variable;
      const ir::Type type = *calls_.program.variables[parameter].type;
      memory.writeVariable(parameter,
                           Addresses(calls_, state).convert(arguments_[i].operand, arguments_[i].type, type));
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
      argument.operand.witness = {};
      ++dim;
      addresses.push_back(&argument.operand.value.targets);
    }
    Suspension suspension(calls_, before, instance);
    suspension.hide(functions, state, addresses);
    return suspension;
  }

  /// A call of a function that is not active.
  void callAfresh(State state) {
    for (State& exit : analyseOrReuse(std::move(state))) {
      calls_.stack.edge = edge_;
      if (take_)
        take_(exit, function_.result ? Memory(exit, calls_.precision).readVariable(*function_.result) : Operand());
      if (function_.result) {
        const Journal::Scope ownLocal(calls_.objects.journal);
        exit.erase(*function_.result);
      }
      deliver(std::move(exit));
    }
    calls_.stack.edge = edge_;
  }

  /// A recursive call that is followed.
  [[gnu::noinline]] void callAgain(unsigned instance, State state) {
    const Suspension suspension = suspend({id_}, instance, state);
    Activation activation(calls_, {id_, edge_});
    bindParameters(state);
    States exits = analyseAndLeave(calls_, std::move(state));
    const Footprint footprint = activation.leave();
    for (State& exit : exits) resume(suspension, std::move(exit), footprint);
    calls_.stack.edge = edge_;
  }

  /// A call of a member of the cycle that frame number `body` belongs to, which gives what the cycle assumes.
  [[gnu::noinline]] void callAssumed(std::size_t body, State state) {
    Cycle& cycle = *calls_.stack.frames[body].cycle;
    const std::vector<ir::FunctionId> waiting = recursionFrom(body).functions;
    const auto isAccounted = [&](ir::FunctionId each) {
      return calls_.program.functions[each].isLibrary || cycle.has(each);
    };
    if (!std::all_of(waiting.begin(), waiting.end(), isAccounted)) throw recursionFrom(cycle.root());
    const Suspension suspension = suspend(waiting, Objects::summaryInstance, state);
    Activation activation(calls_, {id_, edge_});
    bindParameters(state);
    activation.leave();
    Findings found;
    found.calls.set(Findings::keyOf(id_, edge_->site), {edge_, std::move(state)});
    calls_.reporter.addFindings(found);
    const Cycle::Effect& effect = cycle.consult(id_);
    calls_.objects.journal.replay(effect.footprint);
    if (!effect.exit.isBottom()) resume(suspension, effect.exit, effect.footprint);
  }

  void resume(const Suspension& suspension, State exit, const Footprint& footprint) {
    calls_.stack.edge = edge_;
    Operand result;
    if (function_.result) {
      const Journal::Scope ownLocal(calls_.objects.journal);
      result.value = Memory(exit, calls_.precision).readVariable(*function_.result).value;
      exit.erase(*function_.result);
    }
    State state = suspension.resume(exit, footprint, result.value.targets);
    if (take_ && !state.isBottom()) take_(state, std::move(result));
    deliver(std::move(state));
  }

  void deliver(State state) {
    if (area_) Access(calls_, state).release({*area_}, isAreaShared_);
    if (!state.isBottom()) out_.push_back(std::move(state));
  }

  /// Follows the body, and starts again with a fixpoint if it turns out to begin a recursion that cannot be unrolled.
  States analyse(State state) {
    const std::size_t root = calls_.stack.frames.size() - 1;
    if (calls_.settings.mergesCalls && !function_.isLibrary) return Cycle(calls_, std::move(state)).solveAll();
    if (!calls_.facts.mayRecurse(id_)) return analyseAndLeave(calls_, std::move(state));
    const bool wasRechecking = calls_.reporter.isRechecking;
    std::vector<ir::FunctionId> members;
    try {
      States exits;
      calls_.reporter.addFindings(calls_.reporter.isolate([&] { exits = analyseAndLeave(calls_, state); }));
      return exits;
    } catch (const Recursion& recursion) {
      if (recursion.root != root) throw;
      members = recursion.functions;
    }
    calls_.reporter.isRechecking = wasRechecking;
    return Cycle(calls_, std::move(state)).solve(members);
  }

  States analyseOrReuse(State state) {
    // Inside a cycle a result rests on what is assumed, and an alarm in the library belongs to one call.
    const bool mayReuse = edge_ && !function_.isLibrary && !calls_.settings.mergesCalls &&
                          !isOnMyCycle(calls_.stack.top()) &&
                          calls_.settings.observing != Settings::Observing::LoopHeads;
    Activation activation(calls_, {id_, edge_});
    bindParameters(state);
    const auto expected = mayReuse ? calls_.settings.frames.find(id_) : calls_.settings.frames.end();
    if (expected == calls_.settings.frames.end()) return finish(activation, std::move(state), mayReuse, false).first;
    const Framing framing(calls_, id_, expected->second, state);
    auto [exits, footprint] = finish(activation, std::move(state), true, true);
    for (State& exit : exits) exit = framing.restore(std::move(exit), footprint);
    std::erase_if(exits, [](const State& exit) { return exit.isBottom(); });
    return std::move(exits);
  }

  /// The states at the exit of the call that has begun, and its footprint.
  std::pair<States, Footprint> finish(Activation& activation, State state, bool mayReuse, bool isFramed) {
    if (state.isBottom()) return {};
    if (const Summary* known = mayReuse ? calls_.summaries.find(id_, edge_->site, state) : nullptr) {
      activation.leave();
      return {reuse(*known, state), isFramed ? known->footprint : Footprint()};
    }
    if (!mayReuse || (!isFramed && calls_.summaries.isTooCheap(id_))) {
      States exits = analyse(std::move(state));
      return {std::move(exits), activation.leave()};
    }
    const std::uint64_t start = calls_.meter.spent();
    Summary summary{state};
    summary.isFramed = isFramed;
    summary.findings = calls_.reporter.isolate([&] { summary.outputs = analyse(std::move(state)); });
    summary.cost = calls_.meter.cost - calls_.stack.top().startCost;
    summary.footprint = activation.leave();
    calls_.reporter.addFindings(summary.findings);
    std::pair result(summary.outputs, summary.footprint);
    if (calls_.precision.isAssisted && calls_.meter.spent() - start < minStepsForSummary + 2 * summary.footprint.size())
      calls_.summaries.noteCheap(id_);
    else
      keep(std::move(summary));
    return result;
  }

  States reuse(const Summary& summary, const State& state) {
    calls_.objects.journal.replay(summary.footprint);
    calls_.objects.unsharedWork += 4 * summary.footprint.size();
    calls_.meter.cost += summary.cost;
    calls_.reporter.lastStop = summary.lastStop;
    calls_.reporter.addFindings(summary.findings);
    ++calls_.reporter.outcome.usage.reusedSummaries;
    return summary.apply(state);
  }

  void keep(Summary summary) {
    summary.lastStop = calls_.reporter.lastStop;
    // Renaming reaches every pointer of the state.
    summary.isLocal = (summary.isFramed || calls_.settings.top.traits().isSeparable) &&
                      calls_.settings.observing == Settings::Observing::Nothing &&
                      std::none_of(summary.footprint.begin(), summary.footprint.end(),
                                   [](const Use& use) { return use.has(Use::Aged); });
    for (const Use& use : summary.footprint) summary.objects.push_back(use.object);
    for (const ir::Parameter& parameter : function_.parameters) summary.objects.push_back(parameter.variable);
    for (const auto& variable : {function_.result, function_.variadicArguments})
      if (variable) summary.objects.push_back(*variable);
    calls_.summaries.add(id_, edge_->site, std::move(summary));
  }

  Calls& calls_;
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

void invoke(Calls& calls, ir::FunctionId callee, Arguments arguments, State state, const TakeResult& take,
            States& out) {
  Invocation(calls, callee, std::move(arguments), take, out).perform(std::move(state));
}

} // namespace kildall::analysis
