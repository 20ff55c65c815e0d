#pragma once

#include "kildall/analysis/analysis.hpp"
#include "kildall/report/json.hpp"
#include "kildall/report/text.hpp"

namespace kildall::report {

struct CheckCounts {
  explicit CheckCounts(const std::vector<analysis::Check>& checks);

  std::size_t of(analysis::Status status) const { return byStatus[static_cast<std::size_t>(status)]; }
  /// Those that make `check` fail.
  std::size_t openAlarms() const { return of(analysis::Status::Unknown) + of(analysis::Status::Violated) - accepted; }

  std::array<std::size_t, analysis::statusNames.size()> byStatus{};
  std::size_t accepted = 0;
  std::size_t behindFaults = 0; ///< of the unreachable ones
};

inline bool isAlarm(const analysis::Check& check) { return check.status >= analysis::Status::Unknown; }
inline std::string_view statusOf(const analysis::Check& check) {
  return analysis::statusNames[static_cast<std::size_t>(check.status)];
}
/// The values, inputs and precondition that explain an alarm, a sentence each.
std::vector<std::string> explanationOf(const analysis::Check& check);
std::string deadCodeMessage(const analysis::DeadCode& dead);
std::string blockageMessage(const analysis::Blockage& blockage);
/// Whether `check` fails: it has an alarm, or a fault that was not selected kept it from a check that was.
bool hasFailed(const analysis::Result& result);

/// The line that counts the verdicts, after one that says why the analysis stopped if it did.
void addCounts(Text& text, const analysis::Result& result);
/// The faults that end all runs, the assumptions and the notes.
void addCaveats(Text& text, const ir::Program& program, const analysis::Result& result);
/// The caveats, what was reached, and the counts.
void addSummary(Text& text, const ir::Program& program, const analysis::Result& result);
/// The members "checks", "summary", "deadCode", "notAnalysed", "assumptions", "notes" and, if they apply, "reached" and
/// "stoppedBy".
void writeChecks(JsonWriter& json, const ir::Program& program, const analysis::Result& result);

std::string checksText(const ir::Program& program, const analysis::Result& result, bool showsAll, bool hasColor);
std::string checksJson(const ir::Program& program, const analysis::Result& result);
/// SARIF 2.1.0, as GitHub code scanning takes it.
std::string checksSarif(const ir::Program& program, const analysis::Result& result, std::string_view toolVersion);

} // namespace kildall::report
