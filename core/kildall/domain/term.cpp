#include "kildall/domain/term.hpp"

#include <algorithm>

namespace kildall::domain {

bool insert(Dims& dims, Dim dim) {
  const auto at = std::lower_bound(dims.begin(), dims.end(), dim);
  if (at != dims.end() && *at == dim) return false;
  dims.insert(at, dim);
  return true;
}

bool contains(const Dims& dims, Dim dim) { return std::binary_search(dims.begin(), dims.end(), dim); }

Term::Term(Range range) : node_(std::make_shared<Node>(Node{Kind::Value, {}, 0, {}, {}, std::move(range)})) {}

Term::Term(Operator op, Term left, Term right) {
  const auto is = [](const Term& term, int value) { return term.constant() && *term.constant() == value; };
  if (left.constant() && right.constant())
    *this = Term(Range::apply(op, left.range(), right.range()));
  else if (op == Operator::Multiply ? is(right, 1) : op <= Operator::Subtract && is(right, 0))
    *this = std::move(left);
  else if (op == Operator::Multiply ? is(left, 1) : op == Operator::Add && is(left, 0))
    *this = std::move(right);
  else
    node_ = std::make_shared<Node>(Node{Kind::Binary, op, 0, std::move(left), std::move(right), {}});
}

Term Term::variable(Dim dim) {
  Term term;
  term.node_ = std::make_shared<Node>(Node{Kind::Variable, {}, dim, {}, {}, {}});
  return term;
}

Term Term::apply(std::uint32_t symbol, Term left, Term right) {
  Term term;
  term.node_ = std::make_shared<Node>(Node{Kind::Apply, {}, symbol, std::move(left), std::move(right), {}});
  return term;
}

bool Term::mentions(Dim dim) const {
  return anyPart([dim](const Term& part) { return part.isVariable() && part.dim() == dim; });
}

bool Term::hasApplication() const {
  return anyPart([](const Term& part) { return part.kind() == Kind::Apply; });
}

bool Term::isDetermined() const {
  return !anyPart([](const Term& part) { return part.kind() == Kind::Value && !part.constant(); });
}

void Term::collectDims(Dims& dims) const {
  anyPart([&](const Term& part) {
    if (part.isVariable()) insert(dims, part.dim());
    return false;
  });
}

Term Term::withOperands(Term left, Term right) const {
  return kind() == Kind::Apply ? apply(symbol(), std::move(left), std::move(right))
                               : Term(op(), std::move(left), std::move(right));
}

Term Term::withOperandsUnfolded(Term left, Term right) const {
  Term term;
  term.node_ = std::make_shared<Node>(Node{kind(), op(), dim(), std::move(left), std::move(right), {}});
  return term;
}

Term Term::substitute(const std::function<Term(Dim)>& replacement) const {
  if (!node_ || kind() == Kind::Value) return *this;
  if (isVariable()) {
    const Term replaced = replacement(dim());
    return replaced ? replaced : *this;
  }
  Term first = left().substitute(replacement);
  return withOperands(std::move(first), right().substitute(replacement));
}

bool Term::operator==(const Term& other) const {
  if (node_ == other.node_) return true;
  return node_ && other.node_ && kind() == other.kind() && op() == other.op() && dim() == other.dim() &&
         range() == other.range() && left() == other.left() && right() == other.right();
}

} // namespace kildall::domain
