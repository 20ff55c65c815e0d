#pragma once

#include <cstdint>
#include <stdexcept>
#include <string>
#include <utility>

namespace kildall {

enum class ErrorKind : std::uint8_t {
  Input,    ///< the program is malformed, or uses something that is refused
  Usage,    ///< an option is wrong
  Limit,    ///< a budget, time-out or size limit was reached, or the caller cancelled
  Internal, ///< one of Kildall's own consistency checks failed
};

/// Where an error is, in a form that outlives the sources. Lines and columns start at 1; 0 means unknown.
struct ErrorPlace {
  std::string file;
  std::uint32_t line = 0;
  std::uint32_t column = 0;
  std::string sourceLine;
};

/// The one exception that the core throws.
class Error : public std::runtime_error {
public:
  Error(ErrorKind kind, const std::string& message, ErrorPlace place = {})
      : std::runtime_error(message), kind_(kind), place_(std::move(place)) {}

  ErrorKind kind() const { return kind_; }
  const ErrorPlace& place() const { return place_; }

private:
  ErrorKind kind_;
  ErrorPlace place_;
};

} // namespace kildall
