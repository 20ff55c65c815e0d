#pragma once

#include "kildall/frontend/frontend.hpp"

#include <optional>
#include <string>
#include <string_view>

// The C text that ships inside Kildall, so that no system header is needed.
namespace kildall::frontend::c {

/// Predefined macros and types, read before every file.
std::string preludeFor(DataModel model);
std::optional<std::string> builtinHeader(std::string_view name);
/// The definition of a library function that calls back into the program, such as qsort.
std::optional<std::string> builtinDefinition(std::string_view name);

} // namespace kildall::frontend::c
