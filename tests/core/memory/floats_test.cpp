// Each operation on ranges of floats, against the concrete one on the values where floats are special.
#include "kildall/ir/arithmetic.hpp"
#include "kildall/memory/float_range.hpp"

#include <cmath>
#include <gtest/gtest.h>

namespace kildall::memory {
namespace {

using ir::Op;

const std::array types = {ir::Type::floating(32), ir::Type::floating(64), ir::Type::floating(128)};

bool holds(const FloatRange& range, double value) { return std::isnan(value) ? range.mayBeNan : range.contains(value); }

struct Sample {
  FloatRange range;
  std::vector<double> members;
};

/// Every range between two special values, with the special values inside it, and a few with NaN.
std::vector<Sample> samplesOf(ir::Type type) {
  const double tiny =
      type.bits == 32 ? std::numeric_limits<float>::denorm_min() : std::numeric_limits<double>::denorm_min();
  const double huge = type.bits == 32 ? std::numeric_limits<float>::max() : std::numeric_limits<double>::max();
  const double infinity = FloatRange::infinity;
  const std::vector<double> points = {-infinity, -huge, -1,      -tiny, -0.0, 0.0, tiny, ir::roundTo(0.1, type),
                                      3,         huge,  infinity};
  std::vector<Sample> samples{{FloatRange::of(NAN, type), {NAN}}};
  for (std::size_t low = 0; low < points.size(); ++low)
    for (std::size_t high = low; high < points.size(); ++high) {
      Sample sample{{points[low], points[high], (low + high) % 5 == 0}};
      for (const double point : points)
        if (sample.range.contains(point)) sample.members.push_back(point);
      if (sample.range.mayBeNan) sample.members.push_back(NAN);
      samples.push_back(sample);
    }
  return samples;
}

/// `test` gets two ranges and their type, and returns what must hold of each pair of their members.
template <typename Test>
void forAllPairs(const std::string& name, Test test) {
  for (const ir::Type type : types) {
    const std::vector<Sample> samples = samplesOf(type);
    for (const Sample& a : samples)
      for (const Sample& b : samples) {
        const auto isRight = test(a.range, b.range, type);
        for (const double x : a.members)
          for (const double y : b.members)
            if (!isRight(x, y))
              FAIL() << name << " of " << x << " in " << a.range.toString() << " and " << y << " in "
                     << b.range.toString();
      }
  }
}

TEST(Floats, ArithmeticHoldsEveryResult) {
  for (const Op op : {Op::Add, Op::Subtract, Op::Multiply, Op::Divide})
    forAllPairs("operator " + std::to_string(static_cast<int>(op)), [&](auto& a, auto& b, ir::Type type) {
      return [=, result = FloatRange::apply(op, type, a, b)](double x, double y) {
        return holds(result, ir::computeFloat(op, type, x, y));
      };
    });
}

TEST(Floats, AComparisonKeepsEveryValueThatPassesIt) {
  for (const Op op : {Op::Equal, Op::NotEqual, Op::Less, Op::LessEqual, Op::Greater, Op::GreaterEqual})
    forAllPairs("comparison " + std::to_string(static_cast<int>(op)), [&](auto& a, auto& b, ir::Type type) {
      const std::array kept = {FloatRange::compare(op, false, type, a, b), FloatRange::compare(op, true, type, a, b)};
      return [=](double x, double y) {
        return holds(kept[ir::compare(op, x, y)], x) && ir::compare(op, x, y) == ir::compare(mirrored(op), y, x);
      };
    });
}

TEST(Floats, TheLatticeKeepsItsMembers) {
  forAllPairs("the lattice", [](const FloatRange& a, const FloatRange& b, ir::Type) {
    return [&, join = a.join(b), meet = a.meet(b), widened = a.widen(b)](double x, double y) {
      return holds(join, x) && holds(join, y) && join.leq(widened) && holds(meet, x) == holds(b, x) &&
             (!a.leq(b) || holds(b, x));
    };
  });
}

Integer bitsOf(double value, ir::Type type) {
  return type.bits == 32 ? Integer(std::bit_cast<std::uint32_t>(static_cast<float>(value)))
                         : Integer(std::bit_cast<std::uint64_t>(value));
}

TEST(Floats, ConversionsHoldEveryResult) {
  for (const ir::Type type : types)
    for (const auto& [range, members] : samplesOf(type))
      for (const double x : members) {
        SCOPED_TRACE(std::to_string(x) + " in " + range.toString());
        EXPECT_TRUE(holds(-range, -x) && holds(range.absolute(), std::fabs(x)) && holds(FloatRange::of(x, type), x));
        for (const ir::Type to : types) EXPECT_TRUE(holds(range.roundedTo(to), ir::roundTo(x, to)));
        EXPECT_TRUE(std::isfinite(x) ? range.truncated().contains(Integer::fromDouble(x)) : range.truncated().isTop());
        if (type.bits > 64) continue;
        EXPECT_TRUE(range.toBits(type).contains(bitsOf(x, type)));
        EXPECT_TRUE(holds(FloatRange::fromBits(range.toBits(type), type), x));
        EXPECT_TRUE(holds(FloatRange::fromBits(domain::Range(bitsOf(x, type)), type), x));
      }
}

TEST(Floats, IntegersAreRoundedAsInARun) {
  const std::vector<Integer> points = {
      -Integer::powerOfTwo(63), -16777217, -1, 0, 16777217, Integer::powerOfTwo(53) + 1, Integer::powerOfTwo(64) - 1};
  for (const ir::Type type : types)
    for (std::size_t low = 0; low < points.size(); ++low)
      for (std::size_t high = low; high < points.size(); ++high)
        for (std::size_t at = low; at <= high; ++at)
          EXPECT_TRUE(FloatRange::fromInteger(domain::Interval(points[low], points[high]), type)
                          .contains(ir::toFloat(points[at], type)));
}

} // namespace
} // namespace kildall::memory
