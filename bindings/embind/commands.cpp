#include "glue.hpp"
#include "kildall/api/api.hpp"

#include <malloc.h>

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

val hasRoomFor(unsigned bytes) {
  return outcomeOf([&] {
    void* volatile block = std::malloc(bytes + 64); // volatile, or the compiler drops the allocation
    const bool hasRoom = block != nullptr;
    std::free(block);
    return hasRoom;
  });
}

} // namespace

domain::Registry& registry() {
  static domain::Registry instance;
  return instance;
}

EMSCRIPTEN_BINDINGS(commands) {
  emscripten::function("execute", execute);
  emscripten::function("hasRoomFor", hasRoomFor);
  emscripten::function(
      "usedBytes", +[] { return outcomeOf([] { return mallinfo().uordblks; }); });
}

} // namespace kildall::bindings
