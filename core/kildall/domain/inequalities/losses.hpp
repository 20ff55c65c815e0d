#pragma once

#include "kildall/domain/inequalities/system.hpp"

namespace kildall::domain {

/// The facts of one operand that a join does not keep. Their consequences may still hold in the other operand.
class Losses {
public:
  /// The operand states a span of the form, of which the join keeps `kept`.
  void note(const Form& form, const Span& stated, const Span& kept);
  /// Adds such consequences to `result`, which is above `own` and `other`.
  void recover(const System& own, const System& other, System& result) const;

private:
  std::vector<Form> forms_;
  std::vector<Fact> equalities_;
};

} // namespace kildall::domain
