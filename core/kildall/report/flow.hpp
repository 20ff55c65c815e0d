#pragma once

#include "kildall/graph/weak_order.hpp"
#include "kildall/ir/program.hpp"
#include "kildall/report/json.hpp"
#include "kildall/report/text.hpp"

// What all analyses share: their functions' graphs, equation systems and traces.
namespace kildall::report {

using Functions = std::vector<const ir::Function*>;

/// "X3": the unknown of a point, and its name in all text.
std::string unknownOf(ir::PointId point);
/// By point: the place of what runs next, or else of what ran last.
std::vector<Place> pointPlaces(const ir::Function& function);
/// "function main (a.c:3)"
std::string headingOf(const ir::Program& program, const ir::Function& function);

std::string cfgText(const ir::Program& program, const Functions& functions, bool hasColor);
std::string cfgJson(const ir::Program& program, const Functions& functions);
/// The note for a point of the function with that index.
using PointNote = std::function<std::string(std::size_t function, ir::PointId)>;
std::string cfgDot(const ir::Program& program, const Functions& functions, const PointNote& note = {});

/// How to write a system of equations.
struct Notation {
  std::string join;
  std::string loopMark; ///< after the equation of a loop's head
  std::function<std::string(ir::PointId)> initial;
  /// An edge's function applied to an unknown.
  std::function<std::string(ir::EdgeId, const std::string& unknown)> apply;
};
/// "⟦x := x + 1⟧(X2)"
std::string applyOperation(const ir::Program& program, const ir::Edge& edge, const std::string& unknown);

struct Equation {
  ir::PointId point;
  std::string text;
  bool isLoopHead;
};
/// In weak topological order.
std::vector<Equation> equationsOf(const graph::FlowGraph& flow, const Notation& notation);
void addEquations(Text& text, const ir::Function& function, const graph::FlowGraph& flow, const Notation& notation);
/// The member "equations".
void writeEquations(JsonWriter& json, const graph::FlowGraph& flow, const Notation& notation);

/// A solver's step with its values as text.
struct ShownStep {
  ir::PointId point;
  solver::Action action;
  std::string before;
  std::string after;
  std::vector<ir::PointId> worklist;
};
void addTrace(Text& text, const ir::Function& function, const std::vector<ShownStep>& steps,
              std::size_t firstNumber = 1);
void addOmittedSteps(Text& text, std::uint64_t count);
/// The members of one step's object.
void writeStep(JsonWriter& json, const ShownStep& step);
/// "14 steps, 1 widening"
std::string statisticsText(const solver::Statistics& statistics);

} // namespace kildall::report
