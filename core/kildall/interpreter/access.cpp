#include "kildall/interpreter/machine.hpp"
#include "kildall/interpreter/states.hpp"
#include "kildall/ir/printer.hpp"
#include "kildall/support/strings.hpp"

#include <cstring>

// Variables and memory: reading, writing and first contents.
namespace kildall::interpreter {
namespace {

static_assert(std::endian::native == std::endian::little, "memory is copied to and from the host's words");

/// An address this near to 0 comes from a null pointer.
constexpr Word nullRegion = Word{1} << 24U;
constexpr std::uint64_t maxCells = std::uint64_t{1} << 25U;

/// The bits that an access touches in its byte number `index`: all, unless it is to a bit-field.
std::uint8_t touchedBits(const ir::Expression* access, unsigned index) {
  if (!access || access->value.isZero()) return Object::allBits;
  return static_cast<std::uint8_t>((access->value >> (8 * index)).lowBits());
}

void reserveCells(Object& object) {
  if (object.size > maxCells)
    throw Error(ErrorKind::Limit, "the run needs an array of more than " + std::to_string(maxCells) + " cells");
  object.cells.resize(object.size);
}

} // namespace

Word Machine::addressOf(ir::VariableId variable) {
  if (!homes_[variable].isLocal) return Memory::staticAddress(homes_[variable].slot);
  State::Slot& slot = slotOf(variable);
  if (!slot.isSet) {
    const std::uint64_t size = program_.variables[variable].size;
    slot = {state_.memory.allocate(size, Object::Storage::Automatic, {Target::Kind::Variable, variable}), true};
    spend(size / 64);
  }
  return slot.raw.toInt64();
}

Raw Machine::read(const ir::Expression& variable) {
  if (homes_[variable.id].isInMemory) return load(addressOf(variable.id), variable.type, &variable);
  State::Slot& slot = slotOf(variable.id);
  if (slot.isSet) return slot.raw;
  Raw drawn = uninitialised(variable.type, &variable, !variable.isSynthetic);
  if (const Word kept = slot.setBits; kept != 0)
    drawn = ir::wrapWord((drawn.toInt64() & ~kept) | (slot.raw.toInt64() & kept), variable.type);
  slot = {std::move(drawn), true};
  return slot.raw;
}

void Machine::assign(ir::VariableId variable, const Raw& raw) {
  if (homes_[variable].isInMemory) {
    store(addressOf(variable), program_.variables[variable].type.value_or(ir::Type{}), raw, edge_->place);
    return;
  }
  State::Slot& slot = slotOf(variable);
  slot.raw = raw;
  slot.isSet = true;
}

void Machine::declare(ir::VariableId variable) {
  State::Slot& slot = slotOf(variable);
  if (!homes_[variable].isInMemory) {
    slot = {};
  } else if (slot.isSet) {
    Object& object = *state_.memory.find(slot.raw.toInt64());
    state_.memory.resize(object, object.size);
    spend(object.size / 64);
  }
}

Raw Machine::uninitialised(ir::Type type, const ir::Expression* source, bool isFault) {
  InputRequest request{InputRequest::Cause::Uninitialised, type, source ? source->site : edge_->site,
                       source ? source->place : edge_->place};
  if (source && source->op == ir::Op::Variable) request.variable = source->id;
  if (isFault && !type.isUnbounded()) // While's variables simply start as any integer
    warn(ir::CheckKind::Uninit, request.place, [&] {
      return (source ? "'" + ir::toString(program_, *source) + "'" : "memory") + " is read before it is given a value";
    });
  return type.isUnbounded() ? draw(request) : tryDraw(request).value_or(0);
}

Raw Machine::staticValue(const ir::Variable& variable) {
  return variable.initialValues.empty() ? 0 : evaluate(*variable.initialValues[0].value);
}

void Machine::initialize(Object& object) {
  object.isPending = false;
  if (object.origin.kind != Target::Kind::Variable) return;
  const ir::Variable& variable = program_.variables[object.origin.id];
  state_.memory.resize(object, variable.size);
  object.isReadOnly = variable.isReadOnly;
  object.isExternal = variable.isExternal;
  if (variable.isExternal) {
    constexpr std::array<std::string_view, 4> known = {"errno", "stdin", "stdout", "stderr"};
    const auto index = std::find(known.begin(), known.end(), variable.name) - known.begin();
    if (index < 4 && variable.type) encode(object, 0, *variable.type, index);
    return;
  }
  std::fill(object.setBits.begin(), object.setBits.end(), Object::allBits);
  std::copy_n(variable.initialBytes.begin(), std::min<std::size_t>(variable.initialBytes.size(), object.size),
              object.bytes.begin());
  for (const auto& [offset, value] : variable.initialValues)
    encode(object, static_cast<std::size_t>(offset), value->type, evaluate(*value));
}

void Machine::refuseAccess(Word address, std::uint64_t size, Place place) {
  const std::optional<Target> target = state_.memory.targetOf(address);
  if (!target && address > -nullRegion && address < nullRegion)
    fail(ir::CheckKind::Null, place,
         address == 0 || program_.pointerType.isPointer() ? "this accesses memory through a null pointer"
                                                          : "this accesses memory through null or a number");
  if (!target) fail(ir::CheckKind::Bounds, place, "this accesses an address that belongs to no object");
  if (target->kind == Target::Kind::Dangling)
    fail(ir::CheckKind::Free, place, "this accesses an object whose life has ended");
  const Object& object = *state_.memory.find(address);
  const std::string name =
      target->kind <= Target::Kind::Function ? "'" + nameOf(program_, *target) + "'" : "an allocated object";
  if (object.isExternal && object.size == 0)
    stop(Outcome::Kind::Unsupported, place, name + " is not defined, so its size is unknown");
  const std::string_view unit = program_.pointerType.isPointer() ? "byte" : "cell";
  fail(ir::CheckKind::Bounds, place,
       "this accesses " + counted(size, unit) + " at offset " + std::to_string(target->offset) + " of " + name +
           ", which has " + counted(object.size, unit));
}

Object& Machine::access(Word address, std::uint64_t size, bool isWrite, Place place) {
  Object* object = state_.memory.find(address);
  if (object && object->isPending) initialize(*object);
  const auto offset = static_cast<std::uint64_t>(Memory::offsetOf(address));
  if (!object || offset > object->size || size > object->size - offset) refuseAccess(address, size, place);
  if (isWrite && object->isReadOnly)
    fail(ir::CheckKind::Bounds, place, "this writes to " + nameOf(program_, object->origin) + ", which is read-only");
  return *object;
}

Raw Machine::decode(const Object& object, std::size_t offset, ir::Type type) const {
  if (type.isUnbounded()) return object.cells.empty() ? 0 : object.cells[offset];
  const std::uint8_t* bytes = object.bytes.data() + offset;
  std::uint64_t low = 0;
  switch (type.size()) {
  case 1: low = *bytes; break;
  case 2: std::memcpy(&low, bytes, 2); break;
  case 4: std::memcpy(&low, bytes, 4); break;
  default: std::memcpy(&low, bytes, 8);
  }
  if (type.isFloat())
    return type.bits == 32 ? rawOf(__builtin_bit_cast(float, static_cast<std::uint32_t>(low)))
                           : Raw(static_cast<Word>(low));
  if (type.isPointer() && hasShortPointers_) return state_.memory.lengthen(static_cast<std::uint32_t>(low));
  if (type.bits <= 64) return ir::wrapWord(static_cast<Word>(low), type);
  std::uint64_t high = 0;
  std::memcpy(&high, bytes + 8, 8);
  return ir::wrap((Integer(high) << 64) + low, type);
}

void Machine::encode(Object& object, std::size_t offset, ir::Type type, const Raw& raw) {
  std::memset(object.setBits.data() + offset, Object::allBits, type.size());
  if (type.isUnbounded()) {
    if (object.cells.empty()) reserveCells(object);
    object.cells[offset] = raw;
    return;
  }
  std::array<std::uint64_t, 2> words = {raw.lowBits(), type.bits > 64 && !type.isFloat() ? (raw >> 64).lowBits() : 0};
  if (type.isFloat() && type.bits == 32) words[0] = __builtin_bit_cast(std::uint32_t, static_cast<float>(realOf(raw)));
  if (type.isPointer() && hasShortPointers_) words[0] = state_.memory.shorten(raw.toInt64());
  std::memcpy(object.bytes.data() + offset, words.data(), type.size());
}

Raw Machine::load(Word address, ir::Type type, const ir::Expression* source) {
  Object& object = access(address, type.size(), false, source ? source->place : edge_->place);
  const auto offset = static_cast<std::size_t>(Memory::offsetOf(address));
  if (!object.isSet(offset, type.size()) && !(source && source->isSynthetic))
    drawUnsetBits(object, offset, type, source);
  return decode(object, offset, type);
}

/// Gives a value to the bits that a read needs and that were never written. The others stay as they are.
void Machine::drawUnsetBits(Object& object, std::size_t offset, ir::Type type, const ir::Expression* source) {
  const auto missing = [&](unsigned i) { return touchedBits(source, i) & ~object.setBits[offset + i]; };
  bool isFault = false;
  for (unsigned i = 0; i < type.size(); ++i) isFault = isFault || missing(i) != 0;
  if (!isFault) return;
  Object drawn{.size = type.size(),
               .bytes = std::vector<std::uint8_t>(type.size()),
               .setBits = std::vector<std::uint8_t>(type.size())};
  encode(type.isUnbounded() ? object : drawn, type.isUnbounded() ? offset : 0, type,
         uninitialised(type, source, !object.isExternal));
  for (unsigned i = 0; i < type.size(); ++i) {
    std::uint8_t& byte = object.bytes[offset + i];
    byte = static_cast<std::uint8_t>((byte & ~missing(i)) | (drawn.bytes[i] & missing(i)));
    object.setBits[offset + i] |= touchedBits(source, i);
  }
}

void Machine::storeBitField(const ir::Expression& target, const Raw& raw) {
  const Word unit = address(*target.left);
  const unsigned size = target.type.size();
  Object& object = access(unit, size, true, target.place);
  const auto offset = static_cast<std::size_t>(Memory::offsetOf(unit));
  std::array<std::uint8_t, 16> wereSet{};
  std::copy_n(object.setBits.data() + offset, size, wereSet.begin());
  encode(object, offset, target.type, raw);
  for (unsigned i = 0; i < size; ++i) object.setBits[offset + i] = wereSet[i] | touchedBits(&target, i);
}

/// Moves a byte together with what is initialised of it.
void Machine::copyByte(const ir::Expression& target, const ir::Expression& source) {
  const auto isInSlot = [&](const ir::Expression& node) {
    return node.op == ir::Op::Variable && !homes_[node.id].isInMemory;
  };
  const auto locate = [&](const ir::Expression& node, bool isWrite) {
    const Word at = node.op == ir::Op::Variable ? addressOf(node.id) : address(*node.left);
    return std::pair(&access(at, 1, isWrite, node.place), static_cast<std::size_t>(Memory::offsetOf(at)));
  };
  std::uint8_t byte = 0;
  std::uint8_t setBits = 0;
  if (isInSlot(source)) {
    const State::Slot& slot = slotOf(source.id);
    byte = static_cast<std::uint8_t>(slot.raw.lowBits());
    setBits = slot.isSet ? Object::allBits : slot.setBits;
  } else {
    const auto [object, offset] = locate(source, false);
    if (object->isExternal) drawUnsetBits(*object, offset, source.type, &source);
    byte = object->bytes[offset];
    setBits = object->setBits[offset];
  }
  if (isInSlot(target)) {
    slotOf(target.id) = {ir::wrapWord(byte, target.type), setBits == Object::allBits, setBits};
  } else {
    const auto [object, offset] = locate(target, true);
    object->bytes[offset] = byte;
    object->setBits[offset] = setBits;
  }
}

void Machine::store(Word address, ir::Type type, const Raw& raw, Place place) {
  encode(access(address, type.size(), true, place), static_cast<std::size_t>(Memory::offsetOf(address)), type, raw);
}

void Machine::copy(Word destination, Word source, std::uint64_t size, Place place) {
  Object& from = access(source, size, false, place);
  Object& to = access(destination, size, true, place);
  if (size == 0) return;
  spend(size / 64);
  const auto start = static_cast<std::ptrdiff_t>(Memory::offsetOf(source));
  const auto offset = static_cast<std::ptrdiff_t>(Memory::offsetOf(destination));
  const auto count = static_cast<std::size_t>(size);
  // An external object has contents, though the run has not needed them yet.
  for (std::size_t i = 0; from.isExternal && program_.pointerType.isPointer() && i < count; ++i)
    drawUnsetBits(from, static_cast<std::size_t>(start) + i, ir::Type::integer(8, false), nullptr);
  std::memmove(to.bytes.data() + offset, from.bytes.data() + start, count);
  std::memmove(to.setBits.data() + offset, from.setBits.data() + start, count);
  if (from.cells.empty() && to.cells.empty()) return;
  std::vector<Integer> cells(count);
  if (!from.cells.empty()) std::copy_n(from.cells.begin() + start, count, cells.begin());
  reserveCells(to);
  std::copy(cells.begin(), cells.end(), to.cells.begin() + offset);
}

void Machine::fill(Word destination, std::uint8_t byte, std::uint64_t size, Place place) {
  if (size == 0) return;
  Object& object = access(destination, size, true, place);
  spend(size / 64);
  const auto offset = static_cast<std::ptrdiff_t>(Memory::offsetOf(destination));
  std::fill_n(object.bytes.begin() + offset, size, byte);
  std::fill_n(object.setBits.begin() + offset, size, Object::allBits);
  if (!object.cells.empty()) std::fill_n(object.cells.begin() + offset, size, 0);
}

} // namespace kildall::interpreter
