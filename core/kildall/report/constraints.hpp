#pragma once

#include "kildall/domain/describe.hpp"
#include "kildall/support/json.hpp"

namespace kildall::report {

/// The member "cases": a disjunction of conjunctions. A linear constraint has "terms" and "constant", and means that
/// their sum stands in "relation" to zero; any other has only "text" and "relation".
void writeCases(JsonWriter& json, const std::vector<domain::Constraints>& cases, const domain::Names& names);
/// The members "min" and "max" where they are finite, and "modulus" and "remainder" where they say something.
void writeRange(JsonWriter& json, const domain::Range& range);

} // namespace kildall::report
