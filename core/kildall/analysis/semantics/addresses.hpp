#pragma once

#include "kildall/analysis/semantics/arithmetic.hpp"

namespace kildall::analysis {

/// Operators and conversions on scalars that may be addresses.
class Addresses {
public:
  Addresses(const Context& context, State& state, const Choices* choices = nullptr)
      : context_(context), access_(context, state), arithmetic_(context, state, choices) {}

  /// The operator of `expression`, of which an operand is a pointer or holds one.
  Operand apply(const ir::Expression& expression, Operand left, Operand right);
  /// `site` is as in `Arithmetic::wrap`.
  Operand convert(Operand operand, ir::Type from, ir::Type to, ir::SiteId site = 0);
  /// Whether the two, in this type, are in the order of their offsets.
  bool haveComparableOffsets(ir::Type type, const Value& a, const Value& b) const;

private:
  std::optional<Operand> step(const ir::Expression& expression, const Operand& address, Operand distance);
  std::optional<Operand> mask(const ir::Expression& expression, const Operand& address, const Integer& bits);

  const Context& context_;
  Access access_;
  Arithmetic arithmetic_;
};

} // namespace kildall::analysis
