#include "helpers/concrete_terms.hpp"
#include "kildall/domain/registry.hpp"
#include "kildall/support/error.hpp"

#include <gtest/gtest.h>

namespace kildall::domain {
namespace {

const Term a = Term::variable(0);
const Term b = Term::variable(1);
const Term c = Term::variable(2);

std::string show(const Domain& value) { return toText(minimise(value.cases()), testing::letterNames()); }

Domain where(const std::string& name, const Constraints& constraints) {
  Domain value = Registry().make(name);
  value.assume(constraints);
  return value;
}

std::string errorOf(const std::string& expression) {
  try {
    Registry().make(expression);
    return "accepted";
  } catch (const Error& error) {
    return std::to_string(error.place().column) + ": " + error.what();
  }
}

TEST(Registry, ABadExpressionGetsItsColumnAndTheNearestName) {
  EXPECT_EQ(errorOf(" reduced( interval , disj(const, 4) ) "), "accepted");
  EXPECT_EQ(errorOf("reduced(interval,octogon)"), "18: there is no domain 'octogon'; the nearest is 'octagon'");
  EXPECT_EQ(errorOf("reduced(interval"), "17: expected ',' or ')'");
  EXPECT_EQ(errorOf("reduced(interval)"), "1: 'reduced' takes two domains or more in parentheses");
  EXPECT_EQ(errorOf("sign(zero)"), "5: 'sign' takes no arguments");
  EXPECT_EQ(errorOf("disj(sign,0)"), "11: the width must be from 1 to 256");
  EXPECT_EQ(errorOf("sign zero"), "6: expected the end of the domain expression");
  EXPECT_EQ(errorOf(""), "1: expected the name of a domain");
  std::string deep;
  for (int i = 0; i < 10000; ++i) deep += "disj(";
  EXPECT_EQ(errorOf(deep), "161: a domain expression may have at most 32 names");
}

TEST(Printing, AnInvariantHasNoRedundantConstraint) {
  for (const char* name : {"zone", "octagon", "polyhedra", "reduced(interval,affine)", "product(zone,polyhedra)"})
    EXPECT_EQ(show(where(name, {lessEqual(0, a), lessEqual(a, 800), equal(a, b), lessEqual(b, 900)})),
              "0 ≤ a ≤ 800 ∧ a = b")
        << name;
  EXPECT_EQ(show(where("octagon", {lessEqual(a, b), lessEqual(b, c)})), "a ≤ b ∧ b ≤ c");
  EXPECT_EQ(show(where("disj(interval)", {notEqual(a, 0)})), "a ≤ -1 ∨ a ≥ 1");
  EXPECT_EQ(show(where("product(interval,parity)", {congruent(a, 0, 2), lessEqual(a, 1), lessEqual(0, a)})),
            "0 ≤ a ≤ 1 ∧ a ≡ 0 (mod 2)");
  EXPECT_EQ(show(where("zero", {notEqual(a, 0)})), "a ≠ 0");
  EXPECT_EQ(show(where("sign", {})), "⊤");
  EXPECT_EQ(show(Domain()), "⊥");
}

TEST(Relations, TwoInequalitiesMakeAnEquality) {
  for (const char* name : {"zone", "octagon", "polyhedra"})
    EXPECT_TRUE(where(name, {lessEqual(a, b), lessEqual(b, a)}).entails(equal(a, b))) << name;
}

TEST(Relations, TheIntegersTightenBounds) {
  EXPECT_TRUE(where("octagon", {lessEqual(a + b, 3), lessEqual(a, b)}).entails(lessEqual(a, 1)));
  EXPECT_TRUE(where("octagon", {equal(a + b, 3), equal(a, b)}).isBottom());
  EXPECT_TRUE(where("polyhedra", {equal(c, 2 * a), less(c, 2 * b)}).entails(less(a, b)));
}

TEST(Relations, BoundsDoNotOverflowInsideAMatrix) {
  for (const char* name : {"zone", "octagon"}) {
    Domain value = where(name, {equal(a, b)});
    const Integer step = Integer::powerOfTwo(39) + 1;
    for (int i = 0; i < 40000; ++i) value.assign(0, a + step);
    EXPECT_TRUE(value.admits(equal(a - b, step * 40000))) << name;
  }
}

TEST(Relations, AProductIsLinearisedWithKnownBounds) {
  Domain value = where("polyhedra", {lessEqual(0, a), lessEqual(2, b)});
  value.assign(2, a * b);
  EXPECT_TRUE(value.entails(lessEqual(2 * a, c)));
  value.assign(2, Term(Operator::Divide, a + b, 2));
  EXPECT_TRUE(value.entails(lessEqual(2 * c, a + b)));
}

TEST(Relations, APolyhedronThatOutgrowsItsLimitIsWeakenedAndSaysSo) {
  const auto context = std::make_shared<Context>();
  Domain value = Registry().make("polyhedra", context);
  Term sum = 0;
  for (Dim dim = 0; dim < 20; ++dim) {
    value.assume({lessEqual(0, Term::variable(dim)), lessEqual(Term::variable(dim), 1)});
    sum = sum + Term::variable(dim);
  }
  EXPECT_FALSE(context->wasWeakened);
  value.assign(20, sum);
  EXPECT_TRUE(context->wasWeakened);
  EXPECT_EQ(value.rangeOf(20).toString(), "[0, 20]");
}

/// Miné's example, on which closing each widened matrix never ends.
TEST(Widening, AMatrixIsNotClosedBetweenWidenings) {
  for (const char* name : {"zone", "octagon", "reduced(zone,interval)"}) {
    const Domain top = Registry().make(name);
    const auto within = [&](int ab, int ac) {
      Domain value = top;
      value.assume({lessEqual(a - b, ab), lessEqual(b - a, ab), lessEqual(a - c, ac), lessEqual(c - a, ac),
                    lessEqual(b - c, 1), lessEqual(c - b, 1)});
      return value;
    };
    Domain head = within(1, 2);
    int rises = 0;
    for (int i = 2; i < 50; ++i)
      if (Domain next = within(i, i); !next.leq(head)) {
        next.join(head);
        head.widen(next);
        ++rises;
      }
    EXPECT_LE(rises, 3) << name;
  }
}

TEST(Widening, LeavesACopyOfItsOperandAlone) {
  for (const std::string& name : testing::baseDomains()) {
    Domain head = where(name, {equal(a, 0), equal(b, 0)});
    const Domain copy = head;
    const std::string before = show(copy);
    Domain next = head;
    next.assign(0, a + 1);
    next.join(head);
    head.widen(next);
    EXPECT_EQ(show(copy), before) << name;
  }
}

TEST(Narrowing, ADisjunctionStaysAboveWhatItIsNarrowedWith) {
  const Domain top = Registry().make("disj(interval)");
  Domain apart = top;
  apart.assume({lessEqual(-5, a), lessEqual(a, 5), notEqual(a, 0)});
  Domain narrowed = top;
  narrowed.narrow(apart);
  EXPECT_TRUE(apart.leq(narrowed));
  EXPECT_FALSE(narrowed.admits(equal(a, 0)));
}

} // namespace
} // namespace kildall::domain
