// The body of the function that a frame is for.
#include "kildall/analysis/calls/body.hpp"

#include "kildall/analysis/calls/outside.hpp"
#include "kildall/analysis/iteration/procedure.hpp"
#include "kildall/analysis/semantics/access.hpp"
#include "kildall/analysis/semantics/nodes.hpp"
#include "kildall/analysis/semantics/transfer.hpp"

namespace kildall::analysis {
namespace {

/// The structural iterator solves an inner loop in each pass of the loop around it, which is exponential in the
/// nesting.
constexpr std::uint32_t maxStructuralHeight = 6;

/// A cheaper call is not worth the relations that framing it may lose.
constexpr std::uint64_t minCostToFrame = 150;

/// No state came out of the edge, which may be the doing of a fault on it or in the call that it makes.
void noteStop(Calls& calls, const ir::Edge& edge) {
  Reporter& reporter = calls.reporter;
  const bool isOwn =
      !std::holds_alternative<ir::Call>(edge.operation) || (reporter.fault && reporter.fault->edge == &edge);
  const std::optional<Fault> cause = isOwn ? reporter.fault : reporter.lastStop;
  if (cause) reporter.outcome.stops.try_emplace(edge.site, *cause);
  reporter.lastStop = cause && calls.facts.of(calls.stack.top().function).leadsToExit(edge.to) ? cause : std::nullopt;
}

void spendOn(Calls& calls, const ir::Edge& edge) {
  try {
    calls.meter.spend();
  } catch (const BudgetExhausted& exhausted) {
    const std::string file = calls.program.sources.describe(edge.place).file;
    throw BudgetExhausted(exhausted.source, std::string(exhausted.what()) + " in '" +
                                                calls.program.functions[calls.stack.top().function].name + "', at " +
                                                file + ":" + std::to_string(edge.place.line));
  }
}

void halt(Calls& calls, State state) {
  States ending;
  transfer(calls, std::move(state), ending);
  for (State& last : ending) runExitHandlers(calls, last);
  if (!ending.empty()) calls.reporter.fault.reset();
}

void perform(Calls& calls, const ir::Edge& edge, State state, States& out) {
  calls.stack.edge = &edge;
  spendOn(calls, edge);
  calls.reporter.fault.reset();
  if (const auto* call = std::get_if<ir::Call>(&edge.operation))
    followCall(calls, *call, std::move(state), out);
  else if (std::holds_alternative<ir::Halt>(edge.operation))
    halt(calls, std::move(state));
  else
    transfer(calls, std::move(state), out);
}

bool dropsDeadVariables(const Calls& calls) {
  const Settings& settings = calls.settings;
  return settings.partitioning && (calls.precision.isRelational || settings.partitioning->width > 1) &&
         settings.observing != Settings::Observing::AllPoints && !settings.trace;
}

const memory::Selectors& selectorsIn(Calls& calls, ir::FunctionId function) {
  const auto [entry, isNew] = calls.selectors.try_emplace(calls.settings.selectors.empty() ? 0 : function);
  for (std::size_t i = 0; isNew && i < calls.settings.selectors.size(); ++i)
    if (const memory::Selector& selector = calls.settings.selectors[i];
        !calls.objects.isScalarVariable(selector.object) ||
        calls.program.variables[selector.object].owner.value_or(function) == function)
      entry->second.push_back(selector);
  return entry->second;
}

} // namespace

Activation::Activation(Calls& calls, Frame frame) : calls_(calls) {
  std::deque<Frame>& frames = calls.stack.frames;
  if (frames.size() >= maxCallDepth)
    calls.program.sources.fail(
        frame.callEdge ? frame.callEdge->place : calls.program.functions[frame.function].place,
        "calls nest more than " + std::to_string(maxCallDepth) + " deep here, which is the limit", ErrorKind::Limit);
  if (calls.settings.observing == Settings::Observing::LoopHeads && !frames.empty() && frame.callEdge) {
    auto& contexts = calls.reporter.outcome.contexts;
    const auto next = static_cast<std::uint32_t>(contexts.size() + 1);
    frame.context = contexts.try_emplace({frames.back().context, frame.callEdge->site}, next).first->second;
  }
  frame.startCost = calls.meter.cost;
  frame.mayRecurse = calls.facts.mayRecurse(frame.function);
  frames.push_back(std::move(frame));
  scope_.emplace(calls.objects.journal);
}

Activation::~Activation() {
  if (scope_) calls_.stack.frames.pop_back();
}

Footprint Activation::leave() {
  Footprint footprint = calls_.objects.journal.footprint();
  const std::vector<ir::Variable>& variables = calls_.program.variables;
  const ir::FunctionId function = calls_.stack.top().function;
  // Code outside may write to an exposed local between calls, and the next call ends that too.
  const auto outlives = [&](ObjectId local) {
    return !calls_.stack.top().mayRecurse && !calls_.settings.mergesCalls && calls_.exposure.all().contains(local);
  };
  std::erase_if(footprint, [&](const Use& use) {
    return use.object < variables.size() && variables[use.object].owner == function && !outlives(use.object);
  });
  if (calls_.settings.recordsAccesses && calls_.meter.cost - calls_.stack.top().startCost >= minCostToFrame)
    include(calls_.reporter.outcome.footprints[function], footprint);
  scope_.reset();
  calls_.stack.frames.pop_back();
  calls_.objects.journal.replay(footprint);
  return footprint;
}

void followEdge(Calls& calls, ir::EdgeId edge, State state, States& out) {
  const ir::FunctionId function = calls.stack.top().function;
  const ir::Edge& followed = calls.program.functions[function].edges[edge];
  const std::size_t first = out.size();
  Reporter& reporter = calls.reporter;
  const std::optional<Fault> earlierStop = std::exchange(reporter.lastStop, std::nullopt);
  calls.stack.edge = &followed;
  if (hasNodes(calls))
    for (State& unfolded : unfoldForEdge(calls, std::move(state))) perform(calls, followed, std::move(unfolded), out);
  else
    perform(calls, followed, std::move(state), out);
  if (out.size() == first) noteStop(calls, followed);
  if (out.size() > first || !reporter.lastStop) reporter.lastStop = earlierStop;
  if (dropsDeadVariables(calls))
    for (const ir::VariableId dead : calls.facts.of(function).liveness().dyingOn(edge))
      for (std::size_t i = first; i < out.size() && !domain::contains(calls.settings.multiplied, dead); ++i)
        out[i].erase(dead);
  for (std::size_t i = first; i < out.size() && hasNodes(calls); ++i) foldAfterEdge(calls, followed, out[i]);
}

States analyseAndLeave(Calls& calls, State entry) {
  if (entry.isBottom()) return {};
  const ir::FunctionId id = calls.stack.top().function;
  const Procedure procedure{
      id,
      calls.facts.of(id),
      calls.settings,
      selectorsIn(calls, id),
      calls.reporter,
      calls.meter,
      [&](ir::EdgeId edge, State state, States& out) { followEdge(calls, edge, std::move(state), out); },
      [&] { return calls.exposure.isStale(); }};
  const bool isStructural = calls.settings.partitioning && procedure.facts.loopHeight <= maxStructuralHeight;
  States exits =
      isStructural ? iterateStructurally(procedure, std::move(entry)) : solveEquations(procedure, std::move(entry));

  const ir::Function& function = procedure.facts.function;
  std::vector<ObjectId> ending = calls.stack.top().stackObjects;
  for (const ir::VariableId local : function.locals)
    if (calls.program.variables[local].isAddressTaken && local != function.result) ending.push_back(local);
  for (State& exit : exits) {
    Access(calls, exit).release(ending, calls.stack.top().mayRecurse);
    for (const ir::VariableId local : function.locals)
      if (local != function.result) exit.erase(local);
  }
  calls.objects.work += function.locals.size();
  return exits;
}

} // namespace kildall::analysis
