// The arithmetic of the value domains, against brute force on a small universe.
#include "helpers/concrete_terms.hpp"
#include "kildall/domain/value/constant.hpp"
#include "kildall/domain/value/finite.hpp"
#include "kildall/domain/value/known_bits.hpp"
#include "kildall/domain/value/non_relational.hpp"

#include <gtest/gtest.h>

namespace kildall::domain {
namespace {

constexpr int reach = 6;

template <typename V>
bool holds(const V& value, const Integer& member) {
  return V::fromRange(Range(member)).leq(value);
}

template <typename V>
std::vector<int> membersOf(const V& value) {
  std::vector<int> members;
  for (int member = -reach; member <= reach; ++member)
    if (holds(value, member)) members.push_back(member);
  return members;
}

/// The best transformers on the universe: forward, and backward from `wanted`.
template <typename V>
struct Best {
  V result = V::bottom();
  V left = V::bottom();
  V right = V::bottom();

  Best(Operator op, const V& a, const V& b, const V& wanted) {
    const std::vector<int> seconds = membersOf(b);
    for (const int x : membersOf(a))
      for (const int y : seconds) {
        if (!isDefined(op, y)) continue;
        const Integer value = *compute(op, x, y);
        result = result.join(V::fromRange(Range(value)));
        if (!holds(wanted, value)) continue;
        left = left.join(V::fromRange(Range(x)));
        right = right.join(V::fromRange(Range(y)));
      }
  }
};

template <typename V>
bool areSame(const V& a, const V& b) {
  return a.leq(b) && b.leq(a);
}

template <typename V>
class FiniteDomain : public ::testing::Test {};
using FiniteDomains = ::testing::Types<Zero, Sign, ExtendedSign, Parity>;
TYPED_TEST_SUITE(FiniteDomain, FiniteDomains);

TYPED_TEST(FiniteDomain, EachOperatorIsTheBestTransformer) {
  using V = TypeParam;
  std::vector<V> elements;
  for (unsigned set = 0; set < 8; ++set)
    if (V(set).leq(V::top()) &&
        std::none_of(elements.begin(), elements.end(), [&](const V& known) { return areSame(known, V(set)); }))
      elements.emplace_back(set);
  for (unsigned index = 0; index < operatorCount; ++index)
    for (const V& a : elements)
      for (const V& b : elements)
        for (const V& wanted : {V::fromRange(Range(0)), V::fromRange(Range(1)), V::fromRange(Range(-1))}) {
          const auto op = static_cast<Operator>(index);
          SCOPED_TRACE(a.toRange().toString() + " " + symbolOf(op) + " " + b.toRange().toString() + " in " +
                       wanted.toRange().toString());
          const Best<V> best(op, a, b, wanted);
          ASSERT_TRUE(areSame(V::apply(op, a, b), best.result));
          const auto [left, right] = V::refine(op, wanted, a, b);
          ASSERT_TRUE(areSame(left, best.left) && areSame(right, best.right));
        }
}

template <typename V>
class InfiniteDomain : public ::testing::Test {};
using InfiniteDomains = ::testing::Types<Constant, Interval, Congruence, Range, KnownBits>;
TYPED_TEST_SUITE(InfiniteDomain, InfiniteDomains);

TYPED_TEST(InfiniteDomain, EachOperatorCoversTheBestTransformer) {
  using V = TypeParam;
  for (const unsigned seed : testing::seeds(250)) {
    testing::Dice dice(seed);
    const auto random = [&] {
      const Integer low = Integer(dice.below(13)) - reach;
      const Bound from = dice.percent(15) ? Bound::infinity(-1) : low;
      const Bound to = dice.percent(15) ? Bound::infinity() : low + dice.below(8);
      return V::fromRange({{from, to}, Congruence(dice.below(5), low)});
    };
    const V a = random();
    const V b = random();
    const V wanted = random();
    SCOPED_TRACE(a.toRange().toString() + ", " + b.toRange().toString() + " in " + wanted.toRange().toString());
    for (unsigned index = 0; index < operatorCount; ++index) {
      const auto op = static_cast<Operator>(index);
      const Best<V> best(op, a, b, wanted);
      const auto [left, right] = V::refine(op, wanted, a, b);
      ASSERT_TRUE(best.result.leq(V::apply(op, a, b))) << symbolOf(op);
      ASSERT_TRUE(best.left.leq(left) && best.right.leq(right)) << symbolOf(op);
    }
  }
}

TEST(Intervals, MasksAndShiftsKeepKnownBits) {
  EXPECT_EQ(Range::apply(Operator::And, Range::top(), Range(0xF0)).toString(), "[0, 240] step 16");
  EXPECT_EQ(Range::apply(Operator::Or, Interval(0, 15), Range(0x40)).toString(), "[64, 79]");
  EXPECT_EQ(Range::apply(Operator::Xor, Interval(0, 255), Interval(0, 200)).toString(), "[0, 255]");
  EXPECT_EQ(Range::apply(Operator::ShiftRight, Interval(-256, 255), Range(4)).toString(), "[-16, 15]");
}

TEST(Intervals, GuardsOnMasksAndBitFieldsAreRemembered) {
  const Term x = Term::variable(0);
  const auto after = [](const Interval& start, const Constraint& guard) {
    NonRelational<Range> state;
    state.set(0, start);
    state.assume(guard);
    return state[0].toString();
  };
  EXPECT_EQ(after({0, 255}, equal({Operator::And, x, 0xC0}, 0)), "[0, 63]");
  EXPECT_EQ(after({0, 255}, equal({Operator::And, 0xE0, x}, 0xC0)), "[192, 223]");
  EXPECT_EQ(after({0, 255}, notEqual({Operator::And, x, 0x80}, 0)), "[128, 255]");
  EXPECT_EQ(after({-128, 127}, equal({Operator::And, x, 0x80}, 0)), "[0, 127]");
  EXPECT_EQ(after({0, 255}, lessEqual({Operator::And, {Operator::ShiftRight, x, 3}, 31}, 5)), "[0, 47]");
  EXPECT_EQ(after({0, 255}, equal({Operator::Or, x, 15}, 0x3F)), "[48, 63]");
}

TEST(Intervals, WritingAndReadingABitFieldIsExact) {
  const Range rest = Range::apply(Operator::And, Interval(0, 255), Range(~0xF8));
  const Range byte = Range::apply(Operator::Or, rest, Range::apply(Operator::ShiftLeft, Interval(2, 5), Range(3)));
  EXPECT_EQ(byte.toString(), "[16, 47]");
  EXPECT_EQ(Range::apply(Operator::And, Range::apply(Operator::ShiftRight, byte, Range(3)), Range(31)).toString(),
            "[2, 5]");
  EXPECT_EQ(Range::apply(Operator::And, byte, Range(~7)).toString(), "[16, 40] step 8");
  EXPECT_EQ(Range::apply(Operator::Or, Range(3), {{0, 40}, {8, 0}}).toString(), "[3, 43] step 8");
}

TEST(KnownBits, AreBestForSumsMasksAndShiftsAndSoundForTheRest) {
  // Each value with two free low bits and a known sign, and one with a gap between its unknown bits.
  std::vector<KnownBits> elements{{0, 5}};
  for (const int unknown : {0, 1, 2, 3})
    for (int bits = -4; bits < 4; ++bits)
      if ((bits & unknown) == 0) elements.emplace_back(bits, unknown);
  for (unsigned index = 0; index < operatorCount; ++index)
    for (const KnownBits& a : elements)
      for (const KnownBits& b : elements)
        for (const KnownBits& wanted : {KnownBits(2, ~2), KnownBits(0, ~5)}) {
          const auto op = static_cast<Operator>(index);
          SCOPED_TRACE(a.toRange().toString() + " " + symbolOf(op) + " " + b.toRange().toString());
          const Best<KnownBits> best(op, a, b, wanted);
          const KnownBits result = KnownBits::apply(op, a, b);
          const auto [left, right] = KnownBits::refine(op, wanted, a, b);
          ASSERT_TRUE(best.result.leq(result) && best.left.leq(left) && best.right.leq(right));
          ASSERT_TRUE((op > Operator::Subtract && op < Operator::And) || result.leq(best.result));
          ASSERT_TRUE(op < Operator::And || op > Operator::Xor || (left.leq(best.left) && right.leq(best.right)));
        }
}

TEST(KnownBits, KeepAFlagBetweenUnknownBits) {
  const Term x = Term::variable(0);
  NonRelational<KnownBits> state;
  state.assume(notEqual({Operator::And, x, 4}, 0));
  state.assign(0, {Operator::And, {Operator::ShiftLeft, x, 1}, ~32});
  EXPECT_EQ(state.bounds({Operator::And, x, 41}).toString(), "8");
  Constraints facts;
  state.constraints(nullptr, facts);
  EXPECT_EQ(facts.back(), equal({Operator::And, x, 40}, 8));
}

TEST(Intervals, RepeatedSquaringStaysCheapAndSound) {
  Range value(3);
  for (int i = 0; i < 100; ++i) value = value * value;
  EXPECT_TRUE(value.contains(Integer::powerOfTwo(5000) + 1));
  EXPECT_FALSE(value.contains(0));
}

} // namespace
} // namespace kildall::domain
