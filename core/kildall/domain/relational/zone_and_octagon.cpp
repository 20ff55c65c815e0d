#include "kildall/domain/builtin.hpp"
#include "kildall/domain/relational/dbm.hpp"
#include "kildall/domain/relational/factored.hpp"

namespace kildall::domain {

Domain makeZone(const ContextPointer& context) { return Domain::of(Factored<Dbm<false>, Interval>(context)); }
Domain makeOctagon(const ContextPointer& context) { return Domain::of(Factored<Dbm<true>, Interval>(context)); }

Domain makeOctagonWithCongruences(const ContextPointer& context) {
  return Domain::of(Factored<Dbm<true>, Range>(context));
}

} // namespace kildall::domain
