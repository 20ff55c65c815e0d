#pragma once

#include <cstdint>
#include <string_view>

// What Kildall knows of GCC's attributes, builtins and sections.
namespace kildall::frontend::c {

/// What becomes of an extension.
enum class Treatment : std::uint8_t { Harmless, Modelled, Refused, Assumed };

/// `__packed__` is `packed`.
std::string_view withoutUnderscores(std::string_view word);
Treatment treatmentOfAttribute(std::string_view name);
/// What `__has_attribute` gives in GCC 12, or with `isBracketed` what `__has_c_attribute` does.
unsigned attributeVersion(std::string_view name, bool isBracketed);
/// Whether GCC 12 is known to have this builtin.
bool isBuiltin(std::string_view name);
/// A section is modelled if start-up code leaves it as it finds it.
Treatment treatmentOfSection(std::string_view name);

} // namespace kildall::frontend::c
