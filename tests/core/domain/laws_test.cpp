// Every domain in the registry, and random nestings of them, against the lattice laws and against concrete states.
#include "helpers/concrete_terms.hpp"
#include "kildall/domain/builtin.hpp"
#include "kildall/domain/registry.hpp"
#include "kildall/lattice/laws.hpp"
#include "walkthrough.hpp"

#include <array>
#include <gtest/gtest.h>

namespace kildall::domain {
namespace {

using testing::Dice;
constexpr Dim dimCount = 4;
using Point = std::array<Integer, dimCount>;

testing::Valuation at(const Point& point) {
  return [&point](Dim dim) { return dim < dimCount ? std::optional(point[dim]) : std::nullopt; };
}

/// An abstract value, with some of the states that it must hold.
struct Sample {
  Domain value;
  std::vector<Point> points;
  std::string history;
};

class Sampler {
public:
  Sampler(const Domain& top, unsigned seed) : dice_(seed), top_(top) {}

  Term term(unsigned depth = 2) {
    if (depth == 0 || dice_.percent(25))
      return dice_.percent(70) ? Term::variable(dice_.below(dimCount)) : Term(constant());
    const unsigned kind = dice_.below(100);
    Term left = term(depth - 1);
    if (kind < 10) return Term::apply(dice_.below(2), left, dice_.percent(80) ? Term() : term(0));
    if (kind < 25) return Term(small()) * left;
    const auto op = static_cast<Operator>(dice_.below(kind < 75 ? 2 : operatorCount));
    return {op, left,
            op > Operator::Multiply && dice_.percent(60) ? Term(Integer(1 + dice_.below(4))) : term(depth - 1)};
  }

  Constraint constraint() {
    Term left = term(1 + dice_.below(2));
    return {left, static_cast<Relation>(dice_.below(5)), term(1), 2 + dice_.below(3)};
  }

  Sample start() {
    Sample sample{top_};
    sample.points.resize(60);
    for (Point& point : sample.points)
      for (Integer& value : point) value = small();
    return sample;
  }

  void step(Sample& sample) {
    const Names names = testing::letterNames();
    const Dim dim = dice_.below(dimCount);
    const unsigned kind = dice_.below(100);
    if (kind < 8) {
      sample.value.forget(dim);
      sample.history += "forget " + names.variable(dim) + "; ";
      for (Point& point : sample.points) point[dim] = small();
    } else if (kind < 16) {
      const Integer low = small();
      const Term base = term(1);
      sample.value.assign(dim, base + Term(Range(Interval(low, low + 2))));
      sample.history += names.variable(dim) + " := " + toText(base, names) + " + " + low.toString() + "..2 more; ";
      assign(sample, dim, base + Term(low + dice_.below(3)));
    } else if (kind < 24) {
      summarise(sample, dim, (dim + 1 + dice_.below(dimCount - 1)) % dimCount);
    } else if (kind < 62) {
      const Term value = term();
      sample.value.assign(dim, value);
      sample.history += names.variable(dim) + " := " + toText(value, names) + "; ";
      assign(sample, dim, value);
    } else {
      const Constraint condition = constraint();
      std::vector<Point> kept = sample.points;
      std::erase_if(kept, [&](const Point& point) { return !testing::holds(condition, at(point)).value_or(false); });
      if (kept.empty()) return;
      sample.points = kept;
      sample.value.assume(condition);
      sample.history += "assume " + toText(condition, names) + "; ";
    }
  }

  std::vector<Sample> samples(std::size_t count) {
    std::vector<Sample> all{start()};
    while (all.size() < count) {
      Sample sample = all[dice_.below(all.size())];
      if (dice_.percent(30)) {
        const Sample& other = all[dice_.below(all.size())];
        Domain joined = sample.value;
        joined.join(other.value);
        const bool widens = dice_.percent(30);
        if (widens)
          sample.value.widen(joined, {-2, 0, 5});
        else
          sample.value = joined;
        sample.points.insert(sample.points.begin(), other.points.begin(), other.points.end());
        sample.points.resize(std::min<std::size_t>(sample.points.size(), 90));
        sample.history = "{" + sample.history + (widens ? "} widen {" : "} join {") + other.history + "} ";
      } else {
        for (unsigned steps = 1 + dice_.below(3); steps > 0; --steps) step(sample);
      }
      all.push_back(std::move(sample));
    }
    return all;
  }

private:
  Integer small() { return Integer(dice_.below(9)) - 4; }
  /// Now and then one at which a machine word or a matrix entry gives out.
  Integer constant() {
    return dice_.percent(96) ? small()
                             : small() + small() * Integer::powerOfTwo(std::array{31U, 40U, 62U, 70U}[dice_.below(4)]);
  }

  /// Renames, expands or folds.
  void summarise(Sample& sample, Dim from, Dim to) {
    const unsigned kind = dice_.below(3);
    const Names names = testing::letterNames();
    sample.history +=
        std::array{"rename ", "expand ", "fold "}[kind] + names.variable(from) + " to " + names.variable(to) + "; ";
    (sample.value.*std::array{&Domain::rename, &Domain::expand, &Domain::fold}[kind])(from, to);
    const std::vector<Point> before = sample.points;
    for (Point& point : sample.points) {
      const Integer fresh = small();
      if (kind == 1) {
        point[to] = alternativeTo(point, from, to, before);
        continue;
      }
      if (kind == 0 || fresh.sign() > 0) point[to] = point[from];
      point[from] = fresh;
    }
  }

  /// The value of `from` in the first of `points` that agrees with `point` on all but `from` and `to`.
  static Integer alternativeTo(const Point& point, Dim from, Dim to, const std::vector<Point>& points) {
    return (*std::find_if(points.begin(), points.end(), [&](Point other) {
      other[from] = point[from];
      other[to] = point[to];
      return other == point;
    }))[from];
  }

  static void assign(Sample& sample, Dim dim, const Term& value) {
    std::erase_if(sample.points, [&](const Point& point) { return !testing::valueOf(value, at(point)); });
    for (Point& point : sample.points) point[dim] = *testing::valueOf(value, at(point));
  }

  Dice dice_;
  Domain top_;
};

struct AsLattice {
  using Value = Domain;
  Domain topValue;

  Domain top() const { return topValue; }
  static Domain bottom() { return {}; }
  static bool leq(const Domain& a, const Domain& b) { return a.leq(b); }
  static Domain join(Domain a, const Domain& b) { return a.join(b), a; }
  static Domain meet(Domain a, const Domain& b) { return a.meet(b), a; }
  static Domain widen(Domain a, const Domain& b) { return a.widen(b), a; }
};

std::string describe(const Domain& value) { return toText(value.cases(), testing::letterNames()); }

void expectHolds(const Domain& value, const Sample& sample, const std::string& what) {
  const auto cases = value.cases();
  for (const Point& point : sample.points)
    ASSERT_TRUE(testing::isInside(cases, at(point)))
        << what << ": " << describe(value) << " lacks (" << point[0].toString() << ", " << point[1].toString() << ", "
        << point[2].toString() << ", " << point[3].toString() << ") from " << sample.history;
}

void expectSound(const Domain& top, unsigned seed) {
  Sampler sampler(top, seed);
  const std::vector<Sample> samples = sampler.samples(10);
  for (const Sample& sample : samples) {
    ASSERT_NO_FATAL_FAILURE(expectHolds(sample.value, sample, "the value"));
    const Term term = sampler.term();
    const Range bounds = sample.value.bounds(term);
    const auto minimal = minimise(sample.value.cases());
    for (const Point& point : sample.points) {
      const auto value = testing::valueOf(term, at(point));
      ASSERT_TRUE(!value || bounds.contains(*value))
          << toText(term, testing::letterNames()) << " in " << bounds.toString() << " after " << sample.history;
      ASSERT_TRUE(testing::isInside(minimal, at(point))) << "minimising " << describe(sample.value);
    }
    for (const Sample& other : samples)
      if (sample.value.leq(other.value)) {
        ASSERT_NO_FATAL_FAILURE(expectHolds(other.value, sample, "a value above it"));
        ASSERT_NO_FATAL_FAILURE(expectHolds(AsLattice::meet(other.value, sample.value), sample, "a meet"));
      }
  }
}

/// Where the integers tighten a value, or a product reduces it, the order is sound but not complete: a join is then
/// an upper bound without being the least, and a meet is shown sound on concrete states instead.
void expectLaws(const Domain& top, unsigned seed, bool isExactLattice) {
  const std::vector<Sample> samples = Sampler(top, seed).samples(7);
  std::vector<Domain> values;
  for (const Sample& sample : samples) values.push_back(sample.value);
  const auto broken = lattice::checkLaws(AsLattice{top}, values, {isExactLattice, isExactLattice});
  if (!broken) return;
  std::string witnesses;
  for (const std::size_t index : broken->witnesses)
    witnesses += "\n  " + describe(values[index]) + "   from " + samples[index].history;
  FAIL() << broken->law << witnesses;
}

/// Iterates a random loop body, as a solver would.
void expectStabilises(const Domain& top, unsigned seed) {
  Sample head = Sampler(top, seed).samples(4).back();
  for (unsigned round = 0; round < 60; ++round) {
    Sample next{head.value, head.points};
    Sampler body(top, seed + 1);
    for (int i = 0; i < 5; ++i) body.step(next);
    if (next.value.leq(head.value)) return;
    next.value.join(head.value);
    head.value.widen(next.value, {-3, 0, 1, 10});
  }
  FAIL() << "still rising at " << describe(head.value);
}

/// Of a domain expression, or of a domain that is not in the registry.
Domain topOf(const std::string& name, Dice& dice) {
  const auto context = std::make_shared<Context>();
  if (name == "ranges") return makeRanges();
  if (name == "polyhedraOfAuto") return makePolyhedraWithCongruences(context);
  if (name == "octagonOfAuto") return makeOctagonWithCongruences(context);
  if (name == "walkthrough") return makeMagnitude();
  if (name != "packed") return Registry().make(name);
  const unsigned pack = dice.below(1U << dimCount);
  return makePacked(Registry().make(testing::randomDomain(dice, dice.below(2))),
                    [pack](Dim dim) { return ((pack >> dim) & 1) != 0; });
}

class EachDomain : public ::testing::TestWithParam<std::string> {
protected:
  template <typename Check>
  void forEachSeed(unsigned usual, Check check) {
    for (const unsigned seed : testing::seeds(usual)) {
      Dice dice(seed);
      const std::string name = GetParam() == "nested" ? testing::randomDomain(dice) : GetParam();
      SCOPED_TRACE(name + ", seed " + std::to_string(seed));
      const Domain top = topOf(name, dice);
      ASSERT_NO_FATAL_FAILURE(check(top, seed));
    }
  }
};

TEST_P(EachDomain, HoldsEveryConcreteState) { forEachSeed(GetParam() == "nested" ? 100 : 20, expectSound); }

TEST_P(EachDomain, ObeysTheLatticeLaws) {
  forEachSeed(GetParam() == "nested" ? 100 : 20, [](const Domain& top, unsigned seed) {
    const bool isExactLattice =
        GetParam() != "nested" && (top.traits().isSeparable || GetParam() == "eq" || GetParam() == "avail");
    expectLaws(top, seed, isExactLattice);
  });
}

TEST_P(EachDomain, WideningStabilises) { forEachSeed(GetParam() == "nested" ? 100 : 20, expectStabilises); }

std::vector<std::string> everyDomain() {
  std::vector<std::string> names = testing::baseDomains();
  names.insert(names.end(), {"ranges", "octagonOfAuto", "polyhedraOfAuto", "walkthrough", "packed", "nested"});
  return names;
}

TEST(Packed, RelatesOnlyThePackButTestsRefineBothSides) {
  const Term a = Term::variable(0), b = Term::variable(1), outsider = Term::variable(2);
  Domain state = makePacked(makePolyhedra(std::make_shared<Context>()), [](Dim dim) { return dim < 2; });
  state.assignRange(2, Interval(1, 50));
  state.assignRange(0, Interval(0, 9));
  state.assign(1, a + outsider);
  EXPECT_TRUE(state.entails(less(a, b)));
  EXPECT_FALSE(state.entails(equal(b, a + outsider)));
  state.assume(less(outsider, a));
  EXPECT_EQ(state.rangeOf(2).toString(), "[1, 8]");
  EXPECT_EQ(state.rangeOf(0).toString(), "[2, 9]");
  state.assign(2, b - a);
  EXPECT_EQ(state.rangeOf(2).toString(), "[1, 50]");
}

INSTANTIATE_TEST_SUITE_P(Domains, EachDomain, ::testing::ValuesIn(everyDomain()),
                         [](const auto& info) { return info.param; });

} // namespace
} // namespace kildall::domain
