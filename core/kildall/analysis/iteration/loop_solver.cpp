#include "kildall/analysis/iteration/iterator.hpp"
#include "kildall/analysis/iteration/widening.hpp"
#include "kildall/memory/shapes.hpp"

#include <algorithm>

namespace kildall::analysis {
namespace {

constexpr std::size_t maxSplits = 6;
constexpr int maxValues = 16;

/// A loop's invariant as a disjunction, with one part for each outcome of some tests on the state at its head
/// (Rival and Mauborgne, TOPLAS 2007). Each part is widened by itself. Without tests, it is the usual iteration.
class LoopSolver {
public:
  LoopSolver(const Procedure& procedure, std::uint32_t position, const States& entries, const Body& body,
             bool isPartitioned)
      : procedure_(procedure), position_(position), body_(body), isPartitioned_(isPartitioned) {
    if (isPartitioned) chooseSplits(entries.front());
    for (const State& entry : entries) distribute(entry, entry_);
  }

  Exits solve() {
    Inputs inputs = ascend();
    for (unsigned pass = 0; pass < procedure_.settings.solver.narrowing && wasWidened_ && descend(inputs); ++pass) {
    }
    Exits exits;
    for (auto& [key, part] : parts_) {
      procedure_.reporter.addFindings(part.findings);
      for (auto& exit : part.exits) exits.push_back(std::move(exit));
    }
    return exits;
  }

private:
  /// The case taken in each split, and then by each selector. The empty key also takes what no longer gets a part of
  /// its own.
  using Key = std::vector<std::uint8_t>;
  using Inputs = std::map<Key, State>;

  struct Part {
    State state;
    unsigned updates = 0;
    // What the last pass from `state` gave:
    Inputs back;
    Exits exits;
    Findings findings;
  };
  using Parts = std::map<Key, Part>;

  void chooseSplits(const State& entry) {
    const Partitioning& plan = *procedure_.settings.partitioning;
    if (plan.maxParts <= 1) return;
    const LoopHints& hints = procedure_.facts.hintsOf(position_, HintLevel::Everything);
    const ir::PointId head = procedure_.facts.graph.order[position_].point;
    const auto isUseless = [&](domain::Dim dim) {
      return procedure_.facts.liveness().isDead(dim, head) ||
             (!procedure_.settings.pack.empty() && !procedure_.settings.pack[dim]) ||
             !entry.scalar(dim).targets.isPlain();
    };
    const auto add = [&](const std::vector<Split>& candidates) {
      for (const Split& split : candidates) {
        const domain::Dims dims = split.front().dims();
        if (splits_.size() < maxSplits && std::none_of(dims.begin(), dims.end(), isUseless) &&
            std::find(splits_.begin(), splits_.end(), split) == splits_.end())
          splits_.push_back(split);
      }
    };
    if (plan.splitsOnGuards) add(hints.guards);
    if (plan.splitsOnGoals) add(hints.goals);
    if (plan.splitsOnPhases) add(hints.phases);
    if (!plan.splitsOnValues) return;
    // A variable that the loop leaves alone and that has few values is split into those, and any other by its sign.
    for (const domain::Dim dim : hints.variables) {
      const Range range = entry.numbers.rangeOf(dim);
      const bool isFixed = !domain::contains(hints.assigned, dim);
      if (isFixed && range.constant()) continue;
      const Interval values = isFixed && range.high() - range.low() < maxValues ? range.interval() : Interval(0);
      const Term variable = Term::variable(dim);
      Split split{less(variable, values.low().value())};
      for (Integer value = values.low().value(); values.contains(value); value += 1)
        split.push_back(equal(variable, value));
      split.push_back(less(values.high().value(), variable));
      add({split});
    }
  }

  void distribute(const State& state, Inputs& inputs) {
    std::vector<std::pair<Key, State>> pieces{{{}, state}};
    for (const Split& split : splits_) {
      std::vector<std::pair<Key, State>> finer;
      for (const auto& [key, piece] : pieces)
        for (std::size_t i = 0; i < split.size(); ++i) {
          State inCase = piece;
          inCase.numbers.assume(split[i]);
          procedure_.meter.spend();
          if (inCase.isBottom()) continue;
          finer.emplace_back(key, std::move(inCase)).first.push_back(static_cast<std::uint8_t>(i));
        }
      pieces = std::move(finer);
    }
    for (auto& [key, piece] : pieces) {
      if (isPartitioned_ && !procedure_.selectors.empty())
        for (const std::uint8_t each : memory::caseOf(piece, procedure_.selectors)) key.push_back(each);
      if (procedure_.settings.followsShapes)
        for (const std::uint8_t each : memory::shapeOf(piece)) key.push_back(each);
      if (keys_.size() < procedure_.settings.partitioning->maxParts) keys_.insert(key);
      inputs[keys_.contains(key) ? key : Key()].join(piece);
    }
  }

  void runPass(const Key& key, Part& part) {
    State start = part.state;
    for (std::size_t i = 0; i < std::min(key.size(), splits_.size()); ++i) start.numbers.assume(splits_[i][key[i]]);
    States from;
    addCase(from, std::move(start), 1);
    Pass pass;
    part.findings = procedure_.reporter.isolate([&] { pass = body_(std::move(from)); });
    part.exits = std::move(pass.exits);
    part.back.clear();
    for (const State& state : pass.back) distribute(state, part.back);
  }

  State inputOf(const Key& key, const Parts& parts) const {
    State input;
    const auto take = [&](const Inputs& from) {
      if (const auto found = from.find(key); found != from.end() && !found->second.leq(input))
        input.join(found->second);
    };
    take(entry_);
    for (const auto& other : parts) take(other.second.back);
    return input;
  }

  /// Ends only when every part holds all that flows into it, which is the check that the result is a post-fixpoint.
  Inputs ascend() {
    Inputs inputs;
    std::set<Key> waiting;
    for (const auto& entry : entry_) waiting.insert(entry.first);
    for (Key key; !waiting.empty();) {
      // A part is stabilised before the next is looked at, so that a later phase starts from all of an earlier one.
      if (!waiting.contains(key))
        key = waiting.upper_bound(key) == waiting.end() ? *waiting.begin() : *waiting.upper_bound(key);
      waiting.erase(key);
      State input = inputs[key] = inputOf(key, parts_);
      Part& part = parts_[key];
      if (input.leq(part.state)) continue;
      if (!part.state.leq(input)) input.join(part.state);
      const unsigned delay = procedure_.settings.solver.delay;
      wasWidened_ = wasWidened_ || part.updates > delay;
      procedure_.reporter.outcome.statistics.widenings += part.updates > delay ? 1 : 0;
      part.state = part.updates > delay ? widenAt(procedure_, position_, part.state, input, part.updates - delay)
                                        : std::move(input);
      ++part.updates;
      for (const auto& entry : part.back) waiting.insert(entry.first);
      runPass(key, part);
      for (const auto& entry : part.back) waiting.insert(entry.first);
    }
    return inputs;
  }

  /// Tries the inputs themselves as the invariant. Transfers need not be monotone, so it is kept only if it is one.
  bool descend(Inputs& inputs) {
    Parts lower = parts_;
    bool isLower = false;
    for (auto& [key, part] : lower)
      if (!part.state.leq(inputs[key])) {
        isLower = true;
        part.state = inputs[key];
        runPass(key, part);
      }
    if (!isLower) return false;
    Inputs next;
    for (const auto& [key, part] : lower) {
      if (!(next[key] = inputOf(key, lower)).leq(part.state)) return false;
      if (std::any_of(part.back.begin(), part.back.end(),
                      [&](const auto& entry) { return !lower.contains(entry.first); }))
        return false;
    }
    ++procedure_.reporter.outcome.statistics.narrowings;
    parts_ = std::move(lower);
    inputs = std::move(next);
    return true;
  }

  const Procedure& procedure_;
  std::uint32_t position_;
  const Body& body_;
  bool isPartitioned_;
  std::vector<Split> splits_;
  std::set<Key> keys_;
  Inputs entry_;
  Parts parts_;
  bool wasWidened_ = false;
};

} // namespace

Exits solveLoop(const Procedure& procedure, std::uint32_t position, const States& entries, const Body& body,
                bool isPartitioned) {
  return LoopSolver(procedure, position, entries, body, isPartitioned).solve();
}

} // namespace kildall::analysis
