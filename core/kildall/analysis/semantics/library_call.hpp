#pragma once

#include "kildall/analysis/semantics/addresses.hpp"

namespace kildall::analysis {

/// One call of a library function. Each model returns the call's result.
class LibraryCall {
public:
  LibraryCall(const Context& context, const Arguments& arguments, State& state)
      : context_(context), arguments_(arguments), state_(state), access_(context, state) {}

  // library_call.cpp
  Operand pure();
  Operand random();
  Operand character();
  Operand classify();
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

  std::string_view name;
  ir::Type resultType = ir::Type::integer(32, true);
  bool isResultUnknown = false; ///< so it has the type above already
  State failed;                 ///< the runs in which it returns null, if they differ in more than that

  void forgetLengths(State& state) const;

private:
  /// Variables of the numeric domain from here on hold the lengths that the call has taken.
  static constexpr domain::Dim firstLengthDim = (1U << 29) + (1U << 23);
  /// Strings are searched for their end this far.
  static constexpr std::int64_t maxScanned = 4096;

  Operand given(std::size_t index) const;
  Operand pointer(std::size_t index) const;
  Operand size(std::size_t index) const;
  Range number(std::size_t index) const;
  FloatRange real(std::size_t index) const;
  Location locate(const Operand& address, const Operand& length, Access::Kind access);
  Location locate(std::size_t index, const Operand& length, Access::Kind access);
  void checkInitialised(const Location& start, const Operand& length);
  Location inspect(std::size_t index, const Operand& length);
  Operand allocate(const Operand& length, Contents::Fill fill);
  Value advanced(std::size_t index, const Range& distance) const;
  Operand inside(std::size_t index, const Range& distance) const;

  Operand lengthOf(std::size_t index, const Bound& limit = Bound::infinity());
  Range searchedLength(const Operand& string, const Location& start, const Bound& limit);
  Operand returned(std::size_t index) const { return {pointer(index).value}; }
  bool endsSafely(const Location& start, const Bound& limit);
  Range scan(const Value& string, const Range& start, const Bound& limit);
  Operand terminatorOf(std::size_t index);
  void copyString(const Operand& destination, std::size_t source);

  std::optional<std::string> knownText(ObjectId object, const Range& offset);
  bool followFormat(std::string_view format, std::size_t argument);
  void format(std::size_t index);
  void writeText(const Range& capacity, int least);

  const Context& context_;
  const Arguments& arguments_;
  State& state_;
  Access access_;
  domain::Dim lengthCount_ = 0;
  bool hasWritten_ = false; ///< perhaps to a variable that the term of an argument mentions
};

} // namespace kildall::analysis
