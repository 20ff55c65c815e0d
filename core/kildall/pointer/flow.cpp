#include "kildall/analysis/calls/engine.hpp"
#include "kildall/domain/builtin.hpp"
#include "kildall/pointer/algorithms.hpp"
#include "kildall/pointer/constraints.hpp"

#include <algorithm>

// Flow- and context-sensitive points-to sets, read off the states of the engine that also runs the checks.
namespace kildall::pointer {
namespace {

using analysis::ObjectId;
using analysis::Objects;

class StateReader {
public:
  StateReader(const Objects& objects, const analysis::Targets& exposed, Budget& budget)
      : objects_(objects), exposed_(exposed), program_(objects.program()), budget_(budget) {
    for (ir::VariableId id = 0; id < program_.variables.size(); ++id)
      if (const ir::Variable& variable = program_.variables[id]; !variable.type && !variable.initialValues.empty())
        tables_.push_back(id);
  }

  void read(const analysis::State& state, PointTable::Point& point) {
    point_ = &point;
    domain::Dims holders = tables_;
    for (const ObjectId id : state.holders()) domain::insert(holders, id);
    for (const ObjectId id : holders)
      if (!objects_.isScalarVariable(id))
        readObject(id, *state.object(id));
      else if (isReported(program_, id))
        add(locationOf(id), state.valueOf(id), objects_.typeOf(id), true);
  }

private:
  Location locationOf(ObjectId object) const {
    const Objects::Info& info = objects_[object];
    switch (info.kind) {
    case Objects::Kind::Variable:
    case Objects::Kind::Instance: return {Location::Kind::Variable, info.id};
    case Objects::Kind::Function: return {Location::Kind::Function, info.id};
    case Objects::Kind::Arguments: return {Location::Kind::Arguments};
    default: return {Location::Kind::Heap, info.id};
    }
  }

  void readObject(ObjectId id, const analysis::Object& object) {
    Location holder = locationOf(id);
    if (!object.mayBeLive || (holder.kind == Location::Kind::Variable && !isReported(program_, holder.id))) return;
    analysis::Targets inCells;
    object.contents.cells().forEach([&](std::uint64_t offset, const analysis::Contents::Cell& cell) {
      holder.offset = static_cast<std::int64_t>(offset);
      add(holder, cell.value, cell.type, id < program_.variables.size());
      inCells = inCells.join(cell.value.targets);
    });
    if (object.contents.held().objects().empty() || !object.contents.hasSummaries()) return;
    add({holder.kind, holder.id, 0, 1}, {domain::Range::top(), object.contents.held().withFlags(0)}, {}, false);
  }

  void add(const Location& holder, const analysis::Value& value, ir::Type type, bool isOneHolder) {
    budget_.spend();
    const Integer* offset = value.number.constant();
    const bool isUnknown = type.isPointer() && value.targets.has(analysis::Targets::Number) && !value.number.is(0);
    if (value.targets.objects().empty() && !isUnknown) return;
    PointTable::Entry& entry = point_->pointers[holder];
    if (isUnknown) {
      entry.targets.insert(Location{});
      for (const ObjectId object : exposed_.objects())
        entry.targets.insert({locationOf(object).kind, locationOf(object).id, 0, 1});
    }
    for (const ObjectId object : value.targets.objects()) {
      Location target = locationOf(object);
      (offset ? target.offset : target.stride) = offset ? offset->toInt64() : 1;
      entry.targets.insert(target);
    }
    if (isOneHolder && offset && objects_.isCertain(value.targets) && !value.mayBeUninitialised()) ++entry.certainIn;
  }

  const Objects& objects_;
  const analysis::Targets& exposed_; ///< what an address of unknown origin may lead to
  const ir::Program& program_;
  Budget& budget_;
  std::vector<ir::VariableId> tables_; ///< static aggregates that may start with addresses in them
  PointTable::Point* point_ = nullptr;
};

/// An invalid access ends a run here, but a compiled program often goes on. "No" for a query that lies beyond one
/// would be true and useless, so Andersen's analysis, which assumes nothing about paths, answers it.
void answerBeyondFaults(const ir::Program& program, const Options& options, const analysis::Outcome& outcome,
                        Budget& budget, Result& result) {
  const auto isUnreached = [&](const Query& query) { return !outcome.findings.aliases.find(query.edge->site); };
  if (std::none_of(result.queries.begin(), result.queries.end(), isUnreached)) return;
  Result fallback{Algorithm::Andersen, result.queries};
  runAndersen(constraintsOf(program, {.entry = options.entry}), false, budget, fallback);
  for (std::size_t i = 0; i < result.queries.size(); ++i) {
    if (!isUnreached(result.queries[i])) continue;
    result.queries[i] = fallback.queries[i];
    result.notes.push_back("no run reaches the query on line " + std::to_string(result.queries[i].edge->place.line) +
                           ", perhaps because of an invalid access before it; the answer is andersen's");
  }
}

} // namespace

void runFlow(const ir::Program& program, const Options& options, Budget& budget, Result& result) {
  analysis::ProgramFacts facts(program);
  analysis::Settings settings;
  settings.top = domain::makeRanges();
  settings.entry = options.entry.value_or(program.main.value_or(0));
  settings.checks = {};
  settings.memberChecks.emplace();
  if (program.pointerType.isPointer())
    for (const ir::CheckKind kind : {ir::CheckKind::Bounds, ir::CheckKind::Free})
      settings.checks.set(static_cast<std::size_t>(kind));
  settings.solver = options.solver;
  if (options.wantsSets) settings.observing = analysis::Settings::Observing::AllPoints;
  const analysis::Outcome outcome = analysis::runEngineOrCoarsen(facts, settings, budget);

  for (Query& query : result.queries) {
    const std::uint8_t* found = outcome.findings.aliases.find(query.edge->site);
    if (found && (*found & analysis::Findings::MayBeEqual) != 0)
      query.answer = (*found & analysis::Findings::MayDiffer) != 0 ? Answer::May : Answer::Must;
  }
  if (!outcome.findings.alarms.empty()) answerBeyondFaults(program, options, outcome, budget, result);
  for (ir::FunctionId caller = 0; caller < program.functions.size(); ++caller)
    for (const ir::Edge& edge : program.functions[caller].edges)
      for (auto call = outcome.calls.lower_bound({edge.site, 0});
           call != outcome.calls.end() && call->first == edge.site; ++call)
        result.calls.push_back({&edge, caller, call->second});
  PointTable table;
  StateReader reader(facts.objects, outcome.exposed, budget);
  outcome.findings.states.forEach([&](std::uint64_t key, const analysis::States& states) {
    for (const analysis::State& state : states)
      if (!state.isBottom())
        reader.read(state, table.addState(static_cast<ir::FunctionId>(key >> 32U), static_cast<ir::PointId>(key)));
  });
  table.report(result);
}

} // namespace kildall::pointer
