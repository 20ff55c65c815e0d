#include "kildall/support/error.hpp"
#include "kildall/support/integer.hpp"

#include <gtest/gtest.h>

namespace kildall {

TEST(Integer, SpillsAndComesBack) {
  const Integer big = Integer(INT64_MAX) + 1;
  EXPECT_EQ(big.toString(), "9223372036854775808");
  EXPECT_GT(big, Integer(INT64_MAX));
  EXPECT_TRUE((big - 1).isSmall());
  EXPECT_EQ(Integer(INT64_MIN) / -1, big);
  EXPECT_EQ(Integer(UINT64_MAX).wrapped(64, true), -1);
  EXPECT_EQ(Integer(-1).wrapped(128, false), Integer::powerOfTwo(128) - 1);
}

TEST(Integer, RoundsAsDocumented) {
  EXPECT_EQ(Integer(-7) / 2, -3);
  EXPECT_EQ(Integer(-7) % 2, -1);
  EXPECT_EQ(floorDiv(-7, 2), -4);
  EXPECT_EQ(ceilDiv(7, 2), 4);
  EXPECT_EQ(modulo(-7, 4), 1);
  EXPECT_EQ((-Integer::powerOfTwo(80) - 1) >> 80, -2);
  EXPECT_EQ(Integer(UINT64_MAX).toDouble(), 0x1p64);
  EXPECT_EQ(Integer::fromDouble(-0x1p70), -Integer::powerOfTwo(70));
}

TEST(Integer, IsPutTogetherFromHalves) {
  for (const std::int64_t high : {INT64_MIN, std::int64_t{-2}, std::int64_t{-1}, std::int64_t{0}, INT64_MAX})
    for (const std::uint64_t low : {std::uint64_t{0}, std::uint64_t{INT64_MAX}, std::uint64_t{1} << 63U, UINT64_MAX})
      EXPECT_EQ(Integer::fromHalves(high, low), Integer(high) * Integer::powerOfTwo(64) + low);
}

TEST(Integer, RefusesHugeNumbers) { EXPECT_THROW(Integer::powerOfTwo(1U << 20), Error); }

} // namespace kildall
