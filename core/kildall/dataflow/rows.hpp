#pragma once

#include "kildall/dataflow/dataflow.hpp"

namespace kildall::dataflow {

enum class Grouping : std::uint8_t { Statement, Block };
inline constexpr std::array<std::string_view, 2> groupingNames = {"statement", "block"};

/// A line of the textbook's table. IN is before it and OUT after it in the order of execution, whichever way the
/// analysis goes.
struct Row {
  Place place;
  std::uint32_t lastLine;
  PointId before;
  PointId after;
  BitSet gen;
  BitSet kill;
  Facts in;
  Facts out;
};

/// Gathers the IR's edges into source statements or basic blocks. It hands over one row at a time, since the whole
/// table can be quadratic in the size of the function.
void forEachRow(const Result& result, Kind kind, Grouping grouping, const std::function<void(const Row&)>& visit);

} // namespace kildall::dataflow
