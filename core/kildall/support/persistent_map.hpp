#pragma once

#include <bit>
#include <cstdint>
#include <utility>

namespace kildall {

/// A map from integers whose copies share structure: a big-endian Patricia tree (Okasaki and Gill, 1998).
/// Copying is free, a node with one owner is changed in place, and comparing two maps skips what they share.
/// Recursion is bounded by the width of a key.
template <typename Value>
class PersistentMap {
public:
  using Key = std::uint64_t;

  PersistentMap() = default;
  PersistentMap(const PersistentMap& other) : root_(retain(other.root_)) {}
  PersistentMap(PersistentMap&& other) noexcept : root_(std::exchange(other.root_, nullptr)) {}
  PersistentMap& operator=(PersistentMap other) noexcept {
    std::swap(root_, other.root_);
    return *this;
  }
  ~PersistentMap() { release(root_); }

  bool empty() const { return !root_; }

  /// The pointer is valid until this map changes.
  const Value* find(Key key) const {
    const Node* node = root_;
    while (node && node->bit) node = branch(node)->children[(key & node->bit) != 0];
    return node && node->prefix == key ? &leaf(node)->value : nullptr;
  }

  void set(Key key, Value value) {
    Node** slot = &root_;
    while (*slot && (*slot)->bit && covers(*slot, key)) slot = &ownChild(*slot, key);
    Node* node = *slot;
    if (node && !node->bit && node->prefix == key) {
      if (node->owners == 1) {
        static_cast<Leaf*>(node)->value = std::move(value);
        return;
      }
      release(std::exchange(node, nullptr));
    }
    Node* added = new Leaf{{key, 0}, std::move(value)};
    *slot = node ? link(node, added) : added;
  }

  /// The value under `key`, which must be there, unshared so that it can be changed in place.
  Value& edit(Key key) {
    Node** slot = &root_;
    while ((*slot)->bit) slot = &ownChild(*slot, key);
    if ((*slot)->owners > 1) {
      --(*slot)->owners;
      *slot = new Leaf{{key, 0}, leaf(*slot)->value};
    }
    return static_cast<Leaf*>(*slot)->value;
  }

  void erase(Key key) {
    if (!find(key)) return;
    Node** parent = nullptr;
    Node** slot = &root_;
    while ((*slot)->bit) {
      parent = slot;
      slot = &ownChild(*slot, key);
    }
    if (!parent) return release(std::exchange(root_, nullptr));
    Node* sibling = retain(branch(*parent)->children[(key & (*parent)->bit) == 0]);
    release(std::exchange(*parent, sibling));
  }

  /// Calls `visit(key, value)` in ascending order, for the keys from `first` to `last`.
  template <typename Visit>
  void forEachIn(Key first, Key last, Visit&& visit) const {
    walk(root_, first, last, visit);
  }
  template <typename Visit>
  void forEach(Visit&& visit) const {
    walk(root_, 0, ~Key{0}, visit);
  }

  /// Whether `test(key, mine, theirs)` holds for each entry that the maps do not share; a missing value is null.
  /// Keys come in ascending order.
  template <typename Test>
  bool allDifferences(const PersistentMap& other, Test&& test) const {
    return compare(root_, other.root_, test);
  }
  /// Both maps may change during the walk, which sees them as they were.
  template <typename Visit>
  void forEachDifference(PersistentMap other, Visit&& visit) const {
    PersistentMap(*this).allDifferences(other, [&](Key key, const Value* mine, const Value* theirs) {
      visit(key, mine, theirs);
      return true;
    });
  }

private:
  struct Node {
    Key prefix;
    Key bit; // where the children differ; 0 in a leaf
    std::uint32_t owners = 1;
  };
  struct Leaf : Node {
    Value value;
  };
  struct Branch : Node {
    Node* children[2];
  };

  static const Leaf* leaf(const Node* node) { return static_cast<const Leaf*>(node); }
  static const Branch* branch(const Node* node) { return static_cast<const Branch*>(node); }
  static Key span(Key bit) { return bit ? bit | (bit - 1) : 0; }
  static bool covers(const Node* node, Key key) { return (key & ~span(node->bit)) == node->prefix; }

  static Node* retain(Node* node) {
    if (node) ++node->owners;
    return node;
  }
  static void release(Node* node) {
    if (node && --node->owners == 0) destroy(node);
  }
  static void destroy(Node* node) {
    if (!node->bit) return delete leaf(node);
    for (Node* child : branch(node)->children) release(child);
    delete branch(node);
  }

  static Node*& ownChild(Node*& node, Key key) {
    if (node->owners > 1) {
      --node->owners;
      node =
          new Branch{{node->prefix, node->bit}, {retain(branch(node)->children[0]), retain(branch(node)->children[1])}};
    }
    return static_cast<Branch*>(node)->children[(key & node->bit) != 0];
  }

  static Node* link(Node* a, Node* b) {
    const Key bit = std::bit_floor(a->prefix ^ b->prefix);
    if (a->prefix & bit) std::swap(a, b);
    return new Branch{{a->prefix & ~span(bit), bit}, {a, b}};
  }

  template <typename Visit>
  static void walk(const Node* node, Key first, Key last, Visit& visit) {
    if (!node || node->prefix > last || (node->prefix | span(node->bit)) < first) return;
    if (!node->bit) {
      visit(node->prefix, leaf(node)->value);
      return;
    }
    for (const Node* child : branch(node)->children) walk(child, first, last, visit);
  }

  template <typename Test>
  static bool compare(const Node* a, const Node* b, Test& test) {
    if (a == b) return true;
    if (a && b && !covers(a, b->prefix) && !covers(b, a->prefix))
      return a->prefix < b->prefix ? compare(a, nullptr, test) && compare(nullptr, b, test)
                                   : compare(nullptr, b, test) && compare(a, nullptr, test);
    const Key bit = (a ? a->bit : 0) > (b ? b->bit : 0) ? a->bit : b ? b->bit : 0;
    if (!bit) return test(a ? a->prefix : b->prefix, a ? &leaf(a)->value : nullptr, b ? &leaf(b)->value : nullptr);
    const auto half = [bit](const Node* node, bool upper) -> const Node* {
      if (node && node->bit == bit) return branch(node)->children[upper];
      return node && ((node->prefix & bit) != 0) == upper ? node : nullptr;
    };
    return compare(half(a, false), half(b, false), test) && compare(half(a, true), half(b, true), test);
  }

  Node* root_ = nullptr;
};

} // namespace kildall
