#include "kildall/report/flow.hpp"

#include "kildall/ir/graph.hpp"
#include "kildall/ir/printer.hpp"
#include "kildall/support/dot.hpp"
#include "kildall/support/strings.hpp"

#include <algorithm>

namespace kildall::report {
namespace {

std::string lineText(Place place) { return place.line == 0 ? "" : std::to_string(place.line); }

std::string roleOf(ir::PointId point, const graph::WeakOrder& order) {
  if (point == ir::Function::entry) return "entry";
  if (point == ir::Function::exit) return "exit";
  return order.isHead(point) ? "loop head" : "";
}

bool isUsed(const ir::Function& function, ir::PointId point) {
  return point <= ir::Function::exit || !function.incoming[point].empty() || !function.outgoing[point].empty();
}

/// A number, a variable's name, or an array of an operator and its operands. Any other node is an array of its text.
void writeExpression(JsonWriter& json, const ir::Program& program, const ir::Expression& node) {
  if (node.op == ir::Op::Constant && !node.type.isFloat() && node.value.bitLength() <= 53) {
    json.value(node.value);
  } else if (node.op == ir::Op::Variable) {
    json.value(program.variables[node.id].name);
  } else if (node.op == ir::Op::Cast) {
    json.array([&] { writeExpression(json.value("(" + ir::toString(node.type) + ")"), program, *node.left); });
  } else {
    json.array([&] {
      const std::string_view symbol = ir::symbolOf(node.op);
      json.value(symbol.empty() ? ir::toString(program, node) : std::string(symbol));
      for (const ir::Expression* operand : {node.left, node.right})
        if (operand && !symbol.empty()) writeExpression(json, program, *operand);
    });
  }
}

void writeOperation(JsonWriter& json, const ir::Program& program, const ir::Operation& operation) {
  constexpr std::array<std::string_view, std::variant_size_v<ir::Operation>> kindNames = {
      "skip", "assign", "input",    "assume", "assert", "declare", "release",
      "copy", "clear",  "allocate", "call",   "halt",   "print",   "alias"};
  json.field("kind", kindNames[operation.index()]).field("operation", ir::toString(program, operation));
  if (const auto target = ir::assignedVariable(operation)) json.field("target", program.variables[*target].name);
  std::vector<std::string> reads;
  const ir::Expression* first = nullptr;
  ir::forEachOperand(operation, [&](const ir::Expression& operand) {
    if (!first) first = &operand;
    ir::forEachNode(operand, [&](const ir::Expression& node) {
      if (node.op != ir::Op::Variable) return;
      const std::string& name = program.variables[node.id].name;
      if (std::find(reads.begin(), reads.end(), name) == reads.end()) reads.push_back(name);
    });
  });
  json.field("reads", reads);
  if (first) writeExpression(json.key("expression"), program, *first);
  if (const auto* assume = std::get_if<ir::Assume>(&operation)) json.field("holds", assume->holds);
}

} // namespace

std::string unknownOf(ir::PointId point) { return "X" + std::to_string(point); }

std::vector<Place> pointPlaces(const ir::Function& function) {
  std::vector<Place> places(function.pointCount);
  for (const ir::Edge& edge : function.edges)
    if (edge.place.line != 0) places[edge.to] = edge.place;
  for (const ir::Edge& edge : function.edges)
    if (edge.place.line != 0) places[edge.from] = edge.place;
  for (const ir::Statement& statement : function.statements) places[statement.before] = statement.place;
  return places;
}

std::string headingOf(const ir::Program& program, const ir::Function& function) {
  const ErrorPlace place = program.sources.describe(function.place);
  return "function " + function.name + " (" + placeText({place.file, place.line}) + ")";
}

std::string cfgText(const ir::Program& program, const Functions& functions, bool hasColor) {
  Text text(hasColor);
  for (const ir::Function* function : functions) {
    if (function != functions.front()) text.line();
    const graph::WeakOrder order = ir::forwardFlow(*function).order;
    std::vector<const ir::Edge*> edges;
    for (const ir::Edge& edge : function->edges) edges.push_back(&edge);
    std::stable_sort(edges.begin(), edges.end(),
                     [&](const auto* a, const auto* b) { return order.position(a->from) < order.position(b->from); });
    std::vector<std::vector<std::string>> rows{{"line", "from", "to", "operation", ""}};
    for (const ir::Edge* edge : edges) {
      const bool isBack = order.isHead(edge->to) && order.contains(edge->to, edge->from);
      rows.push_back({lineText(edge->place), unknownOf(edge->from), unknownOf(edge->to),
                      ir::toString(program, edge->operation), isBack ? "(back edge)" : ""});
    }
    text.line(headingOf(program, *function) + ", from X0 to X1", Tone::Note).table(rows);
  }
  return text.take();
}

std::string cfgJson(const ir::Program& program, const Functions& functions) {
  return jsonDocument([&](JsonWriter& json) {
    json.objects("functions", functions, [&](const ir::Function* function) {
      const graph::WeakOrder order = ir::forwardFlow(*function).order;
      const std::vector<Place> places = pointPlaces(*function);
      json.field("name", function->name);
      writePlace(json, program.sources, function->place);
      json.field("entry", ir::Function::entry).field("exit", ir::Function::exit);
      ir::PointId point = 0;
      json.objects("points", places, [&](Place place) {
        json.field("line", place.line).field("column", place.column).field("loopHead", order.isHead(point++));
      });
      json.objects("edges", function->edges, [&](const ir::Edge& edge) {
        json.field("from", edge.from).field("to", edge.to);
        writeOperation(json, program, edge.operation);
        json.field("line", edge.place.line).field("column", edge.place.column);
      });
      json.objects("statements", function->statements, [&](const ir::Statement& statement) {
        json.field("line", statement.place.line).field("column", statement.place.column);
        json.field("before", statement.before).field("after", statement.after);
      });
    });
  });
}

std::string cfgDot(const ir::Program& program, const Functions& functions, const PointNote& note) {
  std::string dot = "digraph program {\n  node [shape=box, style=rounded];\n";
  for (std::size_t index = 0; index < functions.size(); ++index) {
    const ir::Function& function = *functions[index];
    const graph::WeakOrder order = ir::forwardFlow(function).order;
    const auto node = [&](ir::PointId point) { return "f" + std::to_string(index) + "_" + std::to_string(point); };
    dot += "  subgraph cluster_" + std::to_string(index) + " {\n    label=" + dotString(function.name) + ";\n";
    for (ir::PointId point = 0; point < function.pointCount; ++point) {
      if (!isUsed(function, point)) continue;
      std::string label = unknownOf(point);
      if (const std::string role = roleOf(point, order); !role.empty()) label += " (" + role + ")";
      if (note) label += "\n" + note(index, point);
      dot += "    " + node(point) + " [label=" + dotString(label) + "];\n";
    }
    for (const ir::Edge& edge : function.edges)
      dot += "    " + node(edge.from) + " -> " + node(edge.to) +
             " [label=" + dotString(ir::toString(program, edge.operation)) + "];\n";
    dot += "  }\n";
  }
  return dot + "}\n";
}

std::string applyOperation(const ir::Program& program, const ir::Edge& edge, const std::string& unknown) {
  if (std::holds_alternative<ir::Skip>(edge.operation)) return unknown;
  return "⟦" + ir::toString(program, edge.operation) + "⟧(" + unknown + ")";
}

std::vector<Equation> equationsOf(const graph::FlowGraph& flow, const Notation& notation) {
  std::vector<bool> isEntry(flow.edges.pointCount());
  for (const ir::PointId entry : flow.entries) isEntry[entry] = true;
  std::vector<Equation> equations;
  for (const auto& element : flow.order) {
    std::vector<std::string> terms;
    if (isEntry[element.point]) terms.push_back(notation.initial(element.point));
    for (const ir::EdgeId edge : flow.edges.incoming(element.point))
      if (flow.order.position(flow.edges.from(edge)) != graph::none)
        terms.push_back(notation.apply(edge, unknownOf(flow.edges.from(edge))));
    for (std::string& term : terms)
      if (terms.size() > 1 && term.find(' ') != std::string::npos && !term.starts_with("⟦")) term = "(" + term + ")";
    equations.push_back(
        {element.point, unknownOf(element.point) + " = " + joined(terms, " " + notation.join + " "), element.isHead()});
  }
  return equations;
}

void addEquations(Text& text, const ir::Function& function, const graph::FlowGraph& flow, const Notation& notation) {
  const std::vector<Place> places = pointPlaces(function);
  std::vector<std::vector<std::string>> rows{{"line", "equation", ""}};
  for (const Equation& equation : equationsOf(flow, notation))
    rows.push_back({lineText(places[equation.point]), equation.text, equation.isLoopHead ? notation.loopMark : ""});
  text.table(rows).line();
}

void writeEquations(JsonWriter& json, const graph::FlowGraph& flow, const Notation& notation) {
  json.objects("equations", equationsOf(flow, notation), [&](const Equation& equation) {
    json.field("point", equation.point).field("text", equation.text).field("loopHead", equation.isLoopHead);
  });
}

void addTrace(Text& text, const ir::Function& function, const std::vector<ShownStep>& steps, std::size_t firstNumber) {
  constexpr std::array<Tone, solver::actionNames.size()> actionTones = {Tone::Plain, Tone::Plain, Tone::Warning,
                                                                        Tone::Good,  Tone::Dim,   Tone::Dim};
  const std::vector<Place> places = pointPlaces(function);
  std::vector<std::vector<std::string>> rows{{"step", "point", "line", "action", "value", "worklist"}};
  std::vector<Tone> tones{Tone::Bold};
  for (const ShownStep& step : steps) {
    std::vector<std::string> waiting;
    for (const ir::PointId point : step.worklist) waiting.push_back(unknownOf(point));
    const auto action = static_cast<std::size_t>(step.action);
    rows.push_back({std::to_string(firstNumber++), unknownOf(step.point), lineText(places[step.point]),
                    std::string(solver::actionNames[action]),
                    step.action == solver::Action::Stable ? step.after : step.before + "  →  " + step.after,
                    joined(waiting, " ")});
    tones.push_back(actionTones[action]);
  }
  text.table(rows, tones).line();
}

void addOmittedSteps(Text& text, std::uint64_t count) {
  if (count > 0) text.line("The trace is full: " + counted(count, "later step") + " left out.", Tone::Warning).line();
}

void writeStep(JsonWriter& json, const ShownStep& step) {
  json.field("point", step.point).field("action", solver::actionNames[static_cast<std::size_t>(step.action)]);
  json.field("before", step.before).field("after", step.after).field("worklist", step.worklist);
}

std::string statisticsText(const solver::Statistics& statistics) {
  std::string text = counted(statistics.steps, "step");
  if (statistics.widenings > 0) text += ", " + counted(statistics.widenings, "widening");
  if (statistics.narrowings > 0) text += ", " + counted(statistics.narrowings, "narrowing");
  return text;
}

} // namespace kildall::report
