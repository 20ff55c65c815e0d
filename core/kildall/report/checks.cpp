#include "kildall/report/checks.hpp"

#include "kildall/report/invariants.hpp"
#include "kildall/support/strings.hpp"

#include <algorithm>

namespace kildall::report {
namespace {

using analysis::Check;
using analysis::Status;

void addCheck(Text& text, const Sources& sources, const Check& check) {
  const Tone tone = check.isAccepted                                         ? Tone::Note
                    : check.status == Status::Violated                       ? Tone::Bad
                    : check.status == Status::Unknown || check.isBehindFault ? Tone::Warning
                                                                             : Tone::Good;
  const std::string_view label = check.isAccepted                   ? "accepted"
                                 : check.status == Status::Violated ? "error"
                                 : check.status == Status::Unknown  ? "warning"
                                 : check.isBehindFault              ? "not analysed"
                                                                    : statusOf(check);
  text.diagnostic(sources.describe(check.place), label, tone,
                  check.message + " [" + std::string(ir::nameOf(check.kind)) + "]");
  for (const std::string& sentence : explanationOf(check)) text.note(sentence);
  for (auto call = check.callChain.rbegin(); call != check.callChain.rend(); ++call)
    text.note("in '" + call->callee + "', called at " + placeText(sources.describe(call->place)));
  if (!check.provedBy.empty()) text.note("by " + check.provedBy);
  text.line();
}

void writeCheck(JsonWriter& json, const Sources& sources, const Check& check) {
  json.field("kind", ir::nameOf(check.kind)).field("status", statusOf(check));
  writePlace(json, sources, check.place);
  json.field("message", check.message);
  if (!check.provedBy.empty()) json.field("provedBy", check.provedBy);
  if (!check.details.empty()) json.field("details", check.details);
  if (check.status == Status::Violated) json.field("inputs", check.inputs);
  if (!check.precondition.empty()) json.field("precondition", check.precondition);
  if (check.isAccepted) json.field("accepted", true);
  if (check.isBehindFault) json.field("notAnalysed", true);
  if (check.callChain.empty()) return;
  json.objects("callChain", check.callChain, [&](const analysis::CallSite& call) {
    json.field("callee", call.callee);
    writePlace(json, sources, call.place);
  });
}

void addCoverage(Text& text, const ir::Program& program, const analysis::Coverage& coverage) {
  constexpr std::size_t maxNames = 12;
  std::vector<std::string> names;
  for (const ir::FunctionId function : coverage.uncalled)
    if (names.size() < maxNames) names.push_back(program.functions[function].name);
  const std::size_t more = coverage.uncalled.size() - names.size();
  if (!names.empty())
    text.add("never called: ", Tone::Note)
        .line(joined(names) + (more > 0 ? " and " + std::to_string(more) + " more" : ""));
  const auto share = [](std::size_t part, std::size_t whole, std::string_view noun) {
    return std::to_string(part) + " of " + counted(whole, noun);
  };
  text.add("reached: ", Tone::Note).add(share(coverage.statementsReached, coverage.statements, "statement"));
  text.line(coverage.functions > 1 ? ", in " + share(coverage.functionsReached, coverage.functions, "function") : "");
}

void writeCoverage(JsonWriter& json, const ir::Program& program, const analysis::Coverage& coverage) {
  json.field("statements", coverage.statementsReached).field("ofStatements", coverage.statements);
  json.field("functions", coverage.functionsReached).field("ofFunctions", coverage.functions);
  json.objects("neverCalled", coverage.uncalled, [&](ir::FunctionId function) {
    json.field("name", program.functions[function].name);
    writePlace(json, program.sources, program.functions[function].place);
  });
}

} // namespace

CheckCounts::CheckCounts(const std::vector<Check>& checks) {
  for (const Check& check : checks) {
    ++byStatus[static_cast<std::size_t>(check.status)];
    if (check.isAccepted && isAlarm(check)) ++accepted;
    if (check.isBehindFault) ++behindFaults;
  }
}

std::vector<std::string> explanationOf(const Check& check) {
  std::vector<std::string> sentences = check.details;
  if (!check.precondition.empty()) sentences.push_back("it can fail only if " + check.precondition);
  if (check.status != Status::Violated) return sentences;
  std::vector<std::string> inputs;
  for (const Integer& input : check.inputs) inputs.push_back(input.toString());
  sentences.push_back(inputs.empty() ? "to see it fail: kildall run"
                                     : "to see it fail: kildall run --input=" + joined(inputs, ","));
  return sentences;
}

std::string deadCodeMessage(const analysis::DeadCode& dead) {
  if (dead.lastLine <= dead.place.line) return "no run reaches this statement";
  return "no run reaches lines " + std::to_string(dead.place.line) + " to " + std::to_string(dead.lastLine);
}

std::string blockageMessage(const analysis::Blockage& blockage) {
  return "what follows was not analysed" +
         (blockage.checksBehind > 0 ? " (" + counted(blockage.checksBehind, "check") + ")" : "") +
         ", since every run to it ends here: " + blockage.message +
         (blockage.isSelected ? "" : " [" + std::string(ir::nameOf(blockage.kind)) + ", which was not selected]");
}

bool hasFailed(const analysis::Result& result) {
  const auto hidesChecks = [](const analysis::Blockage& each) {
    return !each.isSelected && !each.isAccepted && each.checksBehind > 0;
  };
  return CheckCounts(result.checks).openAlarms() > 0 ||
         std::any_of(result.blockages.begin(), result.blockages.end(), hidesChecks);
}

void addCaveats(Text& text, const ir::Program& program, const analysis::Result& result) {
  for (const analysis::Blockage& blockage : result.blockages)
    text.diagnostic(program.sources.describe(blockage.place), blockage.isSelected ? "note" : "warning",
                    blockage.isSelected ? Tone::Note : Tone::Warning, blockageMessage(blockage))
        .line();
  for (const std::string& assumption : result.assumptions) text.add("assumed: ", Tone::Note).line(assumption);
  for (const std::string& note : result.notes) text.add("note: ", Tone::Note).line(note);
}

void addSummary(Text& text, const ir::Program& program, const analysis::Result& result) {
  addCaveats(text, program, result);
  if (result.coverage) addCoverage(text, program, *result.coverage);
  addCounts(text, result);
}

void addCounts(Text& text, const analysis::Result& result) {
  if (result.stoppedBy) text.add("incomplete: ", Tone::Bad).line(*result.stoppedBy);
  CheckCounts counts(result.checks);
  counts.byStatus[static_cast<std::size_t>(Status::Unreachable)] -= counts.behindFaults;
  text.add(counted(result.checks.size(), "check"), Tone::Bold);
  constexpr std::array<Tone, 4> tones = {Tone::Good, Tone::Good, Tone::Warning, Tone::Bad};
  std::string_view separator = ": ";
  for (std::size_t status = 0; status < tones.size(); ++status)
    if (const std::size_t count = counts.byStatus[status]; count > 0)
      text.add(std::exchange(separator, ", "))
          .add(std::to_string(count) + " " + std::string(analysis::statusNames[status]), tones[status]);
  if (counts.behindFaults > 0)
    text.add(separator).add(std::to_string(counts.behindFaults) + " not analysed", Tone::Warning);
  if (counts.accepted > 0) text.add(" (" + counted(counts.accepted, "alarm") + " accepted)");
  text.line();
}

void writeChecks(JsonWriter& json, const ir::Program& program, const analysis::Result& result) {
  json.objects("checks", result.checks, [&](const Check& check) { writeCheck(json, program.sources, check); });
  json.key("summary").object([&] {
    const CheckCounts counts(result.checks);
    for (std::size_t status = 0; status < counts.byStatus.size(); ++status)
      json.field(analysis::statusNames[status], counts.byStatus[status]);
    json.field("accepted", counts.accepted).field("notAnalysed", counts.behindFaults);
  });
  json.objects("deadCode", result.deadCode, [&](const analysis::DeadCode& dead) {
    writePlace(json, program.sources, dead.place);
    json.field("lastLine", dead.lastLine);
  });
  json.objects("notAnalysed", result.blockages, [&](const analysis::Blockage& blockage) {
    json.field("kind", ir::nameOf(blockage.kind));
    writePlace(json, program.sources, blockage.place);
    json.field("message", blockageMessage(blockage)).field("checks", blockage.checksBehind);
  });
  if (result.coverage) json.key("reached").object([&] { writeCoverage(json, program, *result.coverage); });
  json.field("assumptions", result.assumptions).field("notes", result.notes);
  if (result.stoppedBy) json.field("stoppedBy", *result.stoppedBy);
}

std::string checksText(const ir::Program& program, const analysis::Result& result, bool showsAll, bool hasColor) {
  Text text(hasColor);
  addSteps(text, program, result);
  for (const Check& check : result.checks)
    if (showsAll || (isAlarm(check) && !check.isAccepted)) addCheck(text, program.sources, check);
  for (const analysis::DeadCode& dead : result.deadCode)
    text.diagnostic(program.sources.describe(dead.place), "note", Tone::Note, deadCodeMessage(dead)).line();
  addSummary(text, program, result);
  return text.take();
}

std::string checksJson(const ir::Program& program, const analysis::Result& result) {
  return jsonDocument([&](JsonWriter& json) {
    writeChecks(json, program, result);
    if (!result.trace.empty()) writeSteps(json, program, result);
  });
}

} // namespace kildall::report
