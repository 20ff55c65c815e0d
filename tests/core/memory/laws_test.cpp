// The law suite of the memory domains: random programs of operations on memory, run beside concrete memories.
#include "helpers/concrete_terms.hpp"
#include "kildall/domain/registry.hpp"
#include "kildall/memory/domains.hpp"
#include "memory/paired_memory.hpp"

#include <gtest/gtest.h>

#include <functional>

namespace kildall::memory {
namespace {

#ifdef __SANITIZE_ADDRESS__
constexpr bool isSanitized = true; // and so some forty times slower
#else
constexpr bool isSanitized = false;
#endif

/// A loop repeats its steps, so all choices are made when a step is drawn.
using Step = std::function<void(PairedMemory&)>;
using Condition = std::function<void(PairedMemory&, bool holds)>;

Step inOrder(std::vector<Step> steps) {
  return [steps = std::move(steps)](PairedMemory& memory) {
    for (const Step& step : steps) step(memory);
  };
}

/// A call of one operation, with arguments that are drawn from left to right.
template <typename Operation, typename... Arguments>
struct Call {
  explicit Call(Operation operation, Arguments... arguments)
      : step([=](PairedMemory& memory) { (memory.*operation)(arguments...); }) {}
  operator Step() const { return step; }

  Step step;
};

Step loop(Condition test, Step body) {
  return [test = std::move(test), body = std::move(body)](PairedMemory& head) {
    constexpr unsigned longestRun = 12;
    PairedMemory leaving = head;
    bool isStable = false;
    for (unsigned turn = 0; !isStable || (head.memberCount() > 0 && turn < longestRun); ++turn) {
      if (turn > 10 * longestRun) throw std::logic_error("widening does not end");
      PairedMemory inside = head;
      test(inside, true);
      body(inside);
      isStable = head.widen(inside);
      leaving.join(head);
    }
    head.takeMembersOf(leaving);
    test(head, false);
  };
}

/// Draws steps that mostly use one type of element, so that they meet each other's facts.
class Steps {
public:
  explicit Steps(testing::Dice& dice)
      : dice_(dice), element_(anyType()), isText_(element_.size() == 1 && dice.percent(70)) {}

  Step start() {
    std::vector<Step> steps;
    for (ObjectId id = 0; id < variableCount; ++id) steps.push_back(Call{&PairedMemory::choose, id, id % 2, 3 + id});
    for (unsigned site = 0; site < siteCount; ++site) steps.push_back(renewal(site));
    return inOrder(steps);
  }

  Step any(unsigned depth = 0) {
    switch (dice_.below(depth < 2 ? 18 : 14)) {
    case 0: return Call{&PairedMemory::choose, variable(), dice_.below(2), 1 + dice_.below(4)};
    case 1: return Call{&PairedMemory::assign, variable(), number()};
    case 2: return inOrder({renewal(0), renewal(dice_.below(siteCount))});
    case 3: return resizing();
    case 4: return dice_.percent(20) ? Call{&PairedMemory::free, objects().front()} : renewal(0);
    case 5: return Call{&PairedMemory::fill, address(), static_cast<std::uint8_t>(dice_.below(3)), bytes()};
    case 6: return Call{&PairedMemory::copy, address(), address(), bytes()};
    case 7: return reading();
    case 8:
    case 9: return isText_ ? stringCopy() : reading();
    case 10: return store({});
    case 14:
    case 15: return branch(depth);
    case 16: return walk();
    case 17: return sweep(objects(), depth);
    default: return store(number());
    }
  }

  Step reading() {
    if (isText_ && dice_.percent(60))
      return Call{&PairedMemory::lengthOf, variable(), dice_.percent(70) ? Address{objects()} : address()};
    return Call{&PairedMemory::load, variable(), address(), type()};
  }

private:
  ir::Type anyType() {
    return std::array{byteType, byteType, scalarTypes[1], scalarTypes[2], variableType}[dice_.below(5)];
  }
  ir::Type type() { return dice_.percent(90) ? element_ : anyType(); }
  ObjectId variable() { return dice_.below(variableCount); }

  Affine number() {
    if (dice_.percent(40)) return {dice_.below(4)};
    return {std::array{0, 0, 0, 1, -1}[dice_.below(5)], 1, variable()};
  }
  Affine bytes() {
    const Affine count = number();
    const std::int64_t each = dice_.percent(90) ? element_.size() : 1;
    return {count.constant * each, count.factor * each, count.variable};
  }
  Affine size() {
    Affine size = bytes();
    size.constant += std::int64_t{element_.size()} * (size.factor == 0 ? 8 : 3 + dice_.below(4));
    return size;
  }

  std::vector<ObjectId> objects() {
    if (dice_.percent(10)) return {recentOf(0), recentOf(1)};
    const ObjectId recent = recentOf(dice_.percent(60) ? 0 : 1);
    return {dice_.percent(20) ? recent + 1 : recent};
  }
  Address address() {
    if (written_ && dice_.percent(60)) {
      Address near = *written_;
      near.offset.constant -= near.stride * dice_.below(3);
      if (dice_.percent(25)) near.offset = {near.stride * dice_.below(3)};
      if (dice_.percent(20)) near.objects = objects();
      return near;
    }
    return {objects(), dice_.percent(25) ? Affine() : bytes(), dice_.percent(70) ? element_.size() : 0};
  }

  Step store(const Affine& value) {
    written_ = address();
    return Call{&PairedMemory::store, *written_, type(), value};
  }

  /// Makes an object, and mostly writes a string or a prefix into it.
  Step renewal(unsigned site) {
    const Affine whole = size();
    const Step allocate = Call{&PairedMemory::allocate, site, whole, static_cast<Contents::Fill>(dice_.below(3))};
    if (dice_.percent(15)) return allocate;
    if (!isText_) return inOrder({allocate, sweep({recentOf(site)}, 0)});
    return inOrder({allocate, Call{&PairedMemory::fill, Address{{recentOf(site)}}, std::uint8_t{'x'}, whole},
                    Call{&PairedMemory::store, Address{{recentOf(site)}, {0, 1, variable()}, 1}, element_, Affine()}});
  }

  /// What an object loses as it shrinks shows when it has grown again.
  Step resizing() {
    const unsigned from = dice_.below(siteCount);
    const unsigned to = dice_.percent(70) ? from : dice_.below(siteCount);
    return inOrder({Call{&PairedMemory::reallocate, from, to, dice_.percent(50) ? bytes() : size()},
                    dice_.percent(70) ? Call{&PairedMemory::reallocate, to, to, size()} : inOrder({})});
  }

  Condition test() {
    if (dice_.percent(30))
      return [tested = variable()](PairedMemory& memory, bool holds) { memory.assumeZero(tested, holds); };
    return [left = number(), right = number()](PairedMemory& memory, bool holds) {
      memory.assumeLess(left, right, holds);
    };
  }

  Step branch(unsigned depth) {
    return [test = test(), first = any(depth + 1), second = any(depth + 1)](PairedMemory& memory) {
      PairedMemory otherwise = memory;
      test(memory, true);
      first(memory);
      test(otherwise, false);
      second(otherwise);
      memory.join(otherwise);
    };
  }

  /// Copies a string with its terminator, or a byte more or less.
  Step stringCopy() {
    const ObjectId length = variable();
    const unsigned site = dice_.below(siteCount);
    const Address source{{recentOf(site)}};
    const Address destination = dice_.percent(70) ? Address{{recentOf(1 - site)}} : address();
    return inOrder({Call{&PairedMemory::lengthOf, length, source},
                    Call{&PairedMemory::copy, destination, source, Affine{dice_.below(3), 1, length}}});
  }

  /// Goes to the first zero byte.
  Step walk() {
    const ObjectId index = variable();
    const ObjectId byte = (index + 1) % variableCount;
    const Step read = Call{&PairedMemory::load, byte, Address{objects(), {0, 1, index}, 1}, byteType};
    const Condition goesOn = [=](PairedMemory& memory, bool holds) { memory.assumeZero(byte, !holds); };
    return inOrder({Call{&PairedMemory::assign, index, Affine()}, read,
                    loop(goesOn, inOrder({Call{&PairedMemory::assign, index, Affine{1, 1, index}}, read}))});
  }

  /// Writes the elements, or every other one, up to some bound.
  Step sweep(const std::vector<ObjectId>& swept, unsigned depth) {
    const ObjectId index = variable();
    const Affine bound{dice_.below(3), 1, (index + 1) % variableCount};
    const std::int64_t stride = std::int64_t{element_.size()} * (dice_.percent(85) ? 1 : 2);
    const Address element{swept, {0, stride, index}, stride};
    written_ = {element.objects, {stride * bound.constant, stride, bound.variable}, stride};
    const Step write = Call{&PairedMemory::store, element, element_, number()};
    const Step advance = Call{&PairedMemory::assign, index, Affine{dice_.percent(85) ? 1 : 2, 1, index}};
    const Step body = inOrder({write, dice_.percent(25) ? any(depth + 2) : inOrder({}), advance});
    const Condition goesOn = [=](PairedMemory& memory, bool holds) { memory.assumeLess({0, 1, index}, bound, holds); };
    return inOrder({Call{&PairedMemory::assign, index, Affine{dice_.percent(85) ? 0 : 1}}, loop(goesOn, body)});
  }

  testing::Dice& dice_;
  ir::Type element_;
  bool isText_;
  std::optional<Address> written_; // the last place, or the end of the last sweep
};

void runProgram(Bench& bench, const domain::Domain& top) {
  constexpr std::size_t members = 8;
  Steps steps(bench.dice);
  PairedMemory memory(bench, top, members);
  steps.start()(memory);
  if (memory.memberCount() == 0) return;
  for (int count = 0; count < 12; ++count) {
    PairedMemory next = memory;
    steps.any()(next);
    next.requireMembers();
    if (2 * next.memberCount() <= memory.memberCount()) continue; // it is invalid in most runs
    memory = next;
    for (int probe = 0; probe < 5; ++probe) {
      next = memory;
      steps.reading()(next);
    }
  }
}

void expectLaws(const std::vector<const MemoryDomain*>& domains) {
  constexpr unsigned usual = 70;
  for (const char* numbers : {"reduced(interval, congruence)", "inequalities", "octagon"}) {
    const std::vector<unsigned> all = testing::seeds(isSanitized ? 3 : usual);
    const domain::Domain top = domain::Registry().make(numbers);
    unsigned factsUsed = 0;
    for (const unsigned seed : all) {
      Bench bench{testing::Dice(seed), {domains, true, seed % 2 == 0, top.traits().isRelational}};
      EXPECT_NO_THROW(runProgram(bench, top)) << numbers << ", seed " << seed;
      factsUsed += bench.factsUsed;
    }
    if (all.size() >= usual && top.traits().isRelational) {
      EXPECT_GT(factsUsed, all.size() / 4) << numbers;
    }
  }
}

TEST(MemoryLaws, HoldOfCells) { expectLaws({&cells()}); }
TEST(MemoryLaws, HoldOfStrings) { expectLaws({&strings()}); }
TEST(MemoryLaws, HoldOfSegments) { expectLaws({&segments()}); }
TEST(MemoryLaws, HoldOfAllTogether) { expectLaws({&strings(), &segments(), &cells()}); }

} // namespace
} // namespace kildall::memory
