#pragma once

#include "kildall/support/budget.hpp"
#include "kildall/support/source.hpp"

namespace kildall::domain {
class Registry;
}

namespace kildall::api {

/// All that the core gets from the outside. Every part is optional.
struct Host {
  FileReader readFile;         ///< for the files that are not among the request's `sources`
  Budget::Interrupt interrupt; ///< for time-outs, cancelling and progress
  /// Takes the output of a running program as it comes; without it, that is part of the response.
  std::function<void(std::string_view)> write;
  const domain::Registry* registry = nullptr; ///< the built-in domains if null
};

/// The command line's exit statuses.
enum Status : std::uint8_t { Done = 0, Alarms = 1, BadInput = 2, LimitReached = 3 };

struct Response {
  std::string output;
  int status = Done;       ///< a `Status`, or for `run` the program's own
  std::string diagnostics; ///< for standard error
};

/// Runs one command. The request is a JSON object such as
///
///     {"command": "check", "files": ["a.c"], "sources": {"a.c": "..."}, "domain": "octagon", "format": "json"}
///
/// whose other fields are the command's flags in camel case. It throws `Error` for bad input, usage and limits.
Response execute(std::string_view request, const Host& host = {});

Status statusOf(const Error& error);
std::string_view version();

} // namespace kildall::api
