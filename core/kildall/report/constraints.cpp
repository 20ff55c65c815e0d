#include "kildall/report/constraints.hpp"

#include "kildall/domain/linear.hpp"

#include <array>

namespace kildall::report {
namespace {

void writeConstraint(JsonWriter& json, const domain::Constraint& constraint, const domain::Names& names) {
  constexpr std::array<std::string_view, 5> relationNames = {"==", "!=", "<", "<=", "congruent"};
  json.field("text", domain::toText(constraint, names));
  json.field("relation", relationNames[static_cast<std::size_t>(constraint.relation)]);
  if (constraint.relation == domain::Relation::Congruent) json.field("modulus", constraint.modulus);
  const auto linear = domain::Linear::of(constraint.left - constraint.right);
  if (!linear) return;
  json.objects("terms", linear->addends, [&](const domain::Linear::Addend& addend) {
    json.field("variable", names.variable(addend.dim)).field("factor", addend.factor);
  });
  json.field("constant", linear->constant);
}

} // namespace

void writeCases(JsonWriter& json, const std::vector<domain::Constraints>& cases, const domain::Names& names) {
  json.key("cases").array([&] {
    for (const domain::Constraints& conjunction : cases)
      json.array([&] {
        for (const domain::Constraint& constraint : conjunction)
          json.object([&] { writeConstraint(json, constraint, names); });
      });
  });
}

void writeRange(JsonWriter& json, const domain::Range& range) {
  if (range.isBottom()) return;
  if (range.low().isFinite()) json.field("min", range.low().value());
  if (range.high().isFinite()) json.field("max", range.high().value());
  if (range.congruence().modulus() > 1)
    json.field("modulus", range.congruence().modulus()).field("remainder", range.congruence().residue());
}

} // namespace kildall::report
