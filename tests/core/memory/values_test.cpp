// Each operation on the value of a scalar, against the bytes that it stands for.
#include "helpers/concrete_terms.hpp"
#include "memory/concrete_bytes.hpp"

#include <gtest/gtest.h>

namespace kildall::memory {
namespace {

TEST(Values, WrappingHoldsEveryResultOnSmallWidths) {
  for (const unsigned bits : {1, 2, 3})
    for (const bool isSigned : {false, true})
      for (int low = -10; low <= 10; ++low)
        for (int high = low; high <= 12; ++high)
          for (const int stride : {1, 2, 3, 4}) {
            const Range range(Interval(low, high), domain::Congruence(stride, low));
            const Range wrapped = wrapInto(range, ir::Type::integer(bits, isSigned));
            ASSERT_TRUE(wrapped.isWithin(limitsOf(ir::Type::integer(bits, isSigned))));
            for (int x = low; x <= high; x += stride)
              ASSERT_TRUE(wrapped.contains(Integer(x).wrapped(bits, isSigned))) << x << " in " << range.toString();
          }
}

TEST(Values, StandForTheSameBytesInAnyTypeAndPart) {
  for (const unsigned seed : testing::seeds(3000)) {
    testing::Dice dice(seed);
    const ir::Type type = scalarTypes[dice.below(scalarTypes.size())];
    const auto [value, members] = randomValue(dice, type);
    const Value other = randomValue(dice, type).value;
    for (const Bytes& bytes : members) {
      SCOPED_TRACE("seed " + std::to_string(seed));
      ASSERT_TRUE(standsFor(value, type, bytes));
      ASSERT_TRUE(standsFor(value.join(other), type, bytes) && standsFor(other.join(value), type, bytes));
      ASSERT_TRUE(standsFor(value.widen(other, {0}, type), type, bytes) &&
                  standsFor(other.widen(value, {}, type), type, bytes));
      ASSERT_TRUE(!value.leq(other) || standsFor(other, type, bytes));
      for (unsigned i = 0; i < type.size(); ++i) ASSERT_TRUE(standsFor(value.byteAt(type, i), byteType, {bytes[i]}));
      for (const ir::Type to : scalarTypes) {
        if (to.size() == type.size()) {
          ASSERT_TRUE(standsFor(value.reinterpreted(type, to), to, bytes));
        }
        ASSERT_TRUE(standsFor(value.scrambled(to), to, Bytes(to.size(), bytes.back())));
      }
    }
  }
}

TEST(Values, ABoolKeepsItsWholeByteInMemory) {
  EXPECT_EQ(storedType(ir::Type::integer(1, false)), byteType);
  for (const ir::Type type : scalarTypes) EXPECT_EQ(storedType(type), type);
}

} // namespace
} // namespace kildall::memory
