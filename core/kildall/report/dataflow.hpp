#pragma once

#include "kildall/dataflow/rows.hpp"

namespace kildall::report {

struct DataflowReport {
  const ir::Program& program;
  dataflow::Kind kind;
  std::vector<dataflow::Result> results; ///< one for each function
  dataflow::Grouping grouping = dataflow::Grouping::Statement;
  bool showsTable = true;
  bool showsEquations = false;
  bool showsTrace = false;

  /// The table can be far larger than the solution, so writing it spends from the budget too.
  std::string text(bool hasColor, Budget& budget) const;
  std::string json(Budget& budget) const;
  std::string dot() const;
};

} // namespace kildall::report
