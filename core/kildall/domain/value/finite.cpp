#include "kildall/domain/value/finite.hpp"
#include "kildall/domain/builtin.hpp"
#include "kildall/domain/value/non_relational.hpp"

namespace kildall::domain {

Domain makeZero() { return Domain::of(NonRelational<Zero>()); }
Domain makeSign() { return Domain::of(NonRelational<Sign>()); }
Domain makeExtendedSign() { return Domain::of(NonRelational<ExtendedSign>()); }
Domain makeParity() { return Domain::of(NonRelational<Parity>()); }

} // namespace kildall::domain
