#include "kildall/frontend/json/expressions.hpp"

#include "kildall/frontend/limits.hpp"
#include "kildall/ir/arithmetic.hpp"

#include <algorithm>

namespace kildall::frontend::json {
namespace {

using ir::Op;
using ir::Type;

constexpr auto typeNames = std::to_array<std::string_view>(
    {"integer", "pointer", "bool", "f32", "f64", "i8", "i16", "i32", "i64", "i128", "u8", "u16", "u32", "u64", "u128"});

/// The first are in the order of `Op`, from `Complement` on.
constexpr auto operatorNames =
    std::to_array<std::string_view>({"~",  "+",  "-",    "*",       "/",    "%",     "&",        "|",    "^",
                                     "<<", ">>", "==",   "!=",      "<",    "<=",    ">",        ">=",   "!",
                                     "&&", "||", "cast", "address", "load", "index", "function", "apply"});

constexpr std::size_t unlimited = ~std::size_t{0};

std::string nameOf(Type type) {
  if (type.isUnbounded()) return "integer";
  if (type.isPointer()) return "pointer";
  if (type.bits == 1) return "bool";
  const char* letter = type.isSigned() ? "i" : "u";
  return (type.isFloat() ? "f" : letter) + std::to_string(type.bits);
}

/// A number, or a string of digits for one that JSON cannot hold.
bool isLiteral(const Json& expression) {
  return expression.isNumber() || (expression.isString() && !expression.string().empty() &&
                                   expression.string().find_first_not_of("-0123456789") == std::string::npos);
}

} // namespace

Type readType(const Json& name, const ir::Program& program) {
  const auto index = static_cast<unsigned>(name ? name.choice(typeNames) : 0);
  if (index < 2) return index == 0 ? Type::unbounded() : program.pointerType;
  if (index < 5) return index == 2 ? Type::integer(1, false) : Type::floating(32U << (index - 3));
  return Type::integer(8U << (index % 5), index < 10);
}

void requireStorable(const Json& where, Type type, const ir::Program& program) {
  if (type.isUnbounded() != program.pointerType.isUnbounded())
    where.fail(type.isUnbounded() ? "memory of bytes cannot hold the type integer"
                                  : "memory can hold " + nameOf(type) + " only if \"dataModel\" is lp64 or ilp32");
}

Place readPlace(const Json& object, Place outer, Sources& sources) {
  if (const Json file = object["file"]) outer.file = sources.add(file.string());
  if (const Json line = object["line"]) outer = {outer.file, static_cast<std::uint32_t>(line.natural(INT32_MAX)), 1};
  if (const Json column = object["column"]) outer.column = static_cast<std::uint32_t>(column.natural(INT32_MAX));
  return outer;
}

const ir::Expression* readLiteral(const Json& literal, Type type, Place place, ir::ProgramBuilder& builder) {
  if (type.isFloat()) return builder.real(literal.number(), type, place);
  if (literal.isString() && literal.string().size() > maxLiteralDigits)
    literal.fail("more than " + std::to_string(maxLiteralDigits) + " digits");
  const Integer value = literal.integer();
  if (ir::wrap(value, type) != value) literal.fail(value.toString() + " does not fit in " + nameOf(type));
  return builder.constant(value, type, place);
}

/// An operator with its operands, written as an array or, to have a place, as an object.
struct ExpressionReader::Form {
  Json whole;
  std::size_t number; ///< in `operatorNames`
  std::vector<Json> operands;
  Place place;

  bool is(std::string_view name) const { return operatorNames[number] == name; }
  void require(std::size_t fewest, std::size_t most) const {
    if (operands.size() < fewest || operands.size() > most)
      whole.fail("'" + std::string(operatorNames[number]) + "' cannot have " + std::to_string(operands.size()) +
                 (operands.size() == 1 ? " operand" : " operands"));
  }
};

ExpressionReader::Form ExpressionReader::formOf(const Json& expression, Place place) {
  if (expression.isObject()) {
    expression.allowOnly({"op", "operands", "file", "line", "column"});
    return {expression, expression["op"].choice(operatorNames), expression["operands"].elements(),
            readPlace(expression, place, program_.sources)};
  }
  if (!expression.isArray())
    expression.fail("expected an expression: a number, a variable's name, or [operator, operands...]");
  const std::vector<Json> parts = expression.elements();
  if (parts.empty()) expression.fail("expected [operator, operands...]");
  return {expression, parts[0].choice(operatorNames), {parts.begin() + 1, parts.end()}, place};
}

ir::VariableId ExpressionReader::variable(const Json& name) const {
  for (const auto* names : {&scope_.locals, &scope_.globals})
    if (const auto entry = names->find(name.string()); entry != names->end()) return entry->second;
  name.fail("the variable '" + name.string() + "' is not declared");
}

ir::VariableId ExpressionReader::scalar(const Json& name) const {
  const ir::VariableId id = variable(name);
  if (!program_.variables[id].type) name.fail("'" + name.string() + "' is an array; use \"index\" or \"address\"");
  return id;
}

ExpressionReader::Value ExpressionReader::value(const Json& expression, Place place, std::optional<Type> hint) {
  const NestingGuard guard(depth_, program_.sources, place);
  if (isLiteral(expression)) return readLiteral(expression, hint.value_or(Type{}), place, builder_);
  if (expression.isString()) return builder_.variable(scalar(expression), place);
  return code_.shallow(operation(formOf(expression, place), hint));
}

ExpressionReader::Value ExpressionReader::valueOfType(const Json& expression, Place place, Type type) {
  const Value result = value(expression, place, type);
  if (result->type != type)
    expression.fail("expected the type " + nameOf(type) + ", found " + nameOf(result->type) + "; use \"cast\"");
  return result;
}

ExpressionReader::Value ExpressionReader::condition(const Json& expression, Place place) {
  const Value result = value(expression, place);
  if (!result->type.isFloat() && !result->type.isPointer()) return result;
  return builder_.compute(Op::NotEqual, {}, result, builder_.zero(result->type), place);
}

ExpressionReader::Value ExpressionReader::operation(const Form& form, std::optional<Type> hint) {
  const std::vector<Json>& operands = form.operands;
  const Type truth = hint && hint->isMachineInteger() ? *hint : Type{};
  if (form.number <= static_cast<std::size_t>(Op::GreaterEqual) - static_cast<std::size_t>(Op::Complement)) {
    const auto op = static_cast<Op>(static_cast<std::size_t>(Op::Complement) + form.number);
    if (!ir::isComparison(op))
      return arithmetic(form, op == Op::Subtract && operands.size() == 1 ? Op::Negate : op, hint);
    form.require(2, 2);
    const bool isSwapped = isLiteral(operands[0]);
    const Value first = value(operands[isSwapped ? 1 : 0], form.place);
    const Value second = valueOfType(operands[isSwapped ? 0 : 1], form.place, first->type);
    return builder_.compute(op, truth, isSwapped ? second : first, isSwapped ? first : second, form.place);
  }
  if (needsBranches(form.whole)) return truthValue(form.whole, form.place, truth);
  if (form.is("cast")) {
    form.require(2, 2);
    const Type type = readType(operands[0], program_);
    const Value operand = value(operands[1], form.place);
    if (type.bits == 1) return builder_.compute(Op::NotEqual, type, operand, builder_.zero(operand->type), form.place);
    if ((type.isPointer() && !operand->type.isMachineInteger() && operand->type != type) ||
        (operand->type.isPointer() && type.isFloat()))
      form.whole.fail("cannot cast " + nameOf(operand->type) + " to " + nameOf(type));
    return builder_.cast(operand, type, true);
  }
  if (form.is("load") || form.is("index")) {
    Type type;
    const Value from = address(form.whole, form.place, true, type);
    return builder_.load(from, type, form.place);
  }
  form.require(1, form.is("apply") ? 9 : 1);
  if (form.is("!")) return builder_.logicalNot(value(operands[0], form.place), truth, form.place);
  if (Type ignored; form.is("address")) return address(operands[0], form.place, false, ignored);
  if (form.is("function")) {
    const auto entry = scope_.functions.find(operands[0].string());
    if (entry == scope_.functions.end())
      operands[0].fail("the function '" + operands[0].string() + "' is not declared");
    return builder_.function(entry->second, form.place);
  }
  std::vector<Value> arguments;
  for (std::size_t i = 1; i < operands.size(); ++i) arguments.push_back(valueOfType(operands[i], form.place, {}));
  return builder_.apply(operands[0].string(), arguments, form.place);
}

/// Any number of operands, from left to right.
ExpressionReader::Value ExpressionReader::arithmetic(const Form& form, Op op, std::optional<Type> hint) {
  const std::vector<Json>& operands = form.operands;
  const bool isUnary = op == Op::Negate || op == Op::Complement;
  const bool isShift = op == Op::ShiftLeft || op == Op::ShiftRight;
  form.require(isUnary ? 1 : 2, isUnary ? 1 : unlimited);
  Value second = !isUnary && !isShift && isLiteral(operands[0]) ? value(operands[1], form.place, hint) : nullptr;
  Value result = value(operands[0], form.place, second ? second->type : hint);
  const Type type = result->type;
  if ((type.isFloat() && (op == Op::Complement || op >= Op::Remainder)) ||
      (type.isPointer() && (op != Op::Add || second)) || type.bits == 1)
    form.whole.fail("'" + std::string(operatorNames[form.number]) + "' cannot be applied to " + nameOf(type) +
                    " in this way");
  if (isUnary) return builder_.unary(op, result, form.place);
  for (std::size_t i = 1; i < operands.size(); ++i, second = nullptr) {
    if (!second) second = valueOfType(operands[i], form.place, type.isPointer() ? Type{} : type);
    result = code_.shallow(builder_.binary(op, result, second, form.place));
  }
  return result;
}

/// Of a variable, an "index" or a "load". It sets `type` to the type of what is there.
ExpressionReader::Value ExpressionReader::address(const Json& object, Place place, bool isAccessed, Type& type) {
  if (object.isString()) {
    const ir::VariableId id = variable(object);
    if (const std::optional<Type> held = program_.variables[id].type) requireStorable(object, *held, program_);
    return builder_.addressOf(id, place);
  }
  const Form form = formOf(object, place);
  if (form.is("load")) {
    form.require(1, 2);
    if (form.operands.size() == 2) type = readType(form.operands[1], program_);
    requireStorable(object, type, program_);
    return valueOfType(form.operands[0], form.place, program_.pointerType);
  }
  if (!form.is("index")) object.fail(R"(expected a variable, an "index" or a "load")");
  form.require(2, 2);
  const ir::VariableId id = variable(form.operands[0]);
  if (!scope_.elementTypes.contains(id)) form.operands[0].fail("'" + form.operands[0].string() + "' is not an array");
  type = scope_.elementTypes.at(id);
  const Value index = value(form.operands[1], form.place);
  if (index->type.isFloat() || index->type.isPointer()) form.operands[1].fail("expected an integer subscript");
  const std::uint64_t length = program_.variables[id].size / type.size() + (isAccessed ? 0 : 1);
  return builder_.element(builder_.addressOf(id, form.place),
                          builder_.subscript(builder_.cast(index, {}), length, form.place), type.size(), form.place);
}

bool ExpressionReader::needsBranches(const Json& expression) {
  if (!expression.isArray() && !expression.isObject()) return false;
  const NestingGuard guard(depth_, program_.sources, {});
  const Form form = formOf(expression, {});
  return form.is("&&") || form.is("||") ||
         (form.is("!") && form.operands.size() == 1 && needsBranches(form.operands[0]));
}

ExpressionReader::Value ExpressionReader::truthValue(const Json& expression, Place place, Type type) {
  return code_.truthValue(type, place,
                          [&](ir::PointId ifTrue, ir::PointId ifFalse) { branch(expression, ifTrue, ifFalse, place); });
}

void ExpressionReader::branch(const Json& expression, ir::PointId ifTrue, ir::PointId ifFalse, Place place) {
  const NestingGuard guard(depth_, program_.sources, place);
  if (!needsBranches(expression)) {
    code_.branch(condition(expression, place), ifTrue, ifFalse, place);
    return;
  }
  const Form form = formOf(expression, place);
  form.require(1, unlimited);
  if (form.is("!")) std::swap(ifTrue, ifFalse);
  for (std::size_t i = 0; i + 1 < form.operands.size(); ++i) {
    const ir::PointId next = code_.newPoint();
    branch(form.operands[i], form.is("&&") ? next : ifTrue, form.is("&&") ? ifFalse : next, place);
    code_.enter(next);
  }
  branch(form.operands.back(), ifTrue, ifFalse, place);
}

} // namespace kildall::frontend::json
