#include "kildall/interpreter/machine.hpp"

#include <cstring>

// What observers and the collecting semantics see of a state.
namespace kildall::interpreter {

Value Machine::inspect(const Raw& raw, ir::Type type) {
  if (type.isFloat()) return {.real = realOf(raw)};
  Value value{numberOf(raw, type)};
  const bool isShort = hasShortPointers_ && type.isMachineInteger() && type.bits >= 32;
  if (raw.isSmall())
    value.target = state_.memory.targetOf(isShort ? state_.memory.lengthen(static_cast<std::uint32_t>(raw.lowBits()))
                                                  : raw.toInt64());
  return value;
}

std::optional<Value> Machine::valueOf(ir::VariableId variable) {
  const ir::Variable& declared = program_.variables[variable];
  if (!declared.type || (declared.owner && declared.owner != function())) return std::nullopt;
  const Home home = homes_[variable];
  if ((home.isLocal || !home.isInMemory) && !slotOf(variable).isSet) return std::nullopt;
  if (!home.isInMemory)
    return isAny(slotOf(variable).raw) ? std::nullopt : std::optional(inspect(slotOf(variable).raw, *declared.type));
  const Object& object = access(addressOf(variable), declared.size, false, declared.place);
  if (!object.isSet(0, object.size)) return std::nullopt;
  const Raw raw = decode(object, 0, *declared.type);
  return isAny(raw) ? std::nullopt : std::optional(inspect(raw, *declared.type));
}

/// Visits whatever could be an address: the scalar variables, and the words of memory at any alignment.
void Machine::forEachWord(const std::function<void(const Target&, Word)>& visit) {
  const auto visitSlot = [&](ir::VariableId id, const State::Slot& slot) {
    const std::optional<ir::Type> type = program_.variables[id].type;
    if (slot.isSet && !homes_[id].isInMemory && type && !type->isFloat())
      visit({Target::Kind::Variable, id}, slot.raw.toInt64());
  };
  for (std::size_t slot = 0; slot < staticScalars_.size(); ++slot) visitSlot(staticScalars_[slot], state_.slots[slot]);
  for (const State::Frame& frame : state_.frames) {
    const std::vector<ir::VariableId>& locals = program_.functions[frame.function].locals;
    for (std::size_t slot = 0; slot < locals.size(); ++slot)
      visitSlot(locals[slot], state_.slots[frame.firstSlot + slot]);
  }
  const ir::Type pointer = program_.pointerType;
  state_.memory.forEachObject([&](Word, Object& object) {
    if (object.isPending) initialize(object);
    for (std::size_t offset = 0; offset + pointer.size() <= object.size; ++offset)
      if (object.isSet(offset, pointer.size()))
        visit({object.origin.kind, object.origin.id, static_cast<std::int64_t>(offset)},
              decode(object, offset, pointer).toInt64());
  });
}

void Machine::forEachPointer(const std::function<void(const Target&, const Target&)>& visit) {
  forEachWord([&](const Target& holder, Word word) {
    if (const std::optional<Target> target = state_.memory.targetOf(word)) visit(holder, *target);
  });
}

std::string Machine::fingerprint() {
  // Without this, a loop that makes a call would never come back to the same state.
  std::vector<Word> addresses;
  forEachWord([&](const Target&, Word word) {
    if (Memory::hasProvenance(word)) addresses.push_back(word);
  });
  state_.memory.recycle(addresses);

  std::string key;
  const auto addWord = [&](std::uint64_t word) {
    for (; word >= 0x80; word >>= 7U) key += static_cast<char>(word | 0x80U);
    key += static_cast<char>(word);
  };
  const auto addInteger = [&](const Integer& value) {
    key += value.isSmall() ? "s" : value.toString() + ";";
    addWord(value.lowBits());
  };
  addWord(state_.frames.size());
  for (const State::Frame& frame : state_.frames)
    for (const std::uint32_t part : {frame.function, frame.point, frame.call->site}) addWord(part);
  for (const State::Slot& slot : state_.slots) {
    if (!slot.isSet) key.append({'-', static_cast<char>(slot.setBits)});
    if (slot.isSet || slot.setBits != 0) addInteger(slot.raw);
  }
  for (const State::Library::File& file : state_.library.files)
    key.append(file.name).append(1, '\0').append(file.contents);
  for (const State::Library::Stream& stream : state_.library.streams) {
    key += stream.pushedBack;
    addWord(stream.position * 4 + (stream.isOpen ? 2 : 0) + (stream.isAtEnd ? 1 : 0));
  }
  addWord(state_.library.seed);
  state_.memory.forEachObject([&](Word address, const Object& object) {
    if (object.isReadOnly || object.origin.kind == Target::Kind::Function) return;
    for (const std::uint64_t part :
         {static_cast<std::uint64_t>(address), std::uint64_t{object.origin.id}, std::uint64_t{object.size}})
      addWord(part);
    key.append(object.bytes.begin(), object.bytes.end()).append(object.setBits.begin(), object.setBits.end());
    for (std::size_t i = 0; i < object.cells.size(); ++i) {
      if (object.cells[i].isZero()) continue;
      addWord(i + 1);
      addInteger(object.cells[i]);
    }
    addWord(0);
  });
  return key;
}

} // namespace kildall::interpreter
