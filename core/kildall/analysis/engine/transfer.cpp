#include "kildall/analysis/engine/transfer.hpp"

#include "kildall/analysis/engine/calls.hpp"
#include "kildall/analysis/engine/outside.hpp"
#include "kildall/analysis/engine/products.hpp"

namespace kildall::analysis {
namespace {

/// What each operation other than a call does to one state.
class Transfer {
public:
  Transfer(Run& run, const ir::Edge& edge, State& state, const Choices* choices)
      : run_(run), edge_(edge), state_(state), choices_(choices), evaluator_(run, state, choices) {}

  void operator()(const ir::Skip&) {}
  void operator()(const ir::Call&) {}
  void operator()(const ir::Print& print) { evaluator_.evaluate(*print.value); }
  void operator()(const ir::Assume& assume) { evaluator_.assume(*assume.condition, assume.holds); }

  void operator()(const ir::Assign& assign) {
    Operand value = evaluator_.evaluate(*assign.value);
    const ir::Expression& target = *assign.target;
    if (target.op == ir::Op::Variable) return memory().writeVariable(target.id, std::move(value));
    const ir::Type type = storedType(target.type);
    const Location location = locate(*target.left, type.size(), Memory::Access::Write, target.site);
    if (!target.value.isZero()) {
      // The other fields of a bit-field's unit stay as uninitialised as they were.
      const std::uint64_t others =
          type.size() > 8 ? Value::allBits : ~target.value.lowBits() & Value::allBits >> (64 - 8 * type.size());
      value.value.unsetBits = memory().load(location, type).value.unsetBits & others;
    }
    memory().store(location, type, std::move(value));
  }

  void operator()(const ir::Input& input) {
    memory().writeVariable(input.target, {Value::any(*run_.program.variables[input.target].type)});
  }

  void operator()(const ir::Assert& check) {
    if (run_.wants(ir::CheckKind::Assert)) {
      State failing = state_;
      Evaluator(run_, failing, choices_).assume(*check.condition, false);
      run_.alarm(edge_.site, ir::CheckKind::Assert, failing);
      run_.fault.reset();
    }
    evaluator_.assume(*check.condition, true);
    if (state_.isBottom() && !run_.fault) run_.noteFault(edge_.site, ir::CheckKind::Assert);
  }

  void operator()(const ir::Declare& declare) {
    state_.erase(declare.variable);
    forgetProducts(state_.numbers, declare.variable, run_.settings.multiplied);
  }

  void operator()(const ir::Release& release) { memory().release({release.variable}, false); }

  void operator()(const ir::Copy& copy) {
    const Location destination = locate(*copy.destination, copy.size, Memory::Access::Write, edge_.site);
    memory().copy(destination, locate(*copy.source, copy.size, Memory::Access::Read, edge_.site), Range(copy.size));
  }

  void operator()(const ir::Clear& clear) {
    memory().fill(locate(*clear.destination, clear.size, Memory::Access::Write, edge_.site), Value::zero(byteType),
                  Range(clear.size));
  }

  void operator()(const ir::Allocate& allocate) {
    const Operand size = evaluator_.evaluate(*allocate.size);
    if (state_.isBottom()) return;
    memory().writeVariable(allocate.target,
                           {allocate.onStack ? memory().allocateOnStack(size)
                                             : memory().allocate(Objects::Kind::Heap, size, Contents::Fill::Zero)});
  }

  void operator()(const ir::Deallocate& deallocate) {
    const Targets array = evaluator_.evaluate(*deallocate.array).value.targets;
    memory().release({array.objects().begin(), array.objects().end()}, true);
  }

  void operator()(const ir::Halt& halt) {
    evaluator_.evaluate(*halt.status);
    if (state_.isBottom()) return;
    runExitHandlers(run_, state_);
    run_.fault.reset();
    state_.setBottom();
  }

  void operator()(const ir::AliasQuery& query) {
    const Operand left = evaluator_.evaluate(*query.left);
    const Operand right = evaluator_.evaluate(*query.right);
    if (state_.isBottom()) return;
    const Targets& a = left.value.targets;
    const Targets& b = right.value.targets;
    const auto mayHide = [&](const Value& unknown, const Value& other) {
      return unknown.targets.has(Targets::Number) && !unknown.number.is(0) &&
             ((other.targets.has(Targets::Number) && !other.number.is(0) &&
               (!run_.program.pointerType.isUnbounded() || !run_.consultExposed().isEmpty())) ||
              other.targets.has(Targets::Dangling) || other.targets.sharesObjectWith(run_.consultExposed()));
    };
    const bool mayMeet = memory().mayShareStorage(a, b) ||
                         ((a.sharesObjectWith(b) || (a.has(Targets::Dangling) && b.has(Targets::Dangling))) &&
                          state_.numbers.admits(equal(left.asTerm(), right.asTerm())));
    const bool mustMeet = run_.objects.shareBase(a, b) && state_.numbers.entails(equal(left.asTerm(), right.asTerm()));
    Findings found;
    found.aliases.set(edge_.site, static_cast<std::uint8_t>(
                                      (mayMeet || mayHide(left.value, right.value) || mayHide(right.value, left.value)
                                           ? Findings::MayBeEqual
                                           : 0) |
                                      (mustMeet ? 0 : Findings::MayDiffer)));
    run_.addFindings(found);
  }

private:
  Memory& memory() { return evaluator_.memory; }
  Location locate(const ir::Expression& address, std::uint64_t size, Memory::Access access, ir::SiteId site) {
    return evaluator_.locate(address, constantOperand(size), access, site);
  }

  Run& run_;
  const ir::Edge& edge_;
  State& state_;
  const Choices* choices_;
  Evaluator evaluator_;
};

void followOnce(Run& run, const ir::Edge& edge, State state, const Choices* choices, States& out) {
  run.edge = &edge;
  run.fault.reset();
  run.spend();
  if (const auto* call = std::get_if<ir::Call>(&edge.operation)) return followCall(run, *call, std::move(state), out);
  std::visit(Transfer(run, edge, state, choices), edge.operation);
  if (!state.isBottom()) out.push_back(std::move(state));
}

void followByCases(Run& run, const ir::Edge& edge, const State& state, const Choices& choices, States& out) {
  try {
    followOnce(run, edge, state, &choices, out);
  } catch (const Choices::Request& request) {
    ++run.outcome.usage.splits;
    for (unsigned choice = 0; choice < request.count; ++choice) {
      Choices more = choices;
      more.taken.emplace_back(request, choice);
      followByCases(run, edge, state, more, out);
    }
  }
}

/// No state came out of the edge, which may be the doing of a fault on it or in the call that it makes.
void noteStop(Run& run, const ir::Edge& edge, bool isCall) {
  const bool isOwn = run.fault && run.fault->edge == &edge;
  const std::optional<Fault> cause = isOwn || !isCall ? run.fault : run.lastStop;
  if (cause) run.outcome.stops.try_emplace(edge.site, *cause);
  run.lastStop = cause && run.facts.leadsToExit(run.frame().function, edge.to) ? cause : std::nullopt;
}

} // namespace

void followEdge(Run& run, ir::EdgeId edge, State state, States& out) {
  const ir::FunctionId function = run.frame().function;
  const ir::Edge& followed = run.program.functions[function].edges[edge];
  const std::size_t first = out.size();
  const std::optional<Fault> earlierStop = std::exchange(run.lastStop, std::nullopt);
  if (run.isAssisted && run.settings.partitioning->splitsInExpressions)
    followByCases(run, followed, state, {}, out);
  else
    followOnce(run, followed, std::move(state), nullptr, out);
  if (out.size() == first) noteStop(run, followed, std::holds_alternative<ir::Call>(followed.operation));
  if (out.size() > first || !run.lastStop) run.lastStop = earlierStop;
  if (!run.dropsDeadVariables) return;
  for (const ir::VariableId dead : run.facts.livenessOf(function).dyingOn(edge))
    for (std::size_t i = first; i < out.size() && !domain::contains(run.settings.multiplied, dead); ++i)
      out[i].erase(dead);
}

} // namespace kildall::analysis
