#pragma once

#include "kildall/domain/operator.hpp"
#include "kildall/domain/value/bound.hpp"

#include <utility>

namespace kildall::domain {

class Range;

/// The integers `residue + k * modulus` (Granger, 1989). Modulus 0 is a constant, and modulus 1 is every integer.
class Congruence {
public:
  Congruence() = default;
  Congruence(const Integer& modulus, const Integer& residue);
  explicit Congruence(Integer value) : modulus_(0), residue_(std::move(value)) {}
  static Congruence top() { return {}; }
  static Congruence bottom();
  static Congruence fromRange(const Range& range);
  Range toRange() const;

  const Integer& modulus() const { return modulus_; }
  const Integer& residue() const { return residue_; }
  bool isBottom() const { return modulus_.sign() < 0; }
  bool isTop() const { return modulus_ == 1; }
  const Integer* constant() const { return modulus_.isZero() ? &residue_ : nullptr; }
  bool contains(const Integer& value) const;

  bool operator==(const Congruence&) const = default;
  bool leq(const Congruence& other) const;
  Congruence join(const Congruence& other) const;
  Congruence meet(const Congruence& other) const;
  /// Each strict step up divides the modulus, so joins already end.
  Congruence widen(const Congruence& next, const Thresholds&) const { return join(next); }
  Congruence narrow(const Congruence& next) const { return meet(next); }

  static Congruence apply(Operator op, const Congruence& left, const Congruence& right);
  static std::pair<Congruence, Congruence> refine(Operator op, const Congruence& result, const Congruence& left,
                                                  const Congruence& right);
  static std::pair<Congruence, Congruence> compare(Relation relation, const Congruence& left, const Congruence& right);

private:
  Integer modulus_ = 1; // -1 for bottom
  Integer residue_;
};

} // namespace kildall::domain
