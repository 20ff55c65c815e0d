#include "kildall/domain/value/non_relational.hpp"
#include "ranges.hpp"

namespace kildall::bindings {
namespace {

using domain::Operator;
using domain::Range;
using domain::Relation;

/// A value of a domain written in JavaScript. What that leaves out is computed on ranges.
class ScriptValue {
public:
  using Pair = std::pair<ScriptValue, ScriptValue>;

  ScriptValue(ScriptLattice lattice, val value) : lattice_(std::move(lattice)), value_(std::move(value)) {}

  ScriptValue fromRange(const Range& range) const {
    return range.isBottom() ? with(lattice_.bottom()) : with(invoke("fromRange", toScript(range)));
  }
  Range toRange() const { return isBottom() ? Range::bottom() : rangeOf(invoke("toRange", value_)); }

  bool isBottom() const { return lattice_.leq(value_, lattice_.bottom()); }
  bool leq(const ScriptValue& other) const { return lattice_.leq(value_, other.value_); }
  ScriptValue join(const ScriptValue& other) const { return with(lattice_.join(value_, other.value_)); }
  ScriptValue meet(const ScriptValue& other) const { return with(invoke("meet", value_, other.value_)); }
  ScriptValue widen(const ScriptValue& next, const domain::Thresholds& /*thresholds*/) const {
    return with(lattice_.widen(value_, next.value_));
  }
  ScriptValue narrow(const ScriptValue& next) const { return with(lattice_.narrow(value_, next.value_)); }

  ScriptValue apply(Operator op, const ScriptValue& left, const ScriptValue& right) const {
    if (left.isBottom() || right.isBottom()) return with(lattice_.bottom());
    const val own = invoke("apply", static_cast<int>(op), left.value_, right.value_);
    return own.isUndefined() ? fromRange(Range::apply(op, left.toRange(), right.toRange())) : with(own);
  }
  Pair refine(Operator op, const ScriptValue& result, const ScriptValue& left, const ScriptValue& right) const {
    const val own = invoke("refine", static_cast<int>(op), result.value_, left.value_, right.value_);
    if (!own.isUndefined()) return {with(own[0]), with(own[1])};
    return within(Range::refine(op, result.toRange(), left.toRange(), right.toRange()), left, right);
  }
  Pair compare(Relation relation, const ScriptValue& left, const ScriptValue& right) const {
    const val own = invoke("compare", static_cast<int>(relation), left.value_, right.value_);
    if (!own.isUndefined()) return {with(own[0]), with(own[1])};
    if (relation == Relation::Equal) return {left.meet(right), left.meet(right)};
    return within(Range::compare(relation, left.toRange(), right.toRange()), left, right);
  }

private:
  ScriptValue with(val value) const { return {lattice_, std::move(value)}; }
  Pair within(const std::pair<Range, Range>& ranges, const ScriptValue& left, const ScriptValue& right) const {
    return {left.meet(fromRange(ranges.first)), right.meet(fromRange(ranges.second))};
  }
  template <typename... Arguments>
  val invoke(const char* name, const Arguments&... arguments) const {
    return call(lattice_.operations[name], arguments...);
  }

  ScriptLattice lattice_;
  val value_;
};

val registerDomain(const std::string& name, const std::string& expresses, const val& operations) {
  return outcomeOf([&] {
    registry().add({name, expresses, "a call into JavaScript for each operation",
                    [operations](const domain::Registry::Arguments& /*arguments*/) {
                      return domain::Domain::of(domain::NonRelational(ScriptValue({operations}, operations["top"])));
                    }});
    return true;
  });
}

} // namespace

EMSCRIPTEN_BINDINGS(value_domain) { emscripten::function("registerDomain", registerDomain); }

} // namespace kildall::bindings
