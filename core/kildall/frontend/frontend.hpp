#pragma once

#include "kildall/ir/program.hpp"
#include "kildall/support/source.hpp"

#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace kildall::frontend {

enum class Language : std::uint8_t { While, C, Json };
enum class DataModel : std::uint8_t { Lp64, Ilp32 };

struct SourceFile {
  std::string name;
  std::optional<std::string> contents; ///< raw bytes; without them, the file is read by its name
};

struct Options {
  std::optional<Language> language; ///< by default, from the first file's extension, or else its contents
  std::vector<std::string> includeDirectories;
  std::vector<std::string> defines; ///< NAME or NAME=VALUE
  DataModel dataModel = DataModel::Lp64;
  /// Accepts threads, longjmp and handlers as calls of functions without a body, instead of refusing them. That is
  /// sound only for analyses that ignore the order of statements.
  bool allowsHiddenControlFlow = false;
};

/// Reads and links a program. A JSON file that holds an array is a compilation database (compile_commands.json), and
/// stands for the C files that it lists. Includes are looked for among `files` first. Throws `Error`.
ir::Program load(const std::vector<SourceFile>& files, const Options& options = {}, const FileReader& reader = {});
/// One source held in memory, called input.while, input.c or input.json.
ir::Program loadText(std::string text, Language language, DataModel dataModel = DataModel::Lp64);

} // namespace kildall::frontend
