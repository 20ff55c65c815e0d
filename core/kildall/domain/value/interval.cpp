#include "kildall/domain/value/interval.hpp"

#include "kildall/domain/value/range.hpp"

#include <algorithm>

namespace kildall::domain {
namespace {

Interval positivePart(const Interval& x) { return x.meet(Interval::atLeast(1)); }
Interval naturalPart(const Interval& x) { return x.meet(Interval::atLeast(0)); }
Interval negativePart(const Interval& x) { return x.meet(Interval::atMost(-1)); }
Interval complement(const Interval& x) { return x.isBottom() ? x : Interval(-x.high() - 1, -x.low() - 1); }
/// The absolute values of a divisor.
Interval magnitudes(const Interval& x) { return x.low() > 0 ? x : positivePart(x).join(-negativePart(x)); }

/// Replaces bounds that are too large to keep by weaker ones.
Interval limited(Bound low, Bound high) {
  if (isTooLarge(low.value())) low = low.sign() > 0 ? Bound(1) : Bound::infinity(-1);
  if (isTooLarge(high.value())) high = high.sign() < 0 ? Bound(-1) : Bound::infinity();
  return {std::move(low), std::move(high)};
}

Interval multiply(const Interval& a, const Interval& b) {
  if (a.low().sign() >= 0 && b.low().sign() >= 0) return limited(a.low() * b.low(), a.high() * b.high());
  const auto [low, high] =
      std::minmax({a.low() * b.low(), a.low() * b.high(), a.high() * b.low(), a.high() * b.high()});
  return limited(low, high);
}

/// Of numbers that are not negative by numbers that are positive.
Interval divideNaturals(const Interval& a, const Interval& b) {
  if (a.isBottom() || b.isBottom()) return Interval::bottom();
  return {b.high().isFinite() ? a.low().value() / b.high().value() : 0,
          a.high().isFinite() ? Bound(a.high().value() / b.low().value()) : a.high()};
}

Interval divide(const Interval& a, const Interval& b) {
  if (a.low() >= 0 && b.low() > 0) return divideNaturals(a, b);
  const auto byPositive = [&](const Interval& divisor) {
    return divideNaturals(naturalPart(a), divisor).join(-divideNaturals(-negativePart(a), divisor));
  };
  return byPositive(positivePart(b)).join(-byPositive(-negativePart(b)));
}

Interval modulo(const Interval& a, const Interval& b) {
  if (a.isBottom() || b.isBottom()) return Interval::bottom();
  if (a.low() >= 0 && a.high() < b.low()) return a;
  if (const Integer* divisor = b.constant(); divisor && a.isBounded()) {
    const Integer periods = floorDiv(a.low().value(), *divisor);
    if (periods == floorDiv(a.high().value(), *divisor)) return a - Interval(periods * *divisor);
  }
  return {0, a.low() >= 0 ? std::min(a.high(), b.high() - 1) : b.high() - 1};
}

/// The least number of the form 2^k - 1 that is at least `x`.
Bound allOnes(const Bound& x) { return x.isFinite() ? Bound(Integer::powerOfTwo(x.value().bitLength()) - 1) : x; }

/// The bits that are set in every member, and those that are set in some, of a bounded interval of one sign.
std::pair<Integer, Integer> knownBits(const Interval& x) {
  const Integer varying = allOnes(x.low().value() ^ x.high().value()).value();
  return {x.low().value() & ~varying, x.low().value() | varying};
}

enum class Bits : std::uint8_t { And, Or, Xor, AndNot };

Interval onNaturals(Bits op, const Interval& a, const Interval& b) {
  if (a.isBottom() || b.isBottom()) return Interval::bottom();
  Interval bySize = op == Bits::And ? Interval(0, std::min(a.high(), b.high()))
                    : op == Bits::AndNot
                        ? Interval(0, a.high())
                        : Interval(op == Bits::Or ? std::max(a.low(), b.low()) : 0, a.high() + b.high());
  if (op != Bits::And && b.high() == 0) return a;
  if ((op == Bits::Or || op == Bits::Xor) && a.high() == 0) return b;
  if (!a.isBounded() || !b.isBounded()) return bySize;
  const auto [mustA, mayA] = knownBits(a);
  const auto [mustB, mayB] = knownBits(b);
  switch (op) {
  case Bits::And: return bySize.meet({mustA & mustB, mayA & mayB});
  case Bits::AndNot: return bySize.meet({mustA & ~mayB, mayA & ~mustB});
  case Bits::Or: return bySize.meet({mustA | mustB, mayA | mayB});
  default: return bySize.meet({(mustA & ~mayB) | (mustB & ~mayA), (mayA | mayB) & ~(mustA & mustB)});
  }
}

/// `x & mask`, for a bounded interval of one sign. It is also x less the bits that the mask clears.
Interval maskedBy(const Interval& x, const Integer& mask) {
  if (x.isBottom()) return x;
  const auto [must, may] = knownBits(x);
  return {std::max(must & mask, x.low().value() - (may & ~mask)),
          std::min(may & mask, x.high().value() - (must & ~mask))};
}

/// Splits both operands by sign, and turns negative numbers into natural ones by De Morgan's laws.
Interval bitwise(Operator op, const Interval& a, const Interval& b) {
  if (op == Operator::Or) return complement(bitwise(Operator::And, complement(a), complement(b)));
  if (op == Operator::And && a.constant() && !b.constant()) return bitwise(op, b, a);
  if (op == Operator::And && b.constant() && a.isBounded())
    return a.low().sign() >= 0 ? maskedBy(a, *b.constant())
                               : maskedBy(naturalPart(a), *b.constant()).join(maskedBy(negativePart(a), *b.constant()));
  const Interval plusA = naturalPart(a);
  const Interval plusB = naturalPart(b);
  const Interval notA = complement(negativePart(a));
  const Interval notB = complement(negativePart(b));
  if (op == Operator::And)
    return onNaturals(Bits::And, plusA, plusB)
        .join(onNaturals(Bits::AndNot, plusA, notB))
        .join(onNaturals(Bits::AndNot, plusB, notA))
        .join(complement(onNaturals(Bits::Or, notA, notB)));
  return onNaturals(Bits::Xor, plusA, plusB)
      .join(onNaturals(Bits::Xor, notA, notB))
      .join(complement(onNaturals(Bits::Xor, plusA, notB).join(onNaturals(Bits::Xor, notA, plusB))));
}

/// The members of `x` that `mask` can turn into `result`: each is its result plus the bits that the mask clears.
Interval unmasked(const Interval& result, const Interval& x, const Interval& mask) {
  // Masking a natural number only lowers it, and a negative result needs two negative operands.
  Interval kept = result.high() < 0 ? negativePart(x) : x.low() >= 0 ? x.meet(Interval::atLeast(result.low())) : x;
  if (!mask.constant()) return kept;
  const auto ofOneSign = [&](const Interval& part) {
    const Interval results = result.meet(Interval::apply(Operator::And, part, mask));
    return part.meet(results + Interval::apply(Operator::And, part, complement(mask)));
  };
  return ofOneSign(naturalPart(kept)).join(ofOneSign(negativePart(kept)));
}

Interval powersOfTwo(const Interval& counts) {
  const Interval valid = naturalPart(counts);
  if (valid.isBottom()) return valid;
  const Bound limit(static_cast<int>(maxKeptBits) / 2);
  const auto power = [](const Bound& count) {
    return Integer::powerOfTwo(static_cast<unsigned>(count.value().toInt64()));
  };
  return {power(std::min(valid.low(), limit)), valid.high() > limit ? Bound::infinity() : power(valid.high())};
}

/// The dividends whose truncated quotient by a positive `divisor` lies in `result`.
Interval dividendsOf(const Interval& result, const Interval& divisor) {
  const Interval exact = result * divisor;
  const Bound slack = divisor.high() - 1;
  return {result.low() > 0 ? exact.low() : exact.low() - slack,
          result.high() < 0 ? exact.high() : exact.high() + slack};
}

Interval without(const Interval& x, const Integer* value) {
  if (!value) return x;
  return {x.low() == *value ? x.low() + 1 : x.low(), x.high() == *value ? x.high() - 1 : x.high()};
}

/// The values of `factor` whose product with some value of `other` lies in `product`.
Interval factorsOf(const Interval& product, const Interval& factor, const Interval& other) {
  if (product.contains(0) && other.contains(0)) return factor;
  if (const Integer* value = other.constant())
    return value->isZero() ? Interval::bottom() : factor.meet(product.unscaled(*value));
  const Integer zero;
  return without(factor.meet(divide(product, other)), product.contains(0) ? nullptr : &zero);
}

} // namespace

Interval Interval::fromRange(const Range& range) { return range.interval(); }
Range Interval::toRange() const { return *this; }

Interval Interval::join(const Interval& other) const {
  if (isBottom() || other.isBottom()) return isBottom() ? other : *this;
  return {std::min(low_, other.low_), std::max(high_, other.high_)};
}

Interval Interval::meet(const Interval& other) const {
  return {std::max(low_, other.low_), std::min(high_, other.high_)};
}

Interval Interval::widen(const Interval& next, const Thresholds& thresholds) const {
  if (isBottom() || next.isBottom()) return join(next);
  Interval result = *this;
  if (next.low_ < low_) {
    const auto step =
        std::find_if(thresholds.rbegin(), thresholds.rend(), [&](const Integer& at) { return next.low_ >= at; });
    result.low_ = step == thresholds.rend() ? Bound::infinity(-1) : *step;
  }
  if (next.high_ > high_) {
    const auto step =
        std::find_if(thresholds.begin(), thresholds.end(), [&](const Integer& at) { return next.high_ <= at; });
    result.high_ = step == thresholds.end() ? Bound::infinity() : *step;
  }
  return result;
}

Interval Interval::unscaled(const Integer& factor) const {
  if (factor.sign() < 0) return (-*this).unscaled(-factor);
  if (factor == 1) return *this;
  return {low_.isFinite() ? ceilDiv(low_.value(), factor) : low_,
          high_.isFinite() ? floorDiv(high_.value(), factor) : high_};
}

Interval Interval::apply(Operator op, const Interval& left, const Interval& right) {
  if (left.isBottom() || right.isBottom()) return bottom();
  if (left.constant() && right.constant()) {
    if (!isDefined(op, *right.constant())) return bottom();
    if (const auto value = compute(op, *left.constant(), *right.constant())) return Interval(*value);
  }
  switch (op) {
  case Operator::Add: return limited(left.low_ + right.low_, left.high_ + right.high_);
  case Operator::Subtract: return limited(left.low_ - right.high_, left.high_ - right.low_);
  case Operator::Multiply: return multiply(limited(left.low_, left.high_), limited(right.low_, right.high_));
  case Operator::Divide: return divide(left, right);
  case Operator::Remainder:
    if (left.low_ >= 0) return modulo(left, magnitudes(right));
    return modulo(naturalPart(left), magnitudes(right)).join(-modulo(-negativePart(left), magnitudes(right)));
  case Operator::Modulo: return modulo(left, magnitudes(right));
  case Operator::ShiftLeft: return left * powersOfTwo(right);
  case Operator::ShiftRight:
    return divideNaturals(naturalPart(left), powersOfTwo(right))
        .join(complement(divideNaturals(complement(negativePart(left)), powersOfTwo(right))));
  default: return bitwise(op, left, right);
  }
}

std::pair<Interval, Interval> Interval::refine(Operator op, const Interval& result, const Interval& left,
                                               const Interval& right) {
  if (result.isBottom() || left.isBottom() || right.isBottom()) return {bottom(), bottom()};
  const Integer zero;
  switch (op) {
  case Operator::Add: return {left.meet(result - right), right.meet(result - left)};
  case Operator::Subtract: return {left.meet(result + right), right.meet(left - result)};
  case Operator::Multiply: return {factorsOf(result, left, right), factorsOf(result, right, left)};
  case Operator::Divide:
    return {right.low_ > 0    ? left.meet(dividendsOf(result, right))
            : right.high_ < 0 ? left.meet(dividendsOf(-result, -right))
                              : left,
            without(right, &zero)};
  case Operator::Remainder:
    return {left.meet(result.low_ > 0    ? atLeast(result.low_)
                      : result.high_ < 0 ? atMost(result.high_)
                                         : top()),
            without(right, &zero)};
  case Operator::Modulo: return {left.low_ >= 0 ? left.meet(atLeast(result.low_)) : left, without(right, &zero)};
  case Operator::ShiftLeft: return {factorsOf(result, left, powersOfTwo(right)), naturalPart(right)};
  case Operator::ShiftRight: {
    const Interval scale = powersOfTwo(right);
    if (scale.isBottom()) return {bottom(), bottom()};
    return {left.meet({(result * scale).low_, ((result + Interval(1)) * scale).high_ - 1}), naturalPart(right)};
  }
  case Operator::And: return {unmasked(result, left, right), unmasked(result, right, left)};
  case Operator::Or: {
    const auto [notLeft, notRight] = refine(Operator::And, complement(result), complement(left), complement(right));
    const Interval limits = result.low_ >= 0 ? Interval(0, result.high_) : top();
    return {complement(notLeft).meet(limits), complement(notRight).meet(limits)};
  }
  default: return {left.meet(apply(op, result, right)), right.meet(apply(op, result, left))};
  }
}

std::pair<Interval, Interval> Interval::compare(Relation relation, const Interval& left, const Interval& right) {
  if (left.isBottom() || right.isBottom()) return {bottom(), bottom()};
  switch (relation) {
  case Relation::Equal: return {left.meet(right), left.meet(right)};
  case Relation::NotEqual: return {without(left, right.constant()), without(right, left.constant())};
  case Relation::Less: return {left.meet(atMost(right.high_ - 1)), right.meet(atLeast(left.low_ + 1))};
  case Relation::LessEqual: return {left.meet(atMost(right.high_)), right.meet(atLeast(left.low_))};
  default: return {left, right};
  }
}

} // namespace kildall::domain
