#pragma once

#include "kildall/domain/registry.hpp"
#include "kildall/report/json.hpp"

#include <emscripten/bind.h>
#include <emscripten/val.h>

// Exceptions never cross the border between the languages. Each side turns its own into a value for the other.
namespace kildall::bindings {

using emscripten::val;

/// A callback threw. The TypeScript side holds the exception, and throws it again when the C++ stack has unwound.
struct CallbackFailed {};

/// Calls a function that `Module.guard` wrapped.
template <typename... Arguments>
val call(val function, const Arguments&... arguments) {
  val result = function(arguments...);
  if (result.strictlyEquals(val::module_property("failed"))) throw CallbackFailed();
  return result;
}

/// `{value}`, `{error}` with the error's JSON report, or `{}` if a callback threw.
template <typename Body>
val outcomeOf(Body body) {
  val outcome = val::object();
  try {
    outcome.set("value", body());
  } catch (const Error& error) {
    outcome.set("error", report::errorJson(error));
  } catch (const std::bad_alloc&) {
    outcome.set("error", report::errorJson(Error(ErrorKind::Limit, "out of memory")));
  } catch (const CallbackFailed&) {
    return outcome;
  }
  return outcome;
}

template <typename Items, typename Convert>
val arrayOf(const Items& items, Convert convert) {
  val array = val::array();
  unsigned index = 0;
  for (const auto& item : items) array.set(index++, convert(item));
  return array;
}

template <typename Items>
val arrayOf(const Items& items) {
  return arrayOf(items, [](const auto& item) { return val(item); });
}

/// A lattice whose operations are callbacks.
struct ScriptLattice {
  using Value = val;
  val operations;

  val bottom() const { return operations["bottom"]; }
  bool leq(const val& a, const val& b) const { return call(operations["leq"], a, b).isTrue(); }
  val join(const val& a, const val& b) const { return call(operations["join"], a, b); }
  bool has(const char* name) const { return !operations[name].isUndefined(); }
  val widen(const val& old, const val& next) const {
    return has("widen") ? call(operations["widen"], old, next) : join(old, next);
  }
  val narrow(const val& old, const val& next) const {
    return has("narrow") ? call(operations["narrow"], old, next) : next;
  }
};

/// The built-in domains, and those that JavaScript added.
domain::Registry& registry();

} // namespace kildall::bindings
