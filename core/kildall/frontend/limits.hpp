#pragma once

#include "kildall/support/source.hpp"

#include <cstddef>
#include <string>

// Past each of these, input is refused with a limit error. docs/limits.md lists them.
namespace kildall::frontend {

constexpr std::size_t maxFileSize = std::size_t{64} << 20U;
constexpr std::size_t maxTokens = 8'000'000; ///< in one file with its includes; SQLite has one million
/// Of brackets, blocks, prefix operators, declarators and macro calls. It keeps recursion within WebAssembly's stack.
constexpr unsigned maxNesting = 256;
constexpr unsigned maxIncludeDepth = 200;
/// The tokens that macros and repeated includes may produce in one file, beyond a few for each byte read.
constexpr std::size_t maxExpandedTokens = 4'000'000;
constexpr std::size_t maxLiteralDigits = 10'000;
/// The scalars that one initialiser may set through ranges (`[0 ... n] =`).
constexpr std::size_t maxRangeElements = 1U << 20U;
constexpr std::uint64_t maxObjectSize = std::uint64_t{1} << 47U;

inline void requireNesting(unsigned depth, const Sources& sources, Place place, unsigned limit = maxNesting) {
  if (depth > limit)
    sources.fail(place, "this is nested more than " + std::to_string(maxNesting) + " levels deep", ErrorKind::Limit);
}

inline void requireTokenCount(std::size_t count, const Sources& sources, Place place) {
  if (count > maxTokens)
    sources.fail(place, "this file has more than " + std::to_string(maxTokens) + " tokens", ErrorKind::Limit);
}

/// Counts one level of nesting while it lives.
class NestingGuard {
public:
  NestingGuard(unsigned& depth, const Sources& sources, Place place, unsigned limit = maxNesting) : depth_(depth) {
    requireNesting(depth + 1, sources, place, limit);
    ++depth;
  }
  NestingGuard(const NestingGuard&) = delete;
  NestingGuard& operator=(const NestingGuard&) = delete;
  ~NestingGuard() { --depth_; }

private:
  unsigned& depth_;
};

} // namespace kildall::frontend
