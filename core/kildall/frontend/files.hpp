#pragma once

#include "kildall/frontend/frontend.hpp"

#include <unordered_map>

namespace kildall::frontend {

/// Finds, decodes and remembers source files, so that each is read once however often it is included.
class Files {
public:
  struct File {
    std::uint32_t number; ///< in the sources
    bool isLegacy = false;
  };

  /// The `given` files that have contents hide those that `reader` knows.
  Files(Sources& sources, const std::vector<SourceFile>& given, const FileReader& reader)
      : sources_(sources), given_(given), reader_(reader) {}

  Sources& sources() const { return sources_; }
  std::optional<File> find(const std::string& path);
  /// Throws if there is no such file.
  File open(const std::string& path);

private:
  std::optional<std::string> read(const std::string& path) const;

  Sources& sources_;
  const std::vector<SourceFile>& given_;
  const FileReader& reader_;
  std::unordered_map<std::string, std::optional<File>> known_;
};

/// The folder of `path`, with its final separator; empty if it has none.
std::string folderOf(const std::string& path);
/// `path` as seen from `folder`, without needless "./" parts.
std::string joinPaths(const std::string& folder, const std::string& path);
/// Without "." and ".." parts: the same for two spellings of one path, unless links are involved.
std::string canonicalPath(const std::string& path);

} // namespace kildall::frontend
