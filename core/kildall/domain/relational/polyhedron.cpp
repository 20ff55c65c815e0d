#include "kildall/domain/relational/polyhedron.hpp"

namespace kildall::domain {
namespace {

bool isVertex(const Row& generator) { return generator[0].sign() > 0; }
/// The inequality 1 ≥ 0, which keeps denominators positive.
bool isPositivity(const Row& constraint) { return pivotOf(constraint) == 0; }

/// Which generators lie on the constraint.
std::vector<bool> faceOf(const Row& constraint, const System& generators) {
  std::vector<bool> face;
  for (const Row& ray : generators.rays) face.push_back(dot(ray, constraint).isZero());
  return face;
}

/// The constraints as inequalities.
Matrix halfSpaces(const System& constraints) {
  Matrix rows = constraints.rays;
  std::erase_if(rows, isPositivity);
  for (const Row& equality : constraints.lines) {
    rows.push_back(equality);
    negate(rows.emplace_back(equality));
  }
  return rows;
}

} // namespace

Polyhedron::Polyhedron(Context* context, Dims dims) : context_(context), dims_(std::move(dims)) {
  if (dims_.size() > maxDims) throw TooLarge();
  constraints_.rays = generators_.rays = {unitRow(0)};
  for (std::size_t i = 0; i < dims_.size(); ++i) generators_.lines.push_back(unitRow(i + 1));
}

Row Polyhedron::unitRow(std::size_t column) const {
  Row row(dims_.size() + 1);
  row[column] = 1;
  return row;
}

Polyhedron Polyhedron::product(const std::vector<const Polyhedron*>& parts, const Dims& dims) {
  std::size_t vertexCount = 1;
  for (const Polyhedron* part : parts) {
    vertexCount *=
        static_cast<std::size_t>(std::count_if(part->generators_.rays.begin(), part->generators_.rays.end(), isVertex));
    if (vertexCount > System::maxRays || dims.size() > maxDims) throw TooLarge();
  }
  Polyhedron result(parts.front()->context_, {});
  result.dims_ = dims;
  result.constraints_.rays.clear();
  result.generators_.rays.clear();
  Matrix vertices{result.unitRow(0)};
  bool needsPositivity = true; // it is a facet of the product exactly if it is one of each part
  for (const Polyhedron* part : parts) {
    const auto moved = [&](const Row& row) { return moveColumns(row, part->dims_, dims); };
    for (const Row& row : part->constraints_.lines) result.constraints_.lines.push_back(moved(row));
    for (const Row& row : part->generators_.lines) result.generators_.lines.push_back(moved(row));
    for (const Row& row : part->constraints_.rays)
      if (!isPositivity(row)) result.constraints_.rays.push_back(moved(row));
    needsPositivity =
        needsPositivity && std::any_of(part->constraints_.rays.begin(), part->constraints_.rays.end(), isPositivity);
    Matrix sums;
    for (const Row& row : part->generators_.rays) {
      Row generator = moved(row);
      if (!isVertex(row)) {
        result.generators_.rays.push_back(std::move(generator));
        continue;
      }
      const Integer denominator = std::exchange(generator[0], 0);
      for (const Row& vertex : vertices) sums.push_back(combine(vertex, denominator, generator, vertex[0]));
    }
    vertices = std::move(sums);
  }
  if (needsPositivity) result.constraints_.rays.push_back(result.unitRow(0));
  result.generators_.rays.insert(result.generators_.rays.end(), vertices.begin(), vertices.end());
  result.context_->work += parts.size() + result.generators_.rays.size() / 2;
  return result;
}

bool Polyhedron::isBottom() const {
  return std::none_of(generators_.rays.begin(), generators_.rays.end(), isVertex) ||
         hasNoIntegerSolution(constraints_.lines);
}

bool Polyhedron::leq(const Polyhedron& other) const {
  const auto allHold = [&](const Matrix& rows, bool areEqualities) {
    return std::all_of(rows.begin(), rows.end(),
                       [&](const Row& row) { return satisfies(generators_, row, areEqualities); });
  };
  return allHold(other.constraints_.lines, true) && allHold(other.constraints_.rays, false);
}

Interval Polyhedron::bounds(const Linear& form) const {
  const std::size_t only = form.addends.size() == 1 && form.addends[0].factor == 1 && form.constant.isZero()
                               ? indexOf(dims_, form.addends[0].dim) + 1
                               : 0;
  const Row row = only ? Row() : toRow(form, dims_);
  const auto valueAt = [&](const Row& generator) { return only ? generator[only] : dot(generator, row); };
  for (const Row& line : generators_.lines)
    if (!valueAt(line).isZero()) return Interval::top();
  Bound low = Bound::infinity();
  Bound high = Bound::infinity(-1);
  for (const Row& generator : generators_.rays) {
    const Integer value = valueAt(generator);
    if (isVertex(generator)) {
      const bool isWhole = generator[0] == 1;
      if (Bound at = isWhole ? value : ceilDiv(value, generator[0]); at < low) low = std::move(at);
      if (Bound at = isWhole ? value : floorDiv(value, generator[0]); at > high) high = std::move(at);
    } else if (!value.isZero()) {
      (value.sign() < 0 ? low : high) = Bound::infinity(value.sign());
    }
  }
  return {low, high};
}

std::pair<Linear, Integer> Polyhedron::reduced(const Linear& form) const {
  if (constraints_.lines.empty()) return {form, 1};
  Row row = toRow(form, dims_);
  const Integer scale = reduceExactly(row, constraints_.lines);
  return {toLinear(row, dims_), scale};
}

LinearConstraints Polyhedron::constraints() const {
  LinearConstraints all;
  for (const Row& row : constraints_.lines) all.push_back({toLinear(row, dims_), true});
  for (const Row& row : constraints_.rays)
    if (!isPositivity(row)) all.push_back({toLinear(row, dims_).times(-1)});
  return all;
}

std::vector<Polyhedron> Polyhedron::split() && {
  Links links(dims_);
  linkColumns(constraints_.lines, links);
  linkColumns(constraints_.rays, links);
  std::vector<Polyhedron> parts;
  if (links.isWhole())
    parts.push_back(std::move(*this));
  else
    for (const Dims& group : links.groups())
      parts.emplace_back(context_, group)
          .addConstraints({rowsOn(constraints_.lines, dims_, group), rowsOn(constraints_.rays, dims_, group)});
  return parts;
}

System Polyhedron::toSystem(const LinearConstraints& constraints) const {
  System system;
  for (const LinearConstraint& constraint : constraints)
    negate((constraint.isEquality ? system.lines : system.rays).emplace_back(toRow(constraint.form, dims_)));
  return system;
}

void Polyhedron::solveEqualities() {
  toEchelonForm(constraints_.lines);
  for (Row& row : constraints_.rays) reduce(row, constraints_.lines);
}

void Polyhedron::addConstraints(const System& added) {
  extend(constraints_, generators_, added, *context_);
  if (!isBottom())
    for (Row& row : constraints_.rays) reduce(row, constraints_.lines);
}

void Polyhedron::addGenerators(const System& added) {
  extend(generators_, constraints_, added, *context_);
  solveEqualities();
}

void Polyhedron::add(const LinearConstraints& constraints) {
  if (constraints.empty()) return;
  addConstraints(toSystem(constraints));
  if (isBottom() || constraints_.lines.empty()) return;
  // Substituting the equalities can leave an inequality that the integers tighten: x = 2i and x < 2n give i < n.
  LinearConstraints tighter;
  for (const Row& row : constraints_.rays) {
    const LinearConstraint inequality{toLinear(row, dims_).times(-1)};
    if (inequality.form.content() > 1) tighter.push_back(inequality.tightened());
  }
  if (!tighter.empty()) addConstraints(toSystem(tighter));
}

/// An assignment that can be undone maps generators forwards and constraints backwards, and both stay minimal.
void Polyhedron::substitute(std::size_t column, const Row& form) {
  for (Matrix* rows : {&generators_.lines, &generators_.rays})
    for (Row& generator : *rows) {
      generator[column] = dot(generator, form);
      normalise(generator);
    }
  Row inverse = form;
  inverse[column] -= 1;
  for (Matrix* rows : {&constraints_.lines, &constraints_.rays})
    for (Row& row : *rows)
      if (!row[column].isZero()) row = combine(row, form[column].abs(), inverse, -row[column] * form[column].sign());
  solveEqualities();
  context_->work += 1 + generators_.rays.size() / 4;
}

void Polyhedron::assign(Dim dim, const Linear& form, const Interval& slack) {
  const std::size_t column = indexOf(dims_, dim) + 1;
  if (form.factorOf(dim).isZero()) {
    LinearConstraints constraints;
    constrainToInterval(Linear::variable(dim).plus(form, -1), slack, constraints);
    std::erase_if(constraints, [](const LinearConstraint& constraint) { return !accepts(constraint); });
    return addConstraints(toSystem(constraints));
  }
  const Bound& anchor = slack.low().isFinite() ? slack.low() : slack.high();
  substitute(column, toRow(form.plus({{}, anchor.isFinite() ? anchor.value() : 0}), dims_));
  if (slack.constant()) return;
  System added;
  if (!slack.low().isFinite()) negate(added.rays.emplace_back(unitRow(column)));
  if (!slack.high().isFinite()) added.rays.push_back(unitRow(column));
  if (slack.isBounded())
    for (const Row& generator : generators_.rays)
      if (isVertex(generator))
        added.rays.push_back(
            combine(generator, 1, unitRow(column), generator[0] * (slack.high() - slack.low()).value()));
  addGenerators(added);
}

void Polyhedron::remove(Dim dim) {
  const std::size_t column = indexOf(dims_, dim) + 1;
  addGenerators({{unitRow(column)}, {}});
  for (Matrix* rows : {&constraints_.lines, &constraints_.rays, &generators_.lines, &generators_.rays})
    for (Row& row : *rows) row.erase(row.begin() + static_cast<std::ptrdiff_t>(column));
  toEchelonForm(generators_.lines);
  std::erase(dims_, dim);
}

/// Halbwachs's standard widening: keeps the old constraints that still hold, and the new ones that could stand in for
/// an old one. The second kind exists only when an equality is lost, which happens finitely often.
void Polyhedron::widen(const Polyhedron& next, const LinearConstraints& kept) {
  Polyhedron above = next;
  if (!leq(above)) above.join(*this);
  System stable = toSystem(kept);
  const Matrix old = halfSpaces(constraints_);
  for (const Row& row : old)
    if (satisfies(above.generators_, row, false)) stable.rays.push_back(row);
  if (above.constraints_.lines.size() < constraints_.lines.size()) {
    std::vector<std::vector<bool>> faces;
    for (const Row& row : old) faces.push_back(faceOf(row, generators_));
    for (const Row& row : halfSpaces(above.constraints_))
      if (std::find(faces.begin(), faces.end(), faceOf(row, generators_)) != faces.end()) stable.rays.push_back(row);
  }
  stable.lines.insert(stable.lines.end(), above.constraints_.lines.begin(), above.constraints_.lines.end());
  *this = Polyhedron(context_, dims_);
  addConstraints(stable);
}

} // namespace kildall::domain
