#include "kildall/domain/builtin.hpp"
#include "kildall/domain/combinator/reduced.hpp"
#include "kildall/domain/linear.hpp"

#include <algorithm>
#include <map>
#include <set>

namespace kildall::domain {
namespace {

constexpr std::size_t maxHidden = 24;
constexpr std::size_t maxPairs = 150;

/// What `fact` says that `dim` is, if it is an equality that can be solved for it.
Term solveFor(Dim dim, const Constraint& fact) {
  if (fact.relation != Relation::Equal) return {};
  if (fact.left == Term::variable(dim) && !fact.right.mentions(dim)) return fact.right;
  const auto linear = LinearConstraint::of(fact);
  if (!linear || linear->form.factorOf(dim).abs() != 1) return {};
  return Linear::variable(dim).plus(linear->form, -linear->form.factorOf(dim)).toTerm();
}

std::size_t sizeOf(const Term& term) { return term ? 1 + sizeOf(term.left()) + sizeOf(term.right()) : 0; }

/// The logical product (Gulwani and Tiwari, PLDI 2006): conjunctions of facts that mix the parts' theories, such as
/// w = G(v + 2). It is a reduced product that keeps the variables which name mixed subterms, as hidden variables.
class Logical {
public:
  Logical(std::vector<Domain> parts, const ContextPointer& context)
      : inner_(std::move(parts), context), firstHidden_(context->reserveScratch()) {}

  Traits traits() const { return {.isRelational = true, .isSymbolic = inner_.traits().isSymbolic}; }
  bool isBottom() const { return inner_.isBottom(); }

  bool leq(const Logical& other) const {
    if (inner_.leq(other.inner_)) return true;
    if (other.hidden_.empty()) return false;
    const Reduced instance = withHiddenOf(other);
    return instance.isBottom() || instance.leq(other.inner_);
  }

  /// A variable for each pair of subterms, equal to the first on the left and to the second on the right, lets the
  /// parts' joins find what the two have in common even where neither side has a name for it.
  void join(const Logical& other) {
    widenings_ = 0;
    if (hidden_.empty() && other.hidden_.empty() && matchingSubterms(other).empty()) return inner_.join(other.inner_);
    Logical right = other;
    inner_.settle();
    right.inner_.settle();
    if (right.isBottom()) return;
    if (isBottom()) {
      *this = right;
      return;
    }
    Dims taken = hidden_;
    for (const Dim dim : right.hidden_) insert(taken, dim);
    Dims pairs;
    for (const auto& [mine, theirs] : matchingSubterms(right)) {
      const Dim pair = freshBeside(taken);
      pairs.push_back(pair);
      inner_.Product::assign(pair, Term::variable(mine));
      right.inner_.Product::assign(pair, Term::variable(theirs));
    }
    for (const Dim dim : hidden_) inner_.Product::forget(dim);
    for (const Dim dim : right.hidden_) right.inner_.Product::forget(dim);
    inner_.join(right.inner_);
    hidden_ = std::move(pairs);
    eliminate();
  }

  /// After two joins the hidden variables stay as they are defined, and the parts widen over a fixed set of variables.
  void widen(const Logical& next, const Thresholds& thresholds) {
    const unsigned widenings = widenings_ + 1;
    if (widenings <= 2 && !(hidden_.empty() && next.hidden_.empty()))
      *this = next;
    else if (const Reduced instance = next.withHiddenOf(*this); !instance.isBottom())
      inner_.widen(instance, thresholds);
    widenings_ = widenings;
  }

  void meet(const Logical& other) {
    moveHiddenAwayFrom(other.hidden_);
    for (const Dim dim : other.hidden_) insert(hidden_, dim);
    inner_.meet(other.inner_);
    eliminate();
  }
  void narrow(const Logical& next) { *this = next; }

  void assign(Dim dim, const Term& term) {
    const Term pure = purify(term);
    hideOldValue(dim);
    inner_.assign(dim, pure);
    eliminate();
  }
  void assume(const Constraint& constraint) {
    inner_.assume({purify(constraint.left), constraint.relation, purify(constraint.right), constraint.modulus});
    eliminate();
  }
  void forget(Dim dim) {
    hideOldValue(dim);
    inner_.forget(dim);
    eliminate();
  }
  void collapse() { inner_.collapse(); }

  Range bounds(const Term& term) const {
    Logical scratch = *this;
    const Term pure = scratch.purify(term);
    return scratch.inner_.bounds(pure);
  }

  void constraints(const Dims* about, Constraints& out) const {
    Logical solved = *this;
    solved.eliminate();
    Constraints facts;
    solved.inner_.constraints(solved.hidden_.empty() ? about : nullptr, facts);
    for (const Constraint& fact : facts) {
      Constraint mixed = fact.substitute([&](Dim dim) { return solved.definitionOf(dim); });
      const auto linear = LinearConstraint::of(mixed);
      const bool isTrivial =
          linear ? linear->form == Linear() : mixed.relation == Relation::Equal && mixed.left == mixed.right;
      if (!isTrivial) out.push_back(std::move(mixed));
    }
  }

  std::vector<Constraints> cases() const {
    if (hidden_.empty()) return inner_.cases();
    std::vector<Constraints> one(1);
    constraints(nullptr, one[0]);
    return one;
  }

private:
  Dim freshBeside(Dims& taken) const {
    Dim dim = firstHidden_;
    while (!insert(taken, dim)) ++dim;
    return dim;
  }

  Term definitionOf(Dim dim) const {
    const auto found = definitions_.find(dim);
    return found == definitions_.end() ? Term() : found->second;
  }

  Term purify(const Term& term) {
    inner_.settle();
    return inner_.purify(term, [&] { return freshBeside(hidden_); });
  }

  /// The old value may still be the argument or the result of an application, and another variable may define it.
  void hideOldValue(Dim dim) {
    if (contains(dimsInApplications(), dim)) inner_.assign(freshBeside(hidden_), Term::variable(dim));
  }

  Constraints applicationFacts() const {
    Constraints facts;
    if (inner_.traits().isSymbolic) inner_.constraints(nullptr, facts);
    std::erase_if(facts, [](const Constraint& fact) { return !fact.hasApplication(); });
    return facts;
  }

  Dims dimsInApplications() const {
    Dims dims;
    for (const Constraint& fact : applicationFacts()) {
      fact.left.collectDims(dims);
      fact.right.collectDims(dims);
    }
    return dims;
  }

  /// The variables that stand in the same position of an application of the same function, here and in `other`.
  std::set<std::pair<Dim, Dim>> matchingSubterms(const Logical& other) const {
    std::set<std::pair<Dim, Dim>> pairs;
    const auto match = [&](const Term& a, const Term& b) {
      if (a && b && a.isVariable() && b.isVariable() && (a.dim() != b.dim() || contains(hidden_, a.dim())) &&
          pairs.size() < maxPairs)
        pairs.emplace(a.dim(), b.dim());
    };
    const Constraints theirs = other.applicationFacts();
    for (const Constraint& a : applicationFacts())
      for (const Constraint& b : theirs) {
        if (a.right.kind() != Term::Kind::Apply || b.right.kind() != Term::Kind::Apply ||
            a.right.symbol() != b.right.symbol())
          continue;
        match(a.left, b.left);
        match(a.right.left(), b.right.left());
        match(a.right.right(), b.right.right());
      }
    return pairs;
  }

  void moveHiddenAwayFrom(const Dims& others) {
    Dims taken = others;
    for (const Dim dim : hidden_) insert(taken, dim);
    Dims moved;
    for (const Dim dim : hidden_) {
      const Dim to = freshBeside(taken);
      inner_.Product::assign(to, Term::variable(dim));
      inner_.Product::forget(dim);
      insert(moved, to);
    }
    hidden_ = std::move(moved);
  }

  /// This value with `other`'s hidden variables in place of its own, set as `other` defines them.
  Reduced withHiddenOf(const Logical& other) const {
    Logical scratch = *this;
    scratch.inner_.settle();
    scratch.moveHiddenAwayFrom(other.hidden_);
    for (const Dim dim : other.hidden_) insert(scratch.hidden_, dim);
    for (const auto& [dim, definition] : other.definitions_) {
      const Term pure = scratch.purify(definition);
      scratch.inner_.assign(dim, pure);
    }
    for (const Dim dim : scratch.hidden_)
      if (!contains(other.hidden_, dim)) scratch.inner_.forget(dim);
    return scratch.inner_;
  }

  /// A term over the visible variables that some part knows to be equal to `dim`.
  Term define(Dim dim, const Dims& undefined) const {
    const Dims about{dim};
    for (Domain part : inner_.parts()) {
      for (const Dim other : undefined)
        if (other != dim) part.forget(other);
      Constraints facts;
      part.constraints(&about, facts);
      for (const Constraint& fact : facts)
        if (const Term value = solveFor(dim, fact))
          return value.substitute([&](Dim each) { return definitionOf(each); });
    }
    return {};
  }

  /// Quantifier elimination: keeps the hidden variables that link an application to the rest and can be defined.
  void eliminate() {
    widenings_ = 0;
    definitions_.clear();
    if (hidden_.empty()) return;
    inner_.settle();
    const Dims used = dimsInApplications();
    Dims undefined;
    for (const Dim dim : std::exchange(hidden_, {})) {
      if (contains(used, dim))
        undefined.push_back(dim);
      else
        inner_.forget(dim);
    }
    for (std::size_t size = 0; size != undefined.size() && !isBottom();) {
      size = undefined.size();
      for (const Dim dim : Dims(undefined)) {
        const Term definition = hidden_.size() < maxHidden ? define(dim, undefined) : Term();
        if (!definition || sizeOf(definition) > 32) continue;
        definitions_[dim] = definition;
        insert(hidden_, dim);
        std::erase(undefined, dim);
      }
    }
    for (const Dim dim : undefined) inner_.forget(dim);
  }

  Reduced inner_;
  Dim firstHidden_;
  Dims hidden_;
  std::map<Dim, Term> definitions_; // of the hidden variables, over the visible ones
  unsigned widenings_ = 0;          // in a row, that led to this value
};

} // namespace

Domain makeLogical(std::vector<Domain> parts, const ContextPointer& context) {
  return Domain::of(Logical(std::move(parts), context));
}

} // namespace kildall::domain
