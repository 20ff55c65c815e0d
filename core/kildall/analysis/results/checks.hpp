#pragma once

#include "kildall/analysis/analysis.hpp"

namespace kildall::analysis {

/// One way in which one operation of the IR can go wrong.
struct CheckSite {
  ir::CheckKind kind;
  ir::FunctionId function;
  const ir::Edge* edge;
  const ir::Expression* expression; ///< null if the check is the edge's own
  /// It cannot fail in an ordinary program, as reading `s.f` cannot be null. It is listed only if it has an alarm.
  bool isTrivial = false;

  ir::SiteId site() const { return expression ? expression->site : edge->site; }
  Place place() const { return expression && expression->place.line != 0 ? expression->place : edge->place; }
};

/// Calls `visit` on the checks of the selected kinds in an edge.
void forEachCheck(const ir::Program& program, ir::FunctionId function, const ir::Edge& edge, CheckSet kinds,
                  const std::function<void(const CheckSite&)>& visit);

/// What the check says, as a sentence about the source.
std::string messageOf(const ir::Program& program, const CheckSite& check, Status status);

} // namespace kildall::analysis
