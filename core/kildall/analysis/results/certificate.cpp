#include "kildall/analysis/results/certificate.hpp"

#include "kildall/analysis/results/smt.hpp"
#include "kildall/analysis/semantics/library.hpp"
#include "kildall/analysis/semantics/operators.hpp"
#include "kildall/domain/products.hpp"

#include <algorithm>

namespace kildall::analysis {
namespace {

using ir::CheckKind;
using ir::Op;
using smt::call;
using smt::Text;

constexpr std::size_t maxBytes = std::size_t{1} << 28;

/// The runs that get to a point since the last loop head, and the values that they have there.
struct Flow {
  Text guard = "true";
  std::map<ir::VariableId, Text> values;
};

/// Walks the program once, with calls inlined and each loop cut at its head, and puts it in single-assignment form.
class Writer {
public:
  Writer(ProgramFacts& facts, ir::FunctionId entry, CheckSet kinds, Verdicts& verdicts, const Evidence& evidence)
      : facts_(facts), program_(facts.program), entry_(entry), kinds_(kinds), verdicts_(verdicts), evidence_(evidence) {
  }

  Text write() {
    text_ = "; Kildall certificate, version 1. It is valid if every check-sat answers unsat.\n" + Text(smt::prelude);
    Flow start;
    for (ir::VariableId id = 0; id < program_.variables.size(); ++id) {
      const ir::Variable& variable = program_.variables[id];
      if (variable.owner || !isInteger(variable)) continue;
      const Value initial = facts_.objects.initial(id)->contents.readAt(0, *variable.type);
      start.values[id] = initial.isKnownNumber() && (entry_ == program_.main || variable.isReadOnly)
                             ? smt::number(*initial.number.constant())
                             : anyValue(*variable.type);
    }
    walk(entry_, std::vector<std::optional<std::uint32_t>>(evidence_.outcomes.size(), 0), std::move(start), {});
    return std::move(text_);
  }

private:
  /// The current calling context's number in each outcome; nothing where it was never reached.
  using Contexts = std::vector<std::optional<std::uint32_t>>;

  static bool isInteger(const ir::Variable& variable) {
    return variable.type && !variable.type->isFloat() && !variable.type->isPointer();
  }

  [[noreturn]] void refuse(Place place, const std::string& what) const {
    program_.sources.fail(place, "a certificate covers only programs of integer variables, and this one " + what);
  }

  Text freshName(const char* prefix) {
    if (text_.size() > maxBytes) throw Error(ErrorKind::Limit, "the certificate grew past its limit of 256 MB");
    return prefix + std::to_string(++names_);
  }
  Text declare() {
    const Text name = freshName("v");
    text_ += "(declare-const " + name + " Int)\n";
    return name;
  }
  Text anyValue(ir::Type type) {
    const Text name = declare();
    if (type.isMachineInteger()) text_ += "(assert " + smt::inType(name, type) + ")\n";
    return name;
  }
  Text define(const char* sort, const Text& body) {
    if (body.front() != '(') return body;
    const Text name = freshName(*sort == 'I' ? "v" : "g");
    text_ += "(define-fun " + name + " () " + sort + " " + body + ")\n";
    return name;
  }

  void require(const Flow& flow, const Text& condition, Place place, const std::string& what) {
    text_ += "; line " + std::to_string(place.line) + ": " + what + "\n(push 1)\n(assert " +
             smt::all({flow.guard, call("not", {condition})}) + ")\n(check-sat)\n(pop 1)\n";
  }

  void check(Flow& flow, ir::SiteId site, Place place, CheckKind kind, const Text& condition) {
    if (kinds_[static_cast<std::size_t>(kind)] && !verdicts_.open().contains(Findings::keyOf(site, kind)))
      require(flow, condition, place, "the " + std::string(ir::nameOf(kind)) + " check");
    if (kind != CheckKind::Shift) flow.guard = define("Bool", smt::all({flow.guard, condition}));
  }

  Text condition(const ir::Expression& expression, Flow& flow) {
    if (!ir::isComparison(expression.op)) return call("distinct", {value(expression, flow), "0"});
    static constexpr const char* relations[] = {"=", "distinct", "<", "<=", ">", ">="};
    const Text left = value(*expression.left, flow);
    return call(relations[static_cast<int>(expression.op) - static_cast<int>(Op::Equal)],
                {left, value(*expression.right, flow)});
  }

  Text value(const ir::Expression& expression, Flow& flow) {
    const ir::Type type = expression.type;
    if (type.isFloat()) refuse(expression.place, "uses floating point");
    if (type.isPointer() || expression.op == Op::Load || expression.op == Op::AddressOf ||
        expression.op == Op::Function || expression.op == Op::Subscript)
      refuse(expression.place, "uses pointers or arrays");
    if (expression.op == Op::Constant) return smt::number(expression.value);
    if (expression.op == Op::Variable) return expression.isVolatile ? anyValue(type) : flow.values.at(expression.id);
    if (ir::isComparison(expression.op)) return define("Int", call("ite", {condition(expression, flow), "1", "0"}));
    const Text left = expression.left ? value(*expression.left, flow) : "0";
    const Text right = expression.right ? value(*expression.right, flow) : "0";
    if (expression.op == Op::Apply) return define("Int", smt::wrapped(smt::symbol(expression.id, left, right), type));
    if (expression.op == Op::Cast)
      return limitsOf(expression.left->type).leq(limitsOf(type)) ? left : define("Int", smt::wrapped(left, type));
    return arithmetic(expression, left, right, flow);
  }

  Text arithmetic(const ir::Expression& expression, const Text& left, const Text& right, Flow& flow) {
    const ir::Type type = expression.type;
    const auto demand = [&](CheckKind kind, const Text& holds) {
      if (!expression.isSynthetic) check(flow, expression.site, expression.place, kind, holds);
    };
    const Term ideal = expression.right && expression.right->op == Op::Constant ? idealTerm(*expression.right) : Term();
    const auto op = operatorOf(expression.op);
    const Text exact = define("Int", op ? smt::operation(*op, left, right, ideal ? ideal.constant() : nullptr)
                                        : call("-", {expression.op == Op::Negate ? "0" : "(- 1)", left}));
    if (expression.op == Op::ShiftLeft || expression.op == Op::ShiftRight) {
      const Text isValid =
          type.isUnbounded() ? call("<=", {"0", right}) : call("<=", {"0", right, smt::number(type.bits - 1)});
      demand(CheckKind::Shift, smt::all({isValid, expression.op == Op::ShiftLeft && type.isSigned()
                                                      ? call("<=", {"0", exact, smt::number(type.max())})
                                                      : "true"}));
      return define("Int", call("ite", {isValid, smt::wrapped(exact, type), anyValue(type)}));
    }
    if (op == Operator::Divide || op == Operator::Remainder)
      demand(CheckKind::Division, call("distinct", {right, "0"}));
    if (!type.isSigned() || expression.isSynthetic) return define("Int", smt::wrapped(exact, type));
    if (op == Operator::Remainder)
      demand(CheckKind::Overflow,
             smt::any({call("distinct", {left, smt::number(type.min())}), call("distinct", {right, "(- 1)"})}));
    else if (expression.op != Op::Complement && (!op || *op < Operator::And))
      demand(CheckKind::Overflow, smt::inType(exact, type));
    return exact;
  }

  void followCall(const ir::Edge& edge, const ir::Call& invocation, const Contexts& contexts, Flow& flow) {
    if (invocation.callee->op != Op::Function) refuse(edge.place, "calls through a pointer");
    const ir::Function& callee = program_.functions[invocation.callee->id];
    if (callee.hasBody && facts_.mayRecurse(invocation.callee->id)) refuse(edge.place, "is recursive");
    if (invocation.result && (!isInteger(program_.variables[*invocation.result]) ||
                              (!callee.hasBody && isModelled(program_, callee.name, invocation.arguments.size()))))
      refuse(edge.place, "uses the result of '" + callee.name + "'");
    std::vector<Text> arguments;
    for (const ir::Expression* argument : invocation.arguments)
      if (callee.hasBody || argument->op != Op::AddressOf || !program_.variables[argument->id].isReadOnly)
        arguments.push_back(value(*argument, flow));
    std::optional<Text> result;
    if (callee.hasBody) {
      Contexts inner;
      for (std::size_t i = 0; i < contexts.size(); ++i) {
        const auto& known = evidence_.outcomes[i].first.contexts;
        const auto found = contexts[i] ? known.find({*contexts[i], edge.site}) : known.end();
        inner.push_back(found == known.end() ? std::nullopt : std::optional(found->second));
      }
      flow = walk(invocation.callee->id, inner, std::move(flow), arguments);
      if (callee.result && flow.values.contains(*callee.result)) result = flow.values[*callee.result];
      for (const ir::VariableId local : callee.locals) flow.values.erase(local);
    }
    if (callee.neverReturns && !callee.hasBody) flow.guard = "false";
    if (!callee.hasBody)
      for (const ObjectId id :
           (isModelled(program_, callee.name, invocation.arguments.size()) ? facts_.objects.errorNumber
                                                                           : facts_.objects.externals)
               .objects())
        if (const ir::Variable& variable = program_.variables[id]; isInteger(variable) && !variable.isReadOnly)
          flow.values[id] = anyValue(*variable.type);
    if (!invocation.result) return;
    const ir::Type type = *program_.variables[*invocation.result].type;
    flow.values[*invocation.result] = result ? define("Int", smt::wrapped(*result, type)) : anyValue(type);
  }

  void follow(const ir::Edge& edge, const Contexts& contexts, Flow& flow) {
    const auto havoc = [&](ir::VariableId id) {
      if (isInteger(program_.variables[id])) flow.values[id] = anyValue(*program_.variables[id].type);
    };
    std::visit(
        Overloaded{[&](const ir::Assign& assign) {
                     if (assign.target->op != Op::Variable) refuse(edge.place, "uses pointers or arrays");
                     const Text assigned = value(*assign.value, flow);
                     flow.values[assign.target->id] = assigned;
                   },
                   [&](const ir::Assume& assume) {
                     const Text test = condition(*assume.condition, flow);
                     flow.guard = define("Bool", smt::all({flow.guard, assume.holds ? test : call("not", {test})}));
                   },
                   [&](const ir::Assert& assertion) {
                     check(flow, edge.site, edge.place, CheckKind::Assert, condition(*assertion.condition, flow));
                   },
                   [&](const ir::Input& input) { havoc(input.target); },
                   [&](const ir::Declare& declare) { havoc(declare.variable); },
                   [&](const ir::Call& invocation) { followCall(edge, invocation, contexts, flow); },
                   [&](const ir::Print& print) { value(*print.value, flow); },
                   [&](const ir::Halt& halt) {
                     value(*halt.status, flow);
                     flow.guard = "false";
                   },
                   [](const ir::Skip&) {}, [&](const auto&) { refuse(edge.place, "uses pointers or arrays"); }},
        edge.operation);
  }

  Flow merge(std::vector<Flow> flows) {
    Flow merged = flows.front();
    std::vector<std::vector<Text>> ways;
    for (const Flow& flow : flows) ways.push_back({flow.guard});
    for (auto& [id, text] : merged.values) {
      if (std::all_of(flows.begin(), flows.end(),
                      [&, id = id, &text = text](const Flow& flow) { return flow.values.at(id) == text; }))
        continue;
      text = declare();
      for (std::size_t i = 0; i < flows.size(); ++i) ways[i].push_back(call("=", {text, flows[i].values.at(id)}));
    }
    std::vector<Text> disjuncts;
    for (const std::vector<Text>& way : ways) disjuncts.push_back(smt::all(way));
    merged.guard = define("Bool", smt::any(disjuncts));
    return merged;
  }

  /// Defines the invariant of a loop head as a function of the variables of `flow`, and returns its name.
  Text defineInvariant(ir::FunctionId function, ir::PointId point, const Contexts& contexts, const Flow& flow) {
    const auto formulaOf = [&](const domain::Domain& numbers, const domain::Dims& multiplied) {
      std::vector<domain::Constraints> cases = numbers.cases();
      const auto isForeign = [&](domain::Dim dim) {
        return !flow.values.contains(dim) && !domain::factorsOf(dim, multiplied);
      };
      for (domain::Constraints& each : cases)
        std::erase_if(each, [&](const domain::Constraint& fact) {
          const domain::Dims dims = fact.dims();
          return std::any_of(dims.begin(), dims.end(), isForeign);
        });
      return smt::formula(cases, [&](domain::Dim dim) {
        const auto factors = domain::factorsOf(dim, multiplied);
        return factors ? call("*", {"x" + std::to_string(factors->first), "x" + std::to_string(factors->second)})
                       : "x" + std::to_string(dim);
      });
    };
    std::vector<Text> conjuncts;
    for (std::size_t i = 0; i < contexts.size(); ++i) {
      const auto& [outcome, multiplied] = evidence_.outcomes[i];
      std::vector<Text> disjuncts;
      if (const States* states =
              contexts[i] ? outcome.findings.states.find(Findings::keyOf(*contexts[i], point)) : nullptr)
        for (const State& state : *states) {
          std::vector<Text> facts{formulaOf(state.numbers, multiplied)};
          for (const auto& entry : flow.values)
            if (!state.scalar(entry.first).mayBeZero)
              facts.push_back(call("distinct", {"x" + std::to_string(entry.first), "0"}));
          disjuncts.push_back(smt::all(facts));
        }
      conjuncts.push_back(smt::any(disjuncts));
    }
    // A state is within the first layer, and either outside the second or within the third, and so on.
    for (const auto& layers : evidence_.alternations) {
      Text inner = "false";
      for (std::size_t i = layers.size(); function == entry_ && i-- > 0;)
        inner = i % 2 == 0 ? smt::all({formulaOf(layers[i][point], {}), inner})
                           : smt::any({call("not", {formulaOf(layers[i][point], {})}), inner});
      if (function == entry_) conjuncts.push_back(inner);
    }
    Text parameters;
    for (const auto& entry : flow.values) parameters += "(x" + std::to_string(entry.first) + " Int)";
    const Text name = freshName("invariant");
    text_ += "(define-fun " + name + " (" + parameters + ") Bool " + smt::all(conjuncts) + ")\n";
    return name;
  }

  static Text holds(const Text& invariant, const Flow& flow) {
    std::vector<Text> arguments;
    for (const auto& entry : flow.values) arguments.push_back(entry.second);
    return call(invariant, arguments);
  }

  /// Returns the flow at the function's exit.
  Flow walk(ir::FunctionId id, const Contexts& contexts, Flow start, const std::vector<Text>& arguments) {
    const ir::Function& function = program_.functions[id];
    const graph::WeakOrder& order = facts_.of(id).graph.order;
    for (const ir::VariableId local : function.locals)
      if (isInteger(program_.variables[local])) start.values[local] = anyValue(*program_.variables[local].type);
    for (std::size_t i = 0; i < std::min(arguments.size(), function.parameters.size()); ++i)
      if (const ir::VariableId parameter = function.parameters[i].variable; isInteger(program_.variables[parameter]))
        start.values[parameter] = define("Int", smt::wrapped(arguments[i], *program_.variables[parameter].type));
    std::map<ir::PointId, Text> invariants;
    for (const auto& element : order)
      if (element.isHead()) invariants[element.point] = defineInvariant(id, element.point, contexts, start);

    std::vector<std::vector<Flow>> arriving(function.pointCount);
    arriving[ir::Function::entry] = {start};
    Flow result{"false", start.values};
    for (const auto& element : order) {
      Flow flow = element.isHead() ? start : merge(std::move(arriving[element.point]));
      if (element.isHead()) {
        for (auto& [variable, text] : flow.values) text = anyValue(*program_.variables[variable].type);
        flow.guard = define("Bool", holds(invariants[element.point], flow));
      }
      if (element.point == ir::Function::exit) result = flow;
      for (const ir::EdgeId edgeId : function.outgoing[element.point]) {
        const ir::Edge& edge = function.edges[edgeId];
        Flow next = flow;
        follow(edge, contexts, next);
        if (order.isHead(edge.to))
          require(next, holds(invariants[edge.to], next), edge.place, "the loop's invariant holds");
        else
          arriving[edge.to].push_back(std::move(next));
      }
    }
    return result;
  }

  ProgramFacts& facts_;
  const ir::Program& program_;
  ir::FunctionId entry_;
  CheckSet kinds_;
  Verdicts& verdicts_;
  const Evidence& evidence_;
  Text text_;
  std::uint64_t names_ = 0;
};

} // namespace

std::string writeCertificate(ProgramFacts& facts, ir::FunctionId entry, CheckSet kinds, Verdicts& verdicts,
                             const Evidence& evidence) {
  return Writer(facts, entry, kinds, verdicts, evidence).write();
}

} // namespace kildall::analysis
