#include "kildall/api/request.hpp"
#include "kildall/report/flow.hpp"

namespace kildall::api {
namespace {

Response runCfg(Request& request) {
  const ir::Program program = request.loadProgram();
  const report::Functions functions = request.functions(program);
  if (request.format == Format::Dot) return {report::cfgDot(program, functions)};
  if (request.format == Format::Json) return {report::cfgJson(program, functions)};
  return {report::cfgText(program, functions, request.hasColor)};
}

} // namespace

Command cfgCommand() {
  return {"cfg", "Show the control-flow graph of each function", {"text", "json", "dot"}, programOptions(), runCfg};
}

} // namespace kildall::api
