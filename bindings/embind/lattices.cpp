#include "glue.hpp"
#include "kildall/lattice/finite.hpp"
#include "kildall/lattice/galois.hpp"

namespace kildall::bindings {
namespace {

struct WithMeet : ScriptLattice {
  val meet(const val& a, const val& b) const { return call(operations["meet"], a, b); }
};

template <typename Base>
struct WithTop : Base {
  val top() const { return Base::operations["top"]; }
};

std::vector<val> elementsOf(const val& array) { return emscripten::vecFromJSArray<val>(array); }

auto functionOf(const val& callback) {
  return [callback](const val& argument) { return call(callback, argument); };
}

val counterexampleOf(const lattice::Verdict& verdict) {
  if (!verdict) return val::null();
  val counterexample = val::object();
  counterexample.set("law", verdict->law);
  counterexample.set("witnesses", arrayOf(verdict->witnesses));
  return counterexample;
}

template <typename L>
lattice::Verdict checkWithAnyTop(const L& order, const std::vector<val>& samples) {
  return order.operations["hasTop"].isTrue() ? lattice::checkLaws(WithTop<L>{order}, samples)
                                             : lattice::checkLaws(order, samples);
}

val checkLattice(const val& operations, const val& samples) {
  return outcomeOf([&] {
    const ScriptLattice order{operations};
    return counterexampleOf(order.has("meet") ? checkWithAnyTop(WithMeet{order}, elementsOf(samples))
                                              : checkWithAnyTop(order, elementsOf(samples)));
  });
}

val checkMonotone(const val& operations, const val& f, const val& samples) {
  return outcomeOf([&] {
    return counterexampleOf(lattice::checkMonotone(ScriptLattice{operations}, functionOf(f), elementsOf(samples)));
  });
}

val checkDistributive(const val& operations, const val& f, const val& samples) {
  return outcomeOf([&] {
    return counterexampleOf(lattice::checkDistributive(ScriptLattice{operations}, functionOf(f), elementsOf(samples)));
  });
}

lattice::GaloisConnection<ScriptLattice, ScriptLattice> connectionOf(const val& parts) {
  return {{parts["concrete"]}, {parts["abstract"]}, functionOf(parts["alpha"]), functionOf(parts["gamma"])};
}

val checkGalois(const val& parts, const val& concrete, const val& abstract) {
  return outcomeOf(
      [&] { return counterexampleOf(connectionOf(parts).checkLaws(elementsOf(concrete), elementsOf(abstract))); });
}

val checkSound(const val& parts, const val& f, const val& g, const val& samples) {
  return outcomeOf([&] {
    return counterexampleOf(connectionOf(parts).checkSound(functionOf(f), functionOf(g), elementsOf(samples)));
  });
}

val checkComplete(const val& parts, const val& f, const val& g, const val& samples) {
  return outcomeOf([&] {
    return counterexampleOf(connectionOf(parts).checkComplete(functionOf(f), functionOf(g), elementsOf(samples)));
  });
}

/// The lattice's tables as JSON, with elements as indices.
std::string tabulate(const lattice::Finite& finite) {
  std::vector<std::uint32_t> joins;
  std::vector<std::uint32_t> meets;
  for (const std::uint32_t a : finite.elements())
    for (const std::uint32_t b : finite.elements()) {
      joins.push_back(finite.join(a, b));
      meets.push_back(finite.meet(a, b));
    }
  return report::jsonDocument([&](JsonWriter& json) {
    json.field("bottom", finite.bottom()).field("top", finite.top()).field("joins", joins).field("meets", meets);
    json.field("height", finite.height()).field("dot", finite.toDot());
    json.objects("covers", finite.covers(),
                 [&](const auto& cover) { json.field("lower", cover.first).field("upper", cover.second); });
  });
}

val finiteLattice(const std::string& text) {
  return outcomeOf([&] {
    const Json diagram = Json::parse(text);
    std::vector<std::pair<std::string, std::string>> below;
    for (const Json& pair : diagram["below"].elements()) {
      const std::vector<std::string> ends = pair.strings();
      if (ends.size() != 2) pair.fail("expected a pair [lower, upper]");
      below.emplace_back(ends[0], ends[1]);
    }
    return tabulate(lattice::Finite(diagram["elements"].strings(), below));
  });
}

} // namespace

EMSCRIPTEN_BINDINGS(lattices) {
  emscripten::function("checkLattice", checkLattice);
  emscripten::function("checkMonotone", checkMonotone);
  emscripten::function("checkDistributive", checkDistributive);
  emscripten::function("checkGalois", checkGalois);
  emscripten::function("checkSound", checkSound);
  emscripten::function("checkComplete", checkComplete);
  emscripten::function("finiteLattice", finiteLattice);
}

} // namespace kildall::bindings
