#pragma once

#include "kildall/domain/relational/block.hpp"

namespace kildall::domain {

/// Homogeneous coordinates over a block's variables: column 0 is the constant, and column i + 1 is variable i.
using Row = std::vector<Integer>;
using Matrix = std::vector<Row>;

Row toRow(const Linear& form, const Dims& dims);
Linear toLinear(const Row& row, const Dims& dims);
/// The row over `to` that has the entries of a row over `from`, and zeros for other variables.
Row moveColumns(const Row& row, const Dims& from, const Dims& to);

Integer dot(const Row& a, const Row& b);
bool isZero(const Row& row);
void negate(Row& row);
/// Divides the entries by their common divisor. Throws `TooLarge` if they are still too large to keep.
void normalise(Row& row);
/// Sets `a` to `a * factorA + b * factorB`, normalised.
void combineInto(Row& a, Integer factorA, const Row& b, Integer factorB);
inline Row combine(Row a, const Integer& factorA, const Row& b, const Integer& factorB) {
  combineInto(a, factorA, b, factorB);
  return a;
}

/// Rewrites constraints for a variable that has had `offset` added to it.
void translateConstraints(Matrix& rows, std::size_t column, const Integer& offset);

/// The last column that is not zero.
std::size_t pivotOf(const Row& row);
/// Gauss-Jordan elimination on last columns. It drops zero rows and leaves each pivot positive.
void toEchelonForm(Matrix& rows);
/// Clears the pivot columns of `echelon` from the rows, which are scaled by positive numbers only.
void reduceAll(Matrix& rows, const Matrix& echelon);
/// The same for one row, without normalising. Returns the number by which the row was scaled.
Integer reduceExactly(Row& row, const Matrix& echelon);
/// The equalities, given in echelon form, have no solution in the integers for a reason that one row shows.
bool hasNoIntegerSolution(const Matrix& echelon);

/// Links the variables that share a row.
void linkColumns(const Matrix& rows, Links& links);
/// The rows about the variables `part`, which share no row with any other, over those variables alone.
Matrix rowsOn(const Matrix& rows, const Dims& dims, const Dims& part);

} // namespace kildall::domain
