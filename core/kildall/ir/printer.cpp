#include "kildall/ir/printer.hpp"

#include "kildall/ir/arithmetic.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdio>
#include <cstdlib>

namespace kildall::ir {
namespace {

constexpr int additive = 7;
constexpr int prefix = 9;
constexpr int postfix = 10;

int precedenceOf(Op op) {
  switch (op) {
  case Op::Or: return 1;
  case Op::Xor: return 2;
  case Op::And: return 3;
  case Op::Equal:
  case Op::NotEqual: return 4;
  case Op::ShiftLeft:
  case Op::ShiftRight: return 6;
  case Op::Add:
  case Op::Subtract: return additive;
  default: return isComparison(op) ? 5 : additive + 1;
  }
}

struct Text {
  std::string text;
  int precedence = postfix;

  std::string within(int context) const { return precedence < context ? "(" + text + ")" : text; }
};

bool isMember(const Expression& node) { return node.op == Op::Add && node.id != 0; }
bool isElement(const Expression& node) { return node.op == Op::Add && !node.value.isZero(); }

class Printer {
public:
  explicit Printer(const Program& program) : program_(program) {}

  Text value(const Expression& node) const {
    switch (node.op) {
    case Op::Constant: return constant(node);
    case Op::Variable: return {program_.variables[node.id].name};
    case Op::Function: return {program_.functions[node.id].name};
    case Op::AddressOf: return isArray(node) ? object(node) : prefixed("&", object(node));
    case Op::Load: return object(*node.left);
    case Op::Length:
    case Op::Subscript: return value(*node.left);
    case Op::Cast:
      return node.isSynthetic ? value(*node.left) : prefixed("(" + toString(node.type) + ")", value(*node.left));
    case Op::Negate:
    case Op::Complement: return prefixed(std::string(symbolOf(node.op)), value(*node.left));
    case Op::Apply: return application(node);
    default: break;
    }
    if (isMember(node) || (isElement(node) && namesObject(*node.left))) return prefixed("&", object(node));
    if (isElement(node)) {
      const Text steps = index(node);
      if (steps.precedence == prefix && steps.text.starts_with('-'))
        return infix(Op::Subtract, value(*node.left), {steps.text.substr(1)});
      return infix(Op::Add, value(*node.left), steps);
    }
    return infix(node.op, value(*node.left), value(*node.right));
  }

  Text object(const Expression& address) const {
    if (address.op == Op::AddressOf) return {program_.variables[address.id].name};
    if (isMember(address)) {
      const Expression& base = *address.left;
      const std::string& name = program_.memberNames[address.id - 1];
      return {namesObject(base) ? object(base).within(postfix) + "." + name
                                : value(base).within(postfix) + "->" + name};
    }
    if (!isElement(address)) return prefixed("*", value(address));
    const Expression& base = *address.left;
    const bool isWhole = isArray(base) || isMember(base) || (isElement(base) && base.value > address.value);
    return {(isWhole ? object(base) : value(base)).within(postfix) + "[" + index(address).text + "]"};
  }

  static Text infix(Op op, const Text& left, const Text& right) {
    const int level = precedenceOf(op);
    const int comparand = isComparison(op) ? precedenceOf(Op::ShiftLeft) : 0; // `a < b < c` would mislead
    return {left.within(std::max(level, comparand)) + " " + std::string(symbolOf(op)) + " " +
                right.within(std::max(level + 1, comparand)),
            level};
  }

private:
  static bool namesObject(const Expression& node) {
    return node.op == Op::AddressOf || isMember(node) || isElement(node);
  }

  bool isArray(const Expression& node) const {
    return node.op == Op::AddressOf && program_.variables[node.id].elementSize != 0;
  }

  static Text prefixed(const std::string& sign, const Text& operand) {
    return {sign + operand.within(sign == "-" && operand.text.starts_with('-') ? postfix : prefix), prefix};
  }

  static Text constant(const Expression& node) {
    if (node.type.isPointer() && node.value.isZero()) return {"NULL"};
    const std::string text = node.type.isFloat() ? formatReal(node.real, node.type) : node.value.toString();
    return {text, text.starts_with('-') ? prefix : postfix};
  }

  Text index(const Expression& address) const {
    const Expression& bytes = *address.right;
    if (bytes.op == Op::Constant) return constant({.value = bytes.value / address.value});
    return value(address.value != 1 && bytes.op == Op::Multiply ? *bytes.left : bytes);
  }

  Text application(const Expression& node) const {
    std::string arguments = node.left ? value(*node.left).text : "";
    if (node.right) arguments += ", " + value(*node.right).text;
    const std::string& symbol = program_.symbols[node.id];
    return {symbol == "," ? arguments : symbol + "(" + arguments + ")"};
  }

  const Program& program_;
};

std::string assumption(const Program& program, const Assume& assume) {
  const Printer printer(program);
  const Expression& condition = *assume.condition;
  if (assume.holds) return printer.value(condition).text;
  if (isComparison(condition.op) && !condition.left->type.isFloat())
    return Printer::infix(negated(condition.op), printer.value(*condition.left), printer.value(*condition.right)).text;
  return "!" + printer.value(condition).within(prefix);
}

} // namespace

std::string toString(Type type) {
  if (type.isUnbounded()) return "integer";
  if (type.isPointer()) return "void *";
  if (type.isFloat() && type.bits == 32) return "float";
  if (type.isFloat()) return type.bits == 64 ? "double" : "long double";
  const std::string sign = type.isSigned() ? "" : "unsigned ";
  switch (type.bits) {
  case 1: return "_Bool";
  case 8: return sign + "char";
  case 16: return sign + "short";
  case 32: return sign + "int";
  case 64: return sign + "long long";
  default: return sign + "__int" + std::to_string(type.bits);
  }
}

std::string_view symbolOf(Op op) {
  constexpr auto symbols = std::to_array<std::string_view>(
      {"-", "~", "+", "-", "*", "/", "%", "&", "|", "^", "<<", ">>", "==", "!=", "<", "<=", ">", ">="});
  if (op < Op::Negate || op > Op::GreaterEqual) return {};
  return symbols[static_cast<std::size_t>(op) - static_cast<std::size_t>(Op::Negate)];
}

std::string formatReal(double value, Type type) {
  if (std::isnan(value)) return "NaN";
  if (std::isinf(value)) return value < 0 ? "-inf" : "inf";
  std::array<char, 32> buffer{};
  for (int digits = 6; digits <= 17; ++digits) {
    static_cast<void>(std::snprintf(buffer.data(), buffer.size(), "%.*g", digits, value));
    if (roundTo(std::strtod(buffer.data(), nullptr), type) == value) break;
  }
  const std::string text = buffer.data();
  return text.find_first_of(".e") == std::string::npos ? text + ".0" : text;
}

std::string toString(const Program& program, const Expression& expression) {
  return Printer(program).value(expression).text;
}

std::string objectAt(const Program& program, const Expression& address) {
  return Printer(program).object(address).text;
}

std::string toString(const Program& program, const Operation& operation) {
  const auto text = [&](const Expression* expression) { return toString(program, *expression); };
  const auto name = [&](VariableId id) { return program.variables[id].name; };
  return std::visit(
      Overloaded{
          [](const Skip&) { return std::string("skip"); },
          [&](const Assign& assign) { return text(assign.target) + " := " + text(assign.value); },
          [&](const Input& input) { return name(input.target) + " := input()"; },
          [&](const Assume& assume) { return "assume " + assumption(program, assume); },
          [&](const Assert& check) { return "assert " + text(check.condition); },
          [&](const Declare& declare) { return "declare " + name(declare.variable); },
          [&](const Release& release) { return "release " + name(release.variable); },
          [&](const Copy& copy) {
            return objectAt(program, *copy.destination) + " := " + objectAt(program, *copy.source);
          },
          [&](const Clear& clear) { return objectAt(program, *clear.destination) + " := {0}"; },
          [&](const Allocate& allocate) {
            return name(allocate.target) + (allocate.onStack ? " := alloca(" + text(allocate.size) + ")" : " := new");
          },
          [&](const Deallocate& deallocate) { return "release " + text(deallocate.array); },
          [&](const Call& call) {
            std::string result = call.result ? name(*call.result) + " := " : "";
            result += Printer(program).value(*call.callee).within(postfix) + "(";
            for (std::size_t i = 0; i < call.arguments.size(); ++i)
              result += (i > 0 ? ", " : "") + text(call.arguments[i]);
            return result + ")";
          },
          [&](const Halt& halt) { return "exit(" + text(halt.status) + ")"; },
          [&](const Print& print) { return "print " + text(print.value); },
          [&](const AliasQuery& query) { return "alias(" + text(query.left) + ", " + text(query.right) + ")"; },
      },
      operation);
}

} // namespace kildall::ir
