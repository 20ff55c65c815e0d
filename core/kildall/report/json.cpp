#include "kildall/report/json.hpp"

namespace kildall::report {

void writePlace(JsonWriter& json, const Sources& sources, Place place) {
  json.field("file", place.file < sources.size() ? std::string_view(sources.name(place.file)) : "");
  json.field("line", place.line).field("column", place.column);
}

void writeStatistics(JsonWriter& json, const solver::Statistics& statistics) {
  json.key("statistics").object([&] {
    json.field("steps", statistics.steps).field("transfers", statistics.transfers);
    json.field("widenings", statistics.widenings).field("narrowings", statistics.narrowings);
  });
}

std::string errorJson(const Error& error) {
  constexpr std::array<std::string_view, 4> kindNames = {"input", "usage", "limit", "internal"};
  return jsonDocument([&](JsonWriter& json) {
    json.key("error").object([&] {
      const ErrorPlace& place = error.place();
      json.field("kind", kindNames[static_cast<std::size_t>(error.kind())]).field("message", error.what());
      json.field("file", place.file).field("line", place.line).field("column", place.column);
      json.field("sourceLine", place.sourceLine);
    });
  });
}

} // namespace kildall::report
