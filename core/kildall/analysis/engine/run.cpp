#include "kildall/analysis/engine/run.hpp"

#include <algorithm>

namespace kildall::analysis {

Run::Run(ProgramFacts& facts, const Settings& settings, Budget& budget, Targets exposed)
    : facts(facts), program(facts.program), objects(facts.objects), settings(settings), budget(budget),
      traits(settings.top.traits()), isAssisted(settings.partitioning.has_value()),
      dropsDeadVariables(settings.observing != Settings::Observing::AllPoints && !settings.trace && isAssisted &&
                         (traits.isRelational || settings.partitioning->width > 1)) {
  outcome.isReached.resize(program.siteCount);
  outcome.exposed = std::move(exposed);
}

Activation::Activation(Run& run, Frame frame) : run_(run) {
  if (run.frames.size() >= maxCallDepth)
    run.program.sources.fail(frame.callEdge ? frame.callEdge->place : run.program.functions[frame.function].place,
                             "calls nest more than " + std::to_string(maxCallDepth) + " deep here, which is the limit",
                             ErrorKind::Limit);
  if (run.settings.observing == Settings::Observing::LoopHeads && !run.frames.empty() && frame.callEdge) {
    auto& contexts = run.outcome.contexts;
    const auto next = static_cast<std::uint32_t>(contexts.size() + 1);
    frame.context = contexts.try_emplace({run.frame().context, frame.callEdge->site}, next).first->second;
  }
  frame.startCost = run.cost;
  run.frames.push_back(std::move(frame));
  scope_.emplace(run.journal());
}

Activation::~Activation() {
  if (scope_) run_.frames.pop_back();
}

Footprint Activation::leave() {
  Footprint footprint = run_.journal().footprint();
  const std::vector<ir::Variable>& variables = run_.program.variables;
  const ir::FunctionId function = run_.frame().function;
  std::erase_if(footprint, [&](const Use& use) {
    return use.object < variables.size() && variables[use.object].owner == function;
  });
  scope_.reset();
  run_.frames.pop_back();
  run_.journal().replay(footprint);
  return footprint;
}

std::pair<Fault, std::size_t> Run::faultAt(ir::SiteId site, ir::CheckKind kind) const {
  // What fails inside the library is the fault of the user's call.
  std::size_t depth = frames.size();
  const ir::Edge* at = edge;
  for (; depth > 1 && program.functions[frames[depth - 1].function].isLibrary; --depth) {
    at = frames[depth - 1].callEdge;
    site = at->site;
  }
  return {{site, kind, frames[depth - 1].function, at}, depth};
}

void Run::alarm(ir::SiteId site, ir::CheckKind kind, const State& state, const Value& offender,
                std::optional<ObjectId> object) {
  if (state.isBottom()) return;
  const auto [check, depth] = faultAt(site, kind);
  if (kind != ir::CheckKind::Uninit && kind != ir::CheckKind::Shift) fault = check;
  const std::uint64_t key = Findings::keyOf(check.site, kind);
  if (!wants(kind) || findings().alarms.find(key)) return;
  Alarm alarm{state, offender, object, check.function, check.edge};
  for (std::size_t i = 0; i < depth; ++i)
    if (frames[i].callEdge) alarm.calls.emplace_back(frames[i].callEdge, frames[i].function);
  findings().alarms.set(key, std::make_shared<const Alarm>(std::move(alarm)));
}

std::size_t Run::observedWidth() const {
  if (settings.observing == Settings::Observing::LoopHeads) return 0;
  return settings.partitioning ? std::max(settings.partitioning->width, settings.partitioning->maxParts) : 1;
}

void Run::observe(ir::PointId point, const State& state) {
  if (settings.observing == Settings::Observing::AllPoints)
    findings().observe(Findings::keyOf(frame().function, point), state, observedWidth());
  else if (settings.observing == Settings::Observing::LoopHeads && facts.graphOf(frame().function).order.isHead(point))
    findings().observe(Findings::keyOf(frame().context, point), state, 0);
}

void Run::expose(const Targets& targets) {
  if (targets.withFlags(0).leq(outcome.exposed)) return;
  for (const ObjectId object : targets.objects())
    if (!outcome.exposed.contains(object))
      isExposedStale = isExposedStale || wasExposedConsulted_ ||
                       (wereFunctionsConsulted_ && objects[object].kind == Objects::Kind::Function);
  outcome.exposed = outcome.exposed.join(targets.withFlags(0));
  // An address of unknown origin is not renamed when its object is.
  for (const ObjectId object : targets.objects())
    if (const Objects::Info& info = objects[object]; info.kind == Objects::Kind::Instance)
      expose(objects[info.id].pointer);
    else if (info.kind >= Objects::Kind::Heap && !info.isSummary)
      expose(objects[object + 1].pointer);
}

std::vector<ObjectId> Run::consultExposedFunctions() {
  wereFunctionsConsulted_ = true;
  const auto all = outcome.exposed.objects();
  const ObjectId end = objects.ofFunction(static_cast<ir::FunctionId>(program.functions.size()));
  return {std::lower_bound(all.begin(), all.end(), objects.ofFunction(0)),
          std::lower_bound(all.begin(), all.end(), end)};
}

const Targets& Run::consultExposed() {
  wasExposedConsulted_ = true;
  return outcome.exposed;
}

} // namespace kildall::analysis
