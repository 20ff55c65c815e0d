#include "kildall/interpreter/states.hpp"

#include "kildall/ir/printer.hpp"

namespace kildall::interpreter {

StateTable::StateTable(const ir::Program& program, std::size_t rowsPerPoint)
    : program_(program), rowsPerPoint_(rowsPerPoint), points_(program.functions.size()) {
  for (ir::VariableId id = 0; id < program.variables.size(); ++id)
    if (!program.variables[id].owner) statics_.push_back(id);
}

void StateTable::record(View& view) {
  const ir::Function& function = program_.functions[view.function()];
  Row row;
  std::string key = std::to_string(view.function()) + ":" + std::to_string(view.point());
  for (const std::vector<ir::VariableId>* variables : {&std::as_const(statics_), &function.locals}) {
    for (const ir::VariableId id : *variables) {
      const ir::Variable& variable = program_.variables[id];
      const std::optional<Value> value = variable.isTemporary || variable.isExternal ? std::nullopt : view.valueOf(id);
      key += value ? "," + toString(program_, *value, variable.type.value_or(ir::Type{})) : ",";
      if (value) row.push_back({id, *value});
    }
  }
  if (!seen_.insert(std::move(key)).second) return;
  std::vector<Point>& points = points_[view.function()];
  points.resize(function.pointCount);
  if (points[view.point()].count++ < rowsPerPoint_) points[view.point()].rows.push_back(std::move(row));
}

InputSource seededInputs(std::uint64_t seed) {
  return [state = seed * 0x9E3779B97F4A7C15](const InputRequest& request) mutable -> Integer {
    state = state * 6364136223846793005U + 1442695040888963407U; // Knuth's MMIX generator
    const auto bits = static_cast<std::int64_t>(state >> 33U);
    if (request.cause == InputRequest::Cause::Choice)
      return request.choices == 2 ? static_cast<std::int64_t>(bits % 8 > 1) : bits;
    return bits % 4 == 0 ? bits / 4 % 201 - 100 : bits / 4 % 24 - 3;
  };
}

std::string nameOf(const ir::Program& program, const Target& target) {
  if (target.kind == Target::Kind::Variable) return program.variables[target.id].name;
  if (target.kind == Target::Kind::Function) return program.functions[target.id].name;
  return target.kind == Target::Kind::Dangling ? "(dead object)" : "(allocated object)";
}

std::string toString(const ir::Program& program, const Value& value, ir::Type type) {
  if (type.isFloat()) return ir::formatReal(value.real, type);
  if (!value.target) return value.integer.toString();
  return "&" + nameOf(program, *value.target) +
         (value.target->offset == 0 ? "" : " + " + std::to_string(value.target->offset));
}

} // namespace kildall::interpreter
