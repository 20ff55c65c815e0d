#include "kildall/pointer/algorithms.hpp"
#include "kildall/pointer/constraints.hpp"

#include <algorithm>

// Steensgaard's unification (POPL 1996), with fields. All that a node may point to is one block of memory; blocks are
// laid over each other at an offset, and one that is laid over itself, or indexed, has no fields any more. A constraint
// waits until its source points somewhere, so that copying a number unifies nothing.
namespace kildall::pointer {
namespace {

using Constraint = Constraints::Constraint;
using Kind = Constraint::Kind;

class Steensgaard {
public:
  Steensgaard(const Constraints& constraints, Budget& budget, Result& result)
      : constraints_(constraints), budget_(budget), result_(result), nodes_(constraints.nodeCount),
        blocks_(constraints.objects.size()) {
    for (std::uint32_t id = 0; id < blocks_.size(); ++id) {
      const Constraints::Object& object = constraints.objects[id];
      blocks_[id] = {.parent = {id, 0}, .whole = object.contents, .holdsLiteral = object.isLiteral};
      if (object.location.kind == Location::Kind::Function || object.location.kind == Location::Kind::Unknown)
        blocks_[id].callees = {id};
    }
  }

  void solve() {
    for (const Constraint& constraint : constraints_.constraints) {
      for (ready_.push_back(constraint); !ready_.empty();) {
        const Constraint next = ready_.back();
        ready_.pop_back();
        budget_.spend();
        apply(next);
      }
    }
  }

  void answerQueries() {
    for (std::size_t i = 0; i < result_.queries.size(); ++i) {
      const auto [left, right] = constraints_.queries[i];
      if (left == noNode || right == noNode || !nodes_[left].target || !nodes_[right].target) continue;
      const Position a = resolve(*nodes_[left].target);
      const Position b = resolve(*nodes_[right].target);
      const bool areLiterals = blocks_[a.block].holdsLiteral && blocks_[b.block].holdsLiteral;
      if (a == b || areLiterals || (holdsUnknown(a.block) && holdsUnknown(b.block)))
        result_.queries[i].answer = Answer::May;
    }
  }

  void reportSets() {
    std::vector<std::vector<std::uint32_t>> members(blocks_.size());
    for (std::uint32_t object = 0; object < blocks_.size(); ++object)
      members[resolve({object, 0}).block].push_back(object);
    std::map<Position, std::uint32_t> numbers;
    const auto report = [&](const Location& pointer, Node node) {
      if (!nodes_[node].target) return;
      const Position position = resolve(*nodes_[node].target);
      const auto [entry, isNew] = numbers.try_emplace(position, numbers.size());
      result_.sets.push_back({pointer, entry->second});
      if (!isNew) return;
      std::set<Location> targets;
      for (const std::uint32_t object : members[position.block]) targets.insert(locationIn(object, position));
      result_.targetSets.emplace_back(targets.begin(), targets.end());
    };
    for (const ir::VariableId id : constraints_.namedPointers) report({Location::Kind::Variable, id}, id);
    for (std::uint32_t id = 0; id < blocks_.size(); ++id) {
      const Constraints::Object& object = constraints_.objects[id];
      if (object.isConstant ||
          (object.location.kind == Location::Kind::Variable && object.contents == object.location.id))
        continue;
      const std::uint32_t block = resolve({id, 0}).block;
      if (blocks_[block].whole != noNode) report(locationIn(id, {block, 0}), blocks_[block].whole);
      for (const auto& [offset, cell] : blocks_[block].cells)
        if (const Location part = locationIn(id, {block, offset}); part.offset >= 0 && part.offset < object.size)
          report(part, cell.node);
    }
  }

private:
  struct Position {
    std::uint32_t block;
    std::int64_t offset;

    auto operator<=>(const Position&) const = default;
  };
  struct Cell {
    std::int64_t size;
    Node node;
  };
  struct Block {
    Position parent;                    ///< where its start lies in the block that it was merged into
    Node whole = noNode;                ///< its one cell, if it has no fields
    std::map<std::int64_t, Cell> cells; ///< disjoint
    std::vector<std::uint32_t> callees; ///< its objects that are functions or unknown
    std::vector<std::uint32_t> calls;
    std::size_t weight = 1;
    bool holdsLiteral = false;
  };
  struct State {
    std::optional<Position> target;
    std::vector<Constraint> waiting;
  };

  /// Merging by weight keeps the chain logarithmic.
  Position resolve(Position position) const {
    for (Position parent = blocks_[position.block].parent; parent.block != position.block;
         parent = blocks_[parent.block].parent)
      position = {parent.block, position.offset + parent.offset};
    return {position.block, blocks_[position.block].whole == noNode ? position.offset : 0};
  }

  bool holdsUnknown(std::uint32_t block) const {
    const std::vector<std::uint32_t>& objects = blocks_[block].callees;
    return std::any_of(objects.begin(), objects.end(), [&](std::uint32_t id) {
      return constraints_.objects[id].location.kind == Location::Kind::Unknown;
    });
  }

  Location locationIn(std::uint32_t object, Position position) const {
    Location location = constraints_.objects[object].location;
    location.offset = position.offset - resolve({object, 0}).offset;
    location.stride = blocks_[position.block].whole == noNode ? 0 : 1;
    return location;
  }

  void copy(Node target, Node source) { ready_.push_back({Kind::Copy, 0, target, source, {}}); }

  void equate(Node a, Node b) {
    if (a == b) return;
    copy(a, b);
    copy(b, a);
  }

  Node newNode() {
    nodes_.emplace_back();
    return static_cast<Node>(nodes_.size() - 1);
  }

  Node collapse(std::uint32_t id) {
    Block& block = blocks_[id];
    if (block.whole == noNode) block.whole = newNode();
    for (const auto& [offset, cell] : std::exchange(block.cells, {})) equate(block.whole, cell.node);
    return block.whole;
  }

  /// Cells that the access overlaps become one.
  Node cellAt(Position position, std::int64_t size) {
    Block& block = blocks_[position.block];
    if (block.whole != noNode) return block.whole;
    std::int64_t first = position.offset;
    std::int64_t end = first + size;
    Node node = noNode;
    auto cell = block.cells.lower_bound(first);
    if (cell != block.cells.begin() && std::prev(cell)->first + std::prev(cell)->second.size > first) --cell;
    for (; cell != block.cells.end() && cell->first < end; cell = block.cells.erase(cell)) {
      first = std::min(first, cell->first);
      end = std::max(end, cell->first + cell->second.size);
      if (node == noNode) node = cell->second.node;
      equate(node, cell->second.node);
    }
    return (block.cells[first] = {end - first, node == noNode ? newNode() : node}).node;
  }

  void connect(const std::vector<std::uint32_t>& calls, const std::vector<std::uint32_t>& callees) {
    for (const std::uint32_t number : calls) {
      const Constraints::Call& call = constraints_.calls[number];
      for (const std::uint32_t object : callees) {
        const Location& callee = constraints_.objects[object].location;
        const bool isKnown = callee.kind == Location::Kind::Function;
        Constraints::connect(call.interface,
                             isKnown ? constraints_.functions[callee.id] : constraints_.calls[0].interface,
                             [&](Node target, Node source) { copy(target, source); });
        if (isKnown && call.edge) result_.calls.push_back({call.edge, call.caller, callee.id});
      }
    }
  }

  void unify(Position a, Position b) {
    if (a.block == b.block) {
      if (a.offset != b.offset) collapse(a.block);
      return;
    }
    if (blocks_[a.block].weight < blocks_[b.block].weight) std::swap(a, b);
    const std::int64_t shift = a.offset - b.offset;
    const Block gone = std::exchange(blocks_[b.block], {.parent = {a.block, shift}});
    if (gone.whole != noNode) equate(collapse(a.block), gone.whole);
    for (const auto& [offset, cell] : gone.cells) equate(cellAt({a.block, offset + shift}, cell.size), cell.node);
    Block& kept = blocks_[a.block];
    connect(kept.calls, gone.callees);
    connect(gone.calls, kept.callees);
    kept.calls.insert(kept.calls.end(), gone.calls.begin(), gone.calls.end());
    kept.callees.insert(kept.callees.end(), gone.callees.begin(), gone.callees.end());
    kept.weight += gone.weight;
    kept.holdsLiteral = kept.holdsLiteral || gone.holdsLiteral;
  }

  void point(Node node, Position position) {
    State& state = nodes_[node];
    if (const std::optional<Position> target = state.target) {
      unify(resolve(*target), resolve(position));
      return;
    }
    state.target = position;
    for (const Constraint& constraint : std::exchange(state.waiting, {})) ready_.push_back(constraint);
  }

  void apply(const Constraint& constraint) {
    if (constraint.kind == Kind::Address) {
      point(constraint.target, {constraint.source, constraint.step.offset});
      return;
    }
    State& trigger = nodes_[constraint.trigger()];
    if (!trigger.target) {
      trigger.waiting.push_back(constraint);
      return;
    }
    const Position position = resolve(*trigger.target);
    switch (constraint.kind) {
    case Kind::Load: copy(constraint.target, cellAt(position, constraint.size)); break;
    case Kind::Store: copy(cellAt(position, constraint.size), constraint.source); break;
    case Kind::Call:
      connect({constraint.target}, blocks_[position.block].callees);
      blocks_[position.block].calls.push_back(constraint.target);
      break;
    default:
      if (constraint.step.stride != 0) collapse(position.block);
      point(constraint.target, {position.block, position.offset + constraint.step.offset});
    }
  }

  const Constraints& constraints_;
  Budget& budget_;
  Result& result_;
  std::vector<State> nodes_;
  std::vector<Block> blocks_; ///< one for each object, at first
  std::vector<Constraint> ready_;
};

} // namespace

void runSteensgaard(const Constraints& constraints, bool wantsSets, Budget& budget, Result& result) {
  solveConstraints<Steensgaard>(constraints, wantsSets, budget, result);
}

} // namespace kildall::pointer
