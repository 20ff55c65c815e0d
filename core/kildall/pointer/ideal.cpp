#include "kildall/interpreter/collecting.hpp"
#include "kildall/pointer/algorithms.hpp"

// The exact answers, read off every state that the program can reach.
namespace kildall::pointer {
namespace {

using interpreter::Target;

Location locationOf(const Target& target) {
  if (target.kind == Target::Kind::Variable) return {Location::Kind::Variable, target.id, target.offset};
  if (target.kind == Target::Kind::Function) return {Location::Kind::Function, target.id};
  return target.kind == Target::Kind::Heap ? Location{Location::Kind::Heap, target.id, target.offset} : Location{};
}

void recordState(const ir::Program& program, interpreter::View& view, PointTable& table) {
  PointTable::Point& point = table.addState(view.function(), view.point());
  view.forEachPointer([&](const Target& holder, const Target& target) {
    const bool isVariable = holder.kind == Target::Kind::Variable;
    if (target.kind == Target::Kind::Dangling || holder.kind == Target::Kind::Other ||
        (isVariable && !isReported(program, holder.id)))
      return;
    PointTable::Entry& entry = point.pointers[locationOf(holder)];
    entry.targets.insert(locationOf(target));
    if (isVariable && target.kind <= Target::Kind::Function) ++entry.certainIn;
  });
}

} // namespace

void runIdeal(const ir::Program& program, const Options& options, Budget& budget, Result& result) {
  PointTable table;
  std::vector<bool> wasSame(program.siteCount);
  std::vector<bool> wasDifferent(program.siteCount);
  std::set<std::uint64_t> calls;
  interpreter::Exploration exploration{{.entry = options.entry}, options.inputRange};
  if (options.wantsSets) exploration.run.observer = [&](interpreter::View& view) { recordState(program, view, table); };
  exploration.run.onAliasQuery = [&](const ir::Edge& edge, bool areSame) {
    (areSame ? wasSame : wasDifferent)[edge.site] = true;
  };
  exploration.run.onCall = [&](ir::FunctionId caller, const ir::Edge& edge, ir::FunctionId callee) {
    if (calls.insert(std::uint64_t{edge.site} << 32U | callee).second) result.calls.push_back({&edge, caller, callee});
  };
  if (!interpreter::collect(program, exploration, budget).isExact)
    result.notes.emplace_back(
        "a test of an unbounded input was followed both ways, so the result is sound but may not be exact");
  if (options.inputRange) result.notes.emplace_back("this holds only for inputs in the given range");
  for (Query& query : result.queries)
    if (wasSame[query.edge->site]) query.answer = wasDifferent[query.edge->site] ? Answer::May : Answer::Must;
  table.report(result);
}

} // namespace kildall::pointer
