#pragma once

#include "kildall/analysis/analysis.hpp"
#include "kildall/report/json.hpp"
#include "kildall/report/text.hpp"

namespace kildall::report {

/// A point that listings show: the one before a statement, or a function's exit.
struct ListedPoint {
  ir::FunctionId function;
  ir::PointId point;
  Place place; ///< an exit has that of its function's last statement
  bool isExit = false;
};
/// In source order.
std::vector<ListedPoint> listedPoints(const ir::Program& program);
/// The members "function", "point", "file", "line", "column" and, for an exit, "exit".
void writeListedPoint(JsonWriter& json, const ir::Program& program, const ListedPoint& listed);

/// Null in a function that is never called.
const analysis::PointResult* resultAt(const analysis::Result& result, const ListedPoint& listed);
std::string invariantText(const analysis::Result& result, const ListedPoint& listed);
void writeInvariant(JsonWriter& json, const ir::Program& program, const analysis::Invariant& invariant);
/// The operations along a path, with the middle of a long one left out.
std::string pathText(const ir::Program& program, ir::FunctionId function, const std::vector<ir::EdgeId>& edges);
/// The members "invariant" and, under Mop, "exact" and "paths".
void writePointResult(JsonWriter& json, const ir::Program& program, const analysis::Result& result,
                      const ListedPoint& listed, bool isMop);

/// The trace: a table for each stretch of steps within one function.
void addSteps(Text& text, const ir::Program& program, const analysis::Result& result);
/// The members "trace" and "traceIsCut".
void writeSteps(JsonWriter& json, const ir::Program& program, const analysis::Result& result);

struct InvariantReport {
  const ir::Program& program;
  const analysis::Options& options;
  const analysis::Result& result;
  bool showsEquations = false;

  /// The source, with the invariant before each line beside it.
  std::string text(bool hasColor) const;
  std::string json() const;
  std::string dot() const;
};

/// Several analyses of one program, side by side.
struct Comparison {
  struct Side {
    std::string name;
    analysis::Result result;
    bool isMop;
  };
  const ir::Program& program;
  std::vector<Side> sides;

  std::string text(bool hasColor) const;
  std::string json() const;
};

} // namespace kildall::report
