#include "kildall/frontend/json/reader.hpp"

#include "kildall/frontend/json/expressions.hpp"
#include "kildall/frontend/limits.hpp"
#include "kildall/ir/printer.hpp"
#include "kildall/support/text.hpp"

namespace kildall::frontend::json {
namespace {

using ir::PointId;

constexpr unsigned formatVersion = 1;
constexpr std::array<std::string_view, 3> modelNames = {"cells", "lp64", "ilp32"};

/// Each operation's own member, and the others that go with it.
struct OperationForm {
  std::string_view name;
  std::array<std::string_view, 2> companions;
};

constexpr auto operationForms = std::to_array<OperationForm>({{"assign", {"value"}},
                                                              {"assume", {"else"}},
                                                              {"assert", {}},
                                                              {"input", {}},
                                                              {"call", {"arguments", "result"}},
                                                              {"declare", {}},
                                                              {"allocate", {"size"}},
                                                              {"print", {}},
                                                              {"halt", {}},
                                                              {"alias", {}}});

std::vector<Json> elementsOf(const Json& list) { return list ? list.elements() : std::vector<Json>(); }

class Reader {
public:
  Reader(ir::Program& program, std::uint32_t file)
      : program_(program), builder_(program, false), name_(program.sources.name(file)),
        root_(Json::parse(program.sources.text(file), ErrorKind::Input, name_)) {}

  void run() {
    if (root_["version"].natural() != formatVersion)
      root_["version"].fail("this release reads version " + std::to_string(formatVersion) + " of the format");
    root_.allowOnly({"$schema", "version", "dataModel", "file", "sources", "globals", "functions", "main"});
    if (const Json model = root_["dataModel"]; model && model.choice(modelNames) > 0)
      program_.pointerType = ir::Type::pointer(model.string() == "lp64" ? 64 : 32);
    if (const Json sources = root_["sources"])
      for (const auto& [name, text] : sources.members()) program_.sources.add(name, decodeText(text.string()).text);
    origin_.file = program_.sources.add(root_["file"] ? root_["file"].string() : name_ + " (source)");
    listingFile_ = program_.sources.add(name_ + " (edges)");
    for (const Json& global : elementsOf(root_["globals"])) declare(global, std::nullopt, origin_);

    const std::vector<Json> functions = root_["functions"].elements();
    for (const Json& function : functions) declareFunction(function);
    for (ir::FunctionId id = 0; id < functions.size(); ++id)
      if (functions[id]["edges"]) define(functions[id], id);
    program_.sources.add(name_ + " (edges)", std::move(listing_));

    const auto main = scope_.functions.find(root_["main"] ? root_["main"].string() : "main");
    if (main != scope_.functions.end() && program_.functions[main->second].hasBody)
      program_.main = main->second;
    else if (root_["main"])
      root_["main"].fail("there is no function with edges called '" + root_["main"].string() + "'");
  }

private:
  ir::VariableId declare(const Json& declaration, std::optional<ir::FunctionId> owner, Place place) {
    ir::Variable variable{.place = place, .type = ir::Type{}, .owner = owner};
    const Json name = declaration.isString() ? declaration : declaration["name"];
    variable.name = name.string();
    if (variable.name.find_first_not_of("-0123456789") == std::string::npos)
      name.fail("expected a name that is not a number");
    const ir::Type type = declaration.isString() ? ir::Type{} : readType(declaration["type"], program_);
    if (!declaration.isString()) describe(declaration, type, variable);
    const bool isArray = !variable.type;
    const ir::VariableId id = builder_.addVariable(std::move(variable));
    if (isArray) scope_.elementTypes[id] = type;
    if (!(owner ? scope_.locals : scope_.globals).emplace(name.string(), id).second)
      name.fail("'" + name.string() + "' is declared twice");
    return id;
  }

  void describe(const Json& declaration, ir::Type type, ir::Variable& variable) {
    declaration.allowOnly({"name", "type", "length", "initial", "temporary", "file", "line", "column"});
    variable.type = type;
    variable.place = readPlace(declaration, variable.place, program_.sources);
    variable.isTemporary = declaration["temporary"].flag();
    const Json length = declaration["length"];
    if (length) {
      requireStorable(declaration, type, program_);
      variable.type.reset();
      variable.elementSize = type.size();
      variable.size = length.natural(maxObjectSize / type.size()) * type.size();
      if (variable.size == 0) length.fail("expected at least 1");
    }
    const Json initial = declaration["initial"];
    if (!initial) return;
    if (variable.owner) initial.fail("only a global has an initial value; assign to a local on an edge");
    for (const Json& literal : length ? initial.elements() : std::vector{initial}) {
      const std::uint64_t offset = variable.initialValues.size() * type.size();
      if (length && offset == variable.size) initial.fail("more values than the array has elements");
      variable.initialValues.push_back({offset, readLiteral(literal, type, variable.place, builder_)});
    }
  }

  void declareFunction(const Json& declaration) {
    declaration.allowOnly(
        {"name", "parameters", "result", "variables", "entry", "exit", "edges", "file", "line", "column"});
    const Json name = declaration["name"];
    const ir::FunctionId id = builder_.addFunction(name.string(), readPlace(declaration, origin_, program_.sources));
    if (!scope_.functions.emplace(name.string(), id).second) name.fail("'" + name.string() + "' is declared twice");
    ir::Function& function = program_.functions[id];
    const auto scalar = [&](const Json& variable) {
      const ir::VariableId declared = declare(variable, id, function.place);
      if (!program_.variables[declared].type) variable.fail("a parameter or result cannot be an array");
      return declared;
    };
    scope_.locals.clear();
    for (const Json& parameter : elementsOf(declaration["parameters"]))
      function.parameters.push_back({scalar(parameter)});
    if (const Json result = declaration["result"]) function.result = scalar(result);
    for (const Json& variable : elementsOf(declaration["variables"])) declare(variable, id, function.place);
  }

  void define(const Json& definition, ir::FunctionId id) {
    ir::FunctionBuilder code(builder_, id);
    scope_.locals.clear();
    for (const ir::VariableId local : code.function().locals)
      scope_.locals.emplace(program_.variables[local].name, local);
    const std::string entry = definition["entry"] ? pointName(definition["entry"]) : "entry";
    const std::string exit = definition["exit"] ? pointName(definition["exit"]) : "exit";
    std::unordered_map<std::string, PointId> points = {{entry, code.here()}, {exit, ir::Function::exit}};
    const auto point = [&](const Json& name) {
      const auto [found, isNew] = points.try_emplace(pointName(name));
      if (isNew) found->second = code.newPoint();
      return found->second;
    };
    ExpressionReader expressions(builder_, code, scope_);
    bool leavesEntry = false;
    for (const Json& edge : definition["edges"].elements()) {
      const std::string from = pointName(edge["from"]);
      if (from == exit) edge["from"].fail("no edge may leave the exit");
      leavesEntry = leavesEntry || from == entry;
      // An edge without a place gets a line in a listing, so that reports can still show it and tell it from others.
      const Place place = edge["line"] ? readPlace(edge, code.function().place, program_.sources)
                                       : Place{listingFile_, ++listedEdges_, 1};
      code.resume(point(edge["from"]));
      const ir::Statement record = code.beginStatement(place);
      const PointId to = point(edge["to"]);
      operation(edge, to, edge["else"] ? point(edge["else"]) : ir::FunctionBuilder::nowhere, place, code, expressions);
      code.endStatement(record, to);
      if (!edge["line"]) list(edge, code.function().edges[record.firstEdge]);
    }
    if (entry == exit || !leavesEntry)
      definition["edges"].fail("no edge leaves the entry, which is the point '" + entry + "'");
    code.stop();
    code.close();
  }

  static std::string pointName(const Json& name) {
    return name.isString() ? name.string() : std::to_string(name.natural());
  }

  void list(const Json& edge, const ir::Edge& first) {
    std::string line =
        pointName(edge["from"]) + " → " + pointName(edge["to"]) + ": " + ir::toString(program_, first.operation);
    std::erase(line, '\n');
    listing_ += line + "\n";
  }

  static std::string_view kindOf(const Json& edge) {
    std::vector<std::string_view> allowed = {"from", "to", "file", "line", "column"};
    for (const OperationForm& form : operationForms) {
      if (!edge[form.name]) continue;
      allowed.push_back(form.name);
      for (const std::string_view companion : form.companions)
        if (!companion.empty()) allowed.push_back(companion);
      edge.allowOnly(allowed);
      return form.name;
    }
    for (const OperationForm& form : operationForms) allowed.push_back(form.name);
    edge.allowOnly(allowed);
    return "skip";
  }

  void operation(const Json& edge, PointId to, PointId otherwise, Place place, ir::FunctionBuilder& code,
                 ExpressionReader& expressions) {
    const std::string_view kind = kindOf(edge);
    const Json operand = edge[kind];
    if (kind == "assume") {
      expressions.branch(operand, to, otherwise, place);
    } else if (kind == "assert" && expressions.needsBranches(operand)) {
      code.assertion({}, place,
                     [&](PointId holds, PointId fails) { expressions.branch(operand, holds, fails, place); });
      code.jump(to);
    } else {
      code.addEdge(to, simpleOperation(edge, kind, place, expressions), place);
    }
  }

  ir::Operation simpleOperation(const Json& edge, std::string_view kind, Place place, ExpressionReader& expressions) {
    const Json operand = edge[kind];
    if (kind == "assign") {
      const ir::Expression* target = expressions.value(operand, place);
      if (!(target->op == ir::Op::Variable && operand.isString()) && target->op != ir::Op::Load)
        operand.fail(R"(expected a variable, an "index" or a "load")");
      return ir::Assign{target, expressions.valueOfType(edge["value"], place, target->type)};
    }
    if (kind == "assert") return ir::Assert{expressions.condition(operand, place)};
    if (kind == "input") return ir::Input{expressions.scalar(operand)};
    if (kind == "call") return call(edge, place, expressions);
    if (kind == "print") return ir::Print{expressions.value(operand, place)};
    if (kind == "halt") return ir::Halt{builder_.cast(expressions.value(operand, place), ir::Type::integer(32, true))};
    if (kind == "declare") {
      const ir::VariableId id = expressions.variable(operand);
      if (!program_.variables[id].owner) operand.fail("expected a local variable");
      return ir::Declare{id};
    }
    if (kind == "allocate") {
      expressions.valueOfType(operand, place, program_.pointerType);
      return ir::Allocate{expressions.scalar(operand), expressions.valueOfType(edge["size"], place, {})};
    }
    if (kind == "skip") return ir::Skip{};
    const std::vector<Json> pair = operand.elements();
    if (pair.size() != 2) operand.fail("expected two pointers");
    return ir::AliasQuery{expressions.valueOfType(pair[0], place, program_.pointerType),
                          expressions.valueOfType(pair[1], place, program_.pointerType)};
  }

  ir::Call call(const Json& edge, Place place, ExpressionReader& expressions) {
    const Json callee = edge["call"];
    const auto direct = callee.isString() ? scope_.functions.find(callee.string()) : scope_.functions.end();
    const ir::Function* function = direct == scope_.functions.end() ? nullptr : &program_.functions[direct->second];
    if (!function && callee.isString() && !scope_.locals.contains(callee.string()) &&
        !scope_.globals.contains(callee.string()))
      callee.fail("the function '" + callee.string() + "' is not declared");
    ir::Call result{std::nullopt, function ? builder_.function(direct->second, place)
                                           : expressions.valueOfType(callee, place, program_.pointerType)};
    const std::vector<Json> arguments = elementsOf(edge["arguments"]);
    if (function && arguments.size() != function->parameters.size())
      edge["arguments"].fail("expected " + std::to_string(function->parameters.size()) + ", as '" + function->name +
                             "' has parameters");
    for (std::size_t i = 0; i < arguments.size(); ++i)
      result.arguments.push_back(
          function
              ? expressions.valueOfType(arguments[i], place,
                                        program_.variables[function->parameters[i].variable].type.value_or(ir::Type{}))
              : expressions.value(arguments[i], place));
    if (const Json target = edge["result"]) result.result = expressions.scalar(target);
    result.discardsResult = !result.result;
    return result;
  }

  ir::Program& program_;
  ir::ProgramBuilder builder_;
  std::string name_;
  Json root_;
  Scope scope_;
  Place origin_;
  std::uint32_t listingFile_ = 0;
  std::uint32_t listedEdges_ = 0;
  std::string listing_;
};

} // namespace

void read(ir::Program& program, std::uint32_t file) { Reader(program, file).run(); }

} // namespace kildall::frontend::json
