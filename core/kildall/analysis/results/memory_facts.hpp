#pragma once

#include "kildall/analysis/semantics/objects.hpp"
#include "kildall/memory/shapes.hpp"

namespace kildall::analysis {

/// Says what the memory domains know, in the words that one function uses for its fields and arrays.
class MemoryFacts {
public:
  MemoryFacts(const Objects& objects, const ir::Function& function);

  /// As in "q.used ≤ q.size", "strlen(s) ≤ 63" and "a[0..i) initialised". `shown` are the variables in scope, and
  /// `integers` those of them that may be related to a fact.
  std::vector<std::string> describe(const State& state, const domain::Dims& shown, const domain::Dims& integers) const;

private:
  /// An expression that is at a fixed distance from a variable, or from where a pointer variable leads.
  struct Path {
    ir::VariableId variable;
    bool isThroughPointer;
    std::int64_t offset;
    std::string text;
    std::optional<ir::Type> type; ///< of a scalar that is loaded; nothing for an array
    std::int64_t stride;          ///< of an array, if it is seen
  };

  void addPath(const ir::Expression& address, const ir::Expression& spelling, std::optional<ir::Type> type,
               std::int64_t stride);

  const Objects& objects_;
  std::vector<Path> paths_;
};

/// What a pointer variable leads to in all the states in which it is not null.
memory::Shape shapeAt(const Objects& objects, const States& states, ir::VariableId variable);

} // namespace kildall::analysis
