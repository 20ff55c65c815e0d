#include "kildall/api/state.hpp"

#include "kildall/analysis/semantics/operators.hpp"
#include "kildall/frontend/frontend.hpp"
#include "kildall/ir/graph.hpp"
#include "kildall/ir/printer.hpp"
#include "kildall/report/constraints.hpp"
#include "kildall/report/json.hpp"

#include <algorithm>
#include <map>

namespace kildall::api {
namespace {

using domain::Domain;
using domain::Term;
using ir::Op;

[[noreturn]] void refuse(const std::string& text, const std::string& why) {
  throw Error(ErrorKind::Input, "in '" + text + "': " + why);
}

/// Reads `text` as the operand of a While statement.
ir::Program parse(const std::string& keyword, const std::string& text) {
  try {
    return frontend::loadText(keyword + " " + text, frontend::Language::While);
  } catch (const Error& error) {
    refuse(text, error.what());
  }
}

} // namespace

class State::Vocabulary {
  class Numbering {
  public:
    std::uint32_t operator[](const std::string& name) {
      const auto [entry, isNew] = numbers_.try_emplace(name, static_cast<std::uint32_t>(names_.size()));
      if (isNew) names_.push_back(name);
      return entry->second;
    }
    const std::string& name(std::uint32_t number) const { return names_[number]; }

  private:
    std::map<std::string, std::uint32_t> numbers_;
    std::vector<std::string> names_;
  };

public:
  Term termOf(const ir::Program& program, const ir::Expression& node) {
    const auto operand = [&](const ir::Expression* child) { return child ? termOf(program, *child) : Term(); };
    const Term left = operand(node.left);
    const Term right = operand(node.right);
    if (const auto op = analysis::operatorOf(node.op)) return {*op, left, right};
    switch (node.op) {
    case Op::Constant: return node.value;
    case Op::Variable:
      if (program.variables[node.id].isTemporary) break;
      return Term::variable(variables[program.variables[node.id].name]);
    case Op::Apply: return Term::apply(symbols[program.symbols[node.id]], left, right);
    case Op::Negate: return Term(0) - left;
    case Op::Complement: return Term(-1) - left;
    default: break;
    }
    refuse(ir::toString(program, node), "expected integer arithmetic");
  }

  Term termOf(const std::string& text) {
    const ir::Program program = parse("print", text);
    const std::vector<ir::Edge>& edges = program.functions[*program.main].edges;
    const auto* print = edges.size() == 1 ? std::get_if<ir::Print>(&edges[0].operation) : nullptr;
    if (!print) refuse(text, "expected one arithmetic expression");
    return termOf(program, *print->value);
  }

  domain::Constraint constraintOf(const ir::Program& program, const ir::Assume& assume) {
    const ir::Expression& test = *assume.condition;
    const bool compares = ir::isComparison(test.op);
    const Term left = termOf(program, compares ? *test.left : test);
    const Term right = compares ? termOf(program, *test.right) : Term(0);
    const domain::Constraint stated = analysis::constraintOf(compares ? test.op : Op::NotEqual, left, right);
    return assume.holds ? stated : *stated.negated();
  }

  domain::Names names() const {
    return {[this](domain::Dim dim) { return variables.name(dim); },
            [this](std::uint32_t id) { return symbols.name(id); }};
  }

  Numbering variables;
  Numbering symbols;
};

State State::top(std::string_view domainExpression, const domain::Registry& registry) {
  return {std::make_shared<Vocabulary>(), registry.make(domainExpression)};
}

const Domain& State::valueOf(const State& other) const {
  if (other.vocabulary_ != vocabulary_)
    throw Error(ErrorKind::Usage, "these states cannot be combined, since they come from different top values");
  return other.value_;
}

template <typename Change>
State State::changed(Change change) const {
  State result = *this;
  change(result.value_);
  return result;
}

State State::assign(const std::string& variable, const std::string& expression) const {
  const domain::Dim target = vocabulary_->variables[variable];
  return changed([&](Domain& value) { value.assign(target, vocabulary_->termOf(expression)); });
}

State State::assume(const std::string& condition) const { return assume(condition, true); }

// The front end turns `&&` and `||` into a small acyclic graph of tests.
State State::assume(const std::string& condition, bool holds) const {
  const ir::Program program = holds ? parse("assume", condition) : parse("assume !(", condition + ")");
  const ir::Function& function = program.functions[*program.main];
  std::vector<Domain> values(function.pointCount);
  values[ir::Function::entry] = value_;
  const graph::FlowGraph flow = ir::forwardFlow(function);
  for (const auto& element : flow.order) {
    for (const ir::EdgeId id : function.outgoing[element.point]) {
      const ir::Edge& edge = function.edges[id];
      Domain next = values[element.point];
      if (const auto* test = std::get_if<ir::Assume>(&edge.operation); test && !element.isHead())
        next.assume(vocabulary_->constraintOf(program, *test));
      else if (element.isHead() || !std::holds_alternative<ir::Skip>(edge.operation))
        refuse(condition, "expected one condition on integers");
      values[edge.to].join(next);
    }
  }
  return {vocabulary_, values[ir::Function::exit]};
}

State State::forget(const std::string& variable) const {
  return changed([&](Domain& value) { value.forget(vocabulary_->variables[variable]); });
}

State State::join(const State& other) const {
  return changed([&](Domain& value) { value.join(valueOf(other)); });
}

State State::meet(const State& other) const {
  return changed([&](Domain& value) { value.meet(valueOf(other)); });
}

State State::widen(const State& next, std::vector<Integer> thresholds) const {
  std::sort(thresholds.begin(), thresholds.end());
  return changed([&](Domain& value) { value.widen(join(next).value_, thresholds); });
}

State State::narrow(const State& next) const {
  return changed([&](Domain& value) { value.narrow(next.leq(*this) ? next.value_ : meet(next).value_); });
}

bool State::entails(const std::string& condition) const { return assume(condition, false).isBottom(); }

domain::Range State::bounds(const std::string& expression) const {
  return value_.bounds(vocabulary_->termOf(expression));
}

std::string State::toString() const { return domain::toText(domain::minimise(value_.cases()), vocabulary_->names()); }

std::string State::toJson() const {
  const std::vector<domain::Constraints> cases = domain::minimise(value_.cases());
  return report::jsonDocument([&](JsonWriter& json) {
    json.field("text", domain::toText(cases, vocabulary_->names()));
    report::writeCases(json, cases, vocabulary_->names());
  });
}

} // namespace kildall::api
