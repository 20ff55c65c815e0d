#include "helpers/well_formed.hpp"
#include "kildall/frontend/frontend.hpp"
#include "kildall/interpreter/states.hpp"

#include <cstdio>
#include <cstdlib>

#ifndef LANGUAGE
#define LANGUAGE C
#endif

using namespace kildall;

/// Any input is refused with an error, or gives a well-formed program that can be run.
extern "C" int LLVMFuzzerTestOneInput(const char* data, std::size_t size) {
  try {
    const auto model = size % 4 == 0 ? frontend::DataModel::Ilp32 : frontend::DataModel::Lp64;
    const ir::Program program = frontend::loadText({data, size}, frontend::Language::LANGUAGE, model);
    if (const std::string fault = testing::malformation(program); !fault.empty()) {
      std::puts(fault.c_str());
      std::fflush(stdout);
      std::abort();
    }
    Budget budget(500);
    interpreter::Interpreter(program).run({.input = interpreter::seededInputs(size)}, budget);
  } catch (const Error& error) {
    if (error.kind() == ErrorKind::Internal) throw;
  }
  return 0;
}
