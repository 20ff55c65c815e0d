#pragma once

#include "kildall/analysis/analysis.hpp"
#include "kildall/analysis/results/memory_facts.hpp"

namespace kildall::analysis {

/// As in "[0, 9]", "&a + [0, 36] step 4" or "&b or null".
std::string describeValue(const Objects& objects, const Value& value, ir::Type type);

/// Puts states in the user's terms: only the variables in scope, and no redundant facts.
class Describer {
public:
  /// `multiplied` are the variables whose products the states track.
  Describer(const Objects& objects, domain::Dims multiplied = {})
      : objects_(objects), program_(objects.program()), multiplied_(std::move(multiplied)) {}

  Invariant describe(const States& states, ir::FunctionId function, ir::PointId point);
  /// Of the variables `shown` alone.
  Invariant describe(const States& states, const domain::Dims& shown, const MemoryFacts* facts = nullptr) const;

private:
  const domain::Dims& variablesOf(ir::FunctionId function);
  std::optional<domain::Dim> meantOn(std::uint32_t line, ir::FunctionId function, const domain::Dims& namesakes) const;
  std::vector<domain::Constraints> casesOf(const State& state, const domain::Dims& integers) const;
  std::optional<VariableValue> valueOf(const State& state, ir::VariableId variable) const;

  const Objects& objects_;
  const ir::Program& program_;
  domain::Dims multiplied_;
  std::map<ir::FunctionId, domain::Dims> variables_;
  std::map<ir::FunctionId, MemoryFacts> memoryFacts_;
};

} // namespace kildall::analysis
