#pragma once

#include "kildall/domain/value/range.hpp"

#include <functional>
#include <memory>
#include <vector>

namespace kildall::domain {

/// A variable of a state domain.
using Dim = std::uint32_t;
/// In ascending order, without repeats.
using Dims = std::vector<Dim>;

/// Adds `dim`, and tells whether it is new.
bool insert(Dims& dims, Dim dim);
bool contains(const Dims& dims, Dim dim);

/// An immutable expression over mathematical integers.
class Term {
public:
  enum class Kind : std::uint8_t {
    Value,    ///< any member of `range()`, chosen afresh at each occurrence; a constant if there is one member
    Variable, ///< `dim()`
    Binary,   ///< `left() op() right()`
    Apply,    ///< the uninterpreted function `symbol()` of `left()` and `right()`, either of which may be absent
  };

  /// The absent term.
  Term() = default;
  Term(const Integer& value) : Term(Range(value)) {}
  Term(int value) : Term(Range(value)) {}
  explicit Term(Range range);
  /// Folds constants and drops neutral operands.
  Term(Operator op, Term left, Term right);
  static Term variable(Dim dim);
  static Term apply(std::uint32_t symbol, Term left, Term right);

  explicit operator bool() const { return node_ != nullptr; }
  Kind kind() const;
  Operator op() const;
  Dim dim() const;
  std::uint32_t symbol() const { return dim(); }
  const Range& range() const;
  const Term& left() const;
  const Term& right() const;
  const Integer* constant() const { return kind() == Kind::Value ? range().constant() : nullptr; }
  bool isVariable() const { return kind() == Kind::Variable; }

  /// Whether `test` holds of this term or of a part of it.
  template <typename Test>
  bool anyPart(const Test& test) const {
    return node_ && (test(*this) || left().anyPart(test) || right().anyPart(test));
  }
  bool mentions(Dim dim) const;
  bool hasApplication() const;
  /// Whether its variables fix its value.
  bool isDetermined() const;
  void collectDims(Dims& dims) const;
  /// The same operator or function over other operands.
  Term withOperands(Term left, Term right) const;
  Term withOperandsUnfolded(Term left, Term right) const;
  /// Replaces each variable for which `replacement` gives a term.
  Term substitute(const std::function<Term(Dim)>& replacement) const;

  /// Structural.
  bool operator==(const Term& other) const;

  friend Term operator+(Term a, Term b) { return {Operator::Add, std::move(a), std::move(b)}; }
  friend Term operator-(Term a, Term b) { return {Operator::Subtract, std::move(a), std::move(b)}; }
  friend Term operator*(Term a, Term b) { return {Operator::Multiply, std::move(a), std::move(b)}; }

private:
  struct Node;
  std::shared_ptr<const Node> node_;
};

struct Term::Node {
  Kind kind;
  Operator op;
  Dim dim;
  Term left;
  Term right;
  Range range;
};

inline Term::Kind Term::kind() const { return node_->kind; }
inline Operator Term::op() const { return node_->op; }
inline Dim Term::dim() const { return node_->dim; }
inline const Range& Term::range() const { return node_->range; }
inline const Term& Term::left() const { return node_->left; }
inline const Term& Term::right() const { return node_->right; }

} // namespace kildall::domain
