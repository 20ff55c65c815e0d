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
    for (const AffineSpace* part : factors.blocks)
      for (const Row& row : part->rows_) result.rows_.push_back(moveColumns(row, part->dims_, factors.dims));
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
    for (const Dims& group : links.groups()) parts.emplace_back(context_, group).rows_ = rowsOn(rows_, dims_, group);
    return parts;
  }

  void add(const LinearConstraints& constraints) {
    for (const LinearConstraint& constraint : constraints) rows_.push_back(toRow(constraint.form, dims_));
    solve();
  }

  /// Gives the new value a column of its own, eliminates the old one, and moves the new one into its place.
  void assign(Dim dim, const Linear& form, const Interval& slack) {
    if (slack.constant()) rows_.push_back(toRow(form.plus({{}, *slack.constant()}), dims_));
    for (Row& row : rows_) row.push_back(slack.constant() && &row == &rows_.back() ? -1 : 0);
    const std::size_t column = indexOf(dims_, dim) + 1;
    for (Row& row : rows_) std::swap(row[column], row.back());
    eliminateLastColumn();
  }

  void translate(Dim dim, const Integer& offset) { translateConstraints(rows_, indexOf(dims_, dim) + 1, offset); }

  void remove(Dim dim) {
    const auto column = static_cast<std::ptrdiff_t>(indexOf(dims_, dim) + 1);
    for (Row& row : rows_) std::rotate(row.begin() + column, row.begin() + column + 1, row.end());
    eliminateLastColumn();
    std::erase(dims_, dim);
  }

  /// The equalities of the hull are the intersection of the two row spaces, found by Zassenhaus's algorithm.
  void join(const AffineSpace& other) {
    const std::size_t width = dims_.size() + 1;
    for (Row& row : rows_) {
      const Row copy = row;
      row.insert(row.end(), copy.begin(), copy.end());
    }
    for (const Row& row : other.rows_) {
      Row& wide = rows_.emplace_back(width);
      wide.insert(wide.end(), row.begin(), row.end());
    }
    solve();
    std::erase_if(rows_, [&](const Row& row) { return pivotOf(row) >= width; });
    for (Row& row : rows_) row.resize(width);
  }

  /// Each strict step up adds a dimension, so joins already end.
  void widen(const AffineSpace& next, const LinearConstraints&) { join(next); }

private:
  void solve() {
    context_->work += rows_.size() * dims_.size() / 16;
    toEchelonForm(rows_);
  }

  void eliminateLastColumn() {
    solve();
    std::erase_if(rows_, [](const Row& row) { return !row.back().isZero(); });
    for (Row& row : rows_) row.pop_back();
  }

  Interval valueOf(Row row) const {
    const Integer scale = reduceExactly(row, rows_);
    return pivotOf(row) == 0 ? Interval(row[0]).unscaled(scale) : Interval::top();
  }

  Context* context_;
  Dims dims_;
  Matrix rows_; // each is zero on every state
};

} // namespace

Domain makeAffine(const ContextPointer& context) { return Domain::of(Factored<AffineSpace, Constant>(context)); }

} // namespace kildall::domain
