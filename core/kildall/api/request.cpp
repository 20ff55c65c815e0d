#include "kildall/api/request.hpp"

#include "kildall/frontend/frontend.hpp"
#include "kildall/support/strings.hpp"

#include <algorithm>

namespace kildall::api {
namespace {

using Type = Option::Type;

// In the order of the front end's enumerations.
constexpr std::array<std::string_view, 3> languageNames = {"while", "c", "json"};
constexpr std::array<std::string_view, 2> dataModelNames = {"lp64", "ilp32"};

Format formatOf(const Json& field, const Command& command) {
  if (!field) return Format::Text;
  const std::string_view name = command.formats[field.choice(command.formats)];
  return static_cast<Format>(std::find(formatNames.begin(), formatNames.end(), name) - formatNames.begin());
}

} // namespace

Options programOptions() {
  return {
      {"language", "--language", Type::Text, "NAME", "Instead of going by the extension", languageNames},
      {"entry", "--entry", Type::Text, "FUNCTION", "The function to start from"},
      {"include", "-I", Type::Repeated, "FOLDER", "Look for C headers here"},
      {"define", "-D", Type::Repeated, "NAME[=VALUE]", "Define a C macro"},
      {"dataModel", "--data-model", Type::Text, "NAME", "The widths of C's types", dataModelNames},
      {"steps", "--steps", Type::Number, "N", "Stop after this many steps, with exit status 3"},
  };
}

Options solverOptions() {
  return {
      {"solver", "--solver", Type::Text, "NAME", "How to solve the equations", solver::kindNames},
      {"worklist", "--worklist", Type::Text, "ORDER", "The worklist solver's order", solver::worklistOrderNames},
      {"mopValues", "--mop-values", Type::Number, "N", "Values that mop keeps at a point before it falls back"},
  };
}

solver::Options readSolverOptions(const Json& fields) {
  solver::Options options;
  if (const Json order = fields["worklist"]) {
    options.kind = solver::Kind::Worklist;
    options.order = static_cast<solver::WorklistOrder>(order.choice(solver::worklistOrderNames));
  }
  if (const Json kind = fields["solver"]) options.kind = static_cast<solver::Kind>(kind.choice(solver::kindNames));
  if (const Json count = fields["mopValues"]) options.mopValues = static_cast<unsigned>(count.natural());
  if (const Json widening = fields["widening"]) options.widening = widening.choice(wideningNames) == 0;
  if (const Json delay = fields["delay"]) options.delay = static_cast<unsigned>(delay.natural());
  if (const Json passes = fields["narrowing"]) options.narrowing = static_cast<unsigned>(passes.natural());
  return options;
}

Request::Request(const Json& fields, const Command& command, const Host& host)
    : fields(fields), host(host), format(formatOf(fields["format"], command)), hasColor(fields["color"].flag()),
      budget(fields["steps"] ? fields["steps"].natural(Budget::unlimited) : Budget::unlimited, host.interrupt) {
  std::vector<std::string_view> known;
  for (const Option& option : command.options) known.push_back(option.field);
  known.insert(known.end(), {"command", "format", "color"});
  if (command.readsFiles) known.insert(known.end(), {"files", "sources"});
  fields.allowOnly(known);
}

ir::Program Request::loadProgram(bool ignoresOrder) const {
  const Json sources = fields["sources"];
  const FileReader reader = [&](const std::string& path) -> std::optional<std::string> {
    if (sources && sources[path]) return sources[path].string();
    return host.readFile ? host.readFile(path) : std::nullopt;
  };
  std::vector<frontend::SourceFile> files;
  for (const std::string& name : fields["files"].strings())
    files.push_back(name == "-" ? frontend::SourceFile{"<stdin>", reader(name)} : frontend::SourceFile{name});
  if (files.empty()) fields["files"].fail("expected at least one file");

  frontend::Options options{.allowsHiddenControlFlow = ignoresOrder};
  if (const Json language = fields["language"])
    options.language = static_cast<frontend::Language>(language.choice(languageNames));
  if (const Json model = fields["dataModel"])
    options.dataModel = static_cast<frontend::DataModel>(model.choice(dataModelNames));
  options.includeDirectories = fields["include"].strings();
  options.defines = fields["define"].strings();
  return frontend::load(files, options, reader);
}

std::optional<ir::FunctionId> Request::entry(const ir::Program& program) const {
  const Json field = fields["entry"];
  if (!field) return std::nullopt;
  std::vector<std::string_view> names;
  for (ir::FunctionId id = 0; id < program.functions.size(); ++id) {
    if (!program.functions[id].hasBody) continue;
    if (program.functions[id].name == field.string()) return id;
    names.push_back(program.functions[id].name);
  }
  const std::string nearest(nearestName(field.string(), names));
  field.fail("the program defines no function '" + field.string() + "'" +
             (nearest.empty() ? "" : "; did you mean '" + nearest + "'?"));
}

std::vector<const ir::Function*> Request::functions(const ir::Program& program) const {
  if (const auto only = entry(program)) return {&program.functions[*only]};
  std::vector<const ir::Function*> defined;
  for (const ir::Function& function : program.functions)
    if (function.hasBody) defined.push_back(&function);
  std::stable_sort(defined.begin(), defined.end(), [](const auto* a, const auto* b) { return a->place < b->place; });
  return defined;
}

} // namespace kildall::api
