#include "kildall/domain/inequalities/simplex.hpp"

#include <cstdlib>
#include <numeric>

// Factors have at most 31 bits and values 89, so no product of two factors leaves a word, nor a row's sum two.
namespace kildall::domain {

void Simplex::addColumn(Dim dim, const Span& span) {
  dims_[columnCount_] = dim;
  columns_[columnCount_++] = {span.low, span.high, std::max(span.low, std::min<Wide>(0, span.high))};
}

void Simplex::addRow(const Form& form, const Span& span) {
  Row& row = rows_[rowCount_++] = {span.low, span.high, 1, {}};
  for (const auto& [dim, factor] : form) row.factors[columnOf(dim)] = factor;
}

Wide Simplex::maximise(Wide goal, std::uint64_t& work) {
  const Row& objective = rows_[0];
  for (unsigned j = 0; j < columnCount_; ++j)
    if (objective.factors[j] != 0) columns_[j].value = objective.factors[j] > 0 ? columns_[j].high : columns_[j].low;
  Wide best = Span::infinity;
  for (unsigned pivots = 0; objective.scale != 0; ++pivots) {
    if (const Wide sum = extremeOf(objective, 1); sum != unbounded)
      best = std::min(best, Span::atMost(Span::roundedDown(sum, objective.scale)).high);
    if (best <= goal || pivots > 2 * rowCount_) break;
    work += 1 + rowCount_ / 8;
    int direction = 0;
    unsigned i = 1;
    while (i < rowCount_ && (direction = repairOf(rows_[i])) == 0) ++i;
    if (direction == 0) break;
    Row& row = rows_[i];
    const auto column = entering(row, direction);
    if (!column)
      return extremeOf(row, direction) < (direction > 0 ? row.low : -row.high) * row.scale ? -Span::infinity : best;
    pivot(row, *column, direction);
  }
  return best;
}

/// The most that the row's sum times `direction` can be.
Wide Simplex::extremeOf(const Row& row, int direction) const {
  Wide sum = 0;
  for (unsigned j = 0; j < columnCount_; ++j) {
    const std::int32_t factor = row.factors[j] * direction;
    if (factor == 0) continue;
    const Wide end = factor > 0 ? columns_[j].high : -columns_[j].low;
    if (end == Span::infinity) return unbounded;
    sum += end * std::abs(factor);
  }
  return sum;
}

/// The direction in which the row's quantity has to move to reach its span, or 0 if it is there.
int Simplex::repairOf(const Row& row) const {
  Wide sum = 0;
  for (unsigned j = 0; j < columnCount_; ++j)
    if (row.factors[j] != 0) sum += columns_[j].value * row.factors[j];
  if (row.high != Span::infinity && sum > row.high * row.scale) return -1;
  return row.low != -Span::infinity && sum < row.low * row.scale ? 1 : 0;
}

/// The column that moves the row in `direction` at the least cost to the objective; of equals, the one with most room.
std::optional<unsigned> Simplex::entering(const Row& row, int direction) const {
  std::optional<unsigned> best;
  Wide bestRoom = 0;
  const auto cost = [&](unsigned j, unsigned per) {
    return std::abs(std::int64_t{rows_[0].factors[j]} * row.factors[per]);
  };
  for (unsigned j = 0; j < columnCount_; ++j) {
    if (row.factors[j] == 0) continue;
    const Column& column = columns_[j];
    const Wide room = row.factors[j] * direction > 0 ? column.high - column.value : column.value - column.low;
    if (room <= 0) continue;
    if (!best || cost(j, *best) < cost(*best, j) || (cost(j, *best) == cost(*best, j) && room > bestRoom)) {
      best = j;
      bestRoom = room;
    }
  }
  return best;
}

/// The row's quantity becomes a column, at the end that it had passed, and the row defines what that column was.
void Simplex::pivot(Row& row, unsigned column, int direction) {
  const std::int32_t factor = row.factors[column];
  row.factors[column] = static_cast<std::int32_t>(-row.scale);
  row.scale = std::abs(factor);
  if (factor > 0)
    for (std::int32_t& each : row.factors) each = -each;
  columns_[column].value = direction > 0 ? row.low : row.high;
  std::swap(row.low, columns_[column].low);
  std::swap(row.high, columns_[column].high);
  for (unsigned i = 0; i < rowCount_; ++i)
    if (&rows_[i] != &row && rows_[i].factors[column] != 0) substitute(rows_[i], column, row);
}

/// A row whose numbers grow too large becomes 0 = 0.
void Simplex::substitute(Row& row, unsigned column, const Row& definition) const {
  const std::int64_t weight = std::exchange(row.factors[column], 0);
  const std::int64_t scale = row.scale * definition.scale;
  std::array<std::int64_t, maxColumns> factors;
  std::int64_t divisor = scale;
  std::int64_t largest = scale;
  for (unsigned j = 0; j < columnCount_; ++j) {
    factors[j] = row.factors[j] * definition.scale + weight * definition.factors[j];
    largest = std::max(largest, std::abs(factors[j]));
    if (divisor != 1 && factors[j] != 0) divisor = std::gcd(divisor, factors[j]);
  }
  if (largest / divisor > Form::maxFactor) {
    row = {-Span::infinity, Span::infinity, 0, {}};
    return;
  }
  row.scale = scale / divisor;
  for (unsigned j = 0; j < columnCount_; ++j)
    row.factors[j] = static_cast<std::int32_t>(divisor == 1 || factors[j] == 0 ? factors[j] : factors[j] / divisor);
}

} // namespace kildall::domain
