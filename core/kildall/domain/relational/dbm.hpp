#pragma once

#include "kildall/domain/relational/block.hpp"

namespace kildall::domain {

/// A difference-bound matrix: zones (x - y ≤ c; Miné, PADO 2001) or octagons (±x ± y ≤ c; Miné, HOSC 2006).
/// Node 0 stands for zero, and each variable has a node, or in an octagon one for itself and one for its negation.
/// The matrix is kept closed, with the integer tightening of Bagnara, Hill and Zaffanella (VMCAI 2008).
///
/// Entries are whole numbers held in doubles, for their infinity and their vector instructions. Sums stay exact
/// because entries past `largestEntry` are weakened; larger bounds on single variables live on in the box.
template <bool IsOctagon>
class Dbm {
public:
  static constexpr std::int64_t largestEntry = std::int64_t{1} << 40;
  static constexpr std::size_t maxDims = 400;

  Dbm(Context* context, Dims dims);
  static Dbm product(Context* context, const Factors<Dbm>& factors);
  static Interval accepted(const Interval& interval);

  const Dims& dims() const { return dims_; }
  bool isBottom() const { return isBottom_; }
  bool leq(const Dbm& other) const;
  Interval bounds(const Linear& form) const;
  Interval bounds(Dim dim) const;
  LinearConstraints constraints() const;
  std::optional<std::vector<Dbm>> split() const;

  void add(const LinearConstraints& constraints);
  void assign(Dim dim, const Linear& form, const Interval& slack);
  void translate(Dim dim, const Integer& offset);
  void remove(Dim dim);
  void join(const Dbm& other);
  void widen(const Dbm& next, const LinearConstraints& kept);

private:
  using Node = std::size_t;
  static constexpr std::size_t nodesEach = IsOctagon ? 2 : 1;

  /// An upper bound on `a - b`.
  double& at(Node a, Node b) { return entries_[a * size_ + b]; }
  double at(Node a, Node b) const { return entries_[a * size_ + b]; }
  Node nodeOf(Dim dim) const { return 1 + nodesEach * indexOf(dims_, dim); }
  static Node negation(Node node) { return node == 0 ? 0 : ((node - 1) ^ 1U) + 1; }
  /// The entry that bounds `±a ± b`, if the matrix has one; `b` may be node 0.
  static std::optional<std::pair<Node, Node>> entryFor(Node a, int signA, Node b, int signB);
  /// The nodes that `part`'s nodes are in this matrix.
  std::vector<Node> nodesOf(const Dims& part) const;
  Dbm project(const Dims& part) const;

  Bound upperBound(const Linear& form) const;
  void addInequality(const Linear& form);
  void addBound(Node a, int signA, Node b, int signB, const Bound& bound);
  void addEdge(Node from, Node to, double weight);
  void copyVariable(Node target, Node source, const Interval& offset);
  void closeThroughZero();
  void tighten();

  Context* context_;
  Dims dims_;
  std::size_t size_;
  std::vector<double> entries_;
  /// Of the result of a widening: the matrix before closure, from which the next widening must start in order to end.
  std::shared_ptr<const std::vector<double>> unclosed_;
  bool isBottom_ = false;
};

extern template class Dbm<false>;
extern template class Dbm<true>;

} // namespace kildall::domain
