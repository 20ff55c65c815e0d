#include "kildall/domain/relational/polyhedron.hpp"

namespace kildall::domain {
namespace {

bool isVertex(const Row& generator) { return generator.sign(0) > 0; }
/// The inequality 1 ≥ 0, which keeps denominators positive.
bool isPositivity(const Row& constraint) { return constraint.pivot() == 0; }

/// Which generators lie on the constraint.
std::vector<bool> faceOf(const Row& constraint, const ConeSide& generators) {
  std::vector<bool> face;
  for (const Row& ray : generators.rays) face.push_back(dot(ray, constraint).isZero());
  return face;
}

} // namespace

Row Polyhedron::unitRow(std::size_t column) const {
  Row row(dims_.size() + 1);
  row.set(column, 1);
  return row;
}

Interval Polyhedron::accepted(const Interval& interval) {
  const auto fits = [](const Bound& bound) { return bound.value().isSmall() || bound.value().bitLength() <= 128; };
  if (interval.constant()) return fits(interval.low()) ? interval : Interval::top();
  return {interval.low() >= Integer(-farBound) && fits(interval.low()) ? interval.low() : Bound::infinity(-1),
          interval.high() <= Integer(farBound) && fits(interval.high()) ? interval.high() : Bound::infinity()};
}

void Polyhedron::multiplyByInterval(std::size_t column, const Interval& interval) {
  if (interval.isTop()) return generators_.lines.push_back(unitRow(column));
  for (const int side : {1, -1}) {
    const Bound& end = side > 0 ? interval.low() : interval.high();
    Row row = unitRow(column);
    row.set(column, end.isFinite() ? side : -side);
    if (end.isFinite()) row.set(0, end.value() * -side);
    (!end.isFinite()       ? generators_.rays
     : interval.constant() ? constraints_.lines
                           : constraints_.rays)
        .push_back(std::move(row));
    if (interval.constant()) break;
  }
  const bool isSegment = interval.isBounded() && !interval.constant();
  for (std::size_t i = 0, count = generators_.rays.size(); i < count; ++i) {
    if (!isVertex(generators_.rays[i])) continue;
    Row& vertex = generators_.rays[i];
    vertex.set(column, vertex[0] * (interval.low().isFinite() ? interval.low() : interval.high()).value());
    if (!isSegment) continue;
    Row far = vertex;
    far.set(column, far[0] * interval.high().value());
    generators_.rays.push_back(std::move(far));
  }
}

void Polyhedron::multiplyByPolyhedron(const Polyhedron& part) {
  const ColumnMap moved(part.dims_, dims_);
  for (const Row& row : part.constraints_.lines) constraints_.lines.push_back(moved(row));
  for (const Row& row : part.generators_.lines) generators_.lines.push_back(moved(row));
  for (const Row& row : part.constraints_.rays)
    if (!isPositivity(row)) constraints_.rays.push_back(moved(row));
  const auto firstVertex = std::stable_partition(generators_.rays.begin(), generators_.rays.end(),
                                                 [](const Row& row) { return !isVertex(row); });
  const Matrix vertices(std::make_move_iterator(firstVertex), std::make_move_iterator(generators_.rays.end()));
  generators_.rays.erase(firstVertex, generators_.rays.end());
  for (const Row& row : part.generators_.rays) {
    Row generator = moved(row);
    if (!isVertex(row)) {
      generators_.rays.push_back(std::move(generator));
      continue;
    }
    generator.set(0, 0);
    for (const Row& vertex : vertices) generators_.rays.push_back(combine(vertex, row[0], generator, vertex[0]));
  }
}

Polyhedron Polyhedron::product(Context* context, const Factors<Polyhedron>& factors) {
  std::size_t vertexCount = 1;
  bool needsPositivity = true; // it is a facet of the product exactly if it is one of each factor
  const auto count = [&](std::size_t vertices, bool hasPositivity) {
    needsPositivity = needsPositivity && hasPositivity;
    if ((vertexCount *= vertices) > ConeSide::maxRays || factors.dims.size() > maxDims) throw TooLarge();
  };
  for (const Polyhedron* part : factors.blocks)
    count(
        static_cast<std::size_t>(std::count_if(part->generators_.rays.begin(), part->generators_.rays.end(), isVertex)),
        std::any_of(part->constraints_.rays.begin(), part->constraints_.rays.end(), isPositivity));
  for (const auto& [dim, interval] : factors.singles) {
    const bool isSegment = interval.isBounded() && !interval.constant();
    count(isSegment ? 2 : 1, !isSegment);
  }
  Polyhedron result(context, factors.dims, {}, {});
  result.generators_.rays.push_back(result.unitRow(0));
  for (const Polyhedron* part : factors.blocks) result.multiplyByPolyhedron(*part);
  for (const auto& [dim, interval] : factors.singles) result.multiplyByInterval(columnOf(factors.dims, dim), interval);
  if (needsPositivity) result.constraints_.rays.push_back(result.unitRow(0));
  context->work += factors.blocks.size() + factors.singles.size() + result.generators_.rays.size() / 2;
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

template <typename Value>
Interval Polyhedron::extremes(Value valueAt) const {
  for (const Row& line : generators_.lines)
    if (!valueAt(line).isZero()) return Interval::top();
  // The least and the greatest vertex are found as fractions, so that only they are rounded.
  struct Fraction {
    Integer numerator;
    Integer denominator;
    bool operator<(const Fraction& other) const {
      return denominator == other.denominator ? numerator < other.numerator
                                              : numerator * other.denominator < other.numerator * denominator;
    }
  };
  std::optional<Fraction> least;
  std::optional<Fraction> greatest;
  bool falls = false;
  bool rises = false;
  for (const Row& generator : generators_.rays) {
    const Fraction value{valueAt(generator), generator[0]};
    if (isVertex(generator)) {
      if (!least || value < *least) least = value;
      if (!greatest || *greatest < value) greatest = value;
    } else {
      falls = falls || value.numerator.sign() < 0;
      rises = rises || value.numerator.sign() > 0;
    }
  }
  if (!least || !greatest) return Interval::bottom();
  return {falls ? Bound::infinity(-1) : ceilDiv(least->numerator, least->denominator),
          rises ? Bound::infinity() : floorDiv(greatest->numerator, greatest->denominator)};
}

Interval Polyhedron::bounds(const Linear& form) const {
  const Row row = toRow(form, dims_);
  return extremes([&](const Row& generator) { return dot(generator, row); });
}

Interval Polyhedron::bounds(Dim dim) const {
  return extremes([column = columnOf(dims_, dim)](const Row& generator) { return generator[column]; });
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

std::optional<std::vector<Polyhedron>> Polyhedron::split() const {
  Links links(dims_);
  linkColumns(constraints_.lines, links);
  linkColumns(constraints_.rays, links);
  if (links.isWhole()) return std::nullopt;
  std::vector<Polyhedron> parts;
  for (Dims& group : links.groups()) {
    const ColumnMap moved(dims_, group);
    ConeSide constraints{moved.select(constraints_.lines), moved.select(constraints_.rays)};
    // The generators of a factor are the projections of the product's, once repeats and zeros are dropped.
    ConeSide generators;
    for (const Row& line : generators_.lines) generators.lines.push_back(moved(line));
    toEchelonForm(generators.lines);
    for (const Row& ray : generators_.rays) generators.rays.emplace_back(moved(ray)).normalise();
    reduceAll(generators.rays, generators.lines);
    Matrix distinct;
    for (Row& ray : generators.rays)
      if (!ray.isZero() && std::find(distinct.begin(), distinct.end(), ray) == distinct.end())
        distinct.push_back(std::move(ray));
    generators.rays = std::move(distinct);
    Polyhedron part(context_, std::move(group), std::move(constraints), std::move(generators));
    part.restorePositivity();
    parts.push_back(std::move(part));
  }
  return parts;
}

/// It is a facet if the directions span all that the polyhedron does.
void Polyhedron::restorePositivity() {
  Matrix directions = generators_.lines;
  for (const Row& ray : generators_.rays)
    if (!isVertex(ray)) directions.push_back(ray);
  toEchelonForm(directions);
  if (directions.size() + constraints_.lines.size() == dims_.size()) constraints_.rays.push_back(unitRow(0));
}

ConeSide Polyhedron::toSystem(const LinearConstraints& constraints) const {
  ConeSide system;
  for (const LinearConstraint& constraint : constraints)
    (constraint.isEquality ? system.lines : system.rays).emplace_back(toRow(constraint.form, dims_)).negate();
  return system;
}

void Polyhedron::solveEqualities() {
  toEchelonForm(constraints_.lines);
  reduceAll(constraints_.rays, constraints_.lines);
}

void Polyhedron::addConstraints(const ConeSide& added) {
  if (extend(constraints_, generators_, added, *context_) && !isBottom())
    reduceAll(constraints_.rays, constraints_.lines);
}

void Polyhedron::addGenerators(const ConeSide& added) {
  if (extend(generators_, constraints_, added, *context_)) solveEqualities();
}

void Polyhedron::add(const LinearConstraints& constraints) {
  if (constraints.empty()) return;
  addConstraints(toSystem(constraints));
  if (isBottom() || constraints_.lines.empty()) return;
  // Substituting the equalities can leave an inequality that the integers tighten: x = 2i and x < 2n give i < n.
  LinearConstraints tighter;
  for (const Row& row : constraints_.rays)
    if (row.content(1) > 1) tighter.push_back(LinearConstraint{toLinear(row, dims_).times(-1)}.tightened());
  if (!tighter.empty()) addConstraints(toSystem(tighter));
}

void Polyhedron::assignInGenerators(std::size_t column, const Row& form) {
  for (Matrix* rows : {&generators_.lines, &generators_.rays})
    for (Row& generator : *rows) {
      generator.set(column, dot(generator, form));
      generator.normalise();
    }
  context_->work += 1 + generators_.rays.size() / 4;
}

/// An assignment that can be undone maps generators forwards and constraints backwards, and both stay minimal.
void Polyhedron::substitute(std::size_t column, const Row& form) {
  assignInGenerators(column, form);
  Row change = form;
  change.set(column, form[column] - 1);
  substituteInverse(constraints_.lines, column, change);
  substituteInverse(constraints_.rays, column, change);
  solveEqualities();
}

void Polyhedron::translate(Dim dim, const Integer& offset) {
  const std::size_t column = columnOf(dims_, dim);
  translateConstraints(constraints_.lines, column, offset);
  translateConstraints(constraints_.rays, column, offset);
  for (Row& generator : generators_.rays)
    if (isVertex(generator)) generator.set(column, generator[column] + generator[0] * offset);
  context_->work += generators_.rays.size() / 8;
}

/// Sets a free variable. Each generator gets the form's value, and the variable's own line goes.
void Polyhedron::define(std::size_t column, Row form) {
  assignInGenerators(column, form);
  std::erase_if(generators_.lines, [](const Row& line) { return line.isZero(); });
  form.set(column, -1);
  if (const Row* added = addToEchelonForm(constraints_.lines, std::move(form)))
    eliminate(constraints_.rays, *added, added->pivot());
}

void Polyhedron::assign(Dim dim, const Linear& form, const Interval& slack) {
  const std::size_t column = columnOf(dims_, dim);
  if (form.factorOf(dim).isZero()) {
    makeFree(column);
    if (slack.constant()) return define(column, toRow(form.plus({{}, *slack.constant()}), dims_));
    LinearConstraints constraints;
    constrainToInterval(Linear::variable(dim).plus({form.addends, 0}, -1), accepted(slack + Interval(form.constant)),
                        constraints);
    return addConstraints(toSystem(constraints));
  }
  const Bound& anchor = slack.low().isFinite() ? slack.low() : slack.high();
  substitute(column, toRow(form.plus({{}, anchor.isFinite() ? anchor.value() : 0}), dims_));
  if (slack.constant()) return;
  ConeSide added;
  if (!slack.low().isFinite()) added.rays.emplace_back(unitRow(column)).negate();
  if (!slack.high().isFinite()) added.rays.push_back(unitRow(column));
  if (slack.isBounded())
    for (const Row& generator : generators_.rays)
      if (isVertex(generator))
        added.rays.push_back(
            combine(generator, 1, unitRow(column), generator[0] * (slack.high() - slack.low()).value()));
  addGenerators(added);
}

/// Afterwards no constraint names the variable, and the only generator that does is its own line.
void Polyhedron::makeFree(std::size_t column) {
  const auto namesIt = [column](const Row& row) { return row.has(column); };
  const std::optional<Row> determining = takeOut(constraints_.lines, column);
  if (determining) {
    // It is substituted away, and every generator stays.
    eliminate(constraints_.rays, *determining, column);
    if (determining->pivot() != column) solveEqualities();
  } else if (std::any_of(constraints_.rays.begin(), constraints_.rays.end(), namesIt)) {
    addGenerators({{unitRow(column)}, {}});
  }
  for (Matrix* rows : {&generators_.lines, &generators_.rays})
    for (Row& generator : *rows) generator.set(column, 0);
  if (!determining) toEchelonForm(generators_.lines);
  generators_.lines.push_back(unitRow(column));
}

void Polyhedron::remove(Dim dim) {
  const std::size_t column = columnOf(dims_, dim);
  makeFree(column);
  generators_.lines.pop_back();
  for (Matrix* rows : {&constraints_.lines, &constraints_.rays, &generators_.lines, &generators_.rays})
    for (Row& row : *rows) row.eraseColumn(column);
  std::erase(dims_, dim);
}

/// The equalities alone: one vertex, and a line for each direction in which the polyhedron extends.
Polyhedron Polyhedron::affineHull() const {
  const Row& origin = *std::find_if(generators_.rays.begin(), generators_.rays.end(), isVertex);
  ConeSide generators{generators_.lines, {origin}};
  for (const Row& ray : generators_.rays) generators.lines.push_back(combine(ray, origin[0], origin, -ray[0]));
  toEchelonForm(generators.lines);
  reduceAll(generators.rays, generators.lines);
  return {context_, dims_, {constraints_.lines, {unitRow(0)}}, std::move(generators)};
}

/// Halbwachs's standard widening: keeps the old constraints that still hold, and the new ones that could stand in for
/// an old one. The second kind exists only when an equality is lost, which happens finitely often.
void Polyhedron::widen(const Polyhedron& next, const LinearConstraints& kept) {
  std::optional<Polyhedron> joined;
  if (!leq(next)) joined.emplace(next).join(*this);
  const Polyhedron& above = joined ? *joined : next;
  ConeSide stable;
  for (const Row& row : constraints_.rays)
    if (!isPositivity(row) && satisfies(above.generators_, row, false)) stable.rays.push_back(row);
  if (above.constraints_.lines.size() < constraints_.lines.size()) {
    for (const Row& equality : constraints_.lines) {
      if (satisfies(above.generators_, equality, true)) continue;
      Row half = equality;
      for (int side = 0; side < 2; ++side, half.negate())
        if (satisfies(above.generators_, half, false)) stable.rays.push_back(half);
    }
    std::vector<std::vector<bool>> faces{std::vector<bool>(generators_.rays.size(), true)}; // that of an equality
    for (const Row& row : constraints_.rays)
      if (!isPositivity(row)) faces.push_back(faceOf(row, generators_));
    for (const Row& row : above.constraints_.rays)
      if (!isPositivity(row) && std::find(faces.begin(), faces.end(), faceOf(row, generators_)) != faces.end())
        stable.rays.push_back(row);
  }
  // These come last, since by then most of them cut nothing. Their equalities are among those of the hull.
  ConeSide bounds = toSystem(kept);
  std::move(bounds.rays.begin(), bounds.rays.end(), std::back_inserter(stable.rays));
  *this = above.affineHull();
  addConstraints(stable);
}

} // namespace kildall::domain
