#include "kildall/report/checks.hpp"

#include "kildall/report/invariants.hpp"
#include "kildall/support/strings.hpp"

namespace kildall::report {
namespace {

using analysis::Check;
using analysis::Status;

void addCheck(Text& text, const Sources& sources, const Check& check) {
  const Tone tone = check.isAccepted                   ? Tone::Note
                    : check.status == Status::Violated ? Tone::Bad
                    : check.status == Status::Unknown  ? Tone::Warning
                                                       : Tone::Good;
  const std::string_view label = check.isAccepted                   ? "accepted"
                                 : check.status == Status::Violated ? "error"
                                 : check.status == Status::Unknown  ? "warning"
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
  if (check.callChain.empty()) return;
  json.objects("callChain", check.callChain, [&](const analysis::CallSite& call) {
    json.field("callee", call.callee);
    writePlace(json, sources, call.place);
  });
}

} // namespace

CheckCounts::CheckCounts(const std::vector<Check>& checks) {
  for (const Check& check : checks) {
    ++byStatus[static_cast<std::size_t>(check.status)];
    if (check.isAccepted && isAlarm(check)) ++accepted;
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

void addSummary(Text& text, const analysis::Result& result) {
  for (const std::string& assumption : result.assumptions) text.add("assumed: ", Tone::Note).line(assumption);
  for (const std::string& note : result.notes) text.add("note: ", Tone::Note).line(note);
  if (result.stoppedBy) text.add("incomplete: ", Tone::Bad).line(*result.stoppedBy);
  const CheckCounts counts(result.checks);
  text.add(counted(result.checks.size(), "check"), Tone::Bold);
  constexpr std::array<Tone, 4> tones = {Tone::Good, Tone::Good, Tone::Warning, Tone::Bad};
  std::string_view separator = ": ";
  for (std::size_t status = 0; status < tones.size(); ++status)
    if (const std::size_t count = counts.byStatus[status]; count > 0)
      text.add(std::exchange(separator, ", "))
          .add(std::to_string(count) + " " + std::string(analysis::statusNames[status]), tones[status]);
  if (counts.accepted > 0) text.add(" (" + counted(counts.accepted, "alarm") + " accepted)");
  text.line();
}

void writeChecks(JsonWriter& json, const ir::Program& program, const analysis::Result& result) {
  json.objects("checks", result.checks, [&](const Check& check) { writeCheck(json, program.sources, check); });
  json.key("summary").object([&] {
    const CheckCounts counts(result.checks);
    for (std::size_t status = 0; status < counts.byStatus.size(); ++status)
      json.field(analysis::statusNames[status], counts.byStatus[status]);
    json.field("accepted", counts.accepted);
  });
  json.objects("deadCode", result.deadCode, [&](const analysis::DeadCode& dead) {
    writePlace(json, program.sources, dead.place);
    json.field("lastLine", dead.lastLine);
  });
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
  addSummary(text, result);
  return text.take();
}

std::string checksJson(const ir::Program& program, const analysis::Result& result) {
  return jsonDocument([&](JsonWriter& json) {
    writeChecks(json, program, result);
    if (!result.trace.empty()) writeSteps(json, program, result);
  });
}

} // namespace kildall::report
