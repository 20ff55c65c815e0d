#include "kildall/analysis/iteration/iterator.hpp"

#include "kildall/memory/shapes.hpp"

#include <algorithm>
#include <bit>

namespace kildall::analysis {
namespace {

constexpr std::uint64_t fewIterations = 4;
/// The outcomes of a call, as of `malloc`, stay apart up to the test of its result, unless a call or a join comes
/// first.
constexpr std::size_t maxOutcomes = 4;

bool isCovered(const State& state, const States& by) {
  return std::any_of(by.begin(), by.end(), [&](const State& other) { return state.leq(other); });
}

/// Pushes states forward through a function in weak topological order, and keeps none behind.
class Iterator {
public:
  explicit Iterator(const Procedure& procedure)
      : procedure_(procedure), plan_(*procedure.settings.partitioning), function_(procedure.facts.function),
        order_(procedure.facts.graph.order), waiting_(order_.size()) {}

  States run(State entry) {
    addCase(waiting_[0], std::move(entry), 1);
    runRange(0, order_.size());
    return std::move(results_);
  }

private:
  struct Loop {
    std::uint32_t head;
    Pass pass;
    Loop* outer;
  };

  void runRange(std::uint32_t begin, std::uint32_t end) {
    for (std::uint32_t position = begin; position < end; position = order_[position].end)
      if (order_[position].isHead())
        runLoop(position);
      else if (!waiting_[position].empty())
        step(position, waiting_[position]);
  }

  /// Takes the states along every edge out of the point.
  void step(std::uint32_t position, States& states) {
    const ir::PointId point = order_[position].point;
    const std::vector<ir::EdgeId>& edges = function_.outgoing[point];
    std::uint64_t taken = 0; // an exit that one case takes and another does not is not decided
    const auto bitOf = [&](ir::EdgeId edge) { return std::uint64_t{1} << ((edge - edges.front()) % 64); };
    for (State& state : states) {
      procedure_.reporter.observe(point, order_[position].isHead(), state);
      ++procedure_.reporter.outcome.statistics.steps;
      procedure_.reporter.outcome.statistics.transfers += edges.size();
      if (point == ir::Function::exit) results_.push_back(state);
      for (const ir::EdgeId edge : edges) {
        const std::uint32_t target = order_.position(function_.edges[edge].to);
        procedure_.reporter.outcome.isReached[function_.edges[edge].site] = true;
        // NOLINTNEXTLINE(bugprone-use-after-move): only the last edge takes the state
        procedure_.follow(edge, edge == edges.back() ? std::move(state) : state, arrived_);
        if (!arrived_.empty()) taken |= bitOf(edge);
        for (State& next : arrived_) deliver(target, std::move(next));
        arrived_.clear();
      }
    }
    if (loop_ && edges.size() > 1 && !states.empty())
      for (const ir::EdgeId edge : edges)
        if ((taken & bitOf(edge)) == 0 && leavesLoop(order_.position(function_.edges[edge].to)))
          loop_->pass.hasDecidedExit = true;
    states.clear();
  }

  bool leavesLoop(std::uint32_t target) const { return target < loop_->head || target >= order_[loop_->head].end; }

  bool callsBody(ir::PointId point) const {
    const std::vector<ir::EdgeId>& edges = function_.outgoing[point];
    const auto* call = edges.empty() ? nullptr : std::get_if<ir::Call>(&function_.edges[edges.front()].operation);
    return call &&
           (call->callee->op != ir::Op::Function || procedure_.facts.program.functions[call->callee->id].hasBody);
  }

  bool isByCases() const { return !procedure_.settings.selectors.empty() || procedure_.settings.followsShapes; }

  void merge(States& states, State state, std::size_t width) const {
    if (procedure_.settings.followsShapes)
      memory::addByShape(states, std::move(state), procedure_.selectors, width);
    else if (isByCases())
      memory::addByCase(states, std::move(state), procedure_.selectors, width);
    else
      addCase(states, std::move(state), width);
  }

  bool isInSlice(std::uint32_t head) const {
    const std::vector<bool>& slice = procedure_.settings.slice;
    for (std::uint32_t at = head; at < order_[head].end && !slice.empty(); ++at)
      for (const ir::EdgeId edge : function_.outgoing[order_[at].point])
        if (slice[function_.edges[edge].site]) return true;
    return slice.empty();
  }

  void deliver(std::uint32_t target, State state) {
    if (loop_ && target == loop_->head) return loop_->pass.back.push_back(std::move(state));
    if (loop_ && leavesLoop(target)) return loop_->pass.exits.push_back({target, std::move(state)});
    States& states = waiting_[target];
    // Where paths do not meet, one state is seldom inside another.
    const ir::PointId point = order_[target].point;
    const std::size_t room = isByCases() ? 0 : plan_.width;
    if (function_.incoming[point].size() == 1 &&
        states.size() < (callsBody(point) ? room : std::max(room, maxOutcomes)))
      states.push_back(std::move(state));
    else
      merge(states, std::move(state), plan_.width);
  }

  Pass runBody(std::uint32_t head, States states) {
    Loop loop{head, {}, loop_};
    loop_ = &loop;
    step(head, states);
    runRange(head + 1, order_[head].end);
    loop_ = loop.outer;
    return std::move(loop.pass);
  }

  /// One iteration for good. Returns the states that start the next, merged down to `width`.
  States advance(std::uint32_t head, States states, std::size_t width, bool& hasDecidedExit) {
    Pass pass = runBody(head, std::move(states));
    for (auto& [target, state] : pass.exits) deliver(target, std::move(state));
    hasDecidedExit = pass.hasDecidedExit;
    if (pass.back.size() <= 1) return std::move(pass.back);
    States next;
    for (State& state : pass.back) merge(next, std::move(state), width);
    return next;
  }

  /// The fewest iterations after which an exit test changes, if it goes on as it did from `before` to `after`.
  std::optional<Integer> iterationsLeft(std::uint32_t head, const State& before, const State& after) const {
    std::optional<Integer> fewest;
    for (const Split& guard : procedure_.facts.hintsOf(head, HintLevel::Guards).guards) {
      if (guard.front().relation == domain::Relation::Congruent) continue;
      const Range old = before.numbers.bounds(guard.front().left);
      const Range now = after.numbers.bounds(guard.front().left);
      if (!old.constant() || !now.constant() || old.constant()->abs() <= now.constant()->abs()) continue;
      const Integer left = now.constant()->abs() / (*old.constant() - *now.constant()).abs();
      if (!fewest || left < *fewest) fewest = left;
    }
    return fewest;
  }

  /// Runs the first iterations one by one, and goes on while the loop is certain to and is likely to end within its
  /// allowance. Returns the states still to do.
  States unroll(std::uint32_t head, States states) {
    const std::uint64_t start = procedure_.meter.cost;
    const std::uint64_t allowance = plan_.unrollingSteps;
    const bool isWorthTrying = allowance > 0;
    bool isDecided = true;
    std::optional<Integer> left; // as last estimated
    for (std::uint64_t iteration = 0; !states.empty(); ++iteration) {
      if (iteration >= plan_.peeling) {
        if (!isWorthTrying || !isDecided) break;
        const std::uint64_t spent = procedure_.meter.cost - start;
        // A fixpoint takes several passes too, so a loop that is nearly done is finished whatever they cost.
        const bool isNearlyDone =
            left ? *left <= fewIterations : iteration <= fewIterations && (iteration <= 1 || spent <= allowance);
        const bool seemsTooLong =
            left && iteration > 1 && (*left + iteration) * (spent / iteration) > Integer(allowance);
        if (!isNearlyDone && (seemsTooLong || spent > allowance)) break;
      }
      const States before = std::has_single_bit(iteration) ? states : States();
      states = advance(head, std::move(states), plan_.width, isDecided);
      if (left) *left -= 1;
      if (left && left->sign() < 0) left.reset();
      if (before.empty() || states.empty()) continue;
      if (isWorthTrying) left = iterationsLeft(head, before.front(), states.front());
      std::erase_if(states, [&](const State& state) { return isCovered(state, before); });
    }
    return states;
  }

  /// Lists the states at the head one by one, for as long as there are few. Returns the states still to do.
  States explore(std::uint32_t head, States states) {
    States seen;
    bool isDecided = false;
    while (!states.empty() && seen.size() + states.size() <= plan_.exploration) {
      seen.insert(seen.end(), states.begin(), states.end());
      states = advance(head, std::move(states), plan_.exploration, isDecided);
      std::erase_if(states, [&](const State& state) { return isCovered(state, seen); });
      procedure_.meter.spend(seen.size() * states.size() / 8);
    }
    States merged;
    addCase(merged, joinAll(std::move(states)), 1);
    return merged;
  }

  void runLoop(std::uint32_t head) {
    States states = std::exchange(waiting_[head], {});
    const auto first = waiting_.begin() + head;
    // In an irreducible graph, states enter past the head. They are brought round to it first.
    if (procedure_.facts.hintsOf(head, HintLevel::Thresholds).hasSideEntries &&
        std::any_of(first, first + (order_[head].end - head), [](const States& each) { return !each.empty(); })) {
      bool isDecided = false;
      for (State& state : advance(head, {}, plan_.width, isDecided)) merge(states, std::move(state), plan_.width);
    }
    const bool isNeeded = isInSlice(head);
    if (isNeeded) states = plan_.exploration > 0 ? explore(head, std::move(states)) : unroll(head, std::move(states));
    const Body body = [&](States from) { return runBody(head, std::move(from)); };
    // Cases come together again at the head, where each has a part of its own.
    if (isByCases() && !states.empty()) return leave(solveLoop(procedure_, head, states, body, isNeeded));
    for (const State& entry : states) leave(solveLoop(procedure_, head, {entry}, body, isNeeded));
  }

  void leave(Exits exits) {
    for (auto& [target, state] : exits) deliver(target, std::move(state));
  }

  const Procedure& procedure_;
  const Partitioning& plan_;
  const ir::Function& function_;
  const graph::WeakOrder& order_;
  std::vector<States> waiting_; // by position
  Loop* loop_ = nullptr;        // the innermost one whose body is being run
  States arrived_;
  States results_;
};

} // namespace

States iterateStructurally(const Procedure& procedure, State entry) {
  return Iterator(procedure).run(std::move(entry));
}

} // namespace kildall::analysis
