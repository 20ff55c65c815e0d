// What `inequalities` must prove, and long runs of linear operations with extreme numbers against concrete states.
#include "helpers/concrete_terms.hpp"
#include "kildall/domain/builtin.hpp"

#include <gtest/gtest.h>

namespace kildall::domain {
namespace {

class Inequalities : public ::testing::Test {
protected:
  using Block = std::function<void(Domain&)>;

  Term fresh(const Range& range = Range::top()) {
    state.assignRange(next_, range);
    return Term::variable(next_++);
  }
  Term define(const Term& value) {
    state.assign(next_, value);
    return Term::variable(next_++);
  }
  static Block set(const Term& variable, const Term& value) {
    return [=](Domain& at) { at.assign(variable.dim(), value); };
  }
  void branch(const Constraint& test, const Block& then, const Block& otherwise) {
    Domain other = state;
    state.assume(test);
    then(state);
    other.assume(*test.negated());
    otherwise(other);
    state.join(other);
  }
  /// Leaves the invariant of the loop's head, found with one plain join and no narrowing.
  void loop(const Block& body) {
    for (unsigned round = 0; round < 20; ++round) {
      Domain next = state;
      body(next);
      if (next.leq(state)) return;
      next.join(state);
      if (round == 0)
        state = next;
      else
        state.widen(next);
    }
    FAIL() << "still rising";
  }
  ::testing::AssertionResult proves(const Constraint& goal) const {
    return ::testing::AssertionResult(!state.isBottom() && state.entails(goal))
           << toText(state.cases(), testing::letterNames());
  }

  const Range size = Interval(0, Integer::powerOfTwo(64) - 1);
  ContextPointer context = std::make_shared<Context>();
  Domain state = makeInequalities(context);

private:
  Dim next_ = 0;
};

TEST_F(Inequalities, AMinimumIsBelowBothOperands) {
  const Term w = fresh(Interval(0, 63)), n = fresh(size), t = fresh();
  branch(less(64 - w, n), set(t, 64 - w), set(t, n));
  EXPECT_TRUE(proves(lessEqual(w + t, 64)));
  EXPECT_TRUE(proves(lessEqual(t, n)));
  EXPECT_FALSE(proves(less(w + t, 64)));
}

TEST_F(Inequalities, AQueueStaysWithinItsSize) {
  const Term capacity = fresh(size), used = define(0), n = fresh(), room = fresh();
  loop([&](Domain& at) {
    at.assignRange(n.dim(), size);
    at.assign(room.dim(), capacity - used);
    Domain clipped = at;
    clipped.assume(less(room, n));
    clipped.assign(n.dim(), room);
    at.assume(lessEqual(n, room));
    at.join(clipped);
    at.assign(used.dim(), used + n);
    at.forget(n.dim());
    at.forget(room.dim());
  });
  EXPECT_TRUE(proves(lessEqual(used, capacity)));
}

TEST_F(Inequalities, ChainsSurviveTheLossOfTheirLinks) {
  const Term n = fresh(size), at = fresh(size), start = fresh(size), i = fresh(size);
  state.assume(lessEqual(at, n));
  const Term length = define(at - start), s = define(start);
  state.assume(less(i, length));
  EXPECT_TRUE(proves(less(s + i, n)));
  for (const Term& dead : {length, start, at}) state.forget(dead.dim());
  EXPECT_TRUE(proves(less(s + i, n)));
  EXPECT_TRUE(state.bounds(s + i + 1).leq(size));
}

TEST_F(Inequalities, ScaledSizesAndExcludedEnds) {
  const Term room = fresh(Interval(0, 1000)), count = fresh(Interval(0, 1000)), bytes = define(4 * room);
  state.assume({lessEqual(count, room), notEqual(count, room)});
  EXPECT_TRUE(proves(lessEqual(4 * count + 4, bytes)));
  state.assume(lessEqual(bytes, 43));
  EXPECT_EQ(state.rangeOf(count.dim()).toString(), "[0, 9]");
}

TEST_F(Inequalities, CountersMoveInStep) {
  const Term s = fresh(size), m = fresh(Interval(0, 1000)), i = define(0), p = define(s), n = define(m);
  const Term out = define(0), filled = fresh(Interval::atLeast(0));
  loop([&](Domain& at) {
    at.assume(less(0, n));
    at.assign(n.dim(), n - 1);
    at.assign(p.dim(), p + 4);
    at.assign(out.dim(), out + Term(Range(Interval(1, 2))));
    at.assign(filled.dim(), filled + 4);
    at.assign(i.dim(), i + 1);
  });
  for (const Constraint& goal :
       {equal(p, s + 4 * i), equal(n + i, m), lessEqual(i, out), lessEqual(out, 2 * i), lessEqual(4 * i, filled)})
    EXPECT_TRUE(proves(goal)) << toText(goal, testing::letterNames());
  EXPECT_EQ(state.rangeOf(i.dim()).toString(), "[0, 1000]");
}

TEST_F(Inequalities, AnArrayGrowsWhenItIsFull) {
  const Term count = define(0), room = define(0), bytes = define(0);
  loop([&](Domain& at) {
    Domain full = at;
    Domain roomy = at;
    full.assume(equal(count, room));
    full.assign(bytes.dim(), 8 * (room + 4));
    full.assign(room.dim(), room + 4);
    roomy.assume(notEqual(count, room));
    roomy.join(full);
    EXPECT_TRUE(roomy.entails(lessEqual(8 * count + 8, bytes)));
    roomy.assign(count.dim(), count + 1);
    at.join(roomy);
  });
  EXPECT_TRUE(proves(equal(bytes, 8 * room)));
}

TEST_F(Inequalities, APointerStopsAtItsEnd) {
  const Term s = fresh(Interval(0, 100)), n = fresh(Interval(0, 128)), p = define(s);
  loop([&](Domain& at) {
    at.assume(notEqual(p, s + n));
    at.assign(p.dim(), p + 1);
  });
  const Term stop = fresh();
  branch(less(s + n - p, 80), set(stop, p + (s + n - p)), set(stop, p + 80));
  EXPECT_TRUE(proves(lessEqual(stop, s + n)));
  EXPECT_TRUE(proves(lessEqual(p, stop)));
}

TEST_F(Inequalities, AJoinKeepsWhatFollowsThroughAVariableOfOneSide) {
  const Term a = fresh(size), b = fresh(size), link = fresh(), otherLink = fresh();
  Domain other = state;
  state.assume({lessEqual(a, link), less(link, b)});
  other.assume({less(a, otherLink), less(otherLink, b)});
  state.join(other);
  EXPECT_TRUE(proves(less(a, b)));
  EXPECT_FALSE(proves(less(a + 1, b)));
}

TEST_F(Inequalities, QuotientsRemaindersAndMasks) {
  const Term low = fresh(size), high = fresh(size);
  state.assume(less(low, high));
  const Term middle = define(low + Term(Operator::Divide, high - low, 2));
  EXPECT_TRUE(proves(lessEqual(low, middle)));
  EXPECT_TRUE(proves(less(middle, high)));
  EXPECT_TRUE(proves(less(Term(Operator::Remainder, low, high), high)));
  EXPECT_TRUE(proves(lessEqual(Term(Operator::And, low, 7), low)));
  EXPECT_TRUE(proves(lessEqual(low, define({Operator::And, low + 7, -8}))));
  EXPECT_TRUE(proves(lessEqual(8 * define({Operator::ShiftRight, low, 3}), low)));
}

TEST_F(Inequalities, ProductsLastUntilAFactorChanges) {
  const Term w = fresh(Interval(1, 5000)), h = fresh(Interval(1, 5000)), bytes = define(w * h * 2);
  const Term x = fresh(size), y = fresh(size), width = define(w);
  state.forget(w.dim());
  state.assume({less(x, width), less(y, h)});
  EXPECT_TRUE(proves(equal(bytes, 2 * h * width)));
  EXPECT_TRUE(proves(less(2 * (y * width + x) + 1, bytes)));
  state.assign(h.dim(), h + 1);
  EXPECT_FALSE(proves(equal(bytes, 2 * h * width)));
}

TEST_F(Inequalities, AnExpandedCopyHasTheFactsButIsNotEqual) {
  const Term n = fresh(size), element = fresh(size), copy = fresh();
  state.assume(less(element, n));
  state.expand(element.dim(), copy.dim());
  EXPECT_TRUE(proves(less(copy, n)));
  EXPECT_FALSE(proves(equal(copy, element)));
  state.assign(copy.dim(), copy + 1);
  state.fold(copy.dim(), element.dim());
  EXPECT_TRUE(proves(lessEqual(element, n)));
  EXPECT_FALSE(proves(less(element, n)));
}

TEST_F(Inequalities, WorkDoesNotDependOnUnrelatedFacts) {
  const auto workOfAStep = [&] {
    const std::uint64_t before = context->work;
    const Term a = fresh(size), b = fresh(size);
    branch(less(a, b), set(a, a + 1), set(a, b));
    EXPECT_TRUE(state.entails(lessEqual(a, b)));
    return context->work - before;
  };
  const std::uint64_t first = workOfAStep();
  for (int i = 0; i < 1000; ++i) ASSERT_EQ(workOfAStep(), first);
}

/// Many variables and facts, with factors and constants at which each kind of word gives out.
class ExtremeRun {
public:
  explicit ExtremeRun(unsigned seed) : dice_(seed), dimCount_(3 + dice_.below(10)), extremes_(dice_.below(4) * 10) {
    Sample first{makeInequalities(std::make_shared<Context>()), std::vector<Point>(12, Point(dimCount_))};
    for (Dim dim = 0; dim < dimCount_; ++dim) draw(first, dim);
    samples_.push_back(std::move(first));
  }

  void step() {
    Sample sample = samples_[samples_.size() - 1 - dice_.below(std::min<std::size_t>(samples_.size(), 3))];
    const Dim dim = dice_.below(dimCount_);
    const unsigned kind = dice_.below(100);
    if (kind < 8)
      draw(sample, dim);
    else if (kind < 45)
      assign(sample, dim, dice_.percent(40) ? Term::variable(dim) + term(dice_.below(2)) : term(dice_.below(4)));
    else if (kind < 80)
      assume(sample);
    else
      combine(sample, samples_[dice_.below(samples_.size())]);
    const Term probe = term(1 + dice_.below(4));
    const Range bounds = sample.value.bounds(probe);
    const auto cases = sample.value.cases();
    for (const Point& point : sample.points) {
      ASSERT_TRUE(testing::isInside(cases, at(point))) << kind << ": " << toText(cases, testing::letterNames());
      const auto value = testing::valueOf(probe, at(point));
      ASSERT_TRUE(!value || (bounds.contains(*value) && sample.value.admits(equal(probe, *value))))
          << toText(probe, testing::letterNames()) << " under " << toText(cases, testing::letterNames());
    }
    samples_.push_back(std::move(sample));
  }

private:
  using Point = std::vector<Integer>;
  struct Sample {
    Domain value;
    std::vector<Point> points;
  };

  static testing::Valuation at(const Point& point) {
    return [&point](Dim dim) { return std::optional(point.at(dim)); };
  }

  Integer number() {
    const Integer small = Integer(dice_.below(7)) - 3;
    if (!dice_.percent(extremes_)) return small;
    const unsigned bits = std::array{12U, 15U, 29U, 30U, 31U, 32U, 62U, 63U, 64U, 65U, 66U, 88U}[dice_.below(12)];
    return small + Integer::powerOfTwo(bits) * (dice_.percent(50) ? 1 : -1);
  }

  Term term(unsigned addends) {
    Term sum = number();
    for (; addends > 0; --addends) {
      Term part = Term::variable(dice_.below(dimCount_));
      if (dice_.percent(12)) {
        const auto op = dice_.percent(40) ? Operator::Multiply : static_cast<Operator>(dice_.below(operatorCount));
        part = Term(op, part, term(dice_.below(2)));
      }
      sum = sum + Term(dice_.percent(60) ? Integer(dice_.percent(50) ? 1 : -1) : number()) * part;
    }
    return sum;
  }

  void draw(Sample& sample, Dim dim) {
    const Integer low = number();
    const Integer high = low + number().abs();
    sample.value.assignRange(
        dim, Interval(dice_.percent(20) ? Bound::infinity(-1) : low, dice_.percent(20) ? Bound::infinity() : high));
    for (Point& point : sample.points) point[dim] = dice_.percent(40) ? high : std::min(high, low + dice_.below(2));
  }

  static void assign(Sample& sample, Dim dim, const Term& value) {
    sample.value.assign(dim, value);
    std::erase_if(sample.points, [&](const Point& point) { return !testing::valueOf(value, at(point)); });
    for (Point& point : sample.points) point[dim] = *testing::valueOf(value, at(point));
  }

  /// A test that some point only just passes, so that a bound that is wrong by one shows.
  void assume(Sample& sample) {
    const Term left = term(1 + dice_.below(4));
    if (sample.points.empty()) return;
    const auto value = testing::valueOf(left, at(sample.points[dice_.below(sample.points.size())]));
    if (!value) return;
    const unsigned kind = dice_.below(10);
    const Constraint test = kind == 0   ? equal(left, *value)
                            : kind == 1 ? notEqual(left, *value + 1)
                            : kind == 2 ? congruent(left, *value, 4)
                                        : lessEqual(left, *value);
    sample.value.assume(test);
    std::erase_if(sample.points, [&](const Point& point) { return !testing::holds(test, at(point)).value_or(false); });
  }

  void combine(Sample& sample, const Sample& other) {
    const Domain before = sample.value;
    Domain joined = before;
    joined.join(other.value);
    EXPECT_TRUE(before.leq(joined) && other.value.leq(joined));
    if (dice_.percent(15)) return sample.value.meet(joined);
    if (dice_.percent(30))
      sample.value.widen(joined, {-5, 3, 100});
    else
      sample.value = joined;
    EXPECT_TRUE(before.leq(sample.value) && joined.leq(sample.value) && other.value.leq(sample.value));
    sample.points.resize(std::min<std::size_t>(sample.points.size(), 12));
    sample.points.insert(sample.points.begin(), other.points.begin(), other.points.end());
    sample.points.resize(std::min<std::size_t>(sample.points.size(), 24));
  }

  testing::Dice dice_;
  Dim dimCount_;
  unsigned extremes_; // the percentage of numbers that are large
  std::vector<Sample> samples_;
};

TEST(InequalitiesAtExtremes, HoldEveryConcreteState) {
  for (const unsigned seed : testing::seeds(60)) {
    SCOPED_TRACE("seed " + std::to_string(seed));
    ExtremeRun run(seed);
    for (int i = 0; i < 60; ++i) ASSERT_NO_FATAL_FAILURE(run.step());
  }
}

} // namespace
} // namespace kildall::domain
