#include "kildall/report/pointers.hpp"

#include "kildall/ir/printer.hpp"
#include "kildall/pointer/names.hpp"
#include "kildall/report/flow.hpp"
#include "kildall/support/dot.hpp"
#include "kildall/support/strings.hpp"

#include <algorithm>
#include <map>
#include <set>

namespace kildall::report {
namespace {

using pointer::LocationNames;
using pointer::PointsTo;
using pointer::Result;
using Row = std::vector<std::string>;

constexpr std::size_t namesShown = 12;

std::string nameOf(const Result& result) {
  return std::string(pointer::algorithmNames[static_cast<std::size_t>(result.algorithm)]);
}
std::string answerOf(const pointer::Query& query) {
  return std::string(pointer::answerNames[static_cast<std::size_t>(query.answer)]);
}
bool isIndirect(const pointer::CallEdge& call) {
  return std::get<ir::Call>(call.edge->operation).callee->op != ir::Op::Function;
}

Row targetsOf(const Result& result, const PointsTo& set, const LocationNames& names, std::size_t most = SIZE_MAX) {
  const pointer::Locations& targets = result.targetSets[set.targets];
  Row row;
  for (std::size_t i = 0; i < std::min(targets.size(), most); ++i) row.push_back(names.target(targets[i]));
  if (targets.size() > most) row.push_back("and " + std::to_string(targets.size() - most) + " more");
  return row;
}

std::string setText(const Result& result, const PointsTo& set, const LocationNames& names) {
  const std::string targets = joined(targetsOf(result, set, names, namesShown));
  return set.isMust ? targets : "{" + targets + "}";
}

/// Visits the facts before each statement, and at the end of each function with no statement.
template <typename Visit>
void forEachStatement(const ir::Program& program, const Result& result, Visit visit) {
  std::map<std::uint64_t, const pointer::PointFacts*> byPoint;
  for (const pointer::PointFacts& facts : result.points)
    byPoint[std::uint64_t{facts.function} << 32U | facts.point] = &facts;
  for (ir::FunctionId id = 0; id < program.functions.size(); ++id) {
    const auto visitPoint = [&](ir::PointId point, const ir::Statement* statement) {
      if (const auto found = byPoint.find(std::uint64_t{id} << 32U | point); found != byPoint.end())
        visit(*found->second, statement);
    };
    for (const ir::Statement& statement : program.functions[id].statements) visitPoint(statement.before, &statement);
    visitPoint(ir::Function::exit, nullptr);
  }
}

/// One row for each key, in the order in which they come, and one column for each result.
class Table {
public:
  Table(const std::string& heading, const std::vector<Result>& results) : rows_{{heading}} {
    for (const Result& result : results) rows_[0].push_back(nameOf(result));
  }

  std::string& cell(const std::string& key, std::size_t column) {
    const auto [entry, isNew] = numbers_.try_emplace(key, rows_.size());
    if (isNew) rows_.emplace_back(rows_[0].size())[0] = key;
    return rows_[entry->second][column + 1];
  }

  /// Rows in which the results differ are marked.
  void addTo(Text& text) {
    if (rows_.size() == 1) return;
    std::vector<Tone> tones;
    for (Row& row : rows_) {
      std::replace(row.begin(), row.end(), std::string(), std::string("-"));
      const bool differs = !tones.empty() &&
                           std::count(row.begin() + 1, row.end(), row[1]) + 1 < static_cast<std::ptrdiff_t>(row.size());
      tones.push_back(differs ? Tone::Warning : Tone::Plain);
      if (row.size() > 2) row[0].insert(0, differs ? "≠ " : "  ");
    }
    text.table(rows_, tones).line();
  }

private:
  std::vector<Row> rows_;
  std::map<std::string, std::size_t> numbers_;
};

void addPoints(Text& text, const ir::Program& program, const Result& result, const LocationNames& names) {
  std::vector<Row> rows = {{"before", nameOf(result) + " (a target without braces is certain)"}};
  forEachStatement(program, result, [&](const pointer::PointFacts& facts, const ir::Statement* statement) {
    Row sets;
    for (const PointsTo& set : facts.sets)
      sets.push_back(names.holder(set.pointer) + " → " + setText(result, set, names));
    rows.push_back({statement ? placeText(program.sources.describe(statement->place))
                              : "the end of " + program.functions[facts.function].name,
                    joined(sets, "  ")});
  });
  if (rows.size() > 1) text.table(rows).line();
}

void writeResult(JsonWriter& json, const PointerReport& report, const Result& result, const LocationNames& names) {
  const ir::Program& program = report.program;
  json.field("algorithm", nameOf(result));
  json.objects("queries", result.queries, [&](const pointer::Query& query) {
    writePlace(json, program.sources, query.edge->place);
    json.field("text", ir::toString(program, query.edge->operation)).field("answer", answerOf(query));
  });
  json.field("notes", result.notes);
  if (report.isSummary) return;
  json.objects("sets", result.sets, [&](const PointsTo& set) {
    json.field("pointer", names.holder(set.pointer)).field("targets", targetsOf(result, set, names));
  });
  json.objects("calls", result.calls, [&](const pointer::CallEdge& call) {
    json.field("caller", program.functions[call.caller].name).field("callee", program.functions[call.callee].name);
    writePlace(json, program.sources, call.edge->place);
    json.field("indirect", isIndirect(call));
  });
  json.key("points").array([&] {
    forEachStatement(program, result, [&](const pointer::PointFacts& facts, const ir::Statement* statement) {
      json.object([&] {
        json.field("function", program.functions[facts.function].name).field("point", facts.point);
        if (statement) writePlace(json, program.sources, statement->place);
        json.objects("sets", facts.sets, [&](const PointsTo& set) {
          json.field("pointer", names.holder(set.pointer))
              .field("targets", targetsOf(result, set, names))
              .field("must", set.isMust);
        });
      });
    });
  });
}

struct DotEdge {
  std::string from;
  std::string to;
  std::string attributes;
};

/// One cluster for each result.
std::string dotOf(const std::vector<Result>& results,
                  const std::function<std::vector<DotEdge>(const Result&)>& edgesOf) {
  std::string dot = "digraph {\n  rankdir=LR;\n  node [shape=box, fontname=monospace];\n";
  for (std::size_t i = 0; i < results.size(); ++i) {
    dot += "  subgraph cluster" + std::to_string(i) + " {\n    label=" + dotString(nameOf(results[i])) + ";\n";
    std::map<std::string, std::size_t> numbers;
    const auto node = [&](const std::string& name) {
      const auto [entry, isNew] = numbers.try_emplace(name, numbers.size());
      std::string id = "n" + std::to_string(i) + "_" + std::to_string(entry->second);
      if (isNew) dot += "    " + id + " [label=" + dotString(name) + "];\n";
      return id;
    };
    std::set<std::string> written;
    for (const DotEdge& edge : edgesOf(results[i])) {
      std::string line = "    " + node(edge.from);
      line += " -> " + node(edge.to) + (edge.attributes.empty() ? "" : " [" + edge.attributes + "]") + ";\n";
      if (written.insert(line).second) dot += line;
    }
    dot += "  }\n";
  }
  return dot + "}\n";
}

} // namespace

std::string PointerReport::text(bool hasColor) const {
  const LocationNames names(program);
  Text text(hasColor);
  Table sets("pointer", results);
  Table calls("function, and what it calls", results);
  Table queries("query", results);
  for (std::size_t column = 0; column < results.size(); ++column) {
    const Result& result = results[column];
    if (showsPoints) addPoints(text, program, result, names);
    for (const PointsTo& set : result.sets) sets.cell(names.holder(set.pointer), column) = setText(result, set, names);
    std::set<std::uint64_t> listed;
    std::vector<std::size_t> counts(program.functions.size());
    for (const pointer::CallEdge& call : result.calls) {
      if (isSummary || !listed.insert(std::uint64_t{call.caller} << 32U | call.callee).second ||
          ++counts[call.caller] > namesShown + 1)
        continue;
      std::string& cell = calls.cell(program.functions[call.caller].name, column);
      cell +=
          (cell.empty() ? "" : ", ") + (counts[call.caller] > namesShown ? "..." : program.functions[call.callee].name);
    }
    for (const pointer::Query& query : result.queries)
      queries.cell(placeText(program.sources.describe(query.edge->place)) + "  " +
                       ir::toString(program, query.edge->operation),
                   column) = answerOf(query);
  }
  for (Table* table : {&sets, &calls, &queries}) table->addTo(text);
  for (const Result& result : results) {
    for (const std::string& note : result.notes) text.add("note: ", Tone::Note).line(nameOf(result) + ": " + note);
    const auto apart = std::count_if(result.queries.begin(), result.queries.end(),
                                     [](const pointer::Query& query) { return query.answer == pointer::Answer::No; });
    text.add(nameOf(result) + ": ", Tone::Bold).add(isSummary ? "" : counted(result.sets.size(), "pointer") + ", ");
    text.line(counted(result.calls.size(), "call edge") +
              (result.queries.empty()
                   ? ""
                   : ", " + std::to_string(apart) + " of " + counted(result.queries.size(), "pair") + " told apart"));
  }
  return text.take();
}

std::string PointerReport::json() const {
  const LocationNames names(program);
  return jsonDocument([&](JsonWriter& json) {
    if (isComparison)
      json.objects("results", results, [&](const Result& result) { writeResult(json, *this, result, names); });
    else
      writeResult(json, *this, results[0], names);
  });
}

std::string PointerReport::pointsToDot() const {
  const LocationNames names(program);
  return dotOf(results, [&](const Result& result) {
    std::vector<DotEdge> edges;
    for (const PointsTo& set : result.sets) {
      const std::string from = names.object(set.pointer);
      const std::string part = names.holder(set.pointer).substr(from.size());
      for (const pointer::Location& target : result.targetSets[set.targets]) {
        const std::string to = names.object(target);
        const std::string inside = names.target(target).substr(to.size());
        const std::string label = inside.empty() ? part : part + " → " + inside;
        edges.push_back({from, to, label.empty() ? "" : "label=" + dotString(label)});
      }
    }
    return edges;
  });
}

std::string PointerReport::callsDot() const {
  return dotOf(results, [&](const Result& result) {
    std::vector<DotEdge> edges;
    edges.reserve(result.calls.size());
    for (const pointer::CallEdge& call : result.calls)
      edges.push_back({program.functions[call.caller].name, program.functions[call.callee].name,
                       isIndirect(call) ? "style=dashed" : ""});
    return edges;
  });
}

} // namespace kildall::report
