#include "kildall/domain/builtin.hpp"
#include "kildall/domain/linear.hpp"

#include <algorithm>
#include <map>

namespace kildall::domain {
namespace {

/// Equalities between variables, as a partition. Being closed under transitivity, it still knows p = q after the x
/// in p = x = q is overwritten.
class Equalities {
public:
  Traits traits() const { return {.isRelational = true, .isSymbolic = true}; }
  bool isBottom() const { return isBottom_; }

  bool leq(const Equalities& other) const {
    return std::all_of(other.leaders_.begin(), other.leaders_.end(),
                       [&](const auto& entry) { return leader(entry.first) == leader(entry.second); });
  }
  void join(const Equalities& other) {
    regroup([&](Dim dim) { return std::pair(leader(dim), other.leader(dim)); });
  }
  void meet(const Equalities& other) {
    for (const auto& [dim, first] : other.leaders_) unite(dim, first);
  }
  void widen(const Equalities& next, const Thresholds&) { join(next); }
  void narrow(const Equalities& next) { meet(next); }

  void assign(Dim dim, const Term& term) {
    if (term.isVariable() && term.dim() == dim) return;
    forget(dim);
    if (term.isVariable()) unite(dim, term.dim());
  }

  void assume(const Constraint& constraint) {
    const Range difference = bounds(constraint.left - constraint.right);
    isBottom_ = constraint.relation == Relation::NotEqual ? difference.is(0)
                                                          : difference.meet(constraint.allowedDifference()).isBottom();
    const auto linear = LinearConstraint::of(constraint);
    if (!linear || !linear->isEquality || !linear->form.constant.isZero()) return;
    const auto& addends = linear->form.addends;
    if (addends.size() == 2 && addends[0].factor == -addends[1].factor) unite(addends[0].dim, addends[1].dim);
  }

  void forget(Dim dim) {
    regroup([&](Dim each) { return std::pair(leader(each), Dim{each == dim}); });
  }

  Range bounds(const Term& term) const {
    const auto form = Linear::of(term.substitute([&](Dim dim) { return Term::variable(leader(dim)); }));
    return form && form->addends.empty() ? Range(form->constant) : Range::top();
  }

  void constraints(const Dims* about, Constraints& out) const {
    for (const auto& [dim, first] : leaders_) {
      const auto isInClass = [&, first = first](Dim other) { return leader(other) == first; };
      if (dim != first && (!about || std::any_of(about->begin(), about->end(), isInClass)))
        out.push_back(equal(Term::variable(first), Term::variable(dim)));
    }
  }

private:
  Dim leader(Dim dim) const {
    const auto found = leaders_.find(dim);
    return found == leaders_.end() ? dim : found->second;
  }

  void unite(Dim a, Dim b) {
    const Dim first = std::min(leader(a), leader(b));
    const Dim second = std::max(leader(a), leader(b));
    if (first == second) return;
    leaders_[first] = leaders_[second] = first;
    for (auto& entry : leaders_)
      if (entry.second == second) entry.second = first;
  }

  /// Splits the classes so that variables stay together only if they have the same key.
  template <typename Key>
  void regroup(Key key) {
    std::map<std::pair<Dim, Dim>, Dim> firsts;
    std::map<Dim, Dim> leaders;
    for (const auto& entry : leaders_) {
      const Dim first = firsts.try_emplace(key(entry.first), entry.first).first->second;
      if (first != entry.first) leaders[first] = leaders[entry.first] = first;
    }
    leaders_ = std::move(leaders);
  }

  std::map<Dim, Dim> leaders_; // the least variable of each one's class, for classes of two or more
  bool isBottom_ = false;
};

} // namespace

Domain makeEqualities() { return Domain::of(Equalities()); }

} // namespace kildall::domain
