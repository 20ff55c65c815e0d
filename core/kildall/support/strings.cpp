#include "kildall/support/strings.hpp"

#include <algorithm>
#include <numeric>
#include <utility>
#include <vector>

namespace kildall {
namespace {

std::size_t editDistance(std::string_view a, std::string_view b) {
  std::vector<std::size_t> row(b.size() + 1);
  std::iota(row.begin(), row.end(), 0);
  for (const char letter : a) {
    std::size_t diagonal = row[0]++;
    for (std::size_t j = 1; j < row.size(); ++j)
      diagonal = std::exchange(row[j], std::min({row[j] + 1, row[j - 1] + 1, diagonal + (letter == b[j - 1] ? 0 : 1)}));
  }
  return row.back();
}

} // namespace

std::string counted(std::uint64_t count, std::string_view noun) {
  return std::to_string(count) + " " + std::string(noun) + (count == 1 ? "" : "s");
}

std::string_view nearestName(std::string_view word, std::span<const std::string_view> names) {
  std::string_view nearest;
  std::size_t best = word.size() / 4 + 2;
  for (const std::string_view name : names)
    if (const std::size_t distance = editDistance(word, name); distance < best) {
      best = distance;
      nearest = name;
    }
  return nearest;
}

} // namespace kildall
