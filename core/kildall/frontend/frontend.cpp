#include "kildall/frontend/frontend.hpp"

#include "kildall/frontend/c/compile.hpp"
#include "kildall/frontend/json/reader.hpp"
#include "kildall/frontend/while/parser.hpp"
#include "kildall/ir/builder.hpp"

#include <algorithm>

namespace kildall::frontend {
namespace {

char firstCharacter(std::string_view text) {
  const std::size_t at = text.find_first_not_of(" \t\n");
  return at == std::string_view::npos ? '\0' : text[at];
}

Language languageOf(const std::string& name, std::string_view text) {
  std::string extension = name.substr(std::min(name.rfind('.'), name.size()));
  std::transform(extension.begin(), extension.end(), extension.begin(),
                 [](char byte) { return byte >= 'A' && byte <= 'Z' ? static_cast<char>(byte - 'A' + 'a') : byte; });
  if (extension == ".c" || extension == ".h" || extension == ".i") return Language::C;
  if (extension == ".while") return Language::While;
  if (extension == ".json") return Language::Json;
  if (extension == ".cpp" || extension == ".cc" || extension == ".cxx")
    throw Error(ErrorKind::Input, "C++ is not supported", {name});

  const auto contains = [&](std::string_view part) { return text.find(part) != std::string_view::npos; };
  if (firstCharacter(text) == '[' || (firstCharacter(text) == '{' && contains("\"version\""))) return Language::Json;
  constexpr auto signsOfC =
      std::to_array<std::string_view>({"#include", "#define", "int main", "void ", "typedef ", "unsigned ", "struct "});
  if (std::any_of(signsOfC.begin(), signsOfC.end(), contains)) return Language::C;
  return !contains(":=") && !contains("fun ") && (contains("return") || contains("main(")) ? Language::C
                                                                                           : Language::While;
}

std::vector<c::Unit> unitsOf(const std::vector<SourceFile>& given, Files& files, const Options& options) {
  std::vector<c::Unit> units;
  for (const SourceFile& file : given) {
    const std::string& text = files.sources().text(files.open(file.name).number);
    if (firstCharacter(text) == '[') {
      for (c::Unit& unit : c::readCompilationDatabase(file.name, text)) units.push_back(std::move(unit));
    } else if (!options.language && languageOf(file.name, text) != Language::C) {
      throw Error(ErrorKind::Usage, "only C files can be linked into one program, and '" + file.name + "' is not one");
    } else if (std::none_of(units.begin(), units.end(), [&](const c::Unit& unit) { return unit.path == file.name; })) {
      units.push_back({file.name});
    }
  }
  for (c::Unit& unit : units) {
    unit.includeDirectories.insert(unit.includeDirectories.end(), options.includeDirectories.begin(),
                                   options.includeDirectories.end());
    for (const std::string& definition : options.defines) unit.directives.push_back(c::defineDirective(definition));
  }
  return units;
}

} // namespace

ir::Program load(const std::vector<SourceFile>& files, const Options& options, const FileReader& reader) {
  if (files.empty()) throw Error(ErrorKind::Usage, "no input file");
  ir::Program program;
  Files opened(program.sources, files, reader);
  const std::uint32_t first = opened.open(files[0].name).number;
  const std::string& text = program.sources.text(first);
  const Language language = options.language ? *options.language : languageOf(files[0].name, text);
  if (language == Language::C || (language == Language::Json && firstCharacter(text) == '['))
    c::compile(program, unitsOf(files, opened, options), opened, options);
  else if (files.size() > 1)
    throw Error(ErrorKind::Usage,
                "only C files can be linked into one program, and '" + files[0].name + "' is not one");
  else if (language == Language::Json)
    json::read(program, first);
  else
    whilelang::parse(program, first);
  ir::finish(program);
  return program;
}

ir::Program loadText(std::string text, Language language, DataModel dataModel) {
  constexpr std::array<const char*, 3> names = {"input.while", "input.c", "input.json"};
  return load({{names[static_cast<std::size_t>(language)], std::move(text)}},
              {.language = language, .dataModel = dataModel});
}

} // namespace kildall::frontend
