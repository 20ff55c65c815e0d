#include "kildall/domain/builtin.hpp"

#include <algorithm>

namespace kildall::domain {
namespace {

/// Available expressions as a state domain: a set of facts x = y op z, taken as they are written.
class Available {
public:
  Traits traits() const { return {.isRelational = true, .isSymbolic = true}; }
  bool isBottom() const { return isBottom_; }

  bool leq(const Available& other) const {
    return std::all_of(other.facts_.begin(), other.facts_.end(), [&](const Fact& fact) { return has(fact); });
  }
  void join(const Available& other) {
    std::erase_if(facts_, [&](const Fact& fact) { return !other.has(fact); });
  }
  void meet(const Available& other) {
    for (const Fact& fact : other.facts_) learn(fact.dim, fact.value);
  }
  void widen(const Available& next, const Thresholds&) { join(next); }
  void narrow(const Available& next) { meet(next); }

  void assign(Dim dim, const Term& term) {
    forget(dim);
    learn(dim, term);
  }

  void assume(const Constraint& constraint) {
    const auto& [left, relation, right, modulus] = constraint;
    isBottom_ = (relation == Relation::NotEqual || relation == Relation::Less) && areEqual(left, right);
    if (relation != Relation::Equal) return;
    if (left.isVariable()) learn(left.dim(), right);
    if (right.isVariable()) learn(right.dim(), left);
  }

  void forget(Dim dim) {
    std::erase_if(facts_, [dim](const Fact& fact) { return fact.dim == dim || fact.value.mentions(dim); });
  }

  Range bounds(const Term& term) const {
    if (term.kind() == Term::Kind::Value) return term.range();
    const bool isDifference = term.kind() == Term::Kind::Binary && term.op() == Operator::Subtract;
    return isDifference && areEqual(term.left(), term.right()) ? Range(0) : Range::top();
  }

  void constraints(const Dims* about, Constraints& out) const {
    for (const Fact& fact : facts_)
      if (!about || std::any_of(about->begin(), about->end(),
                                [&](Dim dim) { return fact.dim == dim || fact.value.mentions(dim); }))
        out.push_back(equal(Term::variable(fact.dim), fact.value));
  }

private:
  struct Fact {
    Dim dim;
    Term value;
    bool operator==(const Fact&) const = default;
  };

  bool has(const Fact& fact) const { return std::find(facts_.begin(), facts_.end(), fact) != facts_.end(); }

  void learn(Dim dim, const Term& value) {
    const bool isOperation = value.kind() == Term::Kind::Binary || value.kind() == Term::Kind::Apply;
    if (isOperation && value.isDetermined() && !value.mentions(dim) && !has({dim, value}))
      facts_.push_back({dim, value});
  }

  /// The term itself, and the expressions that it holds if it is a variable.
  std::vector<Term> spellings(const Term& term) const {
    std::vector<Term> all{term};
    for (const Fact& fact : facts_)
      if (term.isVariable() && fact.dim == term.dim()) all.push_back(fact.value);
    return all;
  }

  bool areEqual(const Term& a, const Term& b) const {
    const std::vector<Term> left = spellings(a);
    const std::vector<Term> right = spellings(b);
    return a.isDetermined() && std::find_first_of(left.begin(), left.end(), right.begin(), right.end()) != left.end();
  }

  std::vector<Fact> facts_;
  bool isBottom_ = false;
};

} // namespace

Domain makeAvailable() { return Domain::of(Available()); }

} // namespace kildall::domain
