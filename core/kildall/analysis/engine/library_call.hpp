#pragma once

#include "kildall/analysis/engine/calls.hpp"

namespace kildall::analysis {

/// One call of a library function. Each model returns the call's result.
class LibraryCall {
public:
  LibraryCall(Run& run, const Arguments& arguments, State& state)
      : run_(run), arguments_(arguments), state_(state), memory_(run, state) {}

  // library_call.cpp
  Operand pure();
  Operand random();
  Operand character();
  Operand abs();
  Operand fabs();
  Operand sqrt();
  Operand sine();
  Operand exp();
  Operand round();
  Operand malloc();
  Operand alignedAlloc();
  Operand calloc();
  Operand stackAlloc();
  Operand free();
  Operand realloc();
  Operand memcpy();
  Operand memset();
  Operand memcmp();
  Operand memchr();

  // library_strings.cpp
  Operand strlen();
  Operand strnlen();
  Operand strcmp();
  Operand strncmp();
  Operand strchr();
  Operand strstr();
  Operand readsString();
  Operand strcpy();
  Operand strcat();
  Operand strncpy();
  Operand strdup();
  Operand strncat();
  Operand strspn();
  Operand strtol();

  // library_streams.cpp
  Operand printf();
  Operand fprintf();
  Operand sprintf();
  Operand snprintf();
  Operand fgets();
  Operand fread();
  Operand fwrite();

  ir::Type resultType = ir::Type::integer(32, true);
  bool isResultUnknown = false; ///< so it has the type above already

private:
  using Access = Memory::Access;

  /// Strings are searched for their end this far.
  static constexpr std::int64_t maxScanned = 4096;

  Operand pointer(std::size_t index) const;
  Operand size(std::size_t index) const;
  Range number(std::size_t index) const;
  FloatRange real(std::size_t index) const;
  Location locate(const Operand& address, const Operand& length, Access access);
  Location locate(std::size_t index, const Operand& length, Access access);
  void checkInitialised(const Location& bytes);
  Location inspect(std::size_t index, const Operand& length);
  Operand allocate(const Operand& length, Contents::Fill fill);
  Value advanced(std::size_t index, const Range& distance) const;
  Operand inside(std::size_t index, const Range& distance) const;

  Range lengthOf(std::size_t index, const Bound& limit = Bound::infinity());
  bool endsSafely(const Location& start, const Bound& limit);
  Range scan(const Value& string, const Bound& limit);
  Operand terminatorOf(std::size_t index);
  void copyString(const Operand& destination, std::size_t source);

  std::optional<std::string> knownText(ObjectId object, const Range& offset);
  bool followFormat(std::string_view format, std::size_t argument);
  void format(std::size_t index);
  void writeText(const Range& capacity, int least);

  Run& run_;
  const Arguments& arguments_;
  State& state_;
  Memory memory_;
};

} // namespace kildall::analysis
