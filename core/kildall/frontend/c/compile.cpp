#include "kildall/frontend/c/compile.hpp"

#include "kildall/frontend/c/headers.hpp"
#include "kildall/frontend/c/lowering.hpp"
#include "kildall/frontend/c/parser.hpp"

#include <unordered_set>

namespace kildall::frontend::c {
namespace {

/// Each claim once, with the first place at which it matters.
void listAssumptions(const Tree& tree, ir::Program& program) {
  std::unordered_set<std::string_view> listed;
  for (const auto& [place, claim, function] : tree.assumptions)
    if ((!function || function->lowered) && listed.insert(claim).second)
      program.assumptions.push_back(claim + " (" + program.sources.name(place.file) + ":" + std::to_string(place.line) +
                                    ")");
}

} // namespace

void compile(ir::Program& program, const std::vector<Unit>& units, Files& files, const Options& options) {
  Tree tree(options.dataModel);
  const auto parse = [&](Files::File file, const Unit& unit) {
    Parser(tree, program.sources, preprocess(file, unit, options.dataModel, files, tree.names), file.number)
        .translationUnit();
  };
  for (const Unit& unit : units) files.open(unit.path); // so that they come first among the sources
  for (const Unit& unit : units) parse(files.open(unit.path), unit);
  for (std::size_t i = 0, count = tree.globals.size(); i < count; ++i) {
    const Global& global = tree.globals[i];
    if (!global.isUsed || global.isDefined || !global.isExported || !global.type->isFunction()) continue;
    const auto text = builtinDefinition(global.name);
    const auto linked = tree.exported.find(tree.names.intern(global.name));
    if (!text || linked == tree.exported.end() || linked->second != &global) continue;
    const std::uint32_t file = program.sources.add("<" + global.name + ".c>", *text);
    parse({file}, {});
    for (Global& defined : tree.globals) defined.isLibrary = defined.isLibrary || defined.place.file == file;
  }
  linkAssembly(tree.assemblies, tree.exported, tree, program.sources);

  program.pointerType = tree.types.pointerTo(tree.types.basic(Type::Void))->lowered();
  ir::ProgramBuilder builder(program);
  Statics statics(builder, tree, options);
  for (Global& global : tree.globals) {
    if (!global.isDefined || global.isOptional) continue;
    const std::uint32_t id = statics.idOf(global);
    if (global.name == "main" && global.definition) program.main = id;
  }
  while (Global* global = statics.nextPending()) {
    if (global->definition)
      Lowering(builder, statics, *global).run();
    else
      statics.initialize(*global);
  }
  listAssumptions(tree, program);
}

} // namespace kildall::frontend::c
