#include "kildall/api/state.hpp"
#include "ranges.hpp"

#include <map>

namespace kildall::bindings {
namespace {

using api::State;
using Handle = std::uint32_t;

/// The states that JavaScript holds. It releases each when its wrapper is collected.
std::map<Handle, State>& states() {
  static std::map<Handle, State> held;
  return held;
}

Handle add(State state) {
  static Handle last = 0;
  states().emplace(++last, std::move(state));
  return last;
}

template <typename Make>
val hold(Make make) {
  return outcomeOf([&] { return add(make()); });
}

const State& at(Handle handle) { return states().at(handle); }

std::vector<Integer> integersOf(const std::string& json) {
  std::vector<Integer> integers;
  for (const Json& item : Json::parse(json)["thresholds"].elements()) integers.push_back(item.integer());
  return integers;
}

} // namespace

EMSCRIPTEN_BINDINGS(states) {
  using emscripten::function;
  using Text = const std::string&;
  function(
      "stateTop", +[](Text expression) { return hold([&] { return State::top(expression, registry()); }); });
  function(
      "stateAssign", +[](Handle a, Text name, Text value) { return hold([&] { return at(a).assign(name, value); }); });
  function(
      "stateAssume", +[](Handle a, Text condition) { return hold([&] { return at(a).assume(condition); }); });
  function(
      "stateForget", +[](Handle a, Text name) { return hold([&] { return at(a).forget(name); }); });
  function(
      "stateJoin", +[](Handle a, Handle b) { return hold([&] { return at(a).join(at(b)); }); });
  function(
      "stateMeet", +[](Handle a, Handle b) { return hold([&] { return at(a).meet(at(b)); }); });
  function(
      "stateNarrow", +[](Handle a, Handle b) { return hold([&] { return at(a).narrow(at(b)); }); });
  function(
      "stateWiden",
      +[](Handle a, Handle b, Text steps) { return hold([&] { return at(a).widen(at(b), integersOf(steps)); }); });
  function(
      "stateIsBottom", +[](Handle a) { return outcomeOf([&] { return at(a).isBottom(); }); });
  function(
      "stateLeq", +[](Handle a, Handle b) { return outcomeOf([&] { return at(a).leq(at(b)); }); });
  function(
      "stateEntails", +[](Handle a, Text condition) { return outcomeOf([&] { return at(a).entails(condition); }); });
  function(
      "stateBounds", +[](Handle a, Text value) { return outcomeOf([&] { return toScript(at(a).bounds(value)); }); });
  function(
      "stateJson", +[](Handle a) { return outcomeOf([&] { return at(a).toJson(); }); });
  function(
      "stateRelease", +[](Handle a) { states().erase(a); });
}

} // namespace kildall::bindings
