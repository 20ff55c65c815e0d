#pragma once

#include "kildall/domain/relational/block.hpp"
#include "kildall/domain/relational/row.hpp"

namespace kildall::domain {

/// Rows in homogeneous coordinates over a block's variables: column 0 is the constant, and column i + 1 is variable i.
using Matrix = std::vector<Row>;

inline std::size_t columnOf(const Dims& dims, Dim dim) { return indexOf(dims, dim) + 1; }
Row toRow(const Linear& form, const Dims& dims);
Linear toLinear(const Row& row, const Dims& dims);

/// Restates rows over one list of variables as rows over another. Entries for variables that it lacks are left out.
class ColumnMap {
public:
  ColumnMap(const Dims& from, const Dims& to);

  Row operator()(const Row& row) const { return row.moved(places_, size_); }
  /// Those of the rows that are about the new variables, which share no row with any other.
  Matrix select(const Matrix& rows) const;

private:
  std::vector<std::uint32_t> places_;
  std::size_t size_;
};

inline Row combine(Row a, const Integer& factorA, const Row& b, const Integer& factorB) {
  a.combine(factorA, b, factorB);
  return a;
}

/// Rewrites constraints for a variable that has had `offset` added to it.
void translateConstraints(Matrix& rows, std::size_t column, const Integer& offset);
/// The same for any assignment that can be undone, given as the new value less the old.
void substituteInverse(Matrix& rows, std::size_t column, const Row& change);

/// Clears a column from the rows with a multiple of `equality`. They are scaled by positive numbers only.
void eliminate(std::span<Row> rows, const Row& equality, std::size_t column);
/// Removes the first equality that names a column, clears the column from the others with it, and returns it.
std::optional<Row> takeOut(Matrix& equalities, std::size_t column);
/// Gauss-Jordan elimination on last columns. It drops zero rows and leaves each pivot positive.
void toEchelonForm(Matrix& rows);
/// The same for one more row. Returns what became of it, or null if the others imply it.
const Row* addToEchelonForm(Matrix& echelon, Row row);
/// Clears the pivot columns of `echelon` from the rows.
void reduceAll(std::span<Row> rows, const Matrix& echelon);
/// The same for one row, without normalising. Returns the number by which the row was scaled.
Integer reduceExactly(Row& row, const Matrix& echelon);
/// The equalities, given in echelon form, have no solution in the integers for a reason that one row shows.
bool hasNoIntegerSolution(const Matrix& echelon);

/// Links the variables that share a row.
void linkColumns(const Matrix& rows, Links& links);

} // namespace kildall::domain
