#include "kildall/domain/registry.hpp"
#include "kildall/support/error.hpp"

#include <cstdlib>

using namespace kildall;

extern "C" int LLVMFuzzerTestOneInput(const char* data, std::size_t size) {
  static const domain::Registry registry;
  try {
    const domain::Domain top = registry.make({data, size});
    if (top.isBottom() || !top.leq(top)) std::abort();
  } catch (const Error& error) {
    if (error.kind() != ErrorKind::Usage) throw;
  }
  return 0;
}
