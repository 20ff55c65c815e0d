#pragma once

#include "kildall/ir/program.hpp"

namespace kildall::pointer {

/// What a library function does with addresses, also those that are spelt out as text.
enum class Effect : std::uint8_t {
  Unknown,
  None,
  Allocates,
  Duplicates, ///< allocates a copy of a string
  Reallocates,
  Copies,
  CopiesText, ///< and returns its first argument, as the next two do
  Fills,
  ReadsText,
  CopiesTextToEnd, ///< and returns the end of the copy
  ReturnsInside,
  Prints,
  Formats, ///< prints into its first argument
  Parses,  ///< returns the number that a string spells, and may set a pointer to its end
};

Effect effectOf(const std::string& name);

/// For a direct call that prints: whether each argument is only a string, a buffer or a stream, whose own address does
/// not reach the text.
std::vector<bool> unprintedArguments(const ir::Program& program, const ir::Call& call);

} // namespace kildall::pointer
