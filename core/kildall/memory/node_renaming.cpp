// Giving the nodes of a state their canonical names, which folds those that get none of their own.
#include "kildall/memory/node_graph.hpp"
#include "kildall/memory/shapes.hpp"

#include <set>

namespace kildall::memory {
namespace {

/// One pointer gives names to no more than this many of the nodes that it may lead to.
constexpr unsigned maxRanks = 3;

/// A root or a named node is an anchor. Every other node has one link to it, so it hangs from exactly one anchor, and
/// goes into that anchor's segment. One that may hang from several is copied into the segment of each.
class Renaming {
public:
  Renaming(State& state, const Naming& naming) : state_(state), table_(state.table()), naming_(naming), graph_(state) {}

  void run(bool keepsSuccessors) {
    if (graph_.nodes().empty()) return;
    {
      const Journal::Scope isNotRecorded(table_.journal);
      countLinks();
      chooseNames(keepsSuccessors);
      for (const ObjectId root : graph_.roots()) planAnchor(root, root);
      for (const auto& [node, name] : names_) planAnchor(node, name);
    }
    carryOut();
  }

private:
  struct Move {
    ObjectId from;
    Redirection redirection;
  };

  /// Of the live nodes that can be reached. Both the count so far and the links that are seen are upper bounds.
  void countLinks() {
    std::vector<ObjectId> holders = graph_.roots();
    for (const ObjectId node : graph_.reachedFrom(holders))
      if (state_.object(node)->mayBeLive) {
        holders.push_back(node);
        links_[node] = Links::None;
      }
    for (const ObjectId holder : holders)
      for (const NodeGraph::Link& link : graph_.linksOf(holder))
        if (const auto seen = links_.find(link.node); seen != links_.end() && !table_.isScalarVariable(holder))
          seen->second = seen->second + (link.isVague || table_.isSummary(holder) ? Links::Many : Links::One);
    for (auto& [node, links] : links_)
      links = table_.isSummary(node) ? state_.object(node)->links : std::min(links, state_.object(node)->links);
  }

  bool isUnnamed(ObjectId node) const { return links_.contains(node) && !names_.contains(node); }

  void nameAfter(ObjectId holder, const NodeGraph::Link& link) {
    for (unsigned rank = 0; rank < maxRanks && isUnnamed(link.node) && !table_.isSummary(link.node); ++rank)
      if (const ObjectId name = naming_({table_.familyOf(link.node), NodeName::Role::Held, holder, link.offset, rank});
          taken_.insert(name).second)
        names_[link.node] = name;
  }

  void share(ObjectId node) {
    names_[node] = table_.familyOf(node);
    links_[node] = Links::Many;
  }

  void chooseNames(bool keepsSuccessors) {
    // A node has two links for a moment when another is put in front of it, and for good if a field marks the tail.
    const auto nameSuccessors = [&](ObjectId holder, ObjectId name) {
      for (const NodeGraph::Link& link : graph_.linksOf(holder))
        if (isUnnamed(link.node) && !link.isVague && !table_.isSummary(name) &&
            (keepsSuccessors || links_[link.node] > Links::One))
          nameAfter(name, link);
    };
    for (const ObjectId root : graph_.roots()) {
      if (!table_.isScalarVariable(root)) {
        nameSuccessors(root, root);
        continue;
      }
      for (const NodeGraph::Link& link : graph_.linksOf(root)) {
        nameAfter(root, link);
        if (isUnnamed(link.node)) share(link.node);
      }
    }
    std::map<ObjectId, ObjectId> byName;
    for (const auto& [node, name] : names_) byName[name] = node;
    for (const auto& [name, node] : byName) nameSuccessors(node, name);
    for (const ObjectId node : graph_.nodes())
      if (isUnnamed(node) && links_[node] > Links::One) share(node);
  }

  ObjectId nameUnder(ObjectId anchor, ObjectId node) const {
    return isUnnamed(node) ? naming_({table_.familyOf(node), NodeName::Role::Segment, anchor}) : names_.at(node);
  }

  Move moveOf(ObjectId holder, ObjectId anchor) const {
    Move move{holder};
    for (const NodeGraph::Link& link : graph_.linksOf(holder))
      if (!links_.contains(link.node))
        move.redirection[link.node] = graph_.has(link.node) ? Targets(Targets::Dangling) : Targets();
      else if (const ObjectId name = nameUnder(anchor, link.node); name != link.node)
        move.redirection[link.node] = table_.only(name);
    return move;
  }

  void planAnchor(ObjectId anchor, ObjectId name) {
    moves_[name].push_back(moveOf(anchor, name));
    for (const ObjectId node : graph_.reachedFrom({anchor}, [&](ObjectId each) { return isUnnamed(each); }))
      if (isUnnamed(node)) moves_[nameUnder(name, node)].push_back(moveOf(node, name));
  }

  void carryOut() {
    std::map<ObjectId, Object> made;
    for (const auto& [name, moves] : moves_) {
      if (!table_.isNode(name)) continue;
      if (moves.size() == 1 && moves[0].from == name && moves[0].redirection.empty() && hasCount(name)) continue;
      for (const Move& move : moves) {
        Object copy = movableCopy(state_, move.from);
        redirect(copy, move.redirection);
        copy.links = links_[move.from];
        if (const auto [entry, isFirst] = made.try_emplace(name, copy); !isFirst) entry->second.join(copy, nullptr);
        table_.unsharedWork += 64 + 4 * move.redirection.size() * move.redirection.size();
      }
    }
    for (const ObjectId node : graph_.nodes())
      if (!moves_.contains(node)) {
        noteRenaming(node);
        state_.erase(node);
      }
    for (auto& [name, object] : made) {
      noteRenaming(name);
      state_.setObject(name, std::move(object));
    }
    for (const ObjectId root : graph_.roots())
      if (const Redirection& redirection = moves_[root].front().redirection; !redirection.empty()) {
        noteRenaming(redirection.begin()->first);
        redirect(state_, root, redirection);
      }
  }

  bool hasCount(ObjectId node) const {
    const Journal::Scope isNotRecorded(table_.journal);
    return state_.object(node)->links == links_.at(node);
  }

  /// It rests on all the pointers of the state, which no footprint lists.
  void noteRenaming(ObjectId node) const { table_.journal.note(table_.familyOf(node), Use::Aged); }

  State& state_;
  const ObjectTable& table_;
  const Naming& naming_;
  const NodeGraph graph_;
  std::map<ObjectId, Links> links_;
  std::map<ObjectId, ObjectId> names_;
  std::set<ObjectId> taken_;
  std::map<ObjectId, std::vector<Move>> moves_; // by new name
};

} // namespace

void renameNodes(State& state, const Naming& naming, bool keepsSuccessors) {
  if (!state.isBottom()) Renaming(state, naming).run(keepsSuccessors);
}

} // namespace kildall::memory
