#pragma once

#include "kildall/solver/options.hpp"
#include "kildall/support/json.hpp"
#include "kildall/support/source.hpp"

namespace kildall::report {

constexpr unsigned formatVersion = 1;

/// A report: an object with the format's version and the members that `fields` writes.
template <typename Fields>
std::string jsonDocument(Fields&& fields) {
  JsonWriter json;
  json.object([&] {
    json.field("version", formatVersion);
    fields(json);
  });
  return json.take();
}

/// The members "file", "line" and "column".
void writePlace(JsonWriter& json, const Sources& sources, Place place);
/// The member "statistics".
void writeStatistics(JsonWriter& json, const solver::Statistics& statistics);
std::string errorJson(const Error& error);

} // namespace kildall::report
