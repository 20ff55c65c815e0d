#include "kildall/domain/inequalities/non_linear.hpp"

#include "kildall/domain/inequalities/projection.hpp"

namespace kildall::domain {
namespace {

constexpr std::size_t maxComparedProducts = 8;

/// What a remainder or a mask takes away from its left operand, if the right one is constant.
Interval removedBy(Operator op, const Range& left, const Range& right) {
  if (!right.constant()) return Interval::top();
  if (op == Operator::And) return Range::apply(op, left, Range(~*right.constant())).interval();
  if (op == Operator::Remainder) return (Range::apply(Operator::Divide, left, right) * right).interval();
  if (op != Operator::Modulo) return Interval::top();
  const auto roundedDown = [&](const Bound& end) {
    return end.isFinite() ? end.value() - modulo(end.value(), *right.constant()) : end;
  };
  return {roundedDown(left.low()), roundedDown(left.high())};
}

} // namespace

std::optional<Dim> OwnVariables::productOf(Dim a, Dim b) {
  if (const auto found = products_[a].find(b); found != products_[a].end()) return found->second;
  const Dim product = firstProduct() + static_cast<Dim>(factors_.size());
  if (product > last()) return std::nullopt;
  factors_.emplace_back(std::min(a, b), std::max(a, b));
  return products_[a][b] = products_[b][a] = product;
}

Dims OwnVariables::productsWith(Dim dim) const {
  Dims all;
  if (const auto found = products_.find(dim); found != products_.end())
    for (const auto& entry : found->second) all.push_back(entry.second);
  return all;
}

bool Lineariser::isLinear(const Term& term) {
  if (term.kind() != Term::Kind::Binary) return term.isVariable() || term.constant();
  const bool scales = term.op() == Operator::Multiply && (term.left().constant() || term.right().constant());
  return (scales || term.op() <= Operator::Subtract) && isLinear(term.left()) && isLinear(term.right());
}

void Lineariser::finish() {
  while (names_ > 0) eliminate(system_, own_.name(--names_));
}

Interval Lineariser::boundsOf(const Linear& linear) const {
  if (linear.addends.empty()) return Interval(linear.constant);
  if (const auto& [dim, factor] = linear.addends.front(); linear.addends.size() == 1)
    return (factor == 1 ? system_.box[dim].interval() : system_.box[dim].interval() * Interval(factor)) +
           Interval(linear.constant);
  const auto form = Form::of(linear);
  return form ? system_.spanOf(*form).toInterval() + Interval(linear.constant)
              : system_.box.bounds(linear.toTerm()).interval();
}

Range Lineariser::rangeOf(const Term& linearTerm) const {
  const Range range = system_.box.bounds(linearTerm);
  return linearTerm.kind() == Term::Kind::Binary ? range.meet(boundsOf(*Linear::of(linearTerm))) : range;
}

/// Only the parts that the term adds up are named: under any other operator, a relation would be lost again.
Term Lineariser::named(const Term& term) {
  if (term.kind() != Term::Kind::Binary || term.op() == Operator::Or || term.op() == Operator::Xor) return term;
  if (term.op() > Operator::Multiply && term.op() != Operator::ShiftLeft)
    return isLinear(term.left()) && isLinear(term.right()) ? namedPart(term) : term;
  Term left = named(term.left());
  const Term whole = term.withOperands(std::move(left), named(term.right()));
  const bool isProduct = whole.kind() == Term::Kind::Binary && whole.op() == Operator::Multiply;
  return isProduct && !isLinear(whole) ? multipliedOut(whole) : whole;
}

Term Lineariser::namedPart(const Term& term) {
  const Range left = rangeOf(term.left());
  const Range right = rangeOf(term.right());
  const Range range = Range::apply(term.op(), left, right);
  if (range.constant() || range.isBottom() || names_ == OwnVariables::maxNames) return Term(range);
  const Interval removed = removedBy(term.op(), left, right);
  if (removed.constant()) return term.left() - *removed.constant();

  const Dim dim = own_.name(names_++);
  Term name = Term::variable(dim);
  system_.box.set(dim, range);
  Constraints facts = divisionFacts(term, name, left.interval(), right.interval());
  if (term.op() == Operator::And && !left.constant() && !right.constant()) {
    if (left.low() >= 0) facts.push_back(lessEqual(name, term.left()));
    if (right.low() >= 0) facts.push_back(lessEqual(name, term.right()));
  }
  for (const Constraint& fact : facts)
    if (const auto linear = LinearConstraint::of(fact)) state(linear->form, Interval::atMost(0));
  if (!removed.isTop()) state(*Linear::of(term.left() - name), Span::of(removed).withoutHugeEnds().toInterval());
  return name;
}

Term Lineariser::multipliedOut(const Term& term) {
  const Linearised left = linearise(term.left(), *this);
  const Linearised right = linearise(term.right(), *this);
  const std::size_t count = left.form.addends.size() * right.form.addends.size();
  if (!left.isExact() || !right.isExact() || count == 0 || count > 2) return term;
  Linear sum = left.form.times(right.form.constant).plus({right.form.addends, 0}, left.form.constant);
  for (const Linear::Addend& x : left.form.addends)
    for (const Linear::Addend& y : right.form.addends) {
      const auto dim = own_.has(x.dim) || own_.has(y.dim) ? std::nullopt : product(x.dim, y.dim);
      if (!dim) return term;
      sum = sum.plus(Linear::variable(*dim), x.factor * y.factor);
    }
  return sum.toTerm();
}

std::optional<Dim> Lineariser::product(Dim x, Dim y) {
  const auto dim = own_.productOf(x, y);
  if (!dim) return std::nullopt;
  system_.confine(*dim, system_.box.bounds(Term::variable(x) * Term::variable(y)));
  Dims others;
  system_.facts.forEachVariable(own_.firstProduct(), own_.last(), [&](Dim other) {
    if (other != *dim && others.size() < maxComparedProducts) others.push_back(other);
  });
  const auto areEqual = [&](Dim a, Dim b) {
    return a == b || system_.statedSpan(Form::difference(a, b)) == Span{0, 0};
  };
  for (const auto& [varying, shared] : {std::pair(x, y), std::pair(y, x)}) {
    if (const Bound least = system_.box[varying].low(); least > 0 && system_.box[shared].low() >= 0)
      state(Linear::variable(*dim).plus(Linear::variable(shared), -least.value()), Interval::atLeast(0));
    for (const Dim other : others) {
      const auto [a, b] = own_.factorsOf(other);
      if (areEqual(shared, a))
        compareProducts(*dim, varying, shared, other, b);
      else if (areEqual(shared, b))
        compareProducts(*dim, varying, shared, other, a);
    }
  }
  return dim;
}

/// `product` is x·y and `other` is z·y, so they differ by (x - z)·y. This is how a row's start stays inside a matrix.
void Lineariser::compareProducts(Dim product, Dim x, Dim y, Dim other, Dim z) {
  const Interval gap = system_.spanOf(Form::difference(x, z)).withoutHugeEnds().toInterval();
  if (gap.isBottom()) return;
  const auto excessOver = [&](const Bound& end) {
    return Linear::variable(product).plus(Linear::variable(other), -1).plus(Linear::variable(y), -end.value());
  };
  if (gap.constant()) return state(excessOver(gap.low()), Interval(0));
  if (system_.box[y].low() < 0) return;
  if (gap.high() <= 0) state(excessOver(gap.high()), Interval::atMost(0));
  if (gap.low() >= 0) state(excessOver(gap.low()), Interval::atLeast(0));
}

void Lineariser::state(const Linear& linear, const Interval& values) {
  if (const auto form = Form::of(linear)) system_.remember({*form, Span::of(values - Interval(linear.constant))});
}

} // namespace kildall::domain
