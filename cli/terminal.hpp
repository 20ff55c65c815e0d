#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

/// What the command line needs from its platform. posix.cpp has it for native builds, and the npm package for Node.
namespace kildall::cli {

enum class Stream : std::uint8_t { Output = 1, Errors = 2 };

/// The bytes of a file, or of standard input if the path is "-"; nothing if it cannot be read.
std::optional<std::string> readFile(const std::string& path);
/// Says whether all was written.
bool write(Stream stream, std::string_view text);
bool isTerminal(Stream stream);
/// Empty if it is not set.
std::string environmentVariable(const std::string& name);

} // namespace kildall::cli
