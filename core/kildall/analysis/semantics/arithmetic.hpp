#pragma once

#include "kildall/analysis/semantics/access.hpp"
#include "kildall/analysis/semantics/operators.hpp"

namespace kildall::analysis {

/// The case taken in each split, where an edge is followed case by case.
struct Choices {
  static constexpr std::size_t maxSplits = 3;

  /// A way to cut the runs in `count` cases. Two that are equal cut the same value into the same cases. It is thrown to
  /// have the edge followed again, once for each.
  struct Request {
    enum class On : std::uint8_t { Sign, Residue, Turns, Side, Truth };

    On on;
    ir::SiteId site; ///< of the expression whose value is cut
    unsigned count;
    Integer first = 0; ///< of `Turns`: the number of turns in case 0

    bool operator==(const Request&) const = default;
  };

  std::vector<std::pair<Request, unsigned>> taken;
};

/// The case to follow; nothing if there are no `choices`, or no room for another split.
std::optional<unsigned> choose(const Choices* choices, const Choices::Request& request);

/// The adapter between C's integers and domains over mathematical ones. An operation is computed exactly, and its
/// result is then checked against its type, or wrapped into it, so that no domain has to know of widths.
class Arithmetic {
public:
  Arithmetic(const Context& context, State& state, const Choices* choices)
      : context_(context), state_(state), choices_(choices) {}

  /// The operator of `expression`, with its checks.
  Operand apply(const ir::Expression& expression, Operand left, Operand right);
  /// Over mathematical integers.
  Operand combine(Operator op, const Operand& left, const Operand& right);
  /// `site` is that of the expression that asks for it, or 0 to have no split into cases.
  Operand wrap(Operand operand, ir::Type type, ir::SiteId site);
  bool fits(Operand& operand, const Interval& limits, bool asksDomain);
  void keepWithin(Operand& operand, const Interval& limits, bool tellsDomain);

private:
  using On = Choices::Request::On;

  void excludeZero(const ir::Expression& division, Operand& divisor);
  Operand shift(const ir::Expression& expression, const Operand& left, const Operand& count);
  Operand splitRemainder(const ir::Expression& expression, Operand result, const Operand& dividend);
  void splitOnSign(ir::SiteId site, Operand& factor);
  Operand end();

  const Context& context_;
  State& state_;
  const Choices* choices_;
};

} // namespace kildall::analysis
