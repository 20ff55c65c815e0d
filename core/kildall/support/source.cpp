#include "kildall/support/source.hpp"

namespace kildall {

std::uint32_t Sources::add(const std::string& name, std::string text) {
  const auto [entry, isNew] = numbers_.try_emplace(name, static_cast<std::uint32_t>(files_.size()));
  if (isNew)
    files_.push_back({name, std::move(text), {}});
  else if (files_[entry->second].text.empty())
    files_[entry->second] = {name, std::move(text), {}};
  return entry->second;
}

std::string_view Sources::line(std::uint32_t file, std::uint32_t number) const {
  if (file >= files_.size()) return {};
  const std::string_view text = files_[file].text;
  std::vector<std::size_t>& starts = files_[file].lineStarts;
  if (starts.empty()) {
    starts.push_back(0);
    for (std::size_t at = text.find('\n'); at != std::string_view::npos; at = text.find('\n', at + 1))
      starts.push_back(at + 1);
  }
  if (number == 0 || number > starts.size()) return {};
  const std::string_view rest = text.substr(starts[number - 1]);
  return rest.substr(0, rest.find('\n'));
}

ErrorPlace Sources::describe(Place place) const {
  if (place.file >= files_.size()) return {};
  return {name(place.file), place.line, place.column, std::string(line(place.file, place.line))};
}

void Sources::fail(Place place, const std::string& message, ErrorKind kind) const {
  throw Error(kind, message, describe(place));
}

} // namespace kildall
