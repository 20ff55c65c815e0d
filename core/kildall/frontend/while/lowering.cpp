#include "kildall/frontend/while/lowering.hpp"

#include "kildall/frontend/limits.hpp"

namespace kildall::frontend::whilelang {
namespace {

using ir::Expression;
using ir::PointId;
using Kind = Term::Kind;

/// As in mathematics, `0 <= i < n` is a conjunction.
bool isComparisonChain(const Term& term) {
  return term.kind == Kind::Chain && term.operands.size() > 2 && ir::isComparison(term.operands[1].link.op);
}

bool needsBranches(const Term& term) {
  if (term.kind == Kind::Not) return needsBranches(term.operands[0]);
  return term.kind == Kind::And || term.kind == Kind::Or || isComparisonChain(term) || term.name == "?";
}

} // namespace

void Lowering::fail(Place place, const std::string& message) const { builder_.program().sources.fail(place, message); }

ir::VariableId Lowering::variable(std::string_view name, Place place) {
  const auto [entry, isNew] = variables_.try_emplace(name);
  if (isNew) entry->second = code_.addLocal({.name = std::string(name), .place = place, .type = ir::Type::unbounded()});
  return entry->second;
}

void Lowering::declareArray(const Token& name, const Term& length, Place place) {
  const std::string text(name.text);
  if (variables_.contains(name.text))
    fail(name.place, "'" + text + "' is already in use; declare an array once, before its first use");
  if (length.kind != Kind::Number) {
    const Expression* size = value(length);
    code_.emit(ir::Allocate{variable(name.text, name.place), size, true}, place);
    return;
  }
  if (length.value <= 0 || length.value > maxObjectSize)
    fail(length.place, "an array's length must be between 1 and 2^47");
  const ir::VariableId id =
      code_.addLocal({.name = text, .place = name.place, .size = length.value.lowBits(), .elementSize = 1});
  variables_.emplace(name.text, id);
  code_.emit(ir::Declare{id}, place);
}

bool Lowering::isArray(const Term& term) {
  if (term.kind != Kind::Name) return false;
  const ir::VariableId id = variable(term.name, term.place);
  return !builder_.program().variables[id].type;
}

const Expression* Lowering::address(const Term& term, bool isAccessed) {
  switch (term.kind) {
  case Kind::Name: return builder_.addressOf(variable(term.name, term.place), term.place);
  case Kind::Dereference: return value(term.operands[0]);
  case Kind::Member:
    return builder_.member(value(term.operands[0]), declarations_.fieldOffsets.at(term.name), term.name, term.place);
  case Kind::Index: {
    const Expression* base = value(term.operands[0]);
    const Expression* index = value(term.operands[1]);
    if (isArray(term.operands[0]))
      index = builder_.subscript(index, builder_.program().variables[base->id].size + (isAccessed ? 0 : 1), term.place);
    return builder_.element(base, index, 1, term.place);
  }
  default: fail(term.place, "expected a variable, an array element, '*p' or 'p->f'");
  }
}

const Expression* Lowering::location(const Term& term) {
  if (isArray(term)) fail(term.place, "'" + std::string(term.name) + "' is an array; assign to one of its elements");
  if (term.kind == Kind::Name) return builder_.variable(variable(term.name, term.place), term.place);
  return builder_.load(address(term, true), {}, term.place);
}

std::vector<const Expression*> Lowering::arguments(const Term& term) {
  std::vector<const Expression*> values;
  values.reserve(term.operands.size());
  for (const Term& operand : term.operands) values.push_back(value(operand));
  return values;
}

const Expression* Lowering::chain(const Term& term) {
  const Expression* result = value(term.operands[0]);
  for (std::size_t i = 1; i < term.operands.size(); ++i) {
    const Term& operand = term.operands[i];
    result = code_.shallow(builder_.binary(operand.link.op, result, value(operand), operand.link.place));
  }
  return result;
}

const Expression* Lowering::value(const Term& term) {
  if (hasOwnEdge(term)) return viaTemporary(term);
  if (needsBranches(term))
    return code_.truthValue({}, term.place,
                            [&](PointId ifTrue, PointId ifFalse) { branch(term, ifTrue, ifFalse, term.place); });
  switch (term.kind) {
  case Kind::Number: return builder_.constant(term.value, {}, term.place);
  case Kind::Call: return code_.shallow(builder_.apply(std::string(term.name), arguments(term), term.place));
  case Kind::Unary: return code_.shallow(builder_.unary(term.op, value(term.operands[0]), term.place));
  case Kind::Not: return code_.shallow(builder_.logicalNot(value(term.operands[0]), {}, term.place));
  case Kind::AddressOf: return code_.shallow(address(term.operands[0], false));
  case Kind::Chain: return chain(term);
  default: return isArray(term) ? address(term, false) : code_.shallow(location(term));
  }
}

bool Lowering::hasOwnEdge(const Term& term) const {
  return term.kind == Kind::Choice || term.kind == Kind::New ||
         (term.kind == Kind::Call && declarations_.functions.contains(term.name));
}

void Lowering::emitOwnEdge(std::optional<ir::VariableId> target, const Term& term, Place place) {
  if (term.kind == Kind::Call) {
    const auto [id, arity] = declarations_.functions.at(term.name);
    if (arity != term.operands.size())
      fail(term.place, "'" + std::string(term.name) + "' takes " + std::to_string(arity) +
                           (arity == 1 ? " argument" : " arguments") + ", not " + std::to_string(term.operands.size()));
    code_.emit(ir::Call{target, builder_.function(id, term.place), arguments(term), !target}, place);
  } else if (target && term.kind == Kind::Choice) {
    code_.emit(ir::Input{*target}, place);
  } else if (target) {
    code_.emit(ir::Allocate{*target, builder_.constant(1 + declarations_.fieldOffsets.size())}, place);
  }
}

const Expression* Lowering::viaTemporary(const Term& term) {
  std::string name = term.kind == Kind::New ? "new" : "input()";
  if (term.kind == Kind::Call) name = std::string(term.name) + "()";
  const ir::VariableId temporary = code_.addTemporary({}, term.place, std::move(name));
  emitOwnEdge(temporary, term, term.place);
  return builder_.variable(temporary, term.place);
}

void Lowering::assign(const Expression* target, const Term& term, Place place) {
  if (target->op == ir::Op::Variable && hasOwnEdge(term))
    emitOwnEdge(target->id, term, place);
  else
    code_.emit(ir::Assign{target, value(term)}, place);
}

void Lowering::call(const Term& term, Place place) {
  if (term.kind == Kind::Call && hasOwnEdge(term))
    emitOwnEdge(std::nullopt, term, place);
  else
    assign(builder_.variable(code_.addTemporary({}, place)), term, place);
}

void Lowering::branch(const Term& term, PointId ifTrue, PointId ifFalse, Place place) {
  if (term.kind == Kind::Not) {
    branch(term.operands[0], ifFalse, ifTrue, place);
  } else if (term.kind == Kind::And || term.kind == Kind::Or) {
    for (std::size_t i = 0; i + 1 < term.operands.size(); ++i) {
      const PointId next = code_.newPoint();
      branch(term.operands[i], term.kind == Kind::And ? next : ifTrue, term.kind == Kind::And ? ifFalse : next, place);
      code_.enter(next);
    }
    branch(term.operands.back(), ifTrue, ifFalse, place);
  } else if (isComparisonChain(term)) {
    const Expression* left = value(term.operands[0]);
    for (std::size_t i = 1; i < term.operands.size(); ++i) {
      const Term& operand = term.operands[i];
      const Expression* right = value(operand);
      const PointId next = code_.newPoint();
      code_.branch(builder_.binary(operand.link.op, left, right, operand.link.place), next, ifFalse, place);
      code_.enter(next);
      left = right;
    }
    code_.jump(ifTrue);
  } else if (term.name == "?" || term.kind == Kind::Number) {
    if (term.name == "?" || !term.value.isZero()) code_.addEdge(ifTrue, ir::Skip{}, place);
    if (term.value.isZero()) code_.addEdge(ifFalse, ir::Skip{}, place);
    code_.stop();
  } else {
    code_.branch(value(term), ifTrue, ifFalse, place);
  }
}

void Lowering::assertion(const Term& term, Place place) {
  if (needsBranches(term))
    code_.assertion({}, place, [&](PointId holds, PointId fails) { branch(term, holds, fails, place); });
  else
    code_.emit(ir::Assert{value(term)}, place);
}

} // namespace kildall::frontend::whilelang
