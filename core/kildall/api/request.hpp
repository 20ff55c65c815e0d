#pragma once

#include "kildall/api/command.hpp"
#include "kildall/ir/program.hpp"
#include "kildall/solver/options.hpp"
#include "kildall/support/json.hpp"

namespace kildall::api {

enum class Format : std::uint8_t { Text, Json, Sarif, Dot, Smt2 };
inline constexpr std::array<std::string_view, 5> formatNames = {"text", "json", "sarif", "dot", "smt2"};

inline constexpr std::array<std::string_view, 2> wideningNames = {"standard", "none"};

/// The options that `Request::loadProgram` and `Request::entry` read.
Options programOptions();
/// The options that choose a solver.
Options solverOptions();
/// Reads those, and "widening", "delay" and "narrowing".
solver::Options readSolverOptions(const Json& fields);

/// The option that bounds the inputs of the collecting semantics.
Option inputRangeOption();
std::optional<std::pair<Integer, Integer>> readInputRange(const Json& fields);

/// A request whose fields are all known to its command.
class Request {
public:
  Request(const Json& fields, const Command& command, const Host& host);

  Json operator[](std::string_view field) const { return fields[field]; }
  /// An analysis that `ignoresOrder` of statements can take threads and longjmp, which are otherwise refused.
  ir::Program loadProgram(bool ignoresOrder = false) const;
  /// The function that the field "entry" names, if it is given.
  std::optional<ir::FunctionId> entry(const ir::Program& program) const;
  /// That function alone, or else all that have a body.
  std::vector<const ir::Function*> functions(const ir::Program& program) const;

  const Json fields;
  const Host& host;
  const Format format;
  const bool hasColor;
  Budget budget; ///< bounded by the field "steps", and interrupted by the host
};

} // namespace kildall::api
