#include "glue.hpp"
#include "kildall/api/api.hpp"

namespace kildall::bindings {
namespace {

val execute(const std::string& request, const val& interrupt) {
  return outcomeOf([&] {
    api::Host host;
    host.registry = &registry();
    if (!interrupt.isUndefined())
      host.interrupt = [&](std::uint64_t steps) { return call(interrupt, static_cast<double>(steps)).isTrue(); };
    return api::execute(request, host).output;
  });
}

} // namespace

domain::Registry& registry() {
  static domain::Registry instance;
  return instance;
}

EMSCRIPTEN_BINDINGS(commands) { emscripten::function("execute", execute); }

} // namespace kildall::bindings
