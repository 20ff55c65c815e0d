#include "kildall/pointer/algorithms.hpp"
#include "kildall/pointer/constraints.hpp"

#include <algorithm>

namespace kildall::pointer {

PointTable::Point& PointTable::addState(ir::FunctionId function, ir::PointId point) {
  Point& found = points_[std::uint64_t{function} << 32U | point];
  ++found.states;
  return found;
}

void PointTable::report(Result& result) const {
  std::map<Locations, std::uint32_t> numbers;
  const auto numberOf = [&](const Entry& entry) {
    const auto [known, isNew] = numbers.try_emplace({entry.targets.begin(), entry.targets.end()}, numbers.size());
    if (isNew) result.targetSets.push_back(known->first);
    return known->second;
  };
  std::map<Location, Entry> overall;
  for (const auto& [key, point] : points_) {
    result.points.push_back({static_cast<ir::FunctionId>(key >> 32U), static_cast<ir::PointId>(key)});
    for (const auto& [pointer, entry] : point.pointers) {
      result.points.back().sets.push_back(
          {pointer, numberOf(entry), entry.certainIn == point.states && entry.targets.size() == 1});
      overall[pointer].targets.insert(entry.targets.begin(), entry.targets.end());
    }
  }
  for (const auto& [pointer, entry] : overall) result.sets.push_back({pointer, numberOf(entry)});
}

Result analyse(const ir::Program& program, const Options& options, Budget& budget) {
  Result result{options.algorithm};
  for (const ir::Function& function : program.functions)
    for (const ir::Edge& edge : function.edges)
      if (std::holds_alternative<ir::AliasQuery>(edge.operation)) result.queries.push_back({&edge});

  if (options.algorithm == Algorithm::Andersen || options.algorithm == Algorithm::Steensgaard) {
    const auto run = options.algorithm == Algorithm::Andersen ? runAndersen : runSteensgaard;
    run(constraintsOf(program, options), options.wantsSets, budget, result);
    std::erase_if(result.sets, [&](const PointsTo& set) {
      const Location::Kind kind = set.pointer.kind;
      if (kind == Location::Kind::Unknown && result.targetSets[set.targets].size() == 1) return true;
      return kind == Location::Kind::Variable && !isReported(program, set.pointer.id);
    });
  } else if (!options.entry && !program.main) {
    throw Error(ErrorKind::Input, "the program has no function 'main'; name another with --entry, or analyse it as a "
                                  "library with --algorithm andersen");
  } else {
    (options.algorithm == Algorithm::Flow ? runFlow : runIdeal)(program, options, budget, result);
    if (!options.separatesFields) result.notes.emplace_back("this algorithm always tells fields apart");
  }

  std::stable_sort(result.queries.begin(), result.queries.end(),
                   [](const Query& a, const Query& b) { return a.edge->place < b.edge->place; });
  const auto keyOf = [](const CallEdge& call) { return std::tuple(call.edge->place, call.edge->site, call.callee); };
  std::stable_sort(result.calls.begin(), result.calls.end(),
                   [&](const CallEdge& a, const CallEdge& b) { return keyOf(a) < keyOf(b); });
  result.calls.erase(std::unique(result.calls.begin(), result.calls.end(),
                                 [&](const CallEdge& a, const CallEdge& b) { return keyOf(a) == keyOf(b); }),
                     result.calls.end());
  std::stable_sort(result.sets.begin(), result.sets.end(),
                   [](const PointsTo& a, const PointsTo& b) { return a.pointer < b.pointer; });
  return result;
}

} // namespace kildall::pointer
