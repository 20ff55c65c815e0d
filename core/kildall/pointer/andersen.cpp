#include "kildall/graph/search.hpp"
#include "kildall/pointer/address_table.hpp"
#include "kildall/pointer/algorithms.hpp"
#include "kildall/support/bit_set.hpp"

#include <algorithm>
#include <unordered_map>

// Andersen's inclusion constraints, solved by wave propagation (Pereira and Berlin, CGO 2009). Each round merges the
// cycles of the copy graph, pushes only what is new along it in topological order, and adds the edges that loads,
// stores and calls now imply.
namespace kildall::pointer {
namespace {

using Constraint = Constraints::Constraint;
using Kind = Constraint::Kind;

class Andersen {
public:
  Andersen(const Constraints& constraints, Budget& budget, Result& result)
      : constraints_(constraints), budget_(budget), result_(result),
        addresses_(
            constraints, [this] { return newNode(); }, [this](Node a, Node b) { overlaps_.emplace_back(a, b); }) {
    while (nodes_.size() < constraints.nodeCount) newNode();
    for (const Constraint& constraint : constraints.constraints) {
      if (constraint.kind == Kind::Address)
        nodes_[constraint.target].addresses.insert(addresses_.of(constraint.source, constraint.step.offset));
      else if (constraint.kind == Kind::Copy)
        nodes_[constraint.source].successors.insert(constraint.target);
      else
        nodes_[constraint.trigger()].uses.push_back(&constraint);
    }
  }

  void solve() {
    do {
      hasChanged_ = false;
      for (const Node node : mergeCycles()) propagate(node);
      for (const auto& [a, b] : std::exchange(overlaps_, {})) merge(find(a), find(b));
    } while (hasChanged_);
  }

  void answerQueries() {
    for (std::size_t i = 0; i < result_.queries.size(); ++i) {
      const auto [left, right] = constraints_.queries[i];
      if (left == noNode || right == noNode) continue;
      const std::vector<std::uint32_t> others = nodes_[find(right)].addresses.elements();
      nodes_[find(left)].addresses.forEach([&](std::uint32_t address) {
        if (std::any_of(others.begin(), others.end(),
                        [&](std::uint32_t other) { return addresses_.mayEqual(address, other); }))
          result_.queries[i].answer = Answer::May;
      });
    }
  }

  void reportSets() {
    std::map<std::vector<std::uint32_t>, std::uint32_t> numbers;
    std::set<Location> reported;
    const auto report = [&](const Location& pointer, Node node) {
      const BitSet& addresses = nodes_[find(node)].addresses;
      if (addresses.empty() || !reported.insert(pointer).second) return;
      const auto [entry, isNew] = numbers.try_emplace(addresses.elements(), numbers.size());
      result_.sets.push_back({pointer, entry->second});
      if (!isNew) return;
      std::set<Location> targets;
      for (const std::uint32_t address : entry->first) targets.insert(addresses_.locationOf(address));
      result_.targetSets.emplace_back(targets.begin(), targets.end());
    };
    for (const ir::VariableId id : constraints_.namedPointers) report({Location::Kind::Variable, id}, id);
    addresses_.forEachCell(report);
  }

private:
  struct State {
    BitSet addresses;
    BitSet handled; ///< the addresses that its successors and uses have seen
    BitSet successors;
    std::vector<const Constraint*> uses;
  };

  Node newNode() {
    representatives_.push_back(static_cast<Node>(nodes_.size()));
    nodes_.emplace_back();
    return representatives_.back();
  }

  Node find(Node node) {
    while (representatives_[node] != node) node = representatives_[node] = representatives_[representatives_[node]];
    return node;
  }

  void merge(Node a, Node b) {
    if (a == b) return;
    hasChanged_ = true;
    const Node kept = std::min(a, b);
    representatives_[std::max(a, b)] = kept;
    const State gone = std::exchange(nodes_[std::max(a, b)], {});
    State& state = nodes_[kept];
    state.addresses.insertAll(gone.addresses);
    if (!gone.uses.empty() || !gone.successors.empty()) state.handled = state.handled & gone.handled;
    state.successors.insertAll(gone.successors);
    state.uses.insert(state.uses.end(), gone.uses.begin(), gone.uses.end());
  }

  /// Returns the remaining nodes in topological order.
  std::vector<Node> mergeCycles() {
    std::vector<graph::Arc> arcs;
    for (Node node = 0; node < nodes_.size(); ++node) {
      BitSet current;
      nodes_[node].successors.forEach([&](Node successor) {
        if (find(successor) != node && current.insert(find(successor))) arcs.push_back({node, find(successor)});
      });
      nodes_[node].successors = std::move(current);
    }
    budget_.spend(1 + (nodes_.size() + arcs.size()) / 16);
    const graph::Components components(graph::Digraph(static_cast<Node>(nodes_.size()), arcs));
    std::vector<Node> order(components.count, noNode);
    for (Node node = 0; node < nodes_.size(); ++node) {
      if (representatives_[node] != node) continue;
      Node& first = order[components.of[node]];
      if (first == noNode) first = node;
      merge(first, node);
    }
    std::erase(order, noNode);
    return order;
  }

  void addEdge(Node target, Node source) {
    target = find(target);
    source = find(source);
    if (target == source || !nodes_[source].successors.insert(target)) return;
    nodes_[target].addresses.insertAll(nodes_[source].addresses);
    hasChanged_ = true;
  }

  void propagate(Node node) {
    State& state = nodes_[node];
    if (state.addresses == state.handled) return;
    const BitSet fresh = state.addresses - state.handled;
    state.handled = state.addresses;
    state.successors.forEach([&](Node successor) { nodes_[find(successor)].addresses.insertAll(fresh); });
    if (state.uses.empty()) return;
    const std::vector<std::uint32_t> addresses = fresh.elements();
    // After a merge many uses do the same to the same addresses, so that work is shared.
    std::vector<std::pair<Step, BitSet>> moves;
    std::map<unsigned, BitSet> cellsBySize;
    for (const Constraint* use : state.uses) {
      budget_.spend(1 + addresses.size() / 64);
      if (use->kind == Kind::Call)
        call(constraints_.calls[use->target], addresses);
      else if (use->kind == Kind::Move)
        hasChanged_ = nodes_[find(use->target)].addresses.insertAll(moved(addresses, use->step, moves)) || hasChanged_;
      else
        cellsOf(addresses, use->size, cellsBySize).forEach([&](Node cell) {
          use->kind == Kind::Load ? addEdge(use->target, cell) : addEdge(cell, use->source);
        });
    }
  }

  const BitSet& moved(const std::vector<std::uint32_t>& addresses, const Step& step,
                      std::vector<std::pair<Step, BitSet>>& known) {
    for (const auto& [earlier, result] : known)
      if (earlier == step) return result;
    BitSet& result = known.emplace_back(step, BitSet()).second;
    for (const std::uint32_t address : addresses) result.insert(addresses_.moved(address, step));
    return result;
  }

  const BitSet& cellsOf(const std::vector<std::uint32_t>& addresses, unsigned size, std::map<unsigned, BitSet>& known) {
    const auto [entry, isNew] = known.try_emplace(size);
    if (isNew)
      for (const std::uint32_t address : addresses)
        if (const Node cell = addresses_.cell(address, size); cell != noNode) entry->second.insert(find(cell));
    return entry->second;
  }

  void call(const Constraints::Call& site, const std::vector<std::uint32_t>& addresses) {
    const auto copy = [&](Node target, Node source) { addEdge(target, source); };
    for (const std::uint32_t address : addresses) {
      const Location& callee = addresses_.objectOf(address).location;
      if (callee.kind == Location::Kind::Unknown)
        Constraints::connect(site.interface, constraints_.calls[0].interface, copy);
      if (callee.kind != Location::Kind::Function) continue;
      Constraints::connect(site.interface, constraints_.functions[callee.id], copy);
      if (site.edge) result_.calls.push_back({site.edge, site.caller, callee.id});
    }
  }

  const Constraints& constraints_;
  Budget& budget_;
  Result& result_;
  AddressTable addresses_;
  std::deque<State> nodes_;
  std::vector<Node> representatives_;
  std::vector<std::pair<Node, Node>> overlaps_; ///< cells to merge when the round ends
  bool hasChanged_ = false;
};

} // namespace

void runAndersen(const Constraints& constraints, bool wantsSets, Budget& budget, Result& result) {
  solveConstraints<Andersen>(constraints, wantsSets, budget, result);
}

} // namespace kildall::pointer
