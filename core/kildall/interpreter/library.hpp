#pragma once

#include "kildall/interpreter/machine.hpp"

// The part of the C library that a run can call. None of it touches the host's files, clock or environment.
namespace kildall::interpreter {

/// -1 if the function is not one of them.
int findLibraryFunction(std::string_view name);
Argument callLibrary(Machine& machine, int number, std::string_view name, std::span<const Argument> arguments);
/// A new object that holds `text` and a null byte.
Word newString(Machine& machine, std::string_view text, Object::Storage storage, Target origin);

/// One call of a library function. Arguments are converted on demand, since old C passes them without a prototype.
class LibraryCall {
public:
  static constexpr ir::Type intType = ir::Type::integer(32, true);
  static constexpr ir::Type byteType = ir::Type::integer(8, false);
  static constexpr ir::Type longLongType = ir::Type::integer(64, true);
  static constexpr ir::Type doubleType = ir::Type::floating(64);
  static constexpr int endOfFile = -1;
  static constexpr std::uint64_t unlimited = ~std::uint64_t{0};

  LibraryCall(Machine& machine, std::string_view name, std::span<const Argument> arguments)
      : machine(machine), name(name), place(machine.edge().place), pointerType(machine.program().pointerType),
        arguments_(arguments) {}

  [[noreturn]] void refuse(const std::string& what) const;
  std::size_t count() const { return arguments_.size(); }
  Raw argument(std::size_t index, ir::Type type) const;
  Word pointer(std::size_t index) const { return argument(index, pointerType).toInt64(); }
  Word integer(std::size_t index) const { return argument(index, intType).toInt64(); }
  std::uint64_t size(std::size_t index) const { return argument(index, longType(false)).lowBits(); }
  double real(std::size_t index) const { return realOf(argument(index, doubleType)); }
  std::string string(std::size_t index, std::uint64_t limit = unlimited) const {
    return stringAt(pointer(index), limit);
  }

  unsigned char byteAt(Word address, std::uint64_t offset) const;
  /// Up to the null byte, or `limit` bytes.
  std::string stringAt(Word address, std::uint64_t limit = unlimited) const;
  std::string bytesAt(Word address, std::uint64_t size) const;
  void put(Word address, std::string_view bytes) const;
  void setErrorNumber(int number) const;
  /// A value from the run's inputs, if there is one left.
  std::optional<Raw> input(ir::Type type) const;

  ir::Type longType(bool isSigned) const { return ir::Type::integer(pointerType.bits, isSigned); }
  Argument pointerResult(Word address) const { return {address, pointerType}; }
  static Argument integerResult(std::int64_t value) { return {value, longLongType}; }
  static Argument realResult(double value) { return {rawOf(value), doubleType}; }

  Machine& machine;
  const std::string_view name;
  const Place place;
  const ir::Type pointerType;

private:
  std::span<const Argument> arguments_;
};

/// Several names, with spaces between, may share an implementation, which tells them apart by `LibraryCall::name`.
struct LibraryFunction {
  std::string_view names;
  Argument (*run)(const LibraryCall&);
};

std::span<const LibraryFunction> stringFunctions();
std::span<const LibraryFunction> streamFunctions();
std::span<const LibraryFunction> numberFunctions();

/// What printf makes of the format that is argument number `formatIndex`.
std::string formatted(const LibraryCall& call, std::size_t formatIndex);
/// Runs scanf on `text` from `position` on, or without a text on the run's inputs.
Argument scanned(const LibraryCall& call, std::size_t formatIndex, const std::optional<std::string>& text,
                 std::size_t& position);
/// Reads an integer as strtol does, and moves `at` past it; nothing if there is none.
std::optional<Integer> scanInteger(std::string_view text, std::size_t& at, unsigned base);

} // namespace kildall::interpreter
