// Random operations on the contents of an object, beside some of the byte strings that they stand for.
#include "kildall/memory/contents.hpp"

#include "helpers/concrete_terms.hpp"
#include "memory/concrete_bytes.hpp"

#include <gtest/gtest.h>

namespace kildall::memory {
namespace {

/// The first two are expanded under every write, and the others summarised under some.
constexpr std::array sizes = {8, 16, 160, 2400};

class Experiment {
public:
  Experiment(testing::Dice& dice, std::int64_t size) : dice_(dice), size_(size), contents_(Contents::Fill::Zero) {
    const auto fill = static_cast<Contents::Fill>(dice.below(3));
    contents_ = Contents(fill);
    members_.assign(3, Bytes(size));
    for (Bytes& member : members_)
      for (Byte& byte : member)
        if (fill != Contents::Fill::Zero) byte = anyByte(fill == Contents::Fill::Uninitialised);
  }

  void change(unsigned depth = 0) {
    const unsigned kind = dice_.below(100);
    if (kind < 70) return write(kind < 45);
    if (kind < 88 && depth < 2) return joinWithVariant(depth);
    if (kind < 94) return rename();
    if (kind < 97) return resize();
    contents_.scramble(Integer(size_));
    for (Bytes& member : members_)
      for (Byte& byte : member) byte = anyByte(byte.unset != 0 && dice_.percent(50));
  }

  /// Whether `contents` stands for every member, as far as some reads can tell.
  bool isWithin(const Contents& contents) {
    for (int i = 0; i < 12; ++i) {
      const ir::Type type = scalarTypes[dice_.below(scalarTypes.size())];
      const Positions positions = randomPositions(type, i % 3 != 0);
      std::uint64_t work = 0;
      const Value value = contents.read(positions, type, work);
      for (const Bytes& member : members_)
        for (std::int64_t step = 0; step < positions.count(); step += 1 + step / 4) {
          const auto start = member.begin() + positions.first + step * positions.stride;
          if (!standsFor(value, type, {start, start + type.size()}) ||
              (start->object && !contents.held().contains(*start->object)))
            return false;
        }
    }
    return true;
  }

  const Contents& contents() const { return contents_; }
  unsigned wrongOrders = 0;

private:
  Byte anyByte(bool isUnset) {
    return {static_cast<std::uint8_t>(dice_.next()), static_cast<std::uint8_t>(isUnset ? 0xFF : 0)};
  }

  Positions randomPositions(ir::Type type, bool isOne) {
    const std::int64_t room = size_ - type.size();
    std::int64_t first = dice_.below(std::min<std::int64_t>(room, 12) + 1);
    if (dice_.percent(75)) first -= first % type.size();
    if (isOne) return first;
    const std::int64_t stride = dice_.percent(80) ? type.size() * (1 + dice_.below(2)) : 1 + dice_.below(6);
    const std::int64_t steps = (room - first) / stride;
    return {first, first + stride * (dice_.percent(60) ? steps : dice_.below(steps + 1)), stride};
  }

  void write(bool isStrong) {
    const ir::Type type = scalarTypes[dice_.below(scalarTypes.size())];
    const ValueSample sample = randomValue(dice_, type);
    const Positions positions = randomPositions(type, isStrong);
    std::uint64_t work = 0;
    if (isStrong)
      contents_.write(positions.first, type, sample.value);
    else
      contents_.writeWeakly(positions, type, sample.value, work);
    for (Bytes& member : members_) {
      const Bytes& bytes = sample.members[dice_.below(sample.members.size())];
      const std::int64_t step = dice_.below(std::min<std::int64_t>(positions.count(), 4));
      if (isStrong || dice_.percent(80))
        std::copy(bytes.begin(), bytes.end(), member.begin() + positions.first + step * positions.stride);
    }
  }

  void joinWithVariant(unsigned depth) {
    Experiment other = *this;
    for (unsigned count = 1 + dice_.below(3); count > 0; --count) other.change(depth + 1);
    if (dice_.percent(50)) write(true);
    wrongOrders = other.wrongOrders;
    if ((contents_.leq(other.contents_) && !isWithin(other.contents_)) ||
        (other.contents_.leq(contents_) && !other.isWithin(contents_)))
      ++wrongOrders;
    const domain::Thresholds thresholds{0, 100};
    contents_.join(other.contents_, dice_.percent(30) ? &thresholds : nullptr);
    members_.resize(2);
    members_.insert(members_.begin() + 1, other.members_.begin(), other.members_.begin() + 2);
  }

  void rename() {
    contents_.replaceTargets(Targets::of(0, true), Targets::of(2, false));
    for (Bytes& member : members_)
      for (Byte& byte : member)
        if (byte.object == 0U) byte.object = 2;
  }

  void resize() {
    const std::int64_t kept = dice_.below(8);
    contents_.resize(kept);
    for (auto byte = members_.front().begin() + kept; byte != members_.front().end(); ++byte) *byte = anyByte(true);
  }

  testing::Dice& dice_;
  std::int64_t size_;
  Contents contents_;
  std::vector<Bytes> members_;
};

TEST(Contents, StandForWhatTheSameOperationsMakeOfBytes) {
  for (const unsigned seed : testing::seeds(600)) {
    testing::Dice dice(seed);
    Experiment experiment(dice, sizes[seed % 16 == 0 ? 3 : seed % 3]);
    for (int step = 0; step < 10; ++step) {
      experiment.change();
      ASSERT_TRUE(experiment.isWithin(experiment.contents())) << "seed " << seed << ", step " << step;
      ASSERT_EQ(experiment.wrongOrders, 0U) << "seed " << seed << ", step " << step;
    }
  }
}

} // namespace
} // namespace kildall::memory
