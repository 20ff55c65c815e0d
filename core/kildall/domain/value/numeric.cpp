#include "kildall/domain/builtin.hpp"
#include "kildall/domain/value/constant.hpp"
#include "kildall/domain/value/non_relational.hpp"

namespace kildall::domain {

Domain makeConstant() { return Domain::of(NonRelational<Constant>()); }
Domain makeInterval() { return Domain::of(NonRelational<Interval>()); }
Domain makeCongruence() { return Domain::of(NonRelational<Congruence>()); }
Domain makeRanges() { return Domain::of(NonRelational<Range>()); }

} // namespace kildall::domain
