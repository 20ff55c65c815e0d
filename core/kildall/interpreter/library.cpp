#include "kildall/interpreter/library.hpp"

namespace kildall::interpreter {
namespace {

using Storage = Object::Storage;

/// Null if it is too large, as a real allocator would answer.
Word allocate(const LibraryCall& call, const Integer& size) {
  if (size > Memory::maxObjectSize) return 0;
  call.machine.spend(size.lowBits() / 64);
  return call.machine.state().memory.allocate(size.lowBits(), Storage::Allocated,
                                              {Target::Kind::Heap, call.machine.edge().site});
}

const Object& allocatedObject(const LibraryCall& call, Word address) {
  Memory& memory = call.machine.state().memory;
  const Object* object = memory.find(address);
  if (!object && memory.targetOf(address))
    call.machine.fail(ir::CheckKind::Free, call.place, "this frees an object whose life has ended");
  if (!object || object->storage != Storage::Allocated || Memory::offsetOf(address) != 0)
    call.machine.fail(ir::CheckKind::Free, call.place, "this frees an address that did not come from malloc");
  return *object;
}

Argument reallocate(const LibraryCall& call) {
  const Word old = call.pointer(0);
  const std::uint64_t kept = old == 0 ? 0 : std::min<std::uint64_t>(allocatedObject(call, old).size, call.size(1));
  const Word fresh = allocate(call, call.size(1));
  if (old != 0 && fresh != 0) {
    call.machine.copy(fresh, old, kept, call.place);
    call.machine.state().memory.release(old);
  }
  return call.pointerResult(fresh);
}

/// The built-in <errno.h> declares a variable, and glibc's a function that gives its address.
Word errorNumberAddress(Machine& machine) {
  Word& address = machine.state().library.errorNumber;
  const std::vector<ir::Variable>& variables = machine.program().variables;
  for (ir::VariableId id = 0; address == 0 && id < variables.size(); ++id)
    if (variables[id].isExternal && variables[id].name == "errno") address = machine.addressOf(id);
  if (address == 0) address = newString(machine, std::string(3, '\0'), Storage::Static, {});
  return address;
}

constexpr auto generalFunctions = std::to_array<LibraryFunction>({
    {"malloc", [](const LibraryCall& call) { return call.pointerResult(allocate(call, call.size(0))); }},
    {"aligned_alloc", [](const LibraryCall& call) { return call.pointerResult(allocate(call, call.size(1))); }},
    {"calloc",
     [](const LibraryCall& call) {
       const Integer size = Integer(call.size(0)) * call.size(1);
       const Word address = allocate(call, size);
       if (address != 0) call.machine.fill(address, 0, size.lowBits(), call.place);
       return call.pointerResult(address);
     }},
    {"realloc", reallocate},
    {"free",
     [](const LibraryCall& call) {
       if (const Word address = call.pointer(0); address != 0) {
         allocatedObject(call, address);
         call.machine.state().memory.release(address);
       }
       return Argument{};
     }},
    {"getenv", [](const LibraryCall& call) { return call.pointerResult(0); }},
    {"__errno_location", [](const LibraryCall& call) { return call.pointerResult(errorNumberAddress(call.machine)); }},
    {"setlocale",
     [](const LibraryCall& call) { return call.pointerResult(newString(call.machine, "C", Storage::Static, {})); }},
    {"time clock",
     [](const LibraryCall& call) {
       const ir::Type type = call.longType(true);
       const Raw now = call.input(ir::Type::integer(31, false)).value_or(0);
       if (call.count() > 0 && call.pointer(0) != 0) call.machine.store(call.pointer(0), type, now, call.place);
       return Argument{now, type};
     }},
    {"srand srandom",
     [](const LibraryCall& call) {
       call.machine.state().library.seed = static_cast<std::uint64_t>(call.integer(0));
       return Argument{};
     }},
    {"rand random",
     [](const LibraryCall& call) {
       if (const std::optional<Raw> given = call.input(ir::Type::integer(31, false)))
         return LibraryCall::integerResult(given->toInt64());
       std::uint64_t& seed = call.machine.state().library.seed;
       seed = seed * 6364136223846793005U + 1442695040888963407U; // Knuth's MMIX generator
       return LibraryCall::integerResult(static_cast<std::int64_t>(seed >> 33U));
     }},
});

std::array<std::span<const LibraryFunction>, 4> tables() {
  return {generalFunctions, stringFunctions(), streamFunctions(), numberFunctions()};
}

bool lists(std::string_view names, std::string_view name) {
  for (std::size_t at = names.find(name); at != std::string_view::npos; at = names.find(name, at + 1))
    if ((at == 0 || names[at - 1] == ' ') && (at + name.size() == names.size() || names[at + name.size()] == ' '))
      return true;
  return false;
}

} // namespace

int findLibraryFunction(std::string_view name) {
  int number = 0;
  for (const std::span<const LibraryFunction> table : tables())
    for (const LibraryFunction& function : table) {
      if (lists(function.names, name)) return number;
      ++number;
    }
  return -1;
}

Argument callLibrary(Machine& machine, int number, std::string_view name, std::span<const Argument> arguments) {
  auto index = static_cast<std::size_t>(number);
  for (const std::span<const LibraryFunction> table : tables()) {
    if (index < table.size()) return table[index].run({machine, name, arguments});
    index -= table.size();
  }
  return {};
}

Word newString(Machine& machine, std::string_view text, Storage storage, Target origin) {
  const Word address = machine.state().memory.allocate(text.size() + 1, storage, origin);
  LibraryCall(machine, {}, {}).put(address, std::string(text) + '\0');
  return address;
}

void LibraryCall::refuse(const std::string& what) const {
  machine.stop(Outcome::Kind::Unsupported, place, "'" + std::string(name) + "' cannot be run with " + what);
}

Raw LibraryCall::argument(std::size_t index, ir::Type type) const {
  if (index >= arguments_.size())
    machine.fail(ir::CheckKind::Bounds, place, "'" + std::string(name) + "' needs more arguments than it is given");
  return machine.convert(arguments_[index].raw, arguments_[index].type, type);
}

unsigned char LibraryCall::byteAt(Word address, std::uint64_t offset) const {
  if (offset % 16 == 15) machine.spend(1);
  return static_cast<unsigned char>(
      machine.load(Memory::advance(address, static_cast<Word>(offset)), byteType).toInt64());
}

std::string LibraryCall::stringAt(Word address, std::uint64_t limit) const {
  std::string text;
  while (text.size() < limit) {
    const unsigned char byte = byteAt(address, text.size());
    if (byte == 0) break;
    text += static_cast<char>(byte);
  }
  return text;
}

std::string LibraryCall::bytesAt(Word address, std::uint64_t size) const {
  std::string bytes;
  while (bytes.size() < size) bytes += static_cast<char>(byteAt(address, bytes.size()));
  return bytes;
}

void LibraryCall::put(Word address, std::string_view bytes) const {
  if (bytes.empty()) return;
  machine.fill(address, 0, bytes.size(), place);
  std::copy(bytes.begin(), bytes.end(),
            machine.state().memory.find(address)->bytes.begin() +
                static_cast<std::ptrdiff_t>(Memory::offsetOf(address)));
}

void LibraryCall::setErrorNumber(int number) const {
  machine.store(errorNumberAddress(machine), intType, number, place);
}

std::optional<Raw> LibraryCall::input(ir::Type type) const {
  return machine.tryDraw({InputRequest::Cause::Result, type, machine.edge().site, place});
}

} // namespace kildall::interpreter
