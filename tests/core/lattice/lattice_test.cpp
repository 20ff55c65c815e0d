#include "kildall/lattice/finite.hpp"
#include "kildall/lattice/galois.hpp"
#include "kildall/solver/framework.hpp"

#include <gtest/gtest.h>

namespace kildall::lattice {
namespace {

using Constants = Flat<int>;
const Values<Constants> constants{Constants::bottom(), Constants::of(0), Constants::of(1), Constants::top()};
const Finite signs({"bot", "-", "0", "+", "top"},
                   {{"bot", "-"}, {"bot", "0"}, {"bot", "+"}, {"-", "top"}, {"0", "top"}, {"+", "top"}});

std::string refusal(const std::vector<std::string>& names,
                    const std::vector<std::pair<std::string, std::string>>& below) {
  try {
    return Finite(names, below).toDot();
  } catch (const Error& error) {
    return error.what();
  }
}

TEST(Constructions, ObeyTheLaws) {
  const Powerset sets{3};
  EXPECT_FALSE(checkLaws(Constants{}, constants));
  EXPECT_FALSE(checkLaws(sets, sets.elements()));
  EXPECT_FALSE(checkLaws(Dual<Powerset>{sets}, sets.elements()));
  EXPECT_FALSE(checkLaws(signs, signs.elements()));
  EXPECT_FALSE(checkLaws(Lift<Powerset>{sets}, {std::nullopt, BitSet{}, BitSet{1}, BitSet{0, 2}}));
  Values<Pair<Constants, Finite>> pairs;
  Values<Map<char, Constants>> maps{{}};
  for (const auto& constant : constants) {
    for (const auto sign : signs.elements()) pairs.emplace_back(constant, sign);
    for (const auto& other : constants) maps.push_back({{'x', constant}, {'y', other}});
  }
  const Pair<Constants, Finite> pair{{}, signs};
  EXPECT_FALSE(checkLaws(pair, pairs));
  EXPECT_FALSE(checkLaws(Map<char, Constants>{}, maps));
  EXPECT_EQ(pair.height(), 4U);
}

TEST(Finite, KnowsItsDiagram) {
  const Powerset sets{3};
  int count = 0;
  const Finite cube = Finite::of(sets, sets.elements(), [&](const BitSet&) { return std::to_string(count++); });
  EXPECT_EQ(cube.height(), 3U);
  EXPECT_EQ(cube.covers().size(), 12U);
  EXPECT_NE(refusal({"a\"b"}, {}).find(R"([label="a\"b"])"), std::string::npos);
}

TEST(Finite, RefusesAPosetThatIsNoLattice) {
  EXPECT_EQ(refusal({"a", "b", "c", "d"}, {{"a", "c"}, {"a", "d"}, {"b", "c"}, {"b", "d"}}),
            "not a lattice: 'a' and 'b' have no least upper bound");
  EXPECT_EQ(refusal({"a", "b", "c"}, {{"a", "c"}, {"b", "c"}}),
            "not a lattice: 'a' and 'b' have no greatest lower bound");
  EXPECT_EQ(refusal({"a", "b"}, {{"a", "b"}, {"b", "a"}}), "not a lattice: 'a' and 'b' are each below the other");
  EXPECT_EQ(refusal({"a"}, {{"a", "z"}}), "'z' is not an element of the lattice");
}

TEST(Laws, GiveCounterexamples) {
  struct Hasty : Constants {
    static Value join(const Value& a, const Value& b) { return a == b ? a : top(); }
  };
  const Verdict broken = checkLaws(Hasty{}, constants);
  ASSERT_TRUE(broken);
  EXPECT_EQ(broken->law, "a ⊑ c and b ⊑ c imply a ⊔ b ⊑ c");
  EXPECT_EQ(broken->witnesses, (std::vector<std::size_t>{0, 1, 1}));
  EXPECT_FALSE(checkLaws(Hasty{}, constants, {.boundsAreBest = false}));

  const Powerset sets{2};
  const auto complement = [&](const BitSet& set) { return sets.top() - set; };
  const auto both = [](const BitSet& set) { return set.size() == 2 ? set : BitSet{}; };
  EXPECT_TRUE(checkMonotone(sets, complement, sets.elements()));
  EXPECT_FALSE(checkMonotone(sets, both, sets.elements()));
  EXPECT_TRUE(checkDistributive(sets, both, sets.elements()));
  EXPECT_FALSE(checkDistributive(
      sets, [](const BitSet& set) { return set | BitSet{1}; }, sets.elements()));
}

TEST(Galois, FindsAndJudgesTransformers) {
  // Element i stands for the number i - 2.
  const auto bySign = abstractionOf(5, signs, [](std::uint32_t i) {
    return signs.named(i < 2 ? "-" : i > 2 ? "+" : "0");
  });
  const auto subsets = bySign.concrete.elements();
  EXPECT_FALSE(bySign.checkLaws(subsets, signs.elements()));
  const auto increment = [](const BitSet& set) {
    BitSet result;
    set.forEach([&](std::uint32_t i) { result.insert(std::min(i + 1, 4U)); });
    return result;
  };
  const auto best = bySign.bestTransformer(increment);
  EXPECT_EQ(signs.name(best(signs.named("0"))), "+");
  EXPECT_EQ(signs.name(best(signs.named("-"))), "top");
  EXPECT_FALSE(bySign.checkSound(increment, best, signs.elements()));
  EXPECT_TRUE(bySign.checkSound(increment, std::identity(), signs.elements()));
  EXPECT_TRUE(bySign.checkComplete(increment, best, subsets));
  EXPECT_FALSE(bySign.checkComplete(std::identity(), std::identity(), subsets));

  const Powerset truth{1};
  GaloisConnection<Finite, Powerset> byEmptiness{
      signs, truth, [](Finite::Value sign) { return sign == signs.bottom() ? BitSet{} : BitSet{0}; },
      [](const BitSet& any) { return any.empty() ? signs.bottom() : signs.top(); }};
  EXPECT_FALSE(compose(bySign, byEmptiness).checkLaws(subsets, truth.elements()));
  byEmptiness.gamma = [](const BitSet&) { return signs.top(); };
  EXPECT_TRUE(byEmptiness.checkLaws(signs.elements(), truth.elements()));
}

TEST(Framework, PutsALatticeUnderASolver) {
  const graph::FlowGraph diamond(graph::Digraph(3, {{0, 1}, {0, 1}, {1, 2}}), {0});
  auto problem = solver::framework(Constants{}, Constants::top(), [](graph::EdgeId edge, const Constants::Value& x) {
    if (edge < 2) return Constants::of(edge == 0 ? -3 : 3);
    return x.element ? Constants::of(*x.element * *x.element) : x;
  });
  Budget budget;
  EXPECT_EQ(solver::solve(diamond, problem, {}, budget).values[2], Constants::top());
  EXPECT_EQ(solver::solve(diamond, problem, {solver::Kind::Mop}, budget).values[2], Constants::of(9));
}

} // namespace
} // namespace kildall::lattice
