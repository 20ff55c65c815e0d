#include "helpers/sample.hpp"

#include <algorithm>
#include <filesystem>
#include <fstream>
#include <sstream>

namespace kildall::testing {
namespace {

void removeBody(ir::Program& program, ir::Function& function) {
  // Which addresses a program takes is read off its list of expressions, so these must go from there too.
  for (const ir::Edge& edge : function.edges)
    ir::forEachOperand(edge.operation, [&](const ir::Expression& operand) {
      ir::forEachNode(operand, [&](const ir::Expression& node) {
        if (node.op == ir::Op::AddressOf || node.op == ir::Op::Function)
          program.expressions[node.site].op = ir::Op::Constant;
      });
    });
  function.hasBody = false;
  function.edges.clear();
  function.statements.clear();
  function.pointCount = 2;
  function.outgoing.assign(2, {});
  function.incoming.assign(2, {});
}

} // namespace

bool Sample::hasOutside() const { return files.back().name == outsideFile; }

ir::FunctionId Sample::entryOf(const ir::Program& program) const {
  const auto found = std::find_if(program.functions.begin(), program.functions.end(),
                                  [&](const ir::Function& each) { return each.hasBody && each.name == entry; });
  if (!entry.empty() && found != program.functions.end())
    return static_cast<ir::FunctionId>(found - program.functions.begin());
  if (!entry.empty() || !program.main) throw Error(ErrorKind::Input, "the program has no entry function");
  return *program.main;
}

std::string Sample::text() const {
  const std::string flags = (entry.empty() ? "" : " --entry " + entry) +
                            (options.dataModel == frontend::DataModel::Ilp32 ? " --data-model ilp32" : "");
  std::string all;
  for (const frontend::SourceFile& file : files)
    all += file.contents.value_or("") + "// end of " + file.name + flags + "\n";
  return all;
}

void Sample::hideOutside(ir::Program& program) const {
  if (!hasOutside()) return;
  for (ir::Function& function : program.functions)
    if (isOutside(function.name)) removeBody(program, function);
  for (ir::Variable& variable : program.variables) {
    if (variable.owner || !isOutside(variable.name)) continue;
    variable.isExternal = true;
    variable.isAddressTaken = false;
    variable.initialBytes.clear();
    variable.initialValues.clear();
  }
  for (const ir::Expression& node : program.expressions)
    if (node.op == ir::Op::AddressOf) program.variables[node.id].isAddressTaken = true;
}

LoadedSample::LoadedSample(const Sample& sample) : whole_(sample.load()) {
  if (sample.hasOutside()) sample.hideOutside(visible_.emplace(sample.load()));
}

std::optional<std::string> readFile(const std::string& path) {
  if (!std::filesystem::is_regular_file(path)) return std::nullopt;
  std::ostringstream bytes;
  bytes << std::ifstream(path, std::ios::binary).rdbuf();
  return bytes.str();
}

} // namespace kildall::testing
