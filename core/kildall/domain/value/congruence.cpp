#include "kildall/domain/value/congruence.hpp"

#include "kildall/domain/value/range.hpp"

#include <algorithm>

namespace kildall::domain {
namespace {

bool divides(const Integer& divisor, const Integer& value) {
  return divisor.isZero() ? value.isZero() : (value % divisor).isZero();
}

/// The x with `factor * x ≡ target (mod modulus)`, by the extended Euclidean algorithm. The factor is not zero.
Congruence solve(const Integer& factor, const Integer& target, const Integer& modulus) {
  if (modulus.isZero()) return divides(factor, target) ? Congruence(target / factor) : Congruence::bottom();
  Integer a = modulo(factor, modulus);
  Integer b = modulus;
  Integer x = 1;
  Integer y = 0;
  while (!b.isZero()) {
    const Integer quotient = a / b;
    a = std::exchange(b, a % b);
    x = std::exchange(y, x - quotient * y);
  }
  return divides(a, target) ? Congruence(modulus / a, x * (target / a)) : Congruence::bottom();
}

Congruence factorsOf(const Congruence& product, const Congruence& factor, const Congruence& other) {
  const Integer* value = other.constant();
  if (value && !value->isZero()) return factor.meet(solve(*value, product.residue(), product.modulus()));
  return factor;
}

/// A mask of the low bits on which all members agree.
Integer knownBits(const Congruence& x) {
  return x.constant() ? -1 : Integer::powerOfTwo(x.modulus().trailingZeros()) - 1;
}

/// What the run of known bits at the low end says.
Congruence fromKnownBits(const Integer& known, const Integer& bits) {
  return known == -1 ? Congruence(bits) : Congruence(Integer::powerOfTwo((~known).trailingZeros()), bits);
}

Congruence bitwise(Operator op, const Congruence& a, const Congruence& b) {
  Integer known = knownBits(a) & knownBits(b);
  if (op == Operator::And) known = known | (knownBits(a) & ~a.residue()) | (knownBits(b) & ~b.residue());
  if (op == Operator::Or) known = known | (knownBits(a) & a.residue()) | (knownBits(b) & b.residue());
  return fromKnownBits(known, *compute(op, a.residue(), b.residue()));
}

std::optional<Integer> scaleOf(const Congruence& count) {
  return count.constant() ? compute(Operator::ShiftLeft, 1, count.residue()) : std::nullopt;
}

} // namespace

Congruence::Congruence(const Integer& modulus, const Integer& residue) {
  if (modulus == 1 || isTooLarge(modulus) || (modulus.isZero() && isTooLarge(residue))) return;
  modulus_ = modulus.abs();
  residue_ = modulus.isZero() ? residue : modulo(residue, modulus);
}

Congruence Congruence::bottom() {
  Congruence result;
  result.modulus_ = -1;
  return result;
}

Congruence Congruence::fromRange(const Range& range) { return range.congruence(); }
Range Congruence::toRange() const { return {Interval::top(), *this}; }

bool Congruence::contains(const Integer& value) const {
  return isTop() || (!isBottom() && divides(modulus_, value - residue_));
}

bool Congruence::leq(const Congruence& other) const {
  return isBottom() || other.isTop() || (other.contains(residue_) && divides(other.modulus_, modulus_));
}

Congruence Congruence::join(const Congruence& other) const {
  if (isBottom() || other.isBottom()) return isBottom() ? other : *this;
  return {gcd(gcd(modulus_, other.modulus_), residue_ - other.residue_), residue_};
}

Congruence Congruence::meet(const Congruence& other) const {
  if (leq(other)) return *this;
  if (other.leq(*this)) return other;
  if (constant() || other.constant()) return bottom();
  const Congruence steps = solve(modulus_, other.residue_ - residue_, other.modulus_);
  if (steps.isBottom()) return bottom();
  const Congruence both(steps.modulus_ * modulus_, residue_ + steps.residue_ * modulus_);
  return both.isTop() ? *this : both;
}

Congruence Congruence::apply(Operator op, const Congruence& left, const Congruence& right) {
  if (left.isBottom() || right.isBottom() || (right.constant() && !isDefined(op, right.residue_))) return bottom();
  if (left.constant() && right.constant()) {
    const auto value = compute(op, left.residue_, right.residue_);
    return value ? Congruence(*value) : top();
  }
  const auto& [m, r] = left;
  const auto& [n, s] = right;
  if (m.isZero() && r.isZero() && op != Operator::Add && op != Operator::Subtract && op != Operator::Or &&
      op != Operator::Xor)
    return left;
  const bool dividesExactly = right.constant() && divides(s, m) && divides(s, r);
  switch (op) {
  case Operator::Add: return {gcd(m, n), r + s};
  case Operator::Subtract: return {gcd(m, n), r - s};
  case Operator::Multiply:
    return isTooLarge(r) || isTooLarge(s) ? top() : Congruence(gcd(gcd(m * n, m * s), n * r), r * s);
  case Operator::Divide: return dividesExactly ? Congruence(m / s, r / s) : top();
  case Operator::Modulo:
    if (right.constant() && divides(s, m)) return Congruence(modulo(r, s));
    [[fallthrough]];
  case Operator::Remainder: return dividesExactly ? Congruence(0) : Congruence(gcd(m, gcd(n, s)), r);
  case Operator::ShiftLeft: {
    if (const auto scale = scaleOf(right)) return apply(Operator::Multiply, left, Congruence(*scale));
    // The residue is the least count that is not negative.
    const auto least = static_cast<unsigned>(std::min<std::int64_t>(s.toInt64(), 64));
    return apply(Operator::Multiply, left, {Integer::powerOfTwo(least), 0});
  }
  case Operator::ShiftRight: {
    const auto scale = scaleOf(right);
    return scale && divides(*scale, m) ? Congruence(m / *scale, floorDiv(r, *scale)) : top();
  }
  default: return bitwise(op, left, right);
  }
}

std::pair<Congruence, Congruence> Congruence::refine(Operator op, const Congruence& result, const Congruence& left,
                                                     const Congruence& right) {
  if (result.meet(apply(op, left, right)).isBottom()) return {bottom(), bottom()};
  const auto masked = [&](const Congruence& x, const Congruence& mask) {
    // Where the mask lets a bit through, the operand's bit is the result's.
    const Integer open = op == Operator::And ? mask.residue_ : ~mask.residue_;
    return x.meet(fromKnownBits(knownBits(result) & knownBits(mask) & open, result.residue_));
  };
  switch (op) {
  case Operator::Add:
    return {left.meet(apply(Operator::Subtract, result, right)), right.meet(apply(Operator::Subtract, result, left))};
  case Operator::Subtract:
    return {left.meet(apply(Operator::Add, result, right)), right.meet(apply(Operator::Subtract, left, result))};
  case Operator::Multiply: return {factorsOf(result, left, right), factorsOf(result, right, left)};
  case Operator::Remainder:
  case Operator::Modulo:
    return {left.meet({gcd(result.modulus_, gcd(right.modulus_, right.residue_)), result.residue_}), right};
  case Operator::And:
  case Operator::Or: return {masked(left, right), masked(right, left)};
  case Operator::Xor: return {left.meet(apply(op, result, right)), right.meet(apply(op, result, left))};
  case Operator::ShiftLeft:
    if (const auto scale = scaleOf(right)) return {factorsOf(result, left, Congruence(*scale)), right};
    return {left, right};
  default: return {left, right};
  }
}

std::pair<Congruence, Congruence> Congruence::compare(Relation relation, const Congruence& left,
                                                      const Congruence& right) {
  if (relation == Relation::Equal) return {left.meet(right), left.meet(right)};
  const bool fails = left.constant() && right.constant() &&
                     Interval::compare(relation, Interval(left.residue_), Interval(right.residue_)).first.isBottom();
  return fails ? std::pair(bottom(), bottom()) : std::pair(left, right);
}

} // namespace kildall::domain
