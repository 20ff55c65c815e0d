#include "kildall/domain/value/known_bits.hpp"

#include "kildall/domain/builtin.hpp"
#include "kildall/domain/value/non_relational.hpp"

namespace kildall::domain {
namespace {

/// Multiplying and shifting go through the cases of at most this many bits.
constexpr unsigned maxCases = 64;

Integer lowOnes(unsigned count) { return Integer::powerOfTwo(count) - 1; }

} // namespace

KnownBits::KnownBits(const Integer& bits, const Integer& unknown) : ones_(bits & ~unknown), unknown_(unknown) {
  if (!isTooLarge(ones_) && !isTooLarge(unknown_)) return;
  unknown_ = unknown_ | ~lowOnes(maxCases);
  ones_ = ones_ & ~unknown_;
}

KnownBits KnownBits::bottom() {
  KnownBits result = top();
  result.ones_ = -1;
  return result;
}

/// The ends of an interval agree on high bits, and a congruence fixes low ones.
KnownBits KnownBits::fromRange(const Range& range) {
  if (range.isBottom()) return bottom();
  if (range.constant()) return {*range.constant(), 0};
  const KnownBits low(range.congruence().residue(), ~lowOnes(range.congruence().modulus().trailingZeros()));
  const Integer differing = range.interval().isBounded() ? range.low().value() ^ range.high().value() : -1;
  return differing.sign() < 0 ? low : low.meet({range.low().value(), lowOnes(differing.bitLength())});
}

Range KnownBits::toRange() const {
  if (isBottom() || constant()) return isBottom() ? Range::bottom() : Range(ones_);
  return {unknown_.sign() < 0 ? Interval::top() : Interval(ones_, possible()),
          {Integer::powerOfTwo(unknown_.trailingZeros()), ones_}};
}

void KnownBits::describe(const Term& variable, Constraints& out) const {
  if (const Integer gaps = fromRange(toRange()).unknown_ & ~unknown_; !gaps.isZero())
    out.push_back(equal({Operator::And, variable, gaps}, ones_ & gaps));
}

bool KnownBits::leq(const KnownBits& other) const {
  return isBottom() || (!other.isBottom() && ((unknown_ | (ones_ ^ other.ones_)) & ~other.unknown_).isZero());
}

KnownBits KnownBits::join(const KnownBits& other) const {
  if (isBottom() || other.isBottom()) return isBottom() ? other : *this;
  return {ones_, unknown_ | other.unknown_ | (ones_ ^ other.ones_)};
}

KnownBits KnownBits::meet(const KnownBits& other) const {
  if (isBottom() || other.isBottom() || !((ones_ ^ other.ones_) & ~(unknown_ | other.unknown_)).isZero())
    return bottom();
  return {ones_ | other.ones_, unknown_ & other.unknown_};
}

/// Gives up all bits below the next width of a machine integer, except for low ones that are stable.
KnownBits KnownBits::widen(const KnownBits& next, const Thresholds&) const {
  KnownBits joined = join(next);
  if (isBottom() || joined.leq(*this)) return joined;
  const unsigned lowest = joined.unknown_.trailingZeros();
  Integer lost = constant() || unknown_.trailingZeros() == lowest ? ~lowOnes(lowest) : -1;
  for (const unsigned width : {64U, 32U, 16U, 8U})
    if (joined.unknown_.sign() > 0 && joined.unknown_.bitLength() <= width) lost = lost & lowOnes(width);
  return {ones_, lost};
}

/// Of a constant power of two.
std::optional<unsigned> KnownBits::exponent() const {
  return constant() && ones_.sign() > 0 && (ones_ & (ones_ - 1)).isZero() ? std::optional(ones_.trailingZeros())
                                                                          : std::nullopt;
}

/// Long multiplication: the product of the known parts, plus a summand for what is unknown in each row.
KnownBits KnownBits::multiply(const KnownBits& natural, const KnownBits& other) {
  KnownBits unknownPart(0, 0);
  for (unsigned bit = 0; bit < natural.possible().bitLength(); ++bit) {
    const auto has = [&](const Integer& bits) { return !((bits >> bit) & 1).isZero(); };
    const Integer row = has(natural.ones_) ? other.unknown_ : has(natural.unknown_) ? other.possible() : 0;
    unknownPart = apply(Operator::Add, unknownPart, {0, row << bit});
  }
  return apply(Operator::Add, {natural.ones_ * other.ones_, 0}, unknownPart);
}

KnownBits KnownBits::shift(Operator op, const KnownBits& left, const KnownBits& counts) {
  const Range valid = counts.toRange().meet(Interval::atLeast(0));
  if (valid.isBottom() || valid.high() > Integer(maxCases)) return fromRange(Range::apply(op, left.toRange(), valid));
  KnownBits result = bottom();
  for (auto count = static_cast<unsigned>(valid.low().value().toInt64()); valid.high() >= Integer(count); ++count)
    if (KnownBits(count, 0).leq(counts))
      result = result.join(op == Operator::ShiftLeft ? KnownBits(left.ones_ << count, left.unknown_ << count)
                                                     : KnownBits(left.ones_ >> count, left.unknown_ >> count));
  return result;
}

KnownBits KnownBits::apply(Operator op, const KnownBits& left, const KnownBits& right) {
  if (left.isBottom() || right.isBottom()) return bottom();
  const Integer either = left.unknown_ | right.unknown_;
  const auto byRanges = [&] { return fromRange(Range::apply(op, left.toRange(), right.toRange())); };
  switch (op) {
  case Operator::Add: {
    // A carry is unknown where the least and the greatest sum differ.
    const Integer least = left.ones_ + right.ones_;
    return {least, either | (least ^ (left.possible() + right.possible()))};
  }
  case Operator::Subtract:
    return {left.ones_ - right.ones_, either | ((left.possible() - right.ones_) ^ (left.ones_ - right.possible()))};
  case Operator::And: return {left.ones_ & right.ones_, either & left.possible() & right.possible()};
  case Operator::Or: return ~apply(Operator::And, ~left, ~right);
  case Operator::Xor: return {left.ones_ ^ right.ones_, either};
  case Operator::ShiftLeft:
  case Operator::ShiftRight: return shift(op, left, right);
  case Operator::Multiply: {
    const auto isShort = [](const KnownBits& x) { return x.isNatural() && x.possible().bitLength() <= maxCases; };
    return byRanges().meet(isShort(right) ? multiply(right, left) : isShort(left) ? multiply(left, right) : top());
  }
  default:
    const auto power = right.exponent();
    if (!power || (op != Operator::Modulo && !left.isNatural())) return byRanges();
    return op == Operator::Divide ? apply(Operator::ShiftRight, left, {*power, 0})
                                  : apply(Operator::And, left, {lowOnes(*power), 0});
  }
}

/// The numbers that `mask` can turn into `result`: a set bit was set, and so was a clear one clear if the mask kept it.
KnownBits KnownBits::maskedInto(const KnownBits& result, const KnownBits& mask) {
  return {result.ones_, ~(result.ones_ | (~result.possible() & mask.ones_))};
}

KnownBits::Pair KnownBits::refine(Operator op, const KnownBits& wanted, const KnownBits& left, const KnownBits& right) {
  const KnownBits result = wanted.meet(apply(op, left, right));
  if (result.isBottom()) return {result, result};
  switch (op) {
  case Operator::Add:
    return {left.meet(apply(Operator::Subtract, result, right)), right.meet(apply(Operator::Subtract, result, left))};
  case Operator::Subtract:
    return {left.meet(apply(Operator::Add, result, right)), right.meet(apply(Operator::Subtract, left, result))};
  case Operator::And: return {left.meet(maskedInto(result, right)), right.meet(maskedInto(result, left))};
  case Operator::Or: return {left.meet(~maskedInto(~result, ~right)), right.meet(~maskedInto(~result, ~left))};
  case Operator::Xor: return {left.meet(apply(op, result, right)), right.meet(apply(op, result, left))};
  default: break;
  }
  if (op >= Operator::ShiftLeft && right.constant() && right.ones_ <= maxCases) {
    const auto count = static_cast<unsigned>(right.ones_.toInt64());
    return {left.meet(op == Operator::ShiftLeft
                          ? KnownBits(result.ones_ >> count, result.unknown_ >> count)
                          : KnownBits(result.ones_ << count, (result.unknown_ << count) | lowOnes(count))),
            right};
  }
  const auto [lefts, rights] = Range::refine(op, result.toRange(), left.toRange(), right.toRange());
  return {left.within(lefts), right.within(rights)};
}

/// Only a value with one unknown bit is smaller without one of its members.
KnownBits KnownBits::without(const KnownBits& other) const {
  if (!other.constant() || !other.leq(*this)) return *this;
  if (constant()) return bottom();
  return KnownBits(unknown_, 0).exponent() ? KnownBits(other.ones_ ^ unknown_, 0) : *this;
}

KnownBits::Pair KnownBits::compare(Relation relation, const KnownBits& left, const KnownBits& right) {
  if (relation == Relation::Equal) return {left.meet(right), left.meet(right)};
  if (relation == Relation::NotEqual) return {left.without(right), right.without(left)};
  const auto [lefts, rights] = Range::compare(relation, left.toRange(), right.toRange());
  return {left.within(lefts), right.within(rights)};
}

Domain makeKnownBits() { return Domain::of(NonRelational<KnownBits>()); }

} // namespace kildall::domain
