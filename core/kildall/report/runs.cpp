#include "kildall/report/runs.hpp"

#include "kildall/report/flow.hpp"
#include "kildall/support/strings.hpp"

namespace kildall::report {
namespace {

using interpreter::Failure;
using interpreter::Outcome;
using interpreter::StateTable;

constexpr std::array<std::string_view, 6> endingNames = {"exited", "failed",      "blocked",
                                                         "input",  "unsupported", "limit"};
constexpr std::size_t statesShown = 8;

void addFailure(Text& text, const ir::Program& program, const Failure& failure) {
  const bool endsRun = failure.kind != ir::CheckKind::Uninit && failure.kind != ir::CheckKind::Shift;
  text.diagnostic(program.sources.describe(failure.place), endsRun ? "error" : "warning",
                  endsRun ? Tone::Bad : Tone::Warning,
                  failure.message + " [" + std::string(ir::nameOf(failure.kind)) + "]");
}

void writeFailure(JsonWriter& json, const ir::Program& program, const Failure& failure, bool isCheck = true) {
  if (isCheck) json.field("kind", ir::nameOf(failure.kind));
  writePlace(json, program.sources, failure.place);
  json.field("message", failure.message);
}

std::string valueText(const ir::Program& program, const StateTable::Binding& binding) {
  return interpreter::toString(program, binding.value, program.variables[binding.variable].type.value_or(ir::Type{}));
}

void addStates(Text& text, const ir::Program& program, const std::string& heading, const StateTable::Point& point) {
  text.add("  " + heading + ": ", Tone::Bold)
      .line(point.count == 0 ? "unreachable" : counted(point.count, "state"), Tone::Dim);
  for (std::size_t i = 0; i < std::min(point.rows.size(), statesShown); ++i) {
    std::vector<std::string> bindings;
    for (const StateTable::Binding& binding : point.rows[i])
      bindings.push_back(program.variables[binding.variable].name + " = " + valueText(program, binding));
    if (!bindings.empty()) text.line("    " + joined(bindings));
  }
  if (point.count > statesShown) text.line("    and " + std::to_string(point.count - statesShown) + " more", Tone::Dim);
}

} // namespace

std::string runDiagnostics(const ir::Program& program, const Outcome& outcome, bool hasColor) {
  Text text(hasColor);
  for (const Failure& warning : outcome.warnings) addFailure(text, program, warning);
  if (outcome.kind == Outcome::Kind::Exited) return text.take();
  const ErrorPlace place = program.sources.describe(outcome.failure.place);
  if (outcome.kind == Outcome::Kind::Failed)
    addFailure(text, program, outcome.failure);
  else if (outcome.kind == Outcome::Kind::Blocked)
    text.diagnostic(place, "note", Tone::Note, outcome.failure.message + ", so the run ends");
  else
    text.diagnostic(place, "error", Tone::Bad, outcome.failure.message);
  if (outcome.kind == Outcome::Kind::NeedsInput)
    text.note("give values with --input 1,2,3, or have them drawn with --seed 1");
  for (auto call = outcome.callChain.rbegin(); call != outcome.callChain.rend(); ++call)
    text.note("called at " + placeText(program.sources.describe(*call)));
  return text.take();
}

void writeOutcome(JsonWriter& json, const ir::Program& program, const Outcome& outcome) {
  json.field("ending", endingNames[static_cast<std::size_t>(outcome.kind)]);
  if (outcome.kind != Outcome::Kind::Exited)
    json.key("failure").object([&] {
      writeFailure(json, program, outcome.failure, outcome.kind == Outcome::Kind::Failed);
      json.objects("callChain", outcome.callChain, [&](Place call) { writePlace(json, program.sources, call); });
    });
  json.objects("warnings", outcome.warnings, [&](const Failure& warning) { writeFailure(json, program, warning); });
  json.field("inputs", outcome.inputs);
}

void writeStates(JsonWriter& json, const ir::Program& program, const StateTable& table) {
  const auto writeValues = [&](const StateTable::Row& row) {
    for (const StateTable::Binding& binding : row) {
      const ir::Variable& variable = program.variables[binding.variable];
      if (binding.value.target || variable.type.value_or(ir::Type{}).isFloat())
        json.field(variable.name, valueText(program, binding));
      else
        json.field(variable.name, binding.value.integer);
    }
  };
  json.key("states").array([&] {
    for (ir::FunctionId id = 0; id < program.functions.size(); ++id) {
      const std::vector<StateTable::Point>& points = table.pointsOf(id);
      const std::vector<Place> places = points.empty() ? std::vector<Place>() : pointPlaces(program.functions[id]);
      for (ir::PointId point = 0; point < points.size(); ++point)
        for (const StateTable::Row& row : points[point].rows)
          json.object([&] {
            json.field("function", program.functions[id].name).field("point", point).field("line", places[point].line);
            json.key("values").object([&] { writeValues(row); });
          });
    }
  });
}

std::string collectedText(const ir::Program& program, const interpreter::Collected& collected, const StateTable& table,
                          bool hasColor) {
  Text text(hasColor);
  for (ir::FunctionId id = 0; id < program.functions.size(); ++id) {
    const std::vector<StateTable::Point>& points = table.pointsOf(id);
    if (points.empty()) continue;
    const ir::Function& function = program.functions[id];
    text.line(headingOf(program, function), Tone::Bold);
    for (const ir::Statement& statement : function.statements)
      addStates(text, program,
                "before " + std::to_string(statement.place.line) + ":" + std::to_string(statement.place.column),
                points[statement.before]);
    addStates(text, program, "at the end", points[ir::Function::exit]);
    text.line();
  }
  for (const Failure& failure : collected.failures) addFailure(text, program, failure);
  if (!collected.isExact)
    text.add("note: ", Tone::Note)
        .line(
            "a test of an unbounded input was followed both ways, so some states may be impossible; --range is exact");
  text.line(counted(collected.states, "state") + " in all, " + counted(collected.failures.size(), "failing check"),
            Tone::Bold);
  return text.take();
}

std::string collectedJson(const ir::Program& program, const interpreter::Collected& collected,
                          const StateTable& table) {
  return jsonDocument([&](JsonWriter& json) {
    json.field("stateCount", collected.states).field("exact", collected.isExact);
    json.objects("failures", collected.failures, [&](const Failure& failure) { writeFailure(json, program, failure); });
    writeStates(json, program, table);
  });
}

} // namespace kildall::report
