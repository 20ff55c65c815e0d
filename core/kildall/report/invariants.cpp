#include "kildall/report/invariants.hpp"

#include "kildall/ir/graph.hpp"
#include "kildall/ir/printer.hpp"
#include "kildall/report/checks.hpp"
#include "kildall/report/constraints.hpp"
#include "kildall/report/flow.hpp"
#include "kildall/support/strings.hpp"

#include <algorithm>

namespace kildall::report {
namespace {

std::vector<ir::FunctionId> analysedFunctions(const analysis::Result& result) {
  std::vector<ir::FunctionId> functions;
  for (ir::FunctionId id = 0; id < result.points.size(); ++id)
    if (!result.points[id].empty()) functions.push_back(id);
  return functions;
}

Notation notationOf(const InvariantReport& report, ir::FunctionId id) {
  const ir::Program& program = report.program;
  const bool isEntry = id == report.result.entry;
  const bool widens = report.options.solver.widening && report.options.solver.kind != solver::Kind::Mop;
  return {"⊔", widens ? "∇ widening point" : "(loop head)",
          [isEntry](ir::PointId) { return isEntry ? "⊤" : "the state at the call"; },
          [&program, id](ir::EdgeId edge, const std::string& unknown) {
            return applyOperation(program, program.functions[id].edges[edge], unknown);
          }};
}

ShownStep shown(const analysis::TraceStep& step) {
  return {step.point, step.action, step.before.text, step.after.text, step.worklist};
}

/// Prints one file's lines, each with the invariant of its first statement.
class Listing {
public:
  Listing(Text& text, const InvariantReport& report, std::span<const ListedPoint> points)
      : text_(text), report_(report), points_(points), file_(points.front().place.file) {
    constexpr std::size_t maxWidth = 56;
    for (const ListedPoint& listed : points)
      width_ = std::max(width_, std::min(displayWidth(source(listed.place.line)), maxWidth));
  }

  void print() {
    text_.add(padded(report_.program.sources.name(file_), width_ + 9) + "  ", Tone::Bold);
    text_.line("before the line", Tone::Bold);
    for (const ListedPoint& listed : points_) {
      if (listed.isExit) {
        while (isOnlyClosers(source(printed_ + 1))) printUpTo(printed_ + 1);
        annotate("", "(end of " + report_.program.functions[listed.function].name + ")", listed);
      } else if (listed.place.line > printed_) {
        printUpTo(listed.place.line - 1);
        annotate(std::to_string(listed.place.line), source(listed.place.line), listed);
        printed_ = listed.place.line;
      } else if (isLoopHead(listed)) {
        annotate("", "(loop head)", listed); // of a `for`, whose line starts with its initialiser
      }
    }
    text_.line();
  }

private:
  std::string source(std::uint32_t line) const { return withoutTabs(report_.program.sources.line(file_, line)); }

  static bool isOnlyClosers(std::string_view line) {
    const std::size_t first = line.find_first_not_of(' ');
    return first != std::string_view::npos && (line.substr(first) == "}" || line.substr(first) == "end");
  }

  bool isLoopHead(const ListedPoint& listed) {
    if (orderOf_ != listed.function) order_ = ir::forwardFlow(report_.program.functions[listed.function]).order;
    orderOf_ = listed.function;
    return order_.isHead(listed.point);
  }

  void printUpTo(std::uint32_t last) {
    // A file that is known only from line markers has no text to fill the gaps with.
    if (report_.program.sources.text(file_).empty()) printed_ = last;
    while (printed_ < last) {
      const std::string line = source(++printed_);
      text_.add(rightAligned(std::to_string(printed_), 6) + (line.empty() ? " |" : " | "), Tone::Dim).line(line);
    }
  }

  void annotate(const std::string& number, const std::string& line, const ListedPoint& listed) {
    const analysis::PointResult* point = resultAt(report_.result, listed);
    text_.add(rightAligned(number, 6) + " | ", Tone::Dim);
    text_.add(padded(line, width_) + "  ", number.empty() ? Tone::Dim : Tone::Plain);
    text_.add(invariantText(report_.result, listed), point && point->invariant.isReachable ? Tone::Note : Tone::Dim);
    const bool fellBack = point && report_.options.solver.kind == solver::Kind::Mop && !point->isExact;
    text_.line(fellBack ? "  (fixpoint, not MOP)" : "", Tone::Dim);
  }

  Text& text_;
  const InvariantReport& report_;
  std::span<const ListedPoint> points_;
  std::uint32_t file_;
  std::size_t width_ = 16;
  std::uint32_t printed_ = 0;
  std::optional<ir::FunctionId> orderOf_;
  graph::WeakOrder order_;
};

} // namespace

std::vector<ListedPoint> listedPoints(const ir::Program& program) {
  std::vector<ListedPoint> points;
  for (ir::FunctionId id = 0; id < program.functions.size(); ++id) {
    const ir::Function& function = program.functions[id];
    if (!function.hasBody) continue;
    Place last = function.place;
    for (const ir::Statement& statement : function.statements) {
      points.push_back({id, statement.before, statement.place});
      last = std::max(last, statement.place);
    }
    points.push_back({id, ir::Function::exit, last, true});
  }
  std::stable_sort(points.begin(), points.end(), [](const auto& a, const auto& b) { return a.place < b.place; });
  return points;
}

void writeListedPoint(JsonWriter& json, const ir::Program& program, const ListedPoint& listed) {
  json.field("function", program.functions[listed.function].name).field("point", listed.point);
  writePlace(json, program.sources, listed.place);
  if (listed.isExit) json.field("exit", true);
}

const analysis::PointResult* resultAt(const analysis::Result& result, const ListedPoint& listed) {
  if (listed.function >= result.points.size() || result.points[listed.function].empty()) return nullptr;
  return &result.points[listed.function][listed.point];
}

std::string invariantText(const analysis::Result& result, const ListedPoint& listed) {
  if (const analysis::PointResult* point = resultAt(result, listed))
    return point->invariant.isReachable ? point->invariant.text : "⊥ (unreachable)";
  return result.stoppedBy ? "(not finished)" : "⊥ (never called)";
}

void writeInvariant(JsonWriter& json, const ir::Program& program, const analysis::Invariant& invariant) {
  json.object([&] {
    json.field("reachable", invariant.isReachable).field("text", invariant.text);
    writeCases(json, invariant.cases, analysis::namesOf(program));
    json.objects("values", invariant.values, [&](const analysis::VariableValue& value) {
      json.field("variable", program.variables[value.variable].name).field("text", value.text);
      if (value.range) writeRange(json, *value.range);
    });
  });
}

std::string pathText(const ir::Program& program, ir::FunctionId function, const std::vector<ir::EdgeId>& edges) {
  constexpr std::ptrdiff_t keptAtEachEnd = 5;
  std::vector<std::string> operations;
  for (const ir::EdgeId edge : edges)
    if (const ir::Operation& operation = program.functions[function].edges[edge].operation;
        !std::holds_alternative<ir::Skip>(operation))
      operations.push_back(ir::toString(program, operation));
  if (operations.size() > 2 * keptAtEachEnd + 1)
    *operations.erase(operations.begin() + keptAtEachEnd, operations.end() - keptAtEachEnd - 1) = "…";
  return operations.empty() ? "skip" : joined(operations, "; ");
}

void writePointResult(JsonWriter& json, const ir::Program& program, const analysis::Result& result,
                      const ListedPoint& listed, bool isMop) {
  const analysis::PointResult* point = resultAt(result, listed);
  // An analysis that was stopped may not claim that a point is unreachable.
  const analysis::Invariant absent = result.stoppedBy ? analysis::Invariant{true, "⊤", {{}}} : analysis::Invariant();
  writeInvariant(json.key("invariant"), program, point ? point->invariant : absent);
  if (!isMop || !point) return;
  json.field("exact", point->isExact).objects("paths", point->paths, [&](const analysis::PathInvariant& path) {
    json.field("edges", path.edges).field("text", pathText(program, listed.function, path.edges));
    writeInvariant(json.key("invariant"), program, path.invariant);
  });
}

void addSteps(Text& text, const ir::Program& program, const analysis::Result& result) {
  const bool hasCalls = std::any_of(result.trace.begin(), result.trace.end(),
                                    [&](const analysis::TraceStep& step) { return step.function != result.entry; });
  for (std::size_t next = 0; next < result.trace.size();) {
    const std::size_t first = next;
    const ir::FunctionId function = result.trace[first].function;
    std::vector<ShownStep> steps;
    while (next < result.trace.size() && result.trace[next].function == function)
      steps.push_back(shown(result.trace[next++]));
    if (hasCalls) text.line(headingOf(program, program.functions[function]), Tone::Note);
    addTrace(text, program.functions[function], steps, first + 1);
  }
  if (result.isTraceCut) text.line("The trace is full: later steps are left out.", Tone::Warning).line();
}

void writeSteps(JsonWriter& json, const ir::Program& program, const analysis::Result& result) {
  json.objects("trace", result.trace, [&](const analysis::TraceStep& step) {
    writeStep(json.field("function", program.functions[step.function].name), shown(step));
    writeInvariant(json.key("invariant"), program, step.after);
  });
  json.field("traceIsCut", result.isTraceCut);
}

std::string InvariantReport::text(bool hasColor) const {
  Text text(hasColor);
  if (showsEquations)
    for (const ir::FunctionId id : analysedFunctions(result)) {
      const ir::Function& function = program.functions[id];
      text.line(headingOf(program, function), Tone::Note);
      addEquations(text, function, ir::forwardFlow(function), notationOf(*this, id));
    }
  addSteps(text, program, result);
  const std::vector<ListedPoint> points = listedPoints(program);
  for (auto first = points.begin(); first != points.end();) {
    const auto end = std::find_if(first, points.end(),
                                  [&](const ListedPoint& other) { return other.place.file != first->place.file; });
    Listing(text, *this, {&*first, static_cast<std::size_t>(end - first)}).print();
    first = end;
  }
  text.line(options.domain + ": " + statisticsText(result.statistics), Tone::Dim);
  addSummary(text, program, result);
  return text.take();
}

std::string InvariantReport::json() const {
  const bool isMop = options.solver.kind == solver::Kind::Mop;
  return jsonDocument([&](JsonWriter& json) {
    json.field("domain", options.domain).field("entry", program.functions[result.entry].name);
    json.objects("points", listedPoints(program), [&](const ListedPoint& listed) {
      writeListedPoint(json, program, listed);
      writePointResult(json, program, result, listed, isMop);
    });
    writeChecks(json, program, result);
    writeStatistics(json, result.statistics);
    json.objects("functions", analysedFunctions(result), [&](ir::FunctionId id) {
      json.field("name", program.functions[id].name);
      if (showsEquations) writeEquations(json, ir::forwardFlow(program.functions[id]), notationOf(*this, id));
      if (!options.wantsTrace) return;
      json.key("values").array([&] {
        for (const analysis::PointResult& point : result.points[id]) writeInvariant(json, program, point.invariant);
      });
    });
    if (options.wantsTrace) writeSteps(json, program, result);
  });
}

std::string InvariantReport::dot() const {
  const std::vector<ir::FunctionId> ids = analysedFunctions(result);
  Functions functions;
  for (const ir::FunctionId id : ids) functions.push_back(&program.functions[id]);
  return cfgDot(program, functions,
                [&](std::size_t index, ir::PointId point) { return result.points[ids[index]][point].invariant.text; });
}

} // namespace kildall::report
