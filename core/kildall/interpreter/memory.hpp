#pragma once

#include "kildall/interpreter/interpreter.hpp"
#include "kildall/ir/arithmetic.hpp"

#include <algorithm>

namespace kildall::interpreter {

using ir::Word;

struct Object {
  static constexpr std::uint8_t allBits = 0xFF;
  enum class Storage : std::uint8_t { Static, Automatic, Allocated, Free };

  Target origin;
  Storage storage = Storage::Free;
  bool isReadOnly = false;
  bool isPending = false;  ///< a static object whose initial contents have not been needed yet
  bool isExternal = false; ///< reading what was never written is no fault
  std::uint32_t generation = 0;
  std::uint32_t size = 0;
  std::uint32_t shortAddress = 0; ///< in a 32-bit program, once one was needed
  std::vector<std::uint8_t> bytes;
  std::vector<std::uint8_t> setBits; ///< of each byte: the bits that are initialised
  std::vector<Integer> cells;        ///< unbounded values by offset; empty until one is stored

  bool isSet(std::size_t offset, std::size_t count) const {
    const std::uint8_t* first = setBits.data() + offset;
    return std::all_of(first, first + count, [](std::uint8_t bits) { return bits == allBits; });
  }
};

/// The objects of a run. An address is a number that names its object, a generation of that object's slot, and an
/// offset, so provenance survives any trip through integers or bytes, and stale pointers are recognised.
class Memory {
public:
  static constexpr std::uint64_t maxObjectSize = std::uint64_t{1} << 28U;
  static constexpr std::uint64_t maxTotalSize = std::uint64_t{1} << 29U;

  /// The address of the static object that was added as number `index`.
  static Word staticAddress(std::size_t index) { return addressOf(index + 1, 0); }
  static std::int64_t offsetOf(Word address) { return (address & (window - 1)) - bias; }
  /// Whether it is, or was, the address of an object.
  static bool hasProvenance(Word address) {
    return static_cast<std::uint64_t>((address >> generationShift) - firstGeneration) <= generations &&
           (address >> windowBits & (slotCount - 1)) < usedSlots;
  }
  /// However far it goes, the result never points into another object.
  static Word advance(Word address, std::int64_t bytes) {
    if (!hasProvenance(address))
      return static_cast<Word>(static_cast<std::uint64_t>(address) + static_cast<std::uint64_t>(bytes));
    const Word position = address & (window - 1);
    return address + std::clamp<Word>(bytes, -position, window - 1 - position);
  }

  void addStatic(Target origin, std::uint64_t size);
  /// Forgets all but the static objects, which become pending again.
  void reset();
  /// Uninitialised.
  Word allocate(std::uint64_t size, Object::Storage storage, Target origin);
  void resize(Object& object, std::uint64_t size);
  void release(Word address);

  /// Null unless `address` belongs to a live object.
  Object* find(Word address) {
    const auto slot = static_cast<std::size_t>((address >> windowBits) & (slotCount - 1));
    if (slot >= objects_.size()) return nullptr;
    Object& object = objects_[slot];
    return address >> generationShift == firstGeneration + object.generation && object.storage != Object::Storage::Free
               ? &object
               : nullptr;
  }
  std::optional<Target> targetOf(Word address);
  /// Visits the live objects with their addresses.
  void forEachObject(const std::function<void(Word, Object&)>& visit);
  /// Lets the slots of dead objects start afresh, except those that one of `addresses` still names.
  void recycle(const std::vector<Word>& addresses);

  /// A 32-bit program keeps full addresses in variables, and these short ones in memory and in integers.
  std::uint32_t shorten(Word address);
  Word lengthen(std::uint32_t address) const;

private:
  static constexpr unsigned windowBits = 30;
  static constexpr unsigned generationShift = 52;
  static constexpr Word window = Word{1} << windowBits;
  static constexpr Word bias = window / 2;
  static constexpr Word slotCount = Word{1} << (generationShift - windowBits);
  static constexpr Word usedSlots = slotCount / 2;
  /// Odd-looking, so that ordinary numbers are not mistaken for addresses.
  static constexpr Word firstGeneration = 0x2B5;
  static constexpr std::uint32_t generations = 0x400;

  struct ShortRange {
    std::uint32_t start;
    std::uint32_t size;
    Word address;
  };

  static Word addressOf(std::size_t slot, std::uint32_t generation) {
    return (firstGeneration + generation) << generationShift | static_cast<Word>(slot) << windowBits | bias;
  }
  std::uint32_t addShortRange(Word address, std::uint32_t size);

  std::vector<Object> objects_ = std::vector<Object>(1);
  std::vector<std::uint32_t> freeSlots_;
  std::vector<ShortRange> shortRanges_;
  std::size_t staticCount_ = 1;
  std::uint64_t totalSize_ = 0;
};

} // namespace kildall::interpreter
