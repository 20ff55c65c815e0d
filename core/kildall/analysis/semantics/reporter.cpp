#include "kildall/analysis/semantics/reporter.hpp"

namespace kildall::analysis {

Reporter::Reporter(const ir::Program& program, const Settings& settings, const CallStack& stack)
    : program_(program), settings_(settings), stack_(stack) {
  outcome.isReached.resize(program.siteCount);
}

std::pair<Fault, std::size_t> Reporter::faultAt(ir::SiteId site, ir::CheckKind kind) const {
  // What fails inside the library is the fault of the user's call.
  const std::deque<Frame>& frames = stack_.frames;
  std::size_t depth = frames.size();
  const ir::Edge* at = stack_.edge;
  for (; depth > 1 && program_.functions[frames[depth - 1].function].isLibrary; --depth) {
    at = frames[depth - 1].callEdge;
    site = at->site;
  }
  return {{site, kind, frames[depth - 1].function, at}, depth};
}

void Reporter::alarm(ir::SiteId site, ir::CheckKind kind, const State& state, const Value& offender,
                     std::optional<ObjectId> object) {
  if (state.isBottom()) return;
  const auto [check, depth] = faultAt(site, kind);
  if (kind != ir::CheckKind::Uninit && kind != ir::CheckKind::Shift) fault = check;
  const std::uint64_t key = Findings::keyOf(check.site, kind);
  if (!wants(kind) || outcome.findings.alarms.find(key)) return;
  Alarm alarm{state, offender, object, check.function, check.edge};
  for (std::size_t i = 0; i < depth; ++i)
    if (const Frame& frame = stack_.frames[i]; frame.callEdge) alarm.calls.emplace_back(frame.callEdge, frame.function);
  outcome.findings.alarms.set(key, std::make_shared<const Alarm>(std::move(alarm)));
}

void Reporter::noteAccess(ir::SiteId site, const Location& location) {
  if (!settings_.recordsAccesses) return;
  Location& all = outcome.accesses[site];
  if (!location.targets.leq(all.targets)) all.targets = all.targets.join(location.targets);
  if (all.offsets.isBottom())
    all.offsets = location.offsets;
  else if (all.offsets != location.offsets)
    all.offsets = Range::top();
}

std::size_t Reporter::observedWidth() const {
  if (settings_.observing == Settings::Observing::LoopHeads) return 0;
  return settings_.partitioning ? std::max(settings_.partitioning->width, settings_.partitioning->maxParts) : 1;
}

void Reporter::observe(ir::PointId point, bool isLoopHead, const State& state) {
  const Frame& frame = stack_.frames.back();
  if (settings_.observing == Settings::Observing::AllPoints)
    outcome.findings.observe(Findings::keyOf(frame.function, point), state, observedWidth());
  else if (settings_.observing == Settings::Observing::LoopHeads && isLoopHead)
    outcome.findings.observe(Findings::keyOf(frame.context, point), state, 0);
}

} // namespace kildall::analysis
