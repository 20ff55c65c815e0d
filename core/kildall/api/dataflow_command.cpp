#include "kildall/api/request.hpp"
#include "kildall/report/dataflow.hpp"

namespace kildall::api {
namespace {

Response runDataflow(Request& request) {
  const auto kind = static_cast<dataflow::Kind>(request["analysis"].choice(dataflow::kindNames));
  const bool showsTable = !request["summary"].flag();
  const dataflow::Options options{readSolverOptions(request.fields), request["trace"].flag(), showsTable};
  const ir::Program program = request.loadProgram();

  report::DataflowReport report{program, kind};
  if (const Json by = request["by"])
    report.grouping = static_cast<dataflow::Grouping>(by.choice(dataflow::groupingNames));
  report.showsTable = showsTable;
  report.showsEquations = request["equations"].flag();
  report.showsTrace = options.trace;
  for (const ir::Function* function : request.functions(program))
    report.results.push_back(dataflow::analyze(kind, program, *function, options, request.budget));

  if (request.format == Format::Dot) return {report.dot()};
  return {request.format == Format::Json ? report.json(request.budget) : report.text(request.hasColor, request.budget)};
}

} // namespace

Command dataflowCommand() {
  using Type = Option::Type;
  const Options own = {
      {"analysis", "analysis", Type::Text, "NAME", "The analysis", dataflow::kindNames},
      {"by", "--by", Type::Text, "UNIT", "One row of the table for each", dataflow::groupingNames},
      {"summary", "--summary", Type::Flag, "", "Only the findings, without the table"},
      {"equations", "--equations", Type::Flag, "", "Show the system of equations"},
      {"trace", "--trace", Type::Flag, "", "Show each step of the solver"},
  };
  return {"dataflow",
          "Run a classic dataflow analysis: GEN, KILL, IN and OUT",
          {"text", "json", "dot"},
          own + solverOptions() + programOptions(),
          runDataflow};
}

} // namespace kildall::api
