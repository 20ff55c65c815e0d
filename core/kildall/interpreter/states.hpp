#pragma once

#include "kildall/interpreter/interpreter.hpp"

#include <unordered_set>

namespace kildall::interpreter {

/// Gathers, for each point, the distinct values that the user's scalar variables have there.
class StateTable {
public:
  struct Binding {
    ir::VariableId variable;
    Value value;
  };
  using Row = std::vector<Binding>; ///< a variable that has no value yet is left out
  struct Point {
    std::size_t count = 0;
    std::vector<Row> rows; ///< the first few
  };

  StateTable(const ir::Program& program, std::size_t rowsPerPoint);

  void record(View& view);
  /// Empty if the function was never called.
  const std::vector<Point>& pointsOf(ir::FunctionId function) const { return points_[function]; }

private:
  const ir::Program& program_;
  std::size_t rowsPerPoint_;
  std::vector<ir::VariableId> statics_;
  std::vector<std::vector<Point>> points_;
  std::unordered_set<std::string> seen_;
};

/// Endless inputs from a seed: mostly small, so that loops end and tests go both ways.
InputSource seededInputs(std::uint64_t seed);
/// As in `5`, `0.25` or `&a + 4`.
std::string toString(const ir::Program& program, const Value& value, ir::Type type);
std::string nameOf(const ir::Program& program, const Target& target);

} // namespace kildall::interpreter
