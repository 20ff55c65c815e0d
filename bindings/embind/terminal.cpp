// The command line's platform under Node: each function goes to the object `Module.terminal`.
#include "terminal.hpp"

#include "command_line.hpp"

#include <emscripten/bind.h>
#include <emscripten/val.h>

namespace kildall::cli {
namespace {

using emscripten::val;

val terminal() { return val::module_property("terminal"); }

int runArguments(const val& arguments) { return run(emscripten::vecFromJSArray<std::string>(arguments)); }

} // namespace

std::optional<std::string> readFile(const std::string& path) {
  const val bytes = terminal().call<val>("readFile", path);
  return bytes.isUndefined() ? std::nullopt : std::optional(bytes.as<std::string>());
}

bool write(Stream stream, std::string_view text) {
  return terminal().call<bool>("write", static_cast<int>(stream),
                               emscripten::typed_memory_view(text.size(), text.data()));
}

bool isTerminal(Stream stream) { return terminal().call<bool>("isTerminal", static_cast<int>(stream)); }

std::string environmentVariable(const std::string& name) { return terminal().call<std::string>("variable", name); }

EMSCRIPTEN_BINDINGS(command_line) { emscripten::function("run", runArguments); }

} // namespace kildall::cli
