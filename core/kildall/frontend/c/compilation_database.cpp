#include "kildall/frontend/c/compile.hpp"
#include "kildall/support/json.hpp"

#include <unordered_set>

namespace kildall::frontend::c {
namespace {

/// The words of a command, as a POSIX shell would split them.
std::vector<std::string> splitCommand(const std::string& command) {
  std::vector<std::string> words;
  bool inWord = false;
  char quote = 0;
  for (std::size_t at = 0; at < command.size(); ++at) {
    const char byte = command[at];
    if (quote == 0 && (byte == ' ' || byte == '\t' || byte == '\n')) {
      inWord = false;
      continue;
    }
    if (!inWord) words.emplace_back();
    inWord = true;
    const char following = at + 1 < command.size() ? command[at + 1] : '\0';
    if (byte == '\\' && following != 0 && (quote == 0 || (quote == '"' && (following == '"' || following == '\\'))))
      words.back() += command[++at];
    else if (quote == 0 ? byte == '"' || byte == '\'' : byte == quote)
      quote = quote == 0 ? byte : '\0';
    else
      words.back() += byte;
  }
  return words;
}

void readFlags(const std::vector<std::string>& words, const std::string& folder, Unit& unit) {
  std::vector<std::string> forcedIncludes;
  for (std::size_t i = 1; i < words.size(); ++i) {
    std::string value;
    const auto isFlag = [&](std::string_view flag) {
      if (!words[i].starts_with(flag)) return false;
      value = words[i] == flag && i + 1 < words.size() ? words[++i] : words[i].substr(flag.size());
      return true;
    };
    if (isFlag("-I") || isFlag("-isystem") || isFlag("-iquote") || isFlag("-idirafter"))
      unit.includeDirectories.push_back(joinPaths(folder, value));
    else if (isFlag("-D"))
      unit.directives.push_back(defineDirective(value));
    else if (isFlag("-U"))
      unit.directives.push_back("#undef " + value);
    else if (isFlag("-include"))
      forcedIncludes.push_back(value);
  }
  if (!forcedIncludes.empty()) unit.includeDirectories.push_back(folder);
  for (const std::string& name : forcedIncludes) unit.directives.push_back("#include \"" + name + "\"");
}

} // namespace

std::vector<Unit> readCompilationDatabase(const std::string& path, std::string_view text) {
  const Json database = Json::parse(text, ErrorKind::Input, path);
  std::vector<Unit> units;
  std::unordered_set<std::string> seen; // a file may be built for several targets
  for (const Json& entry : database.elements()) {
    const std::string folder = joinPaths(folderOf(path), entry["directory"].string());
    Unit unit{canonicalPath(joinPaths(folder, entry["file"].string()))};
    if (!unit.path.ends_with(".c") || !seen.insert(unit.path).second) continue;
    readFlags(entry["arguments"] ? entry["arguments"].strings() : splitCommand(entry["command"].string()), folder,
              unit);
    units.push_back(std::move(unit));
  }
  if (units.empty()) database.fail("this compilation database lists no C file");
  return units;
}

} // namespace kildall::frontend::c
