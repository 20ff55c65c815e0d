#include "kildall/support/bit_set.hpp"

#include <gtest/gtest.h>

#include <bitset>
#include <random>

namespace kildall {

TEST(BitSet, AgreesWithADenseOne) {
  constexpr std::uint32_t universe = 700;
  using Dense = std::bitset<universe>;
  const auto dense = [](const BitSet& set) {
    Dense bits;
    set.forEach([&](std::uint32_t element) { bits.set(element); });
    return bits;
  };
  std::mt19937 random(1);
  const auto pick = [&] { return static_cast<std::uint32_t>(random() % universe); };
  for (int round = 0; round < 500; ++round) {
    const std::uint32_t begin = pick();
    const std::uint32_t end = pick();
    BitSet a = BitSet::range(begin, end);
    ASSERT_EQ(a.size(), end > begin ? end - begin : 0);
    const BitSet b{pick(), pick(), pick()};
    const std::uint32_t element = pick();
    const bool had = dense(a)[element];
    ASSERT_EQ(a.contains(element), had);
    ASSERT_EQ(round % 2 ? a.erase(element) : !a.insert(element), had);
    ASSERT_EQ(dense(a | b), dense(a) | dense(b));
    ASSERT_EQ(dense(a & b), dense(a) & dense(b));
    ASSERT_EQ(dense(a - b), dense(a) & ~dense(b));
    ASSERT_EQ(a.intersects(b), !(a & b).empty());
    ASSERT_EQ(b.isSubsetOf(a), (b - a).empty());
    ASSERT_EQ((a - b) | (a & b), a);
  }
}

} // namespace kildall
