#include "kildall/pointer/names.hpp"

namespace kildall::pointer {
namespace {

std::string partOf(const std::vector<ir::Field>& fields, std::int64_t offset) {
  for (const ir::Field& field : fields) {
    const std::int64_t inside = offset - static_cast<std::int64_t>(field.offset);
    if (inside >= 0 && inside < static_cast<std::int64_t>(field.size) && !field.name.empty())
      return "." + field.name + partOf({}, inside);
  }
  if (offset == 0) return {};
  return (offset > 0 ? "+" : "") + std::to_string(offset);
}

bool mayAllocate(const ir::Program& program, const ir::Operation& operation) {
  const auto* call = std::get_if<ir::Call>(&operation);
  if (!call) return std::holds_alternative<ir::Allocate>(operation);
  return call->callee->op != ir::Op::Function || !program.functions[call->callee->id].hasBody;
}

} // namespace

LocationNames::LocationNames(const ir::Program& program) : program_(program) {
  std::unordered_map<std::string, unsigned> uses;
  for (const ir::Variable& variable : program.variables) {
    const bool isQualified = variable.owner && variable.owner != program.main;
    variables_.push_back(isQualified ? program.functions[*variable.owner].name + "::" + variable.name : variable.name);
    ++uses[variables_.back()];
  }
  for (ir::VariableId id = 0; id < variables_.size(); ++id) {
    std::string& name = variables_[id];
    if (uses[name] < 2) continue;
    name += "@" + std::to_string(program.variables[id].place.line);
    if (const unsigned number = ++uses["#" + name]; number > 1) name += "#" + std::to_string(number);
  }
  for (const ir::Function& function : program.functions)
    for (const ir::Edge& edge : function.edges) {
      if (!mayAllocate(program, edge.operation)) continue;
      std::string& name = sites_[edge.site] = "heap@" + std::to_string(edge.place.line);
      const std::optional<ir::VariableId> result = ir::assignedVariable(edge.operation);
      if (!result || program.variables[*result].type != program.pointerType) continue;
      if (const unsigned number = ++uses[name]; number > 1) name += "#" + std::to_string(number);
    }
}

std::string LocationNames::object(const Location& location) const {
  switch (location.kind) {
  case Location::Kind::Variable: return variables_[location.id];
  case Location::Kind::Function: return program_.functions[location.id].name + "()";
  case Location::Kind::Heap: return sites_.contains(location.id) ? sites_.at(location.id) : "heap";
  case Location::Kind::Arguments: return "(extra arguments)";
  default: return location.id == 1 ? "(a number)" : "(unknown)";
  }
}

std::string LocationNames::holder(const Location& location) const {
  std::string name = object(location);
  if (location.kind == Location::Kind::Heap) {
    if (location.stride == 0) return name + partOf(program_.heapFields, location.offset);
    return name + (location.stride == 1 ? ".*" : "[*]" + partOf({}, location.offset % location.stride));
  }
  if (location.kind != Location::Kind::Variable) return name;
  const ir::Variable& variable = program_.variables[location.id];
  const auto element = static_cast<std::int64_t>(variable.elementSize);
  if (variable.type || location.offset < 0) return name + partOf({}, location.offset);
  if (element == 0)
    return name + (location.stride == 1
                       ? ".*"
                       : partOf(variable.fields, location.offset) + (location.stride == 0 ? "" : "[*]"));
  name += location.stride == 0 ? "[" + std::to_string(location.offset / element) + "]" : "[*]";
  return location.stride % element == 0 ? name + partOf(variable.fields, location.offset % element) : name;
}

} // namespace kildall::pointer
