#pragma once

#include "kildall/domain/relational/cone.hpp"

namespace kildall::domain {

/// A convex polyhedron (Cousot and Halbwachs, 1978), held as minimal constraints and minimal generators at once.
/// A generator whose column 0 is positive is a vertex, with that column as its denominator.
class Polyhedron {
public:
  static constexpr std::size_t maxDims = 200;
  /// An inequality that allows this much is taken for the limit of a machine type, and left to the box.
  static constexpr std::int64_t farBound = std::int64_t{1} << 28;

  static Polyhedron product(Context* context, const Factors<Polyhedron>& factors);
  static Interval accepted(const Interval& interval);

  const Dims& dims() const { return dims_; }
  bool isBottom() const;
  bool leq(const Polyhedron& other) const;
  Interval bounds(const Linear& form) const;
  Interval bounds(Dim dim) const;
  /// A form that is a positive multiple of this one on every state, without the variables that equalities determine.
  std::pair<Linear, Integer> reduced(const Linear& form) const;
  LinearConstraints constraints() const;
  std::optional<std::vector<Polyhedron>> split() const;

  void add(const LinearConstraints& constraints);
  void assign(Dim dim, const Linear& form, const Interval& slack);
  void translate(Dim dim, const Integer& offset);
  void remove(Dim dim);
  void join(const Polyhedron& other) { addGenerators(other.generators_); }
  void widen(const Polyhedron& next, const LinearConstraints& kept);

private:
  Polyhedron(Context* context, Dims dims, ConeSide constraints, ConeSide generators)
      : context_(context), dims_(std::move(dims)), constraints_(std::move(constraints)),
        generators_(std::move(generators)) {}

  Row unitRow(std::size_t column) const;
  Polyhedron affineHull() const;
  /// Multiplies by an interval of a variable on which no row says anything yet.
  void multiplyByInterval(std::size_t column, const Interval& interval);
  void multiplyByPolyhedron(const Polyhedron& part);
  template <typename Value>
  Interval extremes(Value valueAt) const;
  ConeSide toSystem(const LinearConstraints& constraints) const;
  void addConstraints(const ConeSide& added);
  void addGenerators(const ConeSide& added);
  void solveEqualities();
  void restorePositivity();
  void makeFree(std::size_t column);
  void assignInGenerators(std::size_t column, const Row& form);
  void define(std::size_t column, Row form);
  void substitute(std::size_t column, const Row& form);

  Context* context_;
  Dims dims_;
  ConeSide constraints_; // the equalities are in echelon form, and their pivots occur in no inequality
  ConeSide generators_;
};

} // namespace kildall::domain
