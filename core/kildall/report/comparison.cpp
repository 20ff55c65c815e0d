#include "kildall/report/checks.hpp"
#include "kildall/report/invariants.hpp"
#include "kildall/support/strings.hpp"

#include <algorithm>

namespace kildall::report {
namespace {

bool differsAt(const Comparison& comparison, const ListedPoint& listed) {
  const std::string first = invariantText(comparison.sides.front().result, listed);
  return std::any_of(comparison.sides.begin(), comparison.sides.end(),
                     [&](const Comparison::Side& side) { return invariantText(side.result, listed) != first; });
}

std::string labelOf(const ir::Program& program, const ListedPoint& listed) {
  if (listed.isExit) return "(end of " + program.functions[listed.function].name + ")";
  const std::string line = withoutTabs(program.sources.line(listed.place.file, listed.place.line));
  return line.substr(std::min(line.find_first_not_of(' '), line.size()));
}

void addPaths(Text& text, const Comparison& comparison, const Comparison::Side& mop, const ListedPoint& listed) {
  const analysis::PointResult* point = resultAt(mop.result, listed);
  if (!point || !point->isExact) return;
  const ir::Program& program = comparison.program;
  const std::string where = listed.isExit ? "at the end of " + program.functions[listed.function].name : "before this";
  ErrorPlace place = program.sources.describe(listed.place);
  if (listed.isExit) place.sourceLine.clear();
  text.diagnostic(place, "MFP loses", Tone::Note, where + ", every path gives " + point->invariant.text);
  for (const analysis::PathInvariant& path : point->paths)
    text.note(path.invariant.text + "  after  " + pathText(program, listed.function, path.edges));
  text.line();
}

} // namespace

std::string Comparison::text(bool hasColor) const {
  Text text(hasColor);
  std::vector<std::vector<std::string>> rows{{"", "line", "before"}};
  std::vector<Tone> tones{Tone::Bold};
  for (const Side& side : sides) rows[0].push_back(side.name);
  std::vector<ListedPoint> differing;
  for (const ListedPoint& listed : listedPoints(program)) {
    const bool differs = differsAt(*this, listed);
    if (differs) differing.push_back(listed);
    tones.push_back(differs ? Tone::Note : Tone::Plain);
    rows.push_back(
        {differs ? "≠" : "", listed.isExit ? "" : std::to_string(listed.place.line), labelOf(program, listed)});
    for (const Side& side : sides) {
      const analysis::PointResult* point = resultAt(side.result, listed);
      const bool fellBack = side.isMop && point && !point->isExact;
      rows.back().push_back(invariantText(side.result, listed) + (fellBack ? " (fixpoint, not MOP)" : ""));
    }
  }
  text.table(rows, tones).line();
  if (sides.size() == 2 && sides[0].isMop != sides[1].isMop)
    for (const ListedPoint& listed : differing) addPaths(text, *this, sides[sides[0].isMop ? 0 : 1], listed);
  text.line("The results differ at " + counted(differing.size(), "point") + ".");
  for (const Side& side : sides) {
    addCaveats(text, program, side.result);
    addCounts(text.add(side.name + ": ", Tone::Bold), side.result);
  }
  return text.take();
}

std::string Comparison::json() const {
  return jsonDocument([&](JsonWriter& json) {
    json.objects("points", listedPoints(program), [&](const ListedPoint& listed) {
      writeListedPoint(json, program, listed);
      json.field("differs", differsAt(*this, listed));
      json.objects("sides", sides,
                   [&](const Side& side) { writePointResult(json, program, side.result, listed, side.isMop); });
    });
    json.objects("sides", sides, [&](const Side& side) {
      writeChecks(json.field("name", side.name), program, side.result);
      writeStatistics(json, side.result.statistics);
    });
  });
}

} // namespace kildall::report
