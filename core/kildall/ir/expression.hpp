#pragma once

#include "kildall/ir/type.hpp"
#include "kildall/support/source.hpp"

#include <cstdint>

namespace kildall::ir {

using VariableId = std::uint32_t;
using FunctionId = std::uint32_t;
/// Numbers the expressions and edges of a program in one sequence, so that tables about them can be vectors.
using SiteId = std::uint32_t;

/// Front ends keep expressions no deeper than this by moving parts into temporaries, so that walks may recurse.
constexpr unsigned maxExpressionDepth = 64;

/// Unless a comment says otherwise, operands have the type of the result: front ends make conversions explicit.
/// Signed arithmetic that leaves its type fails the overflow check and ends the run; unsigned arithmetic wraps.
enum class Op : std::uint8_t {
  Constant,  ///< `value`, or `real` for a float. The null pointer is 0.
  Variable,  ///< the scalar variable `id`; the same as a load from its address
  AddressOf, ///< of the variable `id`
  Function,  ///< the address of the function `id`
  /// The scalar at the address `left`; has the null and bounds checks. In an access to a bit-field, `value` is the mask
  /// of the field's bits: only those have to be initialised when it is read, and only those become so when it is set.
  Load,
  /// `left` in this type. Integers wrap (_Bool is made with `NotEqual`, not a cast); a float is truncated, and gives
  /// any value if it does not fit. A pointer keeps its target through integers that are wide enough.
  Cast,
  Negate,
  Complement,
  /// With a pointer type, `left` is a pointer and `right` an unbounded number of bytes. In While, either operand
  /// of unbounded type may hold a pointer. To say how the source wrote it, `value` may hold the size of the elements
  /// stepped over, or `id` one more than the number of the member in `Program::memberNames`.
  Add,
  Subtract, ///< with pointer operands, their distance in bytes
  Multiply,
  Divide, ///< truncates, as does `Remainder`; has the division check unless it is on floats
  Remainder,
  And,
  Or,
  Xor,
  /// The count `right` has its own type. The result wraps; a bad count gives any value. Neither ends the run.
  ShiftLeft,
  ShiftRight,
  // Comparisons give 0 or 1 in an integer type; their two operands share a type.
  Equal,
  NotEqual,
  Less,
  LessEqual,
  Greater,
  GreaterEqual,
  /// The subscript `left`, after the bounds check 0 <= left < `value`. It keeps an access inside its own array where
  /// that array is part of a larger object. If the length is variable, `right` gives it in place of `value`.
  Subscript,
  Length, ///< the length `left` of a variable-length array, after the bounds check 0 < left
  /// The pure uninterpreted function `Program::symbols[id]` of `left` and `right`, either of which may be missing.
  /// More arguments nest to the right, under the symbol ",".
  Apply,
};

/// An expression tree without side effects. Nodes are immutable, belong to their program, and may be shared.
struct Expression {
  Op op = Op::Constant;
  Type type;
  bool isVolatile = false; ///< on Variable and Load: an analysis reads any value
  /// Made by the front end rather than written by the user (reading a bit-field's neighbours, say): it has no
  /// checks to report, and signed arithmetic on it wraps.
  bool isSynthetic = false;
  /// On a Variable or Load of one byte that is assigned as it is: if the byte is uninitialised, that is no fault, and
  /// the target becomes uninitialised too.
  bool isCopied = false;
  std::uint16_t depth = 1;
  SiteId site = 0;
  std::uint32_t id = 0;
  /// On the address of a member array that becomes a pointer: its size, which accesses through that pointer must keep
  /// to. A cast of a pointer to its own type lifts that, as one to a struct does in C.
  std::uint32_t extent = 0;
  Place place; ///< of the operator; checks of one kind at one place are reported as one
  const Expression* left = nullptr;
  const Expression* right = nullptr;
  Integer value;
  double real = 0;
};

inline bool isComparison(Op op) { return op >= Op::Equal && op <= Op::GreaterEqual; }

/// Calls `visit` on every node, operands first.
template <typename Visit>
void forEachNode(const Expression& expression, Visit&& visit) {
  if (expression.left) forEachNode(*expression.left, visit);
  if (expression.right) forEachNode(*expression.right, visit);
  visit(expression);
}

} // namespace kildall::ir
