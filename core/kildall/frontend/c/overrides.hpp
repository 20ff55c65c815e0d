#pragma once

#include "kildall/frontend/c/ast.hpp"

namespace kildall::frontend::c {

/// One thing that an initialiser does to a part of its object.
struct InitializerStep {
  enum class Kind : std::uint8_t {
    Store,
    Reset, ///< braces give the whole part anew
    Enter, ///< what follows is inside the part, in its member or element number `index`
  };
  Kind kind;
  Initializer::Item part;
  std::uint64_t index = 0;
};

/// The items that remain once later steps have overridden earlier ones. As in GCC, an overridden value is not
/// evaluated, and only a string or a constant survives the overriding of a part of it.
std::vector<Initializer::Item> resolveOverrides(const std::vector<InitializerStep>& steps, bool isStatic);

} // namespace kildall::frontend::c
