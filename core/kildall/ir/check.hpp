#pragma once

#include <array>
#include <cstdint>
#include <string_view>

namespace kildall::ir {

/// The ways in which an operation can go wrong.
enum class CheckKind : std::uint8_t { Assert, Division, Bounds, Null, Overflow, Shift, Uninit, Free };

inline constexpr std::array<std::string_view, 8> checkKindNames = {"assert",   "division", "bounds", "null",
                                                                   "overflow", "shift",    "uninit", "free"};

inline std::string_view nameOf(CheckKind kind) { return checkKindNames[static_cast<std::size_t>(kind)]; }

} // namespace kildall::ir
