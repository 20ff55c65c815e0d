#pragma once

#include "kildall/api/api.hpp"

#include <span>

namespace kildall::api {

/// A field of a request, and its flag on the command line.
struct Option {
  enum class Type : std::uint8_t {
    Flag,
    Text,
    Number,
    List,     ///< of strings; on the command line, with commas between
    Repeated, ///< a list of strings, each after a flag of its own
  };
  std::string_view field;
  std::string_view flag; ///< such as "--domain"; a name without dashes is a word before the files
  Type type;
  std::string_view valueName;
  std::string_view help;
  std::span<const std::string_view> choices = {};
};

using Options = std::vector<Option>;

inline Options operator+(Options first, const Options& second) {
  first.insert(first.end(), second.begin(), second.end());
  return first;
}

class Request;

/// One description serves the request's validation, the command line's parser and its help.
struct Command {
  std::string_view name;
  std::string_view summary;
  std::vector<std::string_view> formats; ///< of `formatNames`
  Options options;
  Response (*run)(Request&);
  bool readsFiles = true;
};

std::vector<Command> commands();

Command checkCommand();
Command analyzeCommand();
Command dataflowCommand();
Command pointsToCommand();
Command runCommand();
Command cfgCommand();
Command domainsCommand();

} // namespace kildall::api
