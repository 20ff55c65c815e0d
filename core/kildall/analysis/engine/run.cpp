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

void Run::pushFrame(Frame frame) {
  if (frames.size() >= maxCallDepth)
    program.sources.fail(frame.callEdge->place,
                         "calls nest more than " + std::to_string(maxCallDepth) + " deep here, which is the limit",
                         ErrorKind::Limit);
  frame.serial = ++frameCount_;
  if (settings.observing == Settings::Observing::LoopHeads && !frames.empty()) {
    const auto next = static_cast<std::uint32_t>(outcome.contexts.size() + 1);
    frame.context = outcome.contexts.try_emplace({frames.back().context, frame.callEdge->site}, next).first->second;
  }
  frames.push_back(std::move(frame));
}

Frame Run::popFrame() {
  Frame done = std::move(frames.back());
  frames.pop_back();
  for (const auto& [object, mark] : done.touched) marks_[object] = mark;
  std::erase_if(done.touched, [&](const auto& entry) {
    return done.instance == 0 && entry.first < program.variables.size() &&
           program.variables[entry.first].owner == done.function;
  });
  if (frames.empty()) return done;
  for (const auto& entry : done.touched) touch(entry.first);
  frame().renamesObjects = frame().renamesObjects || done.renamesObjects;
  return done;
}

ObjectId Run::objectOf(ir::VariableId variable) {
  const ir::Variable& declared = program.variables[variable];
  if (declared.owner && declared.type && !declared.isAddressTaken) return variable;
  const ObjectId object =
      declared.owner && frame().instance != 0 ? objects.instance(variable, frame().instance) : variable;
  touch(object);
  return object;
}

void Run::touch(ObjectId object) {
  if (object >= marks_.size()) marks_.resize(object + 1);
  if (marks_[object] != frame().serial)
    frame().touched.emplace_back(object, std::exchange(marks_[object], frame().serial));
}

void Run::alarm(ir::SiteId site, ir::CheckKind kind, const State& state, const Value& offender,
                std::optional<ObjectId> object) {
  if (!wants(kind) || state.isBottom() || findings().alarms.find(Findings::keyOf(site, kind))) return;
  Alarm alarm{state, offender, object, frame().function, edge};
  for (const Frame& each : frames)
    if (each.callEdge) alarm.calls.emplace_back(each.callEdge, each.function);
  findings().alarms.set(Findings::keyOf(site, kind), std::make_shared<const Alarm>(std::move(alarm)));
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
  // An address of unknown origin is not renamed when the most recent object of a site becomes an old one.
  for (const ObjectId object : targets.objects())
    if (objects[object].kind >= Objects::Kind::Heap && !objects.isSummary(object))
      outcome.exposed = outcome.exposed.join(objects[object + 1].pointer);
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
