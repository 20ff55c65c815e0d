#include "kildall/domain/relational/row.hpp"

#include "helpers/concrete_terms.hpp"
#include "kildall/domain/relational/block.hpp"

#include <gtest/gtest.h>

namespace kildall::domain {
namespace {

using Plain = std::vector<Integer>;

/// Mostly zeros, and otherwise near one of the sizes at which a row changes its way of computing.
Integer randomEntry(testing::Dice& dice) {
  constexpr unsigned exponents[] = {0, 1, 1, 2, 30, 31, 62, 63, 64};
  return (Integer::powerOfTwo(exponents[dice.below(dice.percent(80) ? 4 : 9)]) - dice.below(2)) *
         (dice.percent(50) ? 1 : -1);
}

std::pair<Row, Plain> randomRow(testing::Dice& dice, std::size_t size) {
  std::pair<Row, Plain> both{Row(size), Plain(size)};
  for (unsigned count = dice.below(12); count > 0; --count) {
    const std::size_t column = dice.percent(20) ? size - 1 : dice.below(size);
    both.first.set(column, both.second[column] = randomEntry(dice));
  }
  return both;
}

Integer contentOf(const Plain& plain, std::size_t first) {
  Integer divisor;
  for (std::size_t i = first; i < plain.size(); ++i) divisor = gcd(divisor, plain[i]);
  return divisor;
}

void expectSame(const Row& row, const Plain& plain) {
  ASSERT_EQ(row.size(), plain.size());
  std::vector<std::size_t> expected;
  Row fresh(plain.size());
  for (std::size_t i = 0; i < plain.size(); ++i) {
    ASSERT_EQ(row[i].toString(), plain[i].toString()) << "column " << i;
    if (!plain[i].isZero()) expected.push_back(i);
    fresh.set(i, plain[i]);
  }
  std::vector<std::size_t> visited;
  row.forEachColumn([&](std::size_t column) { visited.push_back(column); });
  EXPECT_EQ(visited, expected);
  EXPECT_EQ(row.isZero(), expected.empty());
  EXPECT_EQ(row.pivot(), expected.empty() ? 0 : expected.back());
  EXPECT_TRUE(row == fresh);
  EXPECT_TRUE(row.content(1) == contentOf(plain, 1));
}

TEST(Row, ComputesAsAPlainVectorDoes) {
  for (const unsigned seed : testing::seeds(40))
    for (std::size_t size : {4, 63, 64, 65, 66, 129, 130, 401}) {
      SCOPED_TRACE("seed " + std::to_string(seed) + ", size " + std::to_string(size));
      testing::Dice dice(seed);
      auto [row, plain] = randomRow(dice, size);
      for (int step = 0; step < 2; ++step) {
        const auto [other, otherPlain] = randomRow(dice, size);
        const Integer factor = randomEntry(dice);
        const Integer otherFactor = randomEntry(dice);
        Integer product;
        for (std::size_t i = 0; i < size; ++i) {
          product += plain[i] * otherPlain[i];
          plain[i] = -(plain[i] * factor + otherPlain[i] * otherFactor);
        }
        EXPECT_EQ(dot(row, other).toString(), product.toString());
        row.scaleAndAdd(factor, other, otherFactor);
        row.negate();
        ASSERT_NO_FATAL_FAILURE(expectSame(row, plain));

        const std::size_t column = dice.below(size--);
        row.eraseColumn(column);
        plain.erase(plain.begin() + static_cast<std::ptrdiff_t>(column));
        const Integer divisor = std::max(contentOf(plain, 0), Integer(1));
        for (Integer& entry : plain) entry /= divisor;
        row.normalise();
        ASSERT_NO_FATAL_FAILURE(expectSame(row, plain));
      }
    }
}

TEST(Row, RefusesEntriesThatStayHugeWhenNormalised) {
  Row row(3);
  row.set(1, Integer::powerOfTwo(300));
  row.set(2, Integer::powerOfTwo(301));
  row.normalise();
  expectSame(row, {0, 1, 2});
  row.set(0, Integer::powerOfTwo(300));
  EXPECT_THROW(row.normalise(), TooLarge);
}

} // namespace
} // namespace kildall::domain
