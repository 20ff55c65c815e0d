#include "kildall/domain/relational/matrix.hpp"

namespace kildall::domain {

namespace {

void makePivotPositive(Row& row) {
  const std::size_t pivot = row.pivot();
  if (row.sign(pivot) < 0) row.negate();
  if (!row.isUnit(pivot)) row.normalise();
}

} // namespace

Row toRow(const Linear& form, const Dims& dims) {
  Row row(dims.size() + 1);
  row.set(0, form.constant);
  for (const auto& [dim, factor] : form.addends) row.set(columnOf(dims, dim), factor);
  return row;
}

Linear toLinear(const Row& row, const Dims& dims) {
  Linear form{{}, row[0]};
  row.forEachColumn([&](std::size_t column) {
    if (column > 0) form.addends.push_back({dims[column - 1], row[column]});
  });
  return form;
}

ColumnMap::ColumnMap(const Dims& from, const Dims& to) : places_(from.size() + 1), size_(to.size() + 1) {
  std::uint32_t j = 0;
  for (std::size_t i = 0; i < from.size(); ++i) {
    while (j < to.size() && to[j] < from[i]) ++j;
    places_[i + 1] = j < to.size() && to[j] == from[i] ? j + 1 : Row::nowhere;
  }
}

Matrix ColumnMap::select(const Matrix& rows) const {
  Matrix result;
  for (const Row& row : rows)
    if (const std::size_t pivot = row.pivot(); pivot > 0 && places_[pivot] != Row::nowhere)
      result.push_back((*this)(row));
  return result;
}

void translateConstraints(Matrix& rows, std::size_t column, const Integer& offset) {
  for (Row& row : rows)
    if (row.has(column)) row.set(0, row[0] - row[column] * offset);
}

void substituteInverse(Matrix& rows, std::size_t column, const Row& change) {
  const Integer own = change[column] + 1;
  for (Row& row : rows)
    if (row.has(column)) row.combine(own.abs(), change, -row[column] * own.sign());
}

void eliminate(std::span<Row> rows, const Row& equality, std::size_t column) {
  for (Row& row : rows)
    if (row.has(column)) row.combine(equality[column].abs(), equality, row[column] * -equality.sign(column));
}

std::optional<Row> takeOut(Matrix& equalities, std::size_t column) {
  const auto found =
      std::find_if(equalities.begin(), equalities.end(), [&](const Row& row) { return row.has(column); });
  if (found == equalities.end()) return std::nullopt;
  Row equality = std::move(*found);
  equalities.erase(found);
  eliminate(equalities, equality, column);
  return equality;
}

void toEchelonForm(Matrix& rows) {
  if (rows.empty()) return;
  std::size_t done = 0; // those rows are moved to the front
  // Most rows are in form already, and these tell so without a look at the others.
  struct Column {
    const Row* pivotRow = nullptr;
    bool isUsed = false; ///< by a row that is done
  };
  std::vector<Column> columns(rows.front().size());
  std::vector<std::size_t> met;
  for (Row& row : rows) {
    met.clear();
    row.forEachColumn([&](std::size_t column) {
      if (columns[column].pivotRow) met.push_back(column);
    });
    for (const std::size_t column : met) eliminate({&row, 1}, *columns[column].pivotRow, column);
    if (row.isZero()) continue;
    const std::size_t pivot = row.pivot();
    makePivotPositive(row);
    if (columns[pivot].isUsed) eliminate({rows.data(), done}, row, pivot);
    row.forEachColumn([&](std::size_t column) { columns[column].isUsed = true; });
    if (&row != &rows[done]) std::swap(rows[done], row);
    columns[pivot].pivotRow = &rows[done++];
  }
  rows.erase(rows.begin() + static_cast<std::ptrdiff_t>(done), rows.end());
}

const Row* addToEchelonForm(Matrix& echelon, Row row) {
  reduceAll({&row, 1}, echelon);
  if (row.isZero()) return nullptr;
  makePivotPositive(row);
  eliminate(echelon, row, row.pivot());
  return &echelon.emplace_back(std::move(row));
}

void reduceAll(std::span<Row> rows, const Matrix& echelon) {
  for (const Row& equality : echelon) eliminate(rows, equality, equality.pivot());
}

Integer reduceExactly(Row& row, const Matrix& echelon) {
  Integer scale = 1;
  for (const Row& equality : echelon) {
    const std::size_t pivot = equality.pivot();
    if (!row.has(pivot) || isTooLarge(scale)) continue;
    scale *= equality[pivot];
    row.scaleAndAdd(equality[pivot], equality, -row[pivot]);
  }
  return scale;
}

bool hasNoIntegerSolution(const Matrix& echelon) {
  // A normalised row whose factors have a common divisor has a constant that it does not divide.
  return std::any_of(echelon.begin(), echelon.end(), [](const Row& row) {
    const std::size_t pivot = row.pivot();
    return pivot == 0 || (!row.isUnit(pivot) && row.content(1) != 1);
  });
}

void linkColumns(const Matrix& rows, Links& links) {
  for (const Row& row : rows) {
    const std::size_t pivot = row.pivot();
    row.forEachColumn([&](std::size_t column) {
      if (column > 0 && column < pivot) links.link(column - 1, pivot - 1);
    });
  }
}

} // namespace kildall::domain
