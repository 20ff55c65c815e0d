#include "kildall/api/request.hpp"
#include "kildall/report/json.hpp"
#include "kildall/report/runs.hpp"

namespace kildall::api {
namespace {

using interpreter::Outcome;

constexpr std::size_t maxKeptOutput = std::size_t{16} << 20U;
constexpr std::size_t maxSampleRuns = 1000;
constexpr std::uint64_t stepsPerSample = 5000;
constexpr std::size_t samplesPerPoint = 300;
constexpr std::size_t collectedPerPoint = 10000;

/// The program's two streams. Standard output goes to the host line by line, if it is to go there.
class Streams {
public:
  explicit Streams(std::function<void(std::string_view)> forward) : forward_(std::move(forward)) {}

  void write(std::string_view text, bool isErrorStream) {
    constexpr std::size_t longestLine = 4096;
    (isErrorStream ? errors : output) += text;
    if (forward_ && !isErrorStream && (text.ends_with('\n') || output.size() > longestLine))
      forward_(std::exchange(output, {}));
    if (output.size() + errors.size() > maxKeptOutput)
      throw Error(ErrorKind::Limit, "the program printed more than 16 MiB");
  }

  std::string output;
  std::string errors;

private:
  std::function<void(std::string_view)> forward_;
};

int statusOf(const Outcome& outcome) {
  switch (outcome.kind) {
  case Outcome::Kind::Exited: return outcome.status & 0xFF;
  case Outcome::Kind::Blocked: return Done;
  case Outcome::Kind::Failed: return Alarms;
  case Outcome::Kind::Limit: return LimitReached;
  default: return BadInput;
  }
}

interpreter::InputSource inputsOf(const Request& request) {
  std::vector<Integer> given;
  if (const Json list = request["input"])
    for (const Json& value : list.elements()) given.push_back(value.integer());
  if (!request["seed"]) return interpreter::replay(std::move(given));
  return [first = interpreter::replay(std::move(given)),
          rest = interpreter::seededInputs(request["seed"].natural())](const interpreter::InputRequest& wanted) {
    const std::optional<Integer> value = first(wanted);
    return value ? value : rest(wanted);
  };
}

interpreter::StateTable sampleStates(Request& request, const ir::Program& program, interpreter::Interpreter& machine) {
  interpreter::StateTable table(program, samplesPerPoint);
  interpreter::Options options{.entry = request.entry(program),
                               .observer = [&](interpreter::View& view) { table.record(view); }};
  for (std::uint64_t seed = request["states"].natural(maxSampleRuns); seed > 0; --seed) {
    options.input = interpreter::seededInputs(seed);
    Budget share(request.budget, stepsPerSample);
    machine.run(options, share);
  }
  return table;
}

Response exploreAll(Request& request, const ir::Program& program) {
  interpreter::StateTable table(program, collectedPerPoint);
  const interpreter::Exploration exploration{
      {.entry = request.entry(program), .observer = [&](interpreter::View& view) { table.record(view); }},
      readInputRange(request.fields)};
  const interpreter::Collected collected = interpreter::collect(program, exploration, request.budget);
  return {request.format == Format::Json ? report::collectedJson(program, collected, table)
                                         : report::collectedText(program, collected, table, request.hasColor),
          collected.failures.empty() ? Done : Alarms};
}

Response runProgram(Request& request) {
  const ir::Program program = request.loadProgram();
  if (request["all"].flag()) return exploreAll(request, program);
  if (request["range"]) request["range"].fail("this needs 'all'");
  if (request["states"] && request.format != Format::Json) request["states"].fail("this needs the format 'json'");
  Streams streams(request.format == Format::Text ? request.host.write : nullptr);
  const interpreter::Options options{
      .entry = request.entry(program),
      .input = inputsOf(request),
      .write = [&](std::string_view text, bool isErrorStream) { streams.write(text, isErrorStream); }};
  interpreter::Interpreter machine(program);
  // With samples wanted, an endless program must not keep them from being drawn.
  Budget share(request.budget, stepsPerSample);
  const Outcome outcome = machine.run(options, request["states"] ? share : request.budget);
  const int status = statusOf(outcome);
  if (request.format == Format::Text)
    return {streams.output, status, streams.errors + report::runDiagnostics(program, outcome, request.hasColor)};
  return {report::jsonDocument([&](JsonWriter& json) {
            json.field("status", status).field("output", streams.output).field("errorOutput", streams.errors);
            report::writeOutcome(json, program, outcome);
            if (request["states"]) report::writeStates(json, program, sampleStates(request, program, machine));
          }),
          status};
}

} // namespace

Option inputRangeOption() {
  return {"range", "--range", Option::Type::List, "LOW,HIGH",
          "When exploring all runs, the values to try for each input"};
}

std::optional<std::pair<Integer, Integer>> readInputRange(const Json& fields) {
  const Json range = fields["range"];
  if (!range) return std::nullopt;
  const std::vector<Json> ends = range.elements();
  if (ends.size() != 2 || ends[0].integer() > ends[1].integer()) range.fail("expected two integers, the smaller first");
  return std::pair(ends[0].integer(), ends[1].integer());
}

Command runCommand() {
  using Type = Option::Type;
  const Options own = {
      {"input", "--input", Type::List, "1,2,3",
       "The values of inputs, free choices and uninitialised variables, in order"},
      {"seed", "--seed", Type::Number, "N", "Draw further inputs at random"},
      {"all", "--all", Type::Flag, "", "Explore every run of a finite-state program: the collecting semantics"},
      inputRangeOption(),
      {"states", "--states", Type::Number, "N", "In JSON, add the states that N short random runs reach"},
  };
  return {
      "run", "Run the program, and stop at undefined behaviour", {"text", "json"}, own + programOptions(), runProgram};
}

} // namespace kildall::api
