// The commands that run abstract interpretation: check and analyze.
#include "kildall/api/request.hpp"
#include "kildall/report/checks.hpp"
#include "kildall/report/invariants.hpp"

#include <algorithm>

namespace kildall::api {
namespace {

using Type = Option::Type;

Options analysisOptions() {
  const Options what = {
      {"domain", "--domain", Type::Text, "EXPR",
       "auto (the default), or as in reduced(octagon,parity); see 'kildall domains'"},
      {"checks", "--checks", Type::List, "LIST", "The checks to report (default: all)", ir::checkKindNames},
      {"effort", "--effort", Type::Text, "LEVEL", "How far auto goes", analysis::effortNames},
      {"without", "--without", Type::List, "LIST", "Techniques that auto may not use", analysis::techniqueNames},
      {"trace", "--trace", Type::Flag, "", "Show each step of the solver"},
      {"preconditions", "--preconditions", Type::Flag, "", "Say which inputs can fail each open check"},
  };
  const Options widening = {
      {"widening", "--widening", Type::Text, "NAME", "At loop heads", wideningNames},
      {"delay", "--delay", Type::Number, "N", "Joins at a loop head before widening starts"},
      {"thresholds", "--thresholds", Type::List, "LIST", "Where widening stops: auto, none, or numbers"},
      {"narrowing", "--narrowing", Type::Number, "N", "Descending passes after widening"},
  };
  return what + solverOptions() + widening + programOptions();
}

std::optional<domain::Thresholds> readThresholds(const Json& field) {
  if (!field) return std::nullopt;
  const std::vector<Json> items = field.isArray() ? field.elements() : std::vector<Json>{field};
  if (items.size() == 1 && items[0].isString()) {
    if (items[0].string() == "auto") return std::nullopt;
    if (items[0].string() == "none") return domain::Thresholds();
  }
  domain::Thresholds thresholds;
  for (const Json& item : items) {
    if (item.isString() && !Integer::parse(item.string()))
      field.fail("expected auto, none, or whole numbers, not '" + item.string() + "'");
    thresholds.push_back(item.integer());
  }
  std::sort(thresholds.begin(), thresholds.end());
  return thresholds;
}

template <std::size_t Size>
std::bitset<Size> readSet(const Json& field, const std::array<std::string_view, Size>& names) {
  std::bitset<Size> set;
  for (const Json& item : field.elements()) set.set(item.choice(names));
  return set;
}

analysis::Options readAnalysisOptions(const Request& request) {
  analysis::Options options;
  options.registry = request.host.registry;
  options.solver = readSolverOptions(request.fields);
  options.thresholds = readThresholds(request["thresholds"]);
  options.wantsTrace = request["trace"].flag();
  options.wantsPreconditions = request["preconditions"].flag();
  if (const Json field = request["domain"]) options.domain = field.string();
  if (const Json field = request["entry"]) options.entry = field.string();
  if (const Json field = request["checks"]) options.checks = readSet(field, ir::checkKindNames);
  if (const Json field = request["without"]) options.disabled = readSet(field, analysis::techniqueNames);
  if (const Json field = request["effort"])
    options.effort = static_cast<analysis::Effort>(field.choice(analysis::effortNames));
  return options;
}

analysis::Result analyseWithinBudget(Request& request, const ir::Program& program, const analysis::Options& options) {
  if (options.solver.widening || request["steps"]) return analysis::analyse(program, options, request.budget);
  constexpr std::uint64_t stepsWithoutWidening = 5'000'000;
  Budget bounded(request.budget, stepsWithoutWidening);
  analysis::Result result = analysis::analyse(program, options, bounded);
  if (result.stoppedBy && bounded.remaining() == 0)
    *result.stoppedBy += ": without widening, an endless ascending chain never stabilises (--steps raises the budget)";
  return result;
}

/// `auto` has no one trace, so it shows that of plain intervals. Asking for it must not weaken the verdicts.
analysis::Result analyse(Request& request, const ir::Program& program, analysis::Options options) {
  analysis::Result traced = analyseWithinBudget(request, program, options);
  if (options.domain != "auto" || !options.wantsTrace || traced.stoppedBy) return traced;
  options.wantsTrace = false;
  analysis::Result result = analyseWithinBudget(request, program, options);
  result.trace = std::move(traced.trace);
  result.isTraceCut = traced.isTraceCut;
  return result;
}

Response runCheck(Request& request) {
  analysis::Options options = readAnalysisOptions(request);
  options.wantsCertificate = request.format == Format::Smt2;
  options.describesPassedChecks = request.format != Format::Text || request["all"].flag();
  const ir::Program program = request.loadProgram();
  const analysis::Result result = analyse(request, program, options);
  const Status status = result.stoppedBy ? LimitReached : report::hasFailed(result) ? Alarms : Done;
  switch (request.format) {
  case Format::Json: return {report::checksJson(program, result), status};
  case Format::Sarif: return {report::checksSarif(program, result, version()), status};
  case Format::Smt2: return {result.certificate, status};
  default: return {report::checksText(program, result, request["all"].flag(), request.hasColor), status};
  }
}

/// Splits at the commas outside parentheses.
std::vector<std::string> readSides(const Json& field) {
  std::vector<std::string> sides;
  for (const std::string& list : field.strings()) {
    sides.emplace_back();
    int depth = 0;
    for (const char c : list) {
      depth += (c == '(' ? 1 : 0) - (c == ')' ? 1 : 0);
      if (c == ',' && depth == 0)
        sides.emplace_back();
      else if (c != ' ' || depth > 0)
        sides.back() += c;
    }
  }
  if (sides.size() < 2) field.fail("expected two or more domains or solvers, as in interval,octagon or mfp,mop");
  return sides;
}

/// A side of a comparison is a solver's name, "mfp", or else a domain.
analysis::Options optionsForSide(analysis::Options options, const std::string& side) {
  const auto* named = std::find(solver::kindNames.begin(), solver::kindNames.end(), side);
  if (named == solver::kindNames.end() && side != "mfp") {
    options.domain = side;
    return options;
  }
  if (options.domain == "auto") options.domain = "interval"; // so that the sides differ in the solver alone
  if (side != "mfp")
    options.solver.kind = static_cast<solver::Kind>(named - solver::kindNames.begin());
  else if (options.solver.kind == solver::Kind::Mop)
    options.solver.kind = solver::Kind::Wto;
  return options;
}

Response runComparison(Request& request, const ir::Program& program, const analysis::Options& shared) {
  if (request.format == Format::Dot || shared.wantsTrace || request["equations"].flag())
    request["compare"].fail("a comparison is text or JSON, without a trace or equations");
  report::Comparison comparison{program};
  Status status = Done;
  for (const std::string& side : readSides(request["compare"])) {
    const analysis::Options options = optionsForSide(shared, side);
    comparison.sides.push_back({side, analyse(request, program, options), options.solver.kind == solver::Kind::Mop});
    if (comparison.sides.back().result.stoppedBy) status = LimitReached;
  }
  return {request.format == Format::Json ? comparison.json() : comparison.text(request.hasColor), status};
}

Response runAnalyze(Request& request) {
  analysis::Options options = readAnalysisOptions(request);
  options.wantsInvariants = true;
  const ir::Program program = request.loadProgram();
  if (request["compare"]) return runComparison(request, program, options);
  const analysis::Result result = analyse(request, program, options);
  const report::InvariantReport report{program, options, result, request["equations"].flag()};
  const Status status = result.stoppedBy ? LimitReached : Done;
  if (request.format == Format::Dot) return {report.dot(), status};
  return {request.format == Format::Json ? report.json() : report.text(request.hasColor), status};
}

} // namespace

Command checkCommand() {
  const Options own = {{"all", "--all", Type::Flag, "", "In text, list the proved and accepted checks too"}};
  return {"check",
          "Prove assertions and the absence of run-time errors",
          {"text", "json", "sarif", "smt2"},
          own + analysisOptions(),
          runCheck};
}

Command analyzeCommand() {
  const Options own = {
      {"compare", "--compare", Type::Repeated, "LIST", "Domains or solvers side by side: interval,octagon or mfp,mop"},
      {"equations", "--equations", Type::Flag, "", "Show the system of equations"},
  };
  return {"analyze", "Show the invariant at each point", {"text", "json", "dot"}, own + analysisOptions(), runAnalyze};
}

} // namespace kildall::api
