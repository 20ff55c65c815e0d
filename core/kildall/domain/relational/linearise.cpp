#include "kildall/domain/relational/linearise.hpp"

#include <algorithm>

namespace kildall::domain {
namespace {

Linearised of(const Interval& interval) {
  if (const Integer* value = interval.constant(); value && !isTooLarge(*value)) return {{{}, *value}};
  return {{}, interval.constant() ? Interval::top() : interval};
}

Linearised scaled(const Linearised& x, const Integer& factor) {
  Linearised result{x.form.times(factor), x.isExact() ? x.slack : x.slack * Interval(factor)};
  const bool hasLargeFactor = std::any_of(result.form.addends.begin(), result.form.addends.end(),
                                          [](const Linear::Addend& addend) { return isTooLarge(addend.factor); });
  return hasLargeFactor || isTooLarge(result.form.constant) ? of(Interval::top()) : result;
}

/// x * y = x * c + x * (y - c), where c is the end of y's interval that is nearer to zero, if it has one sign.
std::optional<Linearised> aroundEnd(const Linearised& x, const Interval& xs, const Interval& ys) {
  if (ys.contains(0) || x.form.addends.empty()) return std::nullopt;
  const Integer& end = (ys.low() > 0 ? ys.low() : ys.high()).value();
  Linearised result = scaled(x, end);
  result.slack = result.slack + xs * (ys - Interval(end));
  if (result.slack.constant()) result = {result.form.plus({{}, *result.slack.constant()})};
  return result.slack.isTop() ? std::nullopt : std::optional(result);
}

} // namespace

Linearised linearise(const Term& term, const Knowledge& knowledge) {
  switch (term.kind()) {
  case Term::Kind::Value: return of(term.range().interval());
  case Term::Kind::Apply: return of(Interval::top());
  case Term::Kind::Variable: {
    const Integer* value = knowledge.constantOf(term.dim());
    return value ? of(Interval(*value)) : Linearised{Linear::variable(term.dim())};
  }
  default: break;
  }
  Linearised left = linearise(term.left(), knowledge);
  const Linearised right = linearise(term.right(), knowledge);
  const Operator op = term.op();
  if (op <= Operator::Subtract) {
    if (right.form.addends.empty())
      left.form.constant += op == Operator::Add ? right.form.constant : -right.form.constant;
    else
      left.form = left.form.plus(right.form, op == Operator::Add ? 1 : -1);
    if (!right.isExact()) left.slack = Interval::apply(op, left.slack, right.slack);
    return left;
  }

  const auto boundsOf = [&](const Linearised& x) { return knowledge.boundsOf(x.form) + x.slack; };
  if (op == Operator::Multiply && left.form.addends.empty() && left.isExact()) return scaled(right, left.form.constant);
  const Interval rights = boundsOf(right);
  if (op == Operator::Multiply && rights.constant()) return scaled(left, *rights.constant());
  if (op == Operator::ShiftLeft && rights.constant() && rights.leq({0, 128}))
    return scaled(left, Integer::powerOfTwo(static_cast<unsigned>(rights.constant()->toInt64())));
  const Interval lefts = boundsOf(left);
  if (lefts.isBottom() || rights.isBottom()) return of(Interval::bottom());
  if (op == Operator::Multiply) {
    if (const auto result = aroundEnd(left, lefts, rights)) return *result;
    if (const auto result = aroundEnd(right, rights, lefts)) return *result;
  }
  const bool isRemainder = op == Operator::Remainder || op == Operator::Modulo;
  if (isRemainder && lefts.low() >= 0 && lefts.high() < rights.low()) return left;
  return of(Interval::apply(op, lefts, rights));
}

Constraints divisionFacts(const Term& term, const Term& name, const Interval& dividend, const Interval& divisor) {
  const Term& top = term.left();
  if (term.op() == Operator::Remainder || term.op() == Operator::Modulo) {
    Constraints facts;
    if (divisor.low() > 0 && !divisor.constant()) facts.push_back(less(name, term.right()));
    if (dividend.low() >= 0 && !divisor.constant()) facts.push_back(lessEqual(name, top));
    return facts;
  }
  const bool isShift = term.op() == Operator::ShiftRight;
  if ((!isShift && term.op() != Operator::Divide) || divisor.low() < (isShift ? 0 : 1)) return {};
  Constraints facts;
  if (dividend.low() >= 0) facts.push_back(lessEqual(name, top));
  if (!divisor.constant() || (isShift && divisor.low() > 64)) return facts;
  const Integer scale =
      isShift ? Integer::powerOfTwo(static_cast<unsigned>(divisor.constant()->toInt64())) : *divisor.constant();
  facts.push_back(lessEqual(Term(scale) * name, top + Term(isShift || dividend.low() >= 0 ? 0 : scale - 1)));
  facts.push_back(lessEqual(top, Term(scale) * name + Term(!isShift && dividend.high() <= 0 ? 0 : scale - 1)));
  return facts;
}

} // namespace kildall::domain
