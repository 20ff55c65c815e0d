#include "kildall/analysis/results/alarms.hpp"

#include "kildall/analysis/results/invariants.hpp"
#include "kildall/ir/printer.hpp"
#include "kildall/support/strings.hpp"

namespace kildall::analysis {
namespace {

constexpr std::size_t maxVariables = 6;

std::string isIn(const std::string& value) { return (value.front() == '[' ? " is in " : " is ") + value; }

/// The fault itself: the offending range, and what it had to stay within.
std::optional<std::string> describeOffender(const Objects& objects, const CheckSite& check, const Alarm& alarm) {
  const Value& value = alarm.offender;
  const ir::Expression* expression = check.expression;
  if (value.isBottom()) return std::nullopt;
  const std::string number = value.number.toString();
  switch (check.kind) {
  case ir::CheckKind::Division: return "the divisor" + isIn(number);
  case ir::CheckKind::Shift: return "the count, or else the exact result," + isIn(number);
  case ir::CheckKind::Overflow:
    if (!expression) return std::nullopt;
    return (expression->op == ir::Op::Remainder ? "the divisor may be -1, and the dividend" : "the exact result") +
           isIn(number) + ", but the type holds " + Range(limitsOf(expression->type)).toString();
  default: break;
  }
  if (expression && expression->op == ir::Op::Length) return "the length" + isIn(number);
  if (expression && expression->op == ir::Op::Subscript && expression->right) return "the index" + isIn(number);
  if (expression && expression->op == ir::Op::Subscript)
    return "the index" + isIn(number) + ", but the array allows " +
           Range(Interval(0, expression->value - 1)).toString();
  const ir::Program& program = objects.program();
  if (!alarm.object || check.kind != ir::CheckKind::Bounds)
    return "the address is " + describeValue(objects, value, ir::Type::pointer(64));
  const std::string name = "'" + objects.nameOf(*alarm.object) + "'";
  const Object* object = alarm.state.object(*alarm.object);
  if (!object) return name + " is not data";
  if (const Window& window = value.window; window.end != Window::noEnd)
    return "the offset" + isIn(number) + ", and its member array has the bytes " +
           Range(Interval(Integer(window.start), Integer(window.end - 1))).toString() + " of " + name;
  return "the offset" + isIn(number) + ", and " + name + " has " + object->size.toString() +
         (program.pointerType.isUnbounded() ? " cells" : " bytes") +
         (objects.isReadOnly(*alarm.object) ? " and is read-only" : "");
}

/// Those of the check's own expression; for an assertion, those of every test that it was lowered to.
domain::Dims variablesOf(const ir::Program& program, const CheckSite& check) {
  domain::Dims variables;
  const auto collect = [&](const ir::Expression& root) {
    ir::forEachNode(root, [&](const ir::Expression& node) {
      if (node.op == ir::Op::Variable && !program.variables[node.id].isTemporary && variables.size() < maxVariables)
        domain::insert(variables, node.id);
    });
  };
  if (check.expression)
    collect(*check.expression);
  else
    ir::forEachOperand(check.edge->operation, collect);
  const ir::Function& function = program.functions[check.function];
  std::vector<ir::PointId> points{check.edge->from};
  for (std::size_t i = 0; check.kind == ir::CheckKind::Assert && i < points.size() && i < 16; ++i)
    for (const ir::EdgeId id : function.incoming[points[i]])
      if (const ir::Edge& edge = function.edges[id];
          edge.place.line == check.edge->place.line && std::holds_alternative<ir::Assume>(edge.operation)) {
        ir::forEachOperand(edge.operation, collect);
        points.push_back(edge.from);
      }
  return variables;
}

} // namespace

std::vector<std::string> explain(const Objects& objects, const CheckSite& check, const Alarm& alarm) {
  std::vector<std::string> details;
  if (check.kind == ir::CheckKind::Uninit) return details;
  if (auto offender = describeOffender(objects, check, alarm)) details.push_back(std::move(*offender));
  std::vector<std::string> values;
  for (const ir::VariableId id : variablesOf(objects.program(), check)) {
    const ir::Variable& variable = objects.program().variables[id];
    Value value = alarm.state.valueOf(id);
    if (variable.type->isMachineInteger() && value.targets.isPlain())
      value.number = value.number.meet(limitsOf(*variable.type));
    if (!value.isBottom()) values.push_back(variable.name + isIn(describeValue(objects, value, *variable.type)));
  }
  if (!values.empty())
    details.push_back((check.kind == ir::CheckKind::Assert ? "where it may fail, " : "") + joined(values));
  return details;
}

} // namespace kildall::analysis
