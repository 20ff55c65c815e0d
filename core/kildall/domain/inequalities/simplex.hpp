#pragma once

#include "kildall/domain/inequalities/form.hpp"

namespace kildall::domain {

/// A small linear program, solved in integers by the dual simplex method for bounded variables (Lemke, 1954).
///
/// Each row is an identity between quantities that have known spans, and a pivot only rewrites identities. So the
/// objective's row gives a true bound at every step, and the method may stop wherever it likes.
class Simplex {
public:
  static constexpr unsigned maxRows = 20;
  static constexpr unsigned maxColumns = 24;

  unsigned rowCount() const { return rowCount_; }
  unsigned columnCount() const { return columnCount_; }
  Dim dimAt(unsigned column) const { return dims_[column]; }
  /// The column of a variable, or `columnCount()` if it has none.
  unsigned columnOf(Dim dim) const {
    return static_cast<unsigned>(std::find(dims_.begin(), dims_.begin() + columnCount_, dim) - dims_.begin());
  }
  bool isFixed(unsigned column) const { return columns_[column].low == columns_[column].high; }

  void addColumn(Dim dim, const Span& span);
  /// Its variables must have columns. The first row is the objective.
  void addRow(const Form& form, const Span& span);

  /// An upper bound of the objective, which is not improved once it is at most `goal`. It is `-Span::infinity` if the
  /// rows have no solution. Adds the steps that it takes to `work`.
  Wide maximise(Wide goal, std::uint64_t& work);

private:
  static constexpr Wide unbounded = Wide{1} << 126; // above every sum

  // Neither is initialised before it is added: most programs use a corner of the table.
  struct Column {
    Wide low, high;
    Wide value; // at an end, unless the objective does not depend on it
  };
  /// `scale` times a quantity between `low` and `high` is the sum of the columns times `factors`.
  struct Row {
    Wide low, high;
    std::int64_t scale;
    std::array<std::int32_t, maxColumns> factors;
  };

  Wide extremeOf(const Row& row, int direction) const;
  int repairOf(const Row& row) const;
  std::optional<unsigned> entering(const Row& row, int direction) const;
  void pivot(Row& row, unsigned column, int direction);
  void substitute(Row& row, unsigned column, const Row& definition) const;

  std::array<Dim, maxColumns> dims_;
  std::array<Column, maxColumns> columns_;
  std::array<Row, maxRows> rows_;
  unsigned columnCount_ = 0;
  unsigned rowCount_ = 0;
};

} // namespace kildall::domain
