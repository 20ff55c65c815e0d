#include "peers/ppl.hpp"

#include "helpers/concrete_terms.hpp"
#include "kildall/domain/registry.hpp"

#include <gtest/gtest.h>

namespace kildall::domain {
namespace {

constexpr Dim dimCount = 4;
enum class Forms : std::uint8_t { Differences, Sums, Any };

template <typename Shape>
Shape toPeer(const Domain& value) {
  Shape shape(dimCount);
  for (const Constraint& fact : value.constraints()) shape.assume(ppl::constraint(*LinearConstraint::of(fact)).get());
  return shape;
}

/// Fixes one variable after another, wherever something is left.
template <typename Shape>
bool hasIntegerPoint(const Shape& shape, Dim dim = 0) {
  for (int value = -8; value <= 8 && dim < dimCount && !shape.isEmpty(); ++value) {
    Shape fixed = shape;
    fixed.assume(ppl::constraint({{{{dim, 1}}, -value}, true}).get());
    if (hasIntegerPoint(fixed, dim + 1)) return true;
  }
  return dim == dimCount && !shape.isEmpty();
}

/// An operation's result must hold the integer points of these shapes, once `dim` is set to `value`.
template <typename Shape>
struct Origins {
  std::vector<Shape> shapes;
  Dim dim = 0;
  Linear value = Linear::variable(0);
};

/// Kildall's value lies inside PPL's. Where it is smaller, it must have lost no state of integers.
template <typename Shape>
void expectAgreement(const Domain& ours, const Shape& theirs, const Origins<Shape>& origins, bool& isTighter) {
  const Shape converted = toPeer<Shape>(ours);
  isTighter = !converted.contains(theirs);
  ASSERT_TRUE(theirs.contains(converted)) << "PPL knows more than " << toText(ours.cases(), testing::letterNames());
  if (!isTighter) return;
  for (const Constraint& fact : ours.constraints()) {
    const auto [form, isEquality] = *LinearConstraint::of(fact);
    const Linear before = form.plus(origins.value.plus(Linear::variable(origins.dim), -1), form.factorOf(origins.dim));
    for (const int sign : {1, isEquality ? -1 : 1})
      for (Shape beyond : origins.shapes) {
        beyond.assume(ppl::constraint({Linear{{}, 1}.plus(before, -sign)}).get());
        ASSERT_FALSE(hasIntegerPoint(beyond)) << "a state is lost to " << toText(fact, testing::letterNames());
      }
  }
}

template <typename Shape>
void compareOnRandomSequences(const std::string& name, Forms forms) {
  ppl::initialise();
  unsigned compared = 0;
  unsigned tightened = 0;
  for (const unsigned seed : testing::seeds(60)) {
    SCOPED_TRACE("seed " + std::to_string(seed));
    testing::Dice dice(seed);
    const auto small = [&] { return Integer(dice.below(9)) - 4; };
    const auto form = [&](unsigned variables, bool isValue) {
      Linear sum{{}, small()};
      const Dim first = dice.below(dimCount);
      int sign = isValue && forms == Forms::Differences ? 1 : dice.percent(50) ? 1 : -1;
      for (unsigned i = 0; i < variables; ++i, sign = forms == Forms::Differences || dice.percent(50) ? -sign : sign)
        sum = sum.plus(Linear::variable((first + i * (forms == Forms::Any ? 1 : 1 + seed % 3)) % dimCount),
                       Integer(sign) * (forms == Forms::Any ? 1 + dice.below(2) : 1));
      return sum;
    };
    std::vector<Domain> values{Registry().make(name)};
    for (int step = 0; step < 30; ++step) {
      Domain ours = values[values.size() - 1 - dice.below(std::min<std::size_t>(values.size(), 3))];
      Shape theirs = toPeer<Shape>(ours);
      Origins<Shape> origins{{theirs}};
      const Dim dim = dice.below(dimCount);
      const unsigned kind = dice.below(100);
      if (kind < 45) {
        const LinearConstraint added{form(1 + dice.below(forms == Forms::Any ? 3 : 2), false), dice.percent(10)};
        ours.assume(added.toConstraint());
        // Kildall does not add an inequality that cuts off only fractions.
        Shape beyond = theirs;
        beyond.assume(ppl::constraint({Linear{{}, 1}.plus(added.tightened().form, -1)}).get());
        if (added.isEquality || !beyond.isEmpty()) theirs.assume(ppl::constraint(added).get());
        origins = {{theirs}};
      } else if (kind < 75) {
        const Linear value = form(dice.below(forms == Forms::Any ? 3 : 2), true);
        ours.assign(dim, value.toTerm());
        theirs.assign(dim, ppl::expression(value).get(), ppl::coefficient(1).get());
        // After `x := 2 * x`, PPL's polyhedron has odd points that no state leads to.
        origins = forms == Forms::Any ? Origins<Shape>{origins.shapes, dim, value} : Origins<Shape>{{theirs}};
      } else if (kind < 80) {
        ours.forget(dim);
        theirs.forget(dim);
      } else {
        const Domain& other = values[dice.below(values.size())];
        ASSERT_TRUE(!toPeer<Shape>(other).contains(theirs) || ours.leq(other));
        ours.join(other);
        theirs.join(toPeer<Shape>(other));
        origins.shapes.push_back(toPeer<Shape>(other));
      }
      bool isTighter = false;
      ASSERT_NO_FATAL_FAILURE(expectAgreement(ours, theirs, origins, isTighter))
          << "step " << step << ", kind " << kind;
      ++compared;
      tightened += isTighter ? 1 : 0;
      // The sequence goes on from values on which the two agree exactly.
      if (!ours.isBottom() && !isTighter) values.push_back(ours);
    }
  }
  // Zones are exact over the integers, and the others are tighter than PPL only now and then.
  EXPECT_LE(tightened, forms == Forms::Differences ? 0 : compared / 3);
}

TEST(AgainstPpl, Zones) { compareOnRandomSequences<ppl::Zone>("zone", Forms::Differences); }
TEST(AgainstPpl, Octagons) { compareOnRandomSequences<ppl::Octagon>("octagon", Forms::Sums); }
TEST(AgainstPpl, Polyhedra) { compareOnRandomSequences<ppl::Polyhedron>("polyhedra", Forms::Any); }

} // namespace
} // namespace kildall::domain
