#pragma once

#include "kildall/memory/state.hpp"

#include <functional>

namespace kildall::memory {

/// The pointers to nodes in one state, as it was when the graph was made. Making it leaves no footprint.
class NodeGraph {
public:
  struct Link {
    ObjectId node;
    std::int64_t offset;
    bool isVague; ///< it may stand for several pointers in one object, or for parts of them
  };

  explicit NodeGraph(const State& state);

  /// The holders that are no nodes and point to some, the scalar variables first.
  const std::vector<ObjectId>& roots() const { return roots_; }
  /// Those that exist, in ascending order.
  const std::vector<ObjectId>& nodes() const { return nodes_; }
  bool has(ObjectId node) const { return domain::contains(nodes_, node); }
  std::span<const Link> linksOf(ObjectId holder) const;
  /// The nodes that exist and that the holders lead to, in ascending order. Paths go on only where `passes` is true.
  std::vector<ObjectId> reachedFrom(std::vector<ObjectId> holders,
                                    const std::function<bool(ObjectId)>& passes = {}) const;

private:
  std::vector<ObjectId> roots_;
  std::vector<ObjectId> nodes_;
  std::map<ObjectId, std::vector<Link>> links_;
};

/// What the pointers to some objects are to lead to instead. All change at once, so two objects may swap names.
using Redirection = std::map<ObjectId, Targets>;

Targets redirected(const Targets& targets, const Redirection& redirection);
void redirect(Object& object, const Redirection& redirection);
void redirect(State& state, ObjectId holder, const Redirection& redirection);

/// A copy of a node that can go under another name, since it needs no variables of the numeric domain.
Object movableCopy(State& state, ObjectId node);

inline Links operator+(Links a, Links b) {
  return std::min(static_cast<Links>(static_cast<unsigned>(a) + static_cast<unsigned>(b)), Links::Many);
}

} // namespace kildall::memory
