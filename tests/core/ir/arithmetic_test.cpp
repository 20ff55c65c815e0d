#include "kildall/ir/arithmetic.hpp"

#include <gtest/gtest.h>

namespace kildall::ir {
namespace {

/// The definition: compute without bounds, then look at what fits.
Computed<Integer> byDefinition(Op op, Type type, const Integer& left, const Integer& right) {
  const bool isShift = op == Op::ShiftLeft || op == Op::ShiftRight;
  if (isShift && (right < 0 || right >= type.bits)) return {0, CheckKind::Shift};
  const Computed<Integer> exact = computeInteger(op, Type::unbounded(), left, right);
  const Integer value = wrap(exact.value, type);
  if (exact.failure || !type.isSigned()) return {value, exact.failure};
  if (op == Op::ShiftLeft && (left < 0 || value != exact.value)) return {value, CheckKind::Shift};
  if (value != exact.value || (op == Op::Remainder && left / right > type.max())) return {value, CheckKind::Overflow};
  return {value, {}};
}

TEST(Arithmetic, MachineIntegersAgreeWithTheDefinition) {
  for (const unsigned bits : {8U, 32U, 64U, 128U})
    for (const bool isSigned : {false, true}) {
      const Type type = Type::integer(bits, isSigned);
      const std::vector<Integer> values = {type.min(), type.min() + 1, wrap(-7, type),     wrap(-1, type), 0, 1, 2,
                                           7,          bits - 1,       type.max() / 2 + 1, type.max()};
      for (auto op = Op::Negate; op <= Op::ShiftRight; op = static_cast<Op>(static_cast<int>(op) + 1))
        for (const Integer& left : values)
          for (const Integer& right : values) {
            const auto actual = computeInteger(op, type, left, right);
            const auto expected = byDefinition(op, type, left, right);
            ASSERT_TRUE(actual.value == expected.value && actual.failure == expected.failure)
                << static_cast<int>(op) << " in " << bits << " bits on " << left.toString() << ", " << right.toString();
          }
    }
}

TEST(Arithmetic, ConversionsToFloatRoundOnce) {
  const Integer justOverHalfway = (Integer(1) << 63) + (Integer(1) << 39) + 1;
  EXPECT_EQ(toFloat(justOverHalfway, Type::floating(32)), 0x1.000002p63);
  EXPECT_EQ(toFloat(-justOverHalfway, Type::floating(32)), -0x1.000002p63);
  EXPECT_EQ(toFloat(justOverHalfway - 1, Type::floating(32)), 0x1p63);
}

TEST(Arithmetic, TruncationKnowsWhatFits) {
  EXPECT_TRUE(truncate(-0.9, Type::integer(8, false)) == Integer(0));
  EXPECT_TRUE(truncate(127.9, Type::integer(8, true)) == Integer(127));
  EXPECT_FALSE(truncate(128, Type::integer(8, true)));
  EXPECT_FALSE(truncate(std::numeric_limits<double>::quiet_NaN(), Type::unbounded()));
}

} // namespace
} // namespace kildall::ir
