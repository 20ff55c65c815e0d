#include "kildall/api/request.hpp"
#include "kildall/report/pointers.hpp"

#include <algorithm>

namespace kildall::api {
namespace {

using pointer::Algorithm;

constexpr std::array<std::string_view, 2> switchNames = {"on", "off"};
constexpr std::array<std::string_view, 2> graphNames = {"points-to", "calls"};

std::vector<Algorithm> algorithmsOf(const Request& request) {
  const auto named = [](const Json& name) { return static_cast<Algorithm>(name.choice(pointer::algorithmNames)); };
  const Json compared = request["compare"];
  if (!compared) return {request["algorithm"] ? named(request["algorithm"]) : Algorithm::Flow};
  if (request["algorithm"]) compared.fail("this cannot go with 'algorithm'");
  std::vector<Algorithm> algorithms;
  for (const Json& name : compared.elements()) algorithms.push_back(named(name));
  if (algorithms.size() < 2) compared.fail("expected at least two algorithms");
  return algorithms;
}

Response runPointsTo(Request& request) {
  const std::vector<Algorithm> algorithms = algorithmsOf(request);
  const bool drawsCalls = request["graph"] && request["graph"].choice(graphNames) == 1;
  pointer::Options options{.separatesFields = !request["fields"] || request["fields"].choice(switchNames) == 0,
                           .solver = readSolverOptions(request.fields),
                           .inputRange = readInputRange(request.fields),
                           .wantsSets = !request["summary"].flag()};
  const ir::Program program =
      request.loadProgram(std::all_of(algorithms.begin(), algorithms.end(), [](Algorithm algorithm) {
        return algorithm == Algorithm::Andersen || algorithm == Algorithm::Steensgaard;
      }));
  options.entry = request.entry(program);

  report::PointerReport report{program, {}, algorithms.size() > 1, !options.wantsSets, request["points"].flag()};
  for (const Algorithm algorithm : algorithms) {
    options.algorithm = algorithm;
    report.results.push_back(pointer::analyse(program, options, request.budget));
  }
  if (request.format == Format::Dot) return {drawsCalls ? report.callsDot() : report.pointsToDot()};
  return {request.format == Format::Json ? report.json() : report.text(request.hasColor)};
}

} // namespace

Command pointsToCommand() {
  using Type = Option::Type;
  const Options own = {
      {"algorithm", "--algorithm", Type::Text, "NAME", "The analysis", pointer::algorithmNames},
      {"fields", "--fields", Type::Text, "SWITCH", "Whether andersen and steensgaard tell fields apart", switchNames},
      {"compare", "--compare", Type::List, "NAMES", "Several algorithms side by side"},
      {"points", "--points", Type::Flag, "", "With flow or ideal, also show the sets before each statement"},
      {"summary", "--summary", Type::Flag, "", "Only the answers to alias queries"},
      {"graph", "--graph", Type::Text, "NAME", "What the format dot draws", graphNames},
      inputRangeOption(),
  };
  return {"points-to",
          "Find what pointers point to, and which may alias",
          {"text", "json", "dot"},
          own + solverOptions() + programOptions(),
          runPointsTo};
}

} // namespace kildall::api
