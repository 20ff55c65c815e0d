// Each operation on targets, against sets, for all the sets of three objects and two flags.
#include "kildall/memory/targets.hpp"

#include <gtest/gtest.h>

namespace kildall::memory {
namespace {

constexpr unsigned objectBits = 7;

Targets targetsOf(unsigned set) {
  std::vector<ObjectId> objects;
  for (ObjectId object = 0; object < 3; ++object)
    if ((set >> object & 1U) != 0) objects.push_back(object);
  return {objects, static_cast<std::uint8_t>(set >> 3U)};
}

unsigned setOf(const Targets& targets) {
  unsigned set = unsigned{targets.flags()} << 3U;
  for (const ObjectId object : targets.objects()) set |= 1U << object;
  return set;
}

TEST(Targets, BehaveAsSets) {
  for (unsigned a = 0; a < 32; ++a)
    for (unsigned b = 0; b < 32; ++b) {
      const Targets left = targetsOf(a);
      const Targets right = targetsOf(b);
      ASSERT_EQ(left.leq(right), (a & ~b) == 0);
      ASSERT_EQ(setOf(left.join(right)), a | b);
      ASSERT_EQ(setOf(left.meet(right)), a & b);
      const unsigned shared = a & b & objectBits;
      ASSERT_EQ(left.sharesObjectWith(right), shared != 0);
      for (unsigned c = 0; c < 32; ++c)
        ASSERT_EQ(setOf(left.replaced(right, targetsOf(c))), shared != 0 ? (a & ~shared) | c : a);
    }
}

TEST(Targets, AreUniqueOnlyWhileTheyAreOneObjectThatIsNoSummary) {
  const Targets unique = Targets::of(0, true);
  EXPECT_TRUE(unique.join(unique).isUniqueObject());
  EXPECT_FALSE(unique.join(Targets::of(1, true)).isUniqueObject());
  EXPECT_FALSE(unique.join(Targets(Targets::Null)).isUniqueObject());
  EXPECT_FALSE(unique.replaced(unique, Targets::of(1, false)).isUniqueObject());
}

} // namespace
} // namespace kildall::memory
