#include "kildall/report/dataflow.hpp"

#include "kildall/report/flow.hpp"
#include "kildall/support/strings.hpp"

#include <algorithm>

namespace kildall::report {
namespace {

using dataflow::Facts;
using dataflow::Finding;

std::string setText(const dataflow::Result& result, const Facts& facts) {
  if (!facts) return "unreachable";
  const std::vector<std::string> names = result.describe(*facts);
  return names.empty() ? "∅" : "{" + joined(names) + "}";
}

bool isMust(const dataflow::Result& result) { return result.problem.confluence == dataflow::Confluence::Must; }
bool isGenKill(const dataflow::Result& result) { return !result.problem.effects.empty(); }
bool isInexact(const dataflow::Result& result, ir::PointId point) {
  return !result.solution.exact.empty() && !result.solution.exact[point];
}

Notation notationOf(const ir::Program& program, const dataflow::Result& result) {
  const auto initial = [&result](ir::PointId entry) {
    return setText(result, entry == result.flow.entries.front() ? result.problem.boundary : BitSet());
  };
  const auto apply = [&program, &result](ir::EdgeId edge, const std::string& unknown) {
    if (!isGenKill(result)) return applyOperation(program, result.function->edges[edge], unknown);
    const std::string gen = setText(result, result.problem.effects[edge].gen);
    const std::string kill = setText(result, result.problem.effects[edge].kill());
    if (kill == "∅") return gen == "∅" ? unknown : unknown + " ∪ " + gen;
    return gen == "∅" ? unknown + " ∖ " + kill : "(" + unknown + " ∖ " + kill + ") ∪ " + gen;
  };
  return {isMust(result) ? "∩" : "∪", "(loop head)", initial, apply};
}

std::vector<ShownStep> stepsOf(const dataflow::Result& result) {
  std::vector<ShownStep> steps;
  for (const auto& step : result.trace.steps)
    steps.push_back(
        {step.point, step.action, setText(result, step.before), setText(result, step.after), step.worklist});
  return steps;
}

/// Refuses a table that nobody could read, before it fills the memory.
template <typename Visit>
void forEachAffordableRow(const DataflowReport& report, const dataflow::Result& result, Budget& budget, Visit visit) {
  constexpr std::size_t maxFacts = 20'000'000;
  std::size_t facts = 0;
  dataflow::forEachRow(result, report.kind, report.grouping, [&](const dataflow::Row& row) {
    budget.spend();
    facts += row.gen.size() + row.kill.size() + (row.in ? row.in->size() : 0) + (row.out ? row.out->size() : 0);
    if (facts > maxFacts)
      report.program.sources.fail(result.function->place,
                                  "the table of '" + result.function->name + "' would list more than " +
                                      std::to_string(maxFacts) + " facts; --summary leaves it out",
                                  ErrorKind::Limit);
    visit(row);
  });
}

/// The source from the row's start up to the next statement or a comment. `starts` is sorted.
std::string statementText(const Sources& sources, const dataflow::Row& row, const std::vector<Place>& starts) {
  constexpr std::uint32_t maxWidth = 40;
  const auto next = std::upper_bound(starts.begin(), starts.end(), row.place);
  const std::uint32_t end = next != starts.end() && next->line == row.place.line ? next->column : UINT32_MAX;
  std::string text;
  std::uint32_t column = 0;
  for (const char byte : sources.line(row.place.file, row.place.line)) {
    const bool startsCharacter = (byte & 0xC0) != 0x80;
    if (startsCharacter && ++column == end) break;
    if (column == row.place.column + maxWidth) return withoutTabs(text) + "…";
    if (column >= row.place.column) text += byte;
  }
  text = withoutTabs(text.substr(0, text.find("//")));
  text.erase(text.find_last_not_of(" ,;{") + 1);
  return row.lastLine > row.place.line ? text + " …" : text;
}

void addTable(Text& text, const DataflowReport& report, const dataflow::Result& result, Budget& budget) {
  std::vector<Place> starts;
  for (const ir::Statement& statement : result.function->statements) starts.push_back(statement.place);
  std::sort(starts.begin(), starts.end());
  std::vector<std::vector<std::string>> rows;
  const auto addRow = [&](std::vector<std::string> cells) {
    if (!isGenKill(result)) cells.erase(cells.begin() + 2, cells.begin() + 4);
    rows.push_back(std::move(cells));
  };
  addRow({"line", "statement", "GEN", "KILL", "IN", "OUT"});
  forEachAffordableRow(report, result, budget, [&](const dataflow::Row& row) {
    addRow({std::to_string(row.place.line) + (row.lastLine > row.place.line ? "-" + std::to_string(row.lastLine) : ""),
            statementText(report.program.sources, row, starts), setText(result, row.gen), setText(result, row.kill),
            setText(result, row.in), setText(result, row.out),
            isInexact(result, row.before) ? "(fixpoint, not MOP)" : ""});
  });
  text.table(rows).line();
}

void addChains(Text& text, const dataflow::Result& result) {
  std::vector<std::vector<std::string>> rows{{"definition", "used at lines"}};
  for (const dataflow::Chain& chain : result.chains) {
    std::vector<std::string> lines;
    for (const Place use : chain.uses)
      if (lines.empty() || lines.back() != std::to_string(use.line)) lines.push_back(std::to_string(use.line));
    rows.push_back(
        {chain.variable + "@" + std::to_string(chain.definition.line), lines.empty() ? "none" : joined(lines)});
  }
  text.table(rows).line();
}

std::string_view nameOf(Finding::Kind kind) { return Finding::kindNames[static_cast<std::size_t>(kind)]; }

void writeRow(JsonWriter& json, const Sources& sources, const dataflow::Result& result, const dataflow::Row& row) {
  json.field("function", result.function->name);
  writePlace(json, sources, row.place);
  json.field("lastLine", row.lastLine).field("point", row.before);
  json.field("in", result.describe(row.in.value_or(BitSet())))
      .field("out", result.describe(row.out.value_or(BitSet())));
  if (isGenKill(result)) json.field("gen", result.describe(row.gen)).field("kill", result.describe(row.kill));
  if (!row.in) json.field("unreachable", true);
  if (!result.solution.exact.empty()) json.field("exact", !isInexact(result, row.before));
}

void writeFunction(JsonWriter& json, const DataflowReport& report, const dataflow::Result& result) {
  const Sources& sources = report.program.sources;
  json.field("name", result.function->name);
  writeStatistics(json, result.solution.statistics);
  json.objects("chains", result.chains, [&](const dataflow::Chain& chain) {
    json.field("variable", chain.variable);
    writePlace(json, sources, chain.definition);
    json.objects("uses", chain.uses, [&](Place use) { writePlace(json, sources, use); });
  });
  if (report.showsEquations) writeEquations(json, result.flow, notationOf(report.program, result));
  if (!report.showsTrace) return;
  json.objects("trace", stepsOf(result), [&](const ShownStep& step) { writeStep(json, step); });
  json.field("omittedSteps", result.trace.omitted).key("values").array([&] {
    for (const Facts& facts : result.solution.values) json.value(setText(result, facts));
  });
}

} // namespace

std::string DataflowReport::text(bool hasColor, Budget& budget) const {
  Text text(hasColor);
  std::size_t findings = 0;
  solver::Statistics total;
  for (const dataflow::Result& result : results) {
    if (showsTable && results.size() > 1) text.line(headingOf(program, *result.function), Tone::Note);
    if (showsEquations) addEquations(text, *result.function, result.flow, notationOf(program, result));
    if (showsTrace) addTrace(text, *result.function, stepsOf(result));
    addOmittedSteps(text, result.trace.omitted);
    if (showsTable) addTable(text, *this, result, budget);
    if (!result.chains.empty()) addChains(text, result);
    for (const Finding& finding : result.findings)
      text.diagnostic(program.sources.describe(finding.place), nameOf(finding.kind), Tone::Note, finding.message);
    if (!result.findings.empty()) text.line();
    findings += result.findings.size();
    total.steps += result.solution.statistics.steps;
  }
  return text.line(counted(findings, "finding") + ", " + statisticsText(total), Tone::Bold).take();
}

std::string DataflowReport::json(Budget& budget) const {
  return jsonDocument([&](JsonWriter& json) {
    json.field("analysis", dataflow::kindNames[static_cast<std::size_t>(kind)]);
    json.field("direction", isBackward(kind) ? "backward" : "forward");
    json.key("points").array([&] {
      for (const dataflow::Result& result : results)
        if (showsTable)
          forEachAffordableRow(*this, result, budget, [&](const dataflow::Row& row) {
            json.object([&] { writeRow(json, program.sources, result, row); });
          });
    });
    json.key("findings").array([&] {
      for (const dataflow::Result& result : results)
        for (const Finding& finding : result.findings)
          json.object([&] {
            json.field("kind", nameOf(finding.kind)).field("function", result.function->name);
            writePlace(json, program.sources, finding.place);
            json.field("edge", finding.edge).field("subject", finding.subject).field("message", finding.message);
          });
    });
    json.objects("functions", results, [&](const dataflow::Result& result) { writeFunction(json, *this, result); });
  });
}

std::string DataflowReport::dot() const {
  Functions functions;
  for (const dataflow::Result& result : results) functions.push_back(result.function);
  return cfgDot(program, functions, [&](std::size_t index, ir::PointId point) {
    return setText(results[index], results[index].solution.values[point]);
  });
}

} // namespace kildall::report
