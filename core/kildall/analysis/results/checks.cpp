#include "kildall/analysis/results/checks.hpp"

#include "kildall/analysis/semantics/library.hpp"
#include "kildall/ir/printer.hpp"

namespace kildall::analysis {

using ir::CheckKind;
using ir::Op;

namespace {

CheckSet setOf(std::initializer_list<CheckKind> kinds) {
  CheckSet set;
  for (const CheckKind kind : kinds) set.set(static_cast<std::size_t>(kind));
  return set;
}

class Lister {
public:
  Lister(const ir::Program& program, ir::FunctionId function, const ir::Edge& edge, CheckSet kinds,
         const std::function<void(const CheckSite&)>& visit)
      : program_(program), function_(function), edge_(edge), kinds_(kinds), visit_(visit) {}

  void listAll() {
    ir::forEachOperand(edge_.operation, [&](const ir::Expression& operand) {
      ir::forEachNode(operand, [&](const ir::Expression& node) { list(node); });
    });
    std::visit(Overloaded{[&](const ir::Assign& assign) {
                            if (assign.target->op == Op::Load) listAccess(assign.target, *assign.target->left);
                          },
                          [&](const ir::Assert&) { add(CheckKind::Assert, nullptr); },
                          [&](const ir::Copy& copy) {
                            listAccess(nullptr, *copy.destination);
                            listAccess(nullptr, *copy.source);
                          },
                          [&](const ir::Clear& clear) { listAccess(nullptr, *clear.destination); },
                          [&](const ir::Call& call) { listCall(call); }, [](const auto&) {}},
               edge_.operation);
  }

private:
  void add(CheckKind kind, const ir::Expression* expression, bool isTrivial = false) {
    if (kinds_[static_cast<std::size_t>(kind)])
      visit_({kind, function_, &edge_, expression, isTrivial || (expression && expression->isSynthetic)});
  }

  void listAccess(const ir::Expression* access, const ir::Expression& address) {
    const ir::Expression* base = &address;
    bool isFixed = true;
    for (; base->op == Op::Add || base->op == Op::Cast; base = base->left)
      isFixed = isFixed && (!base->right || base->right->op == Op::Constant);
    const bool isNamed = base->op == Op::AddressOf;
    const bool isWhile = program_.pointerType.isUnbounded();
    add(CheckKind::Null, access, isNamed);
    add(CheckKind::Bounds, access, isNamed ? isFixed : isWhile);
    add(CheckKind::Free, access, isNamed || isWhile);
  }

  /// Whatever fails inside the library, or in a function of it that a pointer leads to, is reported at the call.
  void listCall(const ir::Call& call) {
    const ir::Function* callee = call.callee->op == Op::Function ? &program_.functions[call.callee->id] : nullptr;
    const CheckSet usual = !callee             ? setOf({CheckKind::Null})
                           : callee->isLibrary ? setOf({CheckKind::Null, CheckKind::Bounds, CheckKind::Free})
                                               : checksOfModel(callee->name);
    if (callee && callee->hasBody && !callee->isLibrary) return add(CheckKind::Uninit, nullptr, true);
    for (std::size_t kind = 0; kind < usual.size(); ++kind) add(static_cast<CheckKind>(kind), nullptr, !usual[kind]);
  }

  void list(const ir::Expression& node) {
    const bool mayOverflow = node.type.isSigned() && node.left && !node.left->type.isPointer();
    switch (node.op) {
    case Op::Variable: {
      const ir::Variable& variable = program_.variables[node.id];
      const bool isParameter = [&] {
        for (const ir::Parameter& parameter : program_.functions[function_].parameters)
          if (parameter.variable == node.id) return true;
        return false;
      }();
      return add(CheckKind::Uninit, &node,
                 !variable.owner || variable.isTemporary || isParameter || node.type.isUnbounded() || node.isCopied);
    }
    case Op::Load:
      listAccess(&node, *node.left);
      return add(CheckKind::Uninit, &node, node.type.isUnbounded() || node.isCopied);
    case Op::Length:
    case Op::Subscript: return add(CheckKind::Bounds, &node);
    case Op::ShiftLeft:
    case Op::ShiftRight: return add(CheckKind::Shift, &node);
    case Op::Divide:
    case Op::Remainder:
      if (!node.type.isFloat()) add(CheckKind::Division, &node);
      [[fallthrough]];
    case Op::Negate:
    case Op::Add:
    case Op::Subtract:
    case Op::Multiply:
      if (mayOverflow) add(CheckKind::Overflow, &node);
      return;
    default: return;
    }
  }

  const ir::Program& program_;
  ir::FunctionId function_;
  const ir::Edge& edge_;
  CheckSet kinds_;
  const std::function<void(const CheckSite&)>& visit_;
};

std::string quoted(std::string text) {
  constexpr std::size_t maxLength = 60;
  if (text.size() > maxLength) {
    std::size_t end = maxLength - 3;
    while ((text[end] & 0xC0) == 0x80) --end; // not inside a character
    text.replace(end, std::string::npos, "...");
  }
  return "'" + text + "'";
}

std::string subjectOf(const ir::Program& program, const CheckSite& check) {
  if (const ir::Expression* expression = check.expression) {
    if (expression->op != Op::Subscript && expression->op != Op::Length)
      return quoted(ir::toString(program, *expression));
    return (expression->op == Op::Length ? "the length " : "the index ") +
           quoted(ir::toString(program, *expression->left));
  }
  if (const auto* call = std::get_if<ir::Call>(&check.edge->operation))
    return "the call of " + quoted(ir::toString(program, *call->callee));
  return std::holds_alternative<ir::Copy>(check.edge->operation) ? "the copy" : "the initialisation";
}

} // namespace

void forEachCheck(const ir::Program& program, ir::FunctionId function, const ir::Edge& edge, CheckSet kinds,
                  const std::function<void(const CheckSite&)>& visit) {
  if (!program.functions[function].isLibrary) Lister(program, function, edge, kinds, visit).listAll();
}

std::string messageOf(const ir::Program& program, const CheckSite& check, Status status) {
  // What is said when it is proved, unknown and violated, by kind.
  static constexpr const char* phrases[][3] = {
      {"holds", "may fail", "fails"},
      {"does not divide by zero", "may divide by zero", "divides by zero"},
      {"stays in bounds", "may be out of bounds", "is out of bounds"},
      {"does not use a null pointer", "may use a null pointer", "uses a null pointer"},
      {"does not overflow", "may overflow", "overflows"},
      {"is a valid shift", "may shift too far, or into the sign", "shifts too far, or into the sign"},
      {"is initialised", "may be uninitialised", "is uninitialised"},
      {"uses live memory", "may use memory that is freed, out of scope or not its to free",
       "uses memory that is freed, out of scope or not its to free"},
  };
  static constexpr const char* lengthPhrases[3] = {"is positive", "may not be positive", "is not positive"};
  std::string subject = check.kind == CheckKind::Assert ? "the assertion" : subjectOf(program, check);
  if (check.kind == CheckKind::Uninit && !check.expression) subject = "what is read in or returned by " + subject;
  if (status == Status::Unreachable) return subject + " is never reached";
  const bool isLength = check.expression && check.expression->op == Op::Length;
  const auto& choices = isLength ? lengthPhrases : phrases[static_cast<std::size_t>(check.kind)];
  return subject + " " + choices[status == Status::Proved ? 0 : status == Status::Unknown ? 1 : 2];
}

} // namespace kildall::analysis
