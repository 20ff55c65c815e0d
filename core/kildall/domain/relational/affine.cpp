#include "kildall/domain/builtin.hpp"
#include "kildall/domain/relational/factored.hpp"
#include "kildall/domain/relational/matrix.hpp"
#include "kildall/domain/value/constant.hpp"

namespace kildall::domain {
namespace {

/// Affine equalities in echelon form (Karr, 1976).
class AffineSpace {
public:
  static constexpr std::size_t maxDims = 400;

  AffineSpace(Context* context, Dims dims) : context_(context), dims_(std::move(dims)) {
    if (dims_.size() > maxDims) throw TooLarge();
  }

  static AffineSpace product(Context* context, const Factors<AffineSpace>& factors) {
    AffineSpace result(context, factors.dims);
    for (const auto& [dim, interval] : factors.singles)
      if (interval.constant()) result.rows_.push_back(toRow({{{dim, 1}}, -*interval.constant()}, factors.dims));
    for (const AffineSpace* part : factors.blocks) {
      const ColumnMap moved(part->dims_, factors.dims);
      for (const Row& row : part->rows_) result.rows_.push_back(moved(row));
    }
    return result;
  }
  static Interval accepted(const Interval& interval) {
    return interval.constant() && interval.constant()->bitLength() <= 128 ? interval : Interval::top();
  }

  const Dims& dims() const { return dims_; }
  bool isBottom() const { return hasNoIntegerSolution(rows_); }

  bool leq(const AffineSpace& other) const {
    return std::all_of(other.rows_.begin(), other.rows_.end(),
                       [&](const Row& row) { return valueOf(row) == Interval(0); });
  }
  Interval bounds(const Linear& form) const { return valueOf(toRow(form, dims_)); }

  Interval bounds(Dim dim) const { return bounds(Linear::variable(dim)); }

  LinearConstraints constraints() const {
    LinearConstraints all;
    for (const Row& row : rows_) all.push_back({toLinear(row, dims_), true});
    return all;
  }

  std::optional<std::vector<AffineSpace>> split() const {
    Links links(dims_);
    linkColumns(rows_, links);
    if (links.isWhole()) return std::nullopt;
    std::vector<AffineSpace> parts;
    for (const Dims& group : links.groups())
      parts.emplace_back(context_, group).rows_ = ColumnMap(dims_, group).select(rows_);
    return parts;
  }

  void add(const LinearConstraints& constraints) {
    for (const LinearConstraint& constraint : constraints) rows_.push_back(toRow(constraint.form, dims_));
    solve();
  }

  void assign(Dim dim, const Linear& form, const Interval& slack) {
    const std::size_t column = columnOf(dims_, dim);
    if (!slack.constant()) return makeFree(column);
    Row value = toRow(form.plus({{}, *slack.constant()}), dims_);
    const Integer own = value[column];
    value.set(column, own - 1);
    if (own.isZero()) {
      makeFree(column);
      rows_.push_back(std::move(value));
    } else {
      substituteInverse(rows_, column, value);
    }
    solve();
  }

  void translate(Dim dim, const Integer& offset) { translateConstraints(rows_, columnOf(dims_, dim), offset); }

  void remove(Dim dim) {
    const std::size_t column = columnOf(dims_, dim);
    makeFree(column);
    for (Row& row : rows_) row.eraseColumn(column);
    std::erase(dims_, dim);
  }

  /// The equalities of the hull are the intersection of the two row spaces, found by Zassenhaus's algorithm.
  void join(const AffineSpace& other) {
    const std::size_t width = dims_.size() + 1;
    const auto widened = [&](const Row& row, bool isInBothHalves) {
      Row wide(2 * width);
      row.forEachColumn([&](std::size_t column) {
        wide.set(width + column, row[column]);
        if (isInBothHalves) wide.set(column, row[column]);
      });
      return wide;
    };
    for (Row& row : rows_) row = widened(row, true);
    for (const Row& row : other.rows_) rows_.push_back(widened(row, false));
    solve();
    std::erase_if(rows_, [&](const Row& row) { return row.pivot() >= width; });
    std::vector<std::uint32_t> lowHalf(width);
    std::iota(lowHalf.begin(), lowHalf.end(), 0);
    for (Row& row : rows_) row = row.moved(lowHalf, width);
  }

  /// Each strict step up adds a dimension, so joins already end.
  void widen(const AffineSpace& next, const LinearConstraints&) { join(next); }

private:
  void solve() {
    context_->work += rows_.size() * dims_.size() / 16;
    toEchelonForm(rows_);
  }

  void makeFree(std::size_t column) {
    if (takeOut(rows_, column)) solve();
  }

  Interval valueOf(Row row) const {
    const Integer scale = reduceExactly(row, rows_);
    return row.pivot() == 0 ? Interval(row[0]).unscaled(scale) : Interval::top();
  }

  Context* context_;
  Dims dims_;
  Matrix rows_; // each is zero on every state
};

} // namespace

Domain makeAffine(const ContextPointer& context) { return Domain::of(Factored<AffineSpace, Constant>(context)); }

} // namespace kildall::domain
