#include "kildall/domain/relational/matrix.hpp"

namespace kildall::domain {

Row toRow(const Linear& form, const Dims& dims) {
  Row row(dims.size() + 1);
  row[0] = form.constant;
  for (const auto& [dim, factor] : form.addends) row[indexOf(dims, dim) + 1] = factor;
  return row;
}

Linear toLinear(const Row& row, const Dims& dims) {
  Linear form{{}, row[0]};
  for (std::size_t i = 0; i < dims.size(); ++i)
    if (!row[i + 1].isZero()) form.addends.push_back({dims[i], row[i + 1]});
  return form;
}

Row moveColumns(const Row& row, const Dims& from, const Dims& to) {
  Row moved(to.size() + 1);
  moved[0] = row[0];
  for (std::size_t i = 0, j = 0; i < from.size(); ++i) {
    while (j < to.size() && to[j] < from[i]) ++j;
    if (j < to.size() && to[j] == from[i]) moved[j + 1] = row[i + 1];
  }
  return moved;
}

Integer dot(const Row& a, const Row& b) {
  // Nearly every sum fits in a word, where no temporary has to be made or released.
  std::int64_t word = 0;
  std::size_t i = 0;
  for (std::int64_t next = 0; i < a.size(); ++i, word = next)
    if (!a[i].isSmall() || !b[i].isSmall() || __builtin_mul_overflow(a[i].toInt64(), b[i].toInt64(), &next) ||
        __builtin_add_overflow(word, next, &next))
      break;
  Integer sum = word;
  for (; i < a.size(); ++i) sum += a[i] * b[i];
  return sum;
}

bool isZero(const Row& row) {
  return std::all_of(row.begin(), row.end(), [](const Integer& entry) { return entry.isZero(); });
}

void negate(Row& row) {
  for (Integer& entry : row) entry = -entry;
}

void normalise(Row& row) {
  Integer divisor;
  for (auto entry = row.rbegin(); entry != row.rend() && divisor != 1; ++entry)
    if (!entry->isZero()) divisor = gcd(divisor, *entry);
  const bool divides = divisor > 1;
  for (Integer& entry : row) {
    if (divides && !entry.isZero()) entry /= divisor;
    if (!entry.isSmall() && entry.bitLength() > 192) throw TooLarge();
  }
}

void combineInto(Row& a, Integer factorA, const Row& b, Integer factorB) {
  const bool scales = factorA != 1;
  for (std::size_t i = 0; i < a.size(); ++i) {
    if (scales && !a[i].isZero()) a[i] *= factorA;
    if (!b[i].isZero()) a[i] += b[i] * factorB;
  }
  normalise(a);
}

void translateConstraints(Matrix& rows, std::size_t column, const Integer& offset) {
  for (Row& row : rows)
    if (!row[column].isZero()) row[0] -= row[column] * offset;
}

std::size_t pivotOf(const Row& row) {
  std::size_t column = row.size() - 1;
  while (column > 0 && row[column].isZero()) --column;
  return column;
}

Integer reduceExactly(Row& row, const Matrix& echelon) {
  Integer scale = 1;
  for (const Row& equality : echelon) {
    const std::size_t pivot = pivotOf(equality);
    const Integer factor = row[pivot];
    if (factor.isZero() || isTooLarge(scale)) continue;
    scale *= equality[pivot];
    for (std::size_t i = 0; i < row.size(); ++i) row[i] = row[i] * equality[pivot] - equality[i] * factor;
  }
  return scale;
}

void toEchelonForm(Matrix& rows) {
  std::vector<std::size_t> pivots; // of the rows that are done, which are moved to the front
  pivots.reserve(rows.size());
  for (Row& row : rows) {
    for (std::size_t i = 0; i < pivots.size(); ++i)
      if (!row[pivots[i]].isZero()) combineInto(row, rows[i][pivots[i]], rows[i], -row[pivots[i]]);
    const std::size_t pivot = pivotOf(row);
    if (row[pivot].isZero()) continue;
    if (row[pivot].sign() < 0) negate(row);
    if (row[pivot] != 1) normalise(row);
    for (std::size_t i = 0; i < pivots.size(); ++i)
      if (!rows[i][pivot].isZero()) combineInto(rows[i], row[pivot], row, -rows[i][pivot]);
    std::swap(rows[pivots.size()], row);
    pivots.push_back(pivot);
  }
  rows.resize(pivots.size());
}

void reduceAll(Matrix& rows, const Matrix& echelon) {
  for (const Row& equality : echelon) {
    const std::size_t pivot = pivotOf(equality);
    for (Row& row : rows)
      if (!row[pivot].isZero()) combineInto(row, equality[pivot], equality, -row[pivot]);
  }
}

bool hasNoIntegerSolution(const Matrix& echelon) {
  // A normalised row whose factors have a common divisor has a constant that it does not divide.
  return std::any_of(echelon.begin(), echelon.end(), [](const Row& row) {
    Integer divisor;
    for (std::size_t i = row.size() - 1; i > 0 && divisor != 1; --i)
      if (!row[i].isZero()) divisor = gcd(divisor, row[i]);
    return divisor != 1;
  });
}

void linkColumns(const Matrix& rows, Links& links) {
  for (const Row& row : rows) {
    const std::size_t pivot = pivotOf(row);
    for (std::size_t column = 1; column < pivot; ++column)
      if (!row[column].isZero()) links.link(column - 1, pivot - 1);
  }
}

Matrix rowsOn(const Matrix& rows, const Dims& dims, const Dims& part) {
  Matrix result;
  for (const Row& row : rows)
    if (const std::size_t pivot = pivotOf(row); pivot > 0 && contains(part, dims[pivot - 1]))
      result.push_back(moveColumns(row, dims, part));
  return result;
}

} // namespace kildall::domain
