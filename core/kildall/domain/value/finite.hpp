#pragma once

#include "kildall/domain/value/range.hpp"

#include <array>

namespace kildall::domain {

/// A finite value domain: sets of classes, from a partition of the integers. `Classes::all()` lists the classes, and
/// `Classes::close` raises a set of them (a bit for each) to the least one that the lattice has.
/// Operators work class by class, which makes them the best transformers.
template <typename Classes>
class Finite {
public:
  explicit Finite(unsigned set) : set_(Classes::close(set)) {}
  static Finite top() { return Finite((1U << count) - 1); }
  static Finite bottom() { return Finite(0); }
  static Finite fromRange(const Range& range) { return Finite(classesOf(range)); }
  Range toRange() const {
    Range range = Range::bottom();
    for (unsigned i = 0; i < count; ++i)
      if (has(i)) range = range.join(Classes::all()[i]);
    return range;
  }

  bool isBottom() const { return set_ == 0; }
  bool leq(const Finite& other) const { return (set_ & ~other.set_) == 0; }
  Finite join(const Finite& other) const { return Finite(set_ | other.set_); }
  Finite meet(const Finite& other) const { return Finite(set_ & other.set_); }
  Finite widen(const Finite& next, const Thresholds&) const { return join(next); }
  Finite narrow(const Finite& next) const { return meet(next); }

  static Finite apply(Operator op, const Finite& left, const Finite& right) {
    unsigned results = 0;
    pairsWhere(left, right,
               [&](const Range& a, const Range& b) { return (results |= classesOf(Range::apply(op, a, b))) != 0; });
    return Finite(results);
  }
  static std::pair<Finite, Finite> refine(Operator op, const Finite& result, const Finite& left, const Finite& right) {
    return pairsWhere(left, right, [&](const Range& a, const Range& b) {
      return (classesOf(Range::apply(op, a, b)) & result.set_) != 0;
    });
  }
  static std::pair<Finite, Finite> compare(Relation relation, const Finite& left, const Finite& right) {
    return pairsWhere(left, right,
                      [&](const Range& a, const Range& b) { return !Range::compare(relation, a, b).first.isBottom(); });
  }

private:
  static constexpr unsigned count = std::tuple_size_v<decltype(Classes::all())>;

  bool has(unsigned index) const { return (set_ >> index & 1U) != 0; }

  static unsigned classesOf(const Range& range) {
    const auto classes = Classes::all();
    unsigned set = 0;
    for (unsigned i = 0; i < count; ++i)
      if (!classes[i].meet(range).isBottom()) set |= 1U << i;
    return set;
  }

  /// The classes of each side that pass `test` with some class of the other.
  template <typename Test>
  static std::pair<Finite, Finite> pairsWhere(const Finite& left, const Finite& right, Test test) {
    const auto classes = Classes::all();
    unsigned lefts = 0;
    unsigned rights = 0;
    for (unsigned i = 0; i < count; ++i)
      for (unsigned j = 0; j < count; ++j)
        if (left.has(i) && right.has(j) && test(classes[i], classes[j])) {
          lefts |= 1U << i;
          rights |= 1U << j;
        }
    return {Finite(lefts), Finite(rights)};
  }

  unsigned set_;
};

struct ExtendedSignClasses {
  static constexpr unsigned negative = 1, zero = 2, positive = 4;
  static std::array<Range, 3> all() { return {Interval::atMost(-1), Range(0), Interval::atLeast(1)}; }
  static unsigned close(unsigned set) { return set; }
};
struct SignClasses : ExtendedSignClasses {
  static unsigned close(unsigned set) { return (set & (set - 1)) == 0 ? set : negative | zero | positive; }
};
struct ZeroClasses : ExtendedSignClasses {
  static unsigned close(unsigned set) { return (set & ~zero) == 0 ? set : set | negative | positive; }
};
struct ParityClasses {
  static std::array<Range, 2> all() { return {Congruence(2, 0).toRange(), Congruence(2, 1).toRange()}; }
  static unsigned close(unsigned set) { return set; }
};

using ExtendedSign = Finite<ExtendedSignClasses>;
using Sign = Finite<SignClasses>;
using Zero = Finite<ZeroClasses>;
using Parity = Finite<ParityClasses>;

} // namespace kildall::domain
