#pragma once

#include "kildall/domain/domain.hpp"

#include <string>
#include <string_view>

namespace kildall::domain {

/// The domains and combinators that a domain expression such as `reduced(interval, disj(const))` may name.
class Registry {
public:
  /// The number of cases that `disj` and `rel` keep unless a last argument, as in `disj(const, 4)`, says otherwise.
  static constexpr unsigned defaultWidth = 8;
  static constexpr unsigned maxWidth = 256;
  static constexpr unsigned maxNames = 32; ///< in one expression

  struct Arguments {
    ContextPointer context;
    std::vector<Domain> parts; ///< the top value of each
    unsigned width = defaultWidth;
  };
  struct Entry {
    std::string name;
    std::string expresses;
    std::string cost;
    std::function<Domain(const Arguments&)> makeTop;
    unsigned minParts = 0; ///< more than 0 for a combinator
    unsigned maxParts = 0;
    bool takesWidth = false;
  };

  /// With the built-in domains and combinators.
  Registry();

  /// Throws a usage error if the name is taken or is not an identifier.
  void add(Entry entry);
  const std::vector<Entry>& entries() const { return entries_; }

  /// The top value of the domain that `expression` names. A bad expression throws a usage error whose place has
  /// the expression as its source line, and the column.
  Domain make(std::string_view expression, ContextPointer context = std::make_shared<Context>()) const;

private:
  std::vector<Entry> entries_;
};

} // namespace kildall::domain
