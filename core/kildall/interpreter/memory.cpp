#include "kildall/interpreter/memory.hpp"

namespace kildall::interpreter {
namespace {

[[noreturn]] void outOfMemory(const std::string& what) { throw Error(ErrorKind::Limit, "the run needs " + what); }

} // namespace

void Memory::addStatic(Target origin, std::uint64_t size) {
  objects_.push_back({.origin = origin,
                      .storage = Object::Storage::Static,
                      .isPending = true,
                      .size = static_cast<std::uint32_t>(std::min(size, maxObjectSize))});
  staticCount_ = objects_.size();
}

void Memory::reset() {
  objects_.resize(staticCount_);
  totalSize_ = 0;
  for (Object& object : objects_) {
    object.isPending = object.isPending || !object.isReadOnly || object.isExternal || !shortRanges_.empty();
    object.shortAddress = 0;
    totalSize_ += object.bytes.size();
  }
  freeSlots_.clear();
  shortRanges_.clear();
}

void Memory::resize(Object& object, std::uint64_t size) {
  if (size > maxObjectSize) outOfMemory("an object larger than 256 MiB");
  totalSize_ += size - object.bytes.size();
  if (totalSize_ > maxTotalSize) outOfMemory("more than 512 MiB of memory");
  object.size = static_cast<std::uint32_t>(size);
  object.bytes.assign(object.size, 0);
  object.setBits.assign(object.size, 0);
  object.cells.clear();
}

Word Memory::allocate(std::uint64_t size, Object::Storage storage, Target origin) {
  if (freeSlots_.empty()) {
    if (objects_.size() >= usedSlots) outOfMemory("more than " + std::to_string(usedSlots) + " objects");
    freeSlots_.push_back(static_cast<std::uint32_t>(objects_.size()));
    objects_.emplace_back();
  }
  const std::uint32_t slot = freeSlots_.back();
  freeSlots_.pop_back();
  Object& object = objects_[slot];
  object.origin = origin;
  object.storage = storage;
  object.shortAddress = 0;
  resize(object, size);
  return addressOf(slot, object.generation);
}

void Memory::release(Word address) {
  constexpr std::size_t largestKept = 4096;
  Object& object = *find(address);
  totalSize_ -= object.size;
  if (object.size > largestKept || object.generation + 1 == generations) object = {.generation = object.generation};
  object.size = 0;
  object.bytes.clear();
  object.storage = Object::Storage::Free;
  if (++object.generation < generations) freeSlots_.push_back(static_cast<std::uint32_t>(&object - objects_.data()));
}

std::optional<Target> Memory::targetOf(Word address) {
  if (!hasProvenance(address)) return std::nullopt;
  if (const Object* object = find(address)) return Target{object->origin.kind, object->origin.id, offsetOf(address)};
  const auto slot = static_cast<std::size_t>((address >> windowBits) & (slotCount - 1));
  if (slot >= objects_.size() || address >> generationShift >= firstGeneration + objects_[slot].generation)
    return std::nullopt;
  return Target{Target::Kind::Dangling, 0, offsetOf(address)};
}

void Memory::forEachObject(const std::function<void(Word, Object&)>& visit) {
  for (std::size_t slot = 1; slot < objects_.size(); ++slot)
    if (objects_[slot].storage != Object::Storage::Free)
      visit(addressOf(slot, objects_[slot].generation), objects_[slot]);
}

void Memory::recycle(const std::vector<Word>& addresses) {
  std::vector<bool> isNamed(objects_.size());
  for (const Word address : addresses)
    if (targetOf(address)) isNamed[static_cast<std::size_t>((address >> windowBits) & (slotCount - 1))] = true;
  for (const std::uint32_t slot : freeSlots_)
    if (!isNamed[slot] && shortRanges_.empty()) objects_[slot].generation = 0;
  std::stable_sort(freeSlots_.rbegin(), freeSlots_.rend());
}

std::uint32_t Memory::addShortRange(Word address, std::uint32_t size) {
  constexpr std::uint64_t first = 0xB234'0000; // high, as a stack is, so that adding to an address can wrap
  constexpr std::uint64_t last = 0xFFFF'0000;
  constexpr std::uint64_t gap = 32;
  const std::uint64_t start =
      shortRanges_.empty()
          ? first
          : (std::uint64_t{shortRanges_.back().start} + shortRanges_.back().size) / gap * gap + 2 * gap;
  if (start + size > last) outOfMemory("more addresses than 32 bits have");
  shortRanges_.push_back({static_cast<std::uint32_t>(start), size, address});
  return shortRanges_.back().start;
}

std::uint32_t Memory::shorten(Word address) {
  if (!hasProvenance(address)) return static_cast<std::uint32_t>(address);
  Object* object = find(address);
  const std::int64_t offset = offsetOf(address);
  if (object && offset >= 0 && offset <= object->size) {
    if (object->shortAddress == 0) object->shortAddress = addShortRange(address - offset, object->size);
    return object->shortAddress + static_cast<std::uint32_t>(offset);
  }
  for (auto range = shortRanges_.rbegin(); range != shortRanges_.rend(); ++range)
    if (address >= range->address && address <= range->address + range->size)
      return range->start + static_cast<std::uint32_t>(address - range->address);
  return addShortRange(address, 0);
}

Word Memory::lengthen(std::uint32_t address) const {
  const auto after = std::partition_point(shortRanges_.begin(), shortRanges_.end(),
                                          [&](const ShortRange& range) { return range.start <= address; });
  if (after == shortRanges_.begin()) return address;
  const ShortRange& range = *(after - 1);
  return address - range.start <= range.size ? range.address + (address - range.start) : address;
}

} // namespace kildall::interpreter
