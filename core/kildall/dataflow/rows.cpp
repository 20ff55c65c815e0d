#include "kildall/dataflow/rows.hpp"

#include <algorithm>
#include <map>
#include <set>

namespace kildall::dataflow {
namespace {

/// The effect of a stretch of code.
struct Summary {
  BitSet gen;
  BitSet kill;

  Summary then(const Summary& next) const { return {(gen - next.kill) | next.gen, kill | next.kill}; }
  bool operator==(const Summary&) const = default;
};

class RowMaker {
public:
  RowMaker(const Result& result, Kind kind)
      : result_(result), function_(*result.function), isBackward_(isBackward(kind)),
        isMust_(result.problem.confluence == Confluence::Must) {}

  /// Follows the statement's own edges. After a test, OUT combines both branches.
  Row rowOf(const ir::Statement& statement) const {
    Row row{statement.place, statement.place.line, statement.before, statement.after};
    row.in = result_.solution.values[statement.before];
    const auto isOwn = [&](EdgeId edge) { return edge >= statement.firstEdge && edge < statement.endEdge; };
    const auto isInside = [&](PointId point) {
      const std::vector<EdgeId>& outgoing = function_.outgoing[point];
      return point != statement.before && std::any_of(outgoing.begin(), outgoing.end(), isOwn);
    };
    std::optional<Summary> whole;
    std::map<PointId, Summary> reached{{statement.before, {}}};
    std::set<PointId> pending{statement.before};
    while (!pending.empty()) {
      const PointId point = pending.extract(pending.begin()).value();
      for (const EdgeId edge : function_.outgoing[point]) {
        if (!isOwn(edge)) continue;
        const Summary summary = inOrder(reached[point], summaryOf(edge));
        const PointId target = function_.edges[edge].to;
        if (!isInside(target)) {
          whole = whole ? either(*whole, summary) : summary;
          row.out = merge(result_.problem.confluence, row.out, factsAfter(edge));
        } else if (const auto [known, isNew] = reached.try_emplace(target, summary);
                   isNew || either(known->second, summary) != known->second) {
          known->second = either(known->second, summary);
          pending.insert(target);
        }
      }
    }
    if (whole)
      setSummary(row, *whole);
    else
      row.out = row.in;
    return row;
  }

  /// Adds `next` to the block if control can only pass from the one to the other.
  bool extend(Row& block, const Row& next) const {
    if (!isStraight(block.before, block.after) || !isStraight(block.after, next.before) ||
        function_.incoming[next.before].size() > 1)
      return false;
    setSummary(block, inOrder({block.gen, block.kill}, {next.gen, next.kill}));
    block.lastLine = next.lastLine;
    block.after = next.after;
    block.out = next.out;
    return true;
  }

private:
  static void setSummary(Row& row, const Summary& summary) {
    row.gen = summary.gen;
    row.kill = summary.kill;
  }

  Facts factsAfter(EdgeId edge) const {
    const ir::Edge& step = function_.edges[edge];
    if (isBackward_) return result_.solution.values[step.to];
    const Facts& before = result_.solution.values[step.from];
    if (!before) return before;
    if (!result_.problem.effects.empty()) return result_.problem.effects[edge](*before);
    const auto arrival = result_.arrivals.find(edge);
    return arrival == result_.arrivals.end() ? result_.solution.values[step.to] : arrival->second;
  }

  Summary summaryOf(EdgeId edge) const {
    if (result_.problem.effects.empty()) return {};
    return {result_.problem.effects[edge].gen, result_.problem.effects[edge].kill()};
  }
  Summary inOrder(const Summary& first, const Summary& second) const {
    return isBackward_ ? second.then(first) : first.then(second);
  }
  Summary either(const Summary& a, const Summary& b) const {
    if (!isMust_) return {a.gen | b.gen, a.kill & b.kill};
    const BitSet gen = a.gen & b.gen;
    return {gen, (a.kill - a.gen) | (b.kill - b.gen) | ((a.kill | b.kill) & gen)};
  }

  bool isStraight(PointId from, PointId to) const {
    for (PointId point = from; point != to;) {
      if (function_.outgoing[point].size() != 1) return false;
      point = function_.edges[function_.outgoing[point].front()].to;
      if (point == from || function_.incoming[point].size() != 1) return false;
    }
    return true;
  }

  const Result& result_;
  const ir::Function& function_;
  bool isBackward_;
  bool isMust_;
};

} // namespace

void forEachRow(const Result& result, Kind kind, Grouping grouping, const std::function<void(const Row&)>& visit) {
  const RowMaker maker(result, kind);
  std::optional<Row> open;
  for (const ir::Statement& statement : result.function->statements) {
    Row row = maker.rowOf(statement);
    if (open && grouping == Grouping::Block && maker.extend(*open, row)) continue;
    if (open) visit(*open);
    open = std::move(row);
  }
  if (open) visit(*open);
}

} // namespace kildall::dataflow
