#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <string_view>

namespace kildall {

template <typename Texts>
std::string joined(const Texts& texts, std::string_view separator = ", ") {
  std::string result;
  bool isFirst = true;
  for (const auto& text : texts) {
    if (!isFirst) result += separator;
    isFirst = false;
    result += text;
  }
  return result;
}

/// "1 step", "2 steps".
std::string counted(std::uint64_t count, std::string_view noun);

/// The name that `word` is most likely a misspelling of; empty if none is close.
std::string_view nearestName(std::string_view word, std::span<const std::string_view> names);

} // namespace kildall
