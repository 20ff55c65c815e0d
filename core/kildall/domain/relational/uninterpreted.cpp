#include "kildall/domain/builtin.hpp"

#include <algorithm>
#include <map>

namespace kildall::domain {
namespace {

/// Equalities between terms in which every function and operator is uninterpreted, as an e-graph under congruence
/// closure (Nelson and Oppen, 1980). The join is the product of two graphs (Gulwani, Tiwari and Necula, 2004).
class Uninterpreted {
public:
  explicit Uninterpreted(ContextPointer context) : context_(std::move(context)) {}

  Traits traits() const { return {.isRelational = true, .isSymbolic = true}; }
  bool isBottom() const { return isBottom_; }

  bool leq(const Uninterpreted& other) const {
    const Constraints facts = other.facts();
    Uninterpreted scratch = *this;
    return std::all_of(facts.begin(), facts.end(),
                       [&](const Constraint& fact) { return scratch.areEqual(fact.left, fact.right); });
  }

  void join(const Uninterpreted& other) {
    // Each side learns the other's terms first: x = y holds G(x) = G(y) without having a node for it.
    Uninterpreted left = *this;
    Uninterpreted right = other;
    left.addTermsOf(other);
    right.addTermsOf(*this);
    *this = Uninterpreted(context_);
    std::map<std::pair<Class, Class>, Class> pairs{{{none, none}, none}};
    for (std::size_t size = 0, depth = 0; depth <= maxDepth && (depth == 0 || size != nodes_.size()); ++depth) {
      size = nodes_.size();
      for (const Node& a : left.nodes_)
        for (const Node& b : right.nodes_) {
          if (!haveSameHead(a.head, b.head) || !pairs.contains({a.left, b.left}) || !pairs.contains({a.right, b.right}))
            continue;
          const Node node{a.head, pairs[{a.left, b.left}], pairs[{a.right, b.right}], none};
          if (!find(node))
            nodes_.push_back(
                {node.head, node.left, node.right, pairs.try_emplace({a.owner, b.owner}, classCount_++).first->second});
        }
      context_->work += left.nodes_.size() * right.nodes_.size() / 16;
    }
    collectGarbage();
  }

  /// Joins can go on making larger graphs. After a few, only old facts are kept, and there are finitely many of those.
  void widen(const Uninterpreted& next, const Thresholds&) {
    const unsigned widenings = widenings_ + 1;
    if (widenings <= 2) {
      join(next);
    } else {
      Constraints kept = facts();
      Uninterpreted scratch = next;
      std::erase_if(kept, [&](const Constraint& fact) { return !scratch.areEqual(fact.left, fact.right); });
      *this = Uninterpreted(context_);
      for (const Constraint& fact : kept) equate(fact.left, fact.right);
      collectGarbage();
    }
    widenings_ = widenings;
  }

  void meet(const Uninterpreted& other) {
    for (const Constraint& fact : other.facts()) equate(fact.left, fact.right);
    collectGarbage();
  }
  void narrow(const Uninterpreted& next) { *this = next; }

  void assign(Dim dim, const Term& term) {
    const Class value = classOf(term);
    removeVariable(dim);
    nodes_.push_back({Term::variable(dim), none, none, value});
    collectGarbage();
  }

  void assume(const Constraint& constraint) {
    const auto& [left, relation, right, modulus] = constraint;
    if (relation == Relation::Equal)
      equate(left, right);
    else if (relation != Relation::Congruent)
      isBottom_ = (relation != Relation::LessEqual && areEqual(left, right)) ||
                  Range::compare(relation, bounds(left), bounds(right)).first.isBottom();
    collectGarbage();
  }

  void forget(Dim dim) {
    removeVariable(dim);
    collectGarbage();
  }

  Range bounds(const Term& term) const {
    Uninterpreted scratch = *this;
    if (term.kind() == Term::Kind::Binary && term.op() == Operator::Subtract &&
        scratch.areEqual(term.left(), term.right()))
      return Range(0);
    const Class owner = scratch.classOf(term);
    for (const Node& node : scratch.nodes_)
      if (node.owner == owner && node.head.constant()) return node.head.range();
    return Range::top();
  }

  void constraints(const Dims* about, Constraints& out) const {
    // Here x = y holds x / z = y / z for any z. Another domain would conclude that z is not zero.
    const auto mayBeUndefined = [](const Term& part) {
      return part.kind() == Term::Kind::Binary &&
             (part.right().constant() ? !isDefined(part.op(), *part.right().constant())
                                      : !isDefined(part.op(), 0) || !isDefined(part.op(), -1));
    };
    for (Constraint& fact : facts()) {
      if (fact.left.anyPart(mayBeUndefined) || fact.right.anyPart(mayBeUndefined)) continue;
      const Dims dims = fact.dims();
      if (!about || std::find_first_of(dims.begin(), dims.end(), about->begin(), about->end()) != dims.end())
        out.push_back(std::move(fact));
    }
  }

private:
  using Class = std::uint32_t;
  static constexpr Class none = 0; // a missing operand
  /// Facts that need deeper terms are dropped.
  static constexpr unsigned maxDepth = 6;

  struct Node {
    Term head; // only its own variable, constant, operator or symbol counts
    Class left;
    Class right;
    Class owner;
  };

  static bool haveSameHead(const Term& a, const Term& b) {
    return a.kind() == b.kind() && a.dim() == b.dim() && a.op() == b.op() &&
           (a.kind() != Term::Kind::Value || a.range() == b.range());
  }

  const Node* find(const Node& like) const {
    for (const Node& node : nodes_)
      if (node.left == like.left && node.right == like.right && haveSameHead(node.head, like.head)) return &node;
    return nullptr;
  }

  Class classOf(const Term& term) {
    if (!term) return none;
    if (term.kind() == Term::Kind::Value && !term.constant()) return classCount_++;
    const Node node{term, classOf(term.left()), classOf(term.right()), classCount_++};
    if (const Node* known = find(node)) return known->owner;
    return nodes_.emplace_back(node).owner;
  }

  bool areEqual(const Term& a, const Term& b) {
    const Class first = classOf(a);
    return first == classOf(b);
  }

  void addTermsOf(const Uninterpreted& other) {
    for (const Constraint& fact : other.facts()) areEqual(fact.left, fact.right);
  }

  void equate(const Term& a, const Term& b) {
    std::optional<std::pair<Class, Class>> pending{{classOf(a), classOf(b)}};
    while (pending) {
      const auto [kept, gone] = *std::exchange(pending, std::nullopt);
      for (Node& node : nodes_)
        for (Class* each : {&node.left, &node.right, &node.owner})
          if (*each == gone) *each = kept;
      for (std::size_t i = nodes_.size(); i-- > 0 && !pending;) {
        const Node* first = find(nodes_[i]);
        if (first == &nodes_[i]) continue;
        if (first->owner != nodes_[i].owner)
          pending = {first->owner, nodes_[i].owner};
        else
          nodes_.erase(nodes_.begin() + static_cast<std::ptrdiff_t>(i));
      }
      context_->work += nodes_.size() * nodes_.size() / 64;
    }
    std::map<Class, bool> hasConstant;
    for (const Node& node : nodes_)
      if (node.head.constant() && std::exchange(hasConstant[node.owner], true)) isBottom_ = true;
  }

  void removeVariable(Dim dim) {
    std::erase_if(nodes_, [dim](const Node& node) { return node.head.isVariable() && node.head.dim() == dim; });
  }

  /// For each class, the node of a shallowest term in it: its least variable if it has one.
  std::map<Class, const Node*> representatives() const {
    std::map<Class, const Node*> chosen{{none, nullptr}};
    for (const Node& node : nodes_)
      if (node.head.isVariable()) {
        const Node*& best = chosen[node.owner];
        if (!best || node.head.dim() < best->head.dim()) best = &node;
      }
    for (unsigned depth = 0; depth < maxDepth; ++depth) {
      std::map<Class, const Node*> deeper;
      for (const Node& node : nodes_)
        if (!chosen.contains(node.owner) && chosen.contains(node.left) && chosen.contains(node.right))
          deeper.try_emplace(node.owner, &node);
      if (deeper.empty()) break;
      chosen.insert(deeper.begin(), deeper.end());
    }
    return chosen;
  }

  /// The term of a node. An operator stays as it is written even over constants, as nothing interprets it here.
  static Term termOf(const Node* node, const std::map<Class, const Node*>& chosen) {
    if (!node) return {};
    if (node->head.kind() == Term::Kind::Value || node->head.isVariable()) return node->head;
    Term left = termOf(chosen.at(node->left), chosen);
    return node->head.withOperandsUnfolded(std::move(left), termOf(chosen.at(node->right), chosen));
  }

  Constraints facts() const {
    const auto chosen = representatives();
    Constraints all;
    for (const Node& node : nodes_)
      if (chosen.contains(node.owner) && chosen.contains(node.left) && chosen.contains(node.right) &&
          chosen.at(node.owner) != &node)
        all.push_back(equal(termOf(chosen.at(node.owner), chosen), termOf(&node, chosen)));
    return all;
  }

  /// Drops the nodes that no term can name, and those that are equal to nothing and part of nothing.
  void collectGarbage() {
    widenings_ = 0;
    const auto chosen = representatives();
    std::erase_if(nodes_, [&](const Node& node) {
      return !chosen.contains(node.owner) || !chosen.contains(node.left) || !chosen.contains(node.right);
    });
    for (std::size_t size = 0; size != nodes_.size();) {
      size = nodes_.size();
      std::map<Class, unsigned> mentions;
      for (const Node& node : nodes_)
        for (const Class each : {node.left, node.right, node.owner}) ++mentions[each];
      std::erase_if(nodes_, [&](const Node& node) { return mentions[node.owner] == 1; });
    }
    context_->work += nodes_.size();
  }

  ContextPointer context_;
  std::vector<Node> nodes_;
  Class classCount_ = 1;
  unsigned widenings_ = 0; // in a row, that led to this value
  bool isBottom_ = false;
};

} // namespace

Domain makeUninterpreted(const ContextPointer& context) { return Domain::of(Uninterpreted(context)); }

} // namespace kildall::domain
