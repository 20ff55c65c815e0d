#include "kildall/frontend/files.hpp"

#include "kildall/frontend/limits.hpp"
#include "kildall/support/text.hpp"

#include <algorithm>

namespace kildall::frontend {

std::optional<std::string> Files::read(const std::string& path) const {
  for (const SourceFile& file : given_)
    if (file.contents && canonicalPath(file.name) == canonicalPath(path)) return file.contents;
  return reader_ ? reader_(path) : std::nullopt;
}

std::optional<Files::File> Files::find(const std::string& path) {
  if (const auto entry = known_.find(path); entry != known_.end()) return entry->second;
  std::optional<File> file;
  if (std::optional<std::string> bytes = read(path)) {
    if (bytes->size() > maxFileSize)
      throw Error(ErrorKind::Limit, "this file is larger than " + std::to_string(maxFileSize >> 20U) + " MiB", {path});
    DecodedText decoded = decodeText(std::move(*bytes));
    file = File{sources_.add(path, std::move(decoded.text)), decoded.isLegacy};
  }
  return known_[path] = file;
}

Files::File Files::open(const std::string& path) {
  const std::optional<File> file = find(path);
  if (!file) throw Error(ErrorKind::Input, "cannot read '" + path + "'");
  return *file;
}

std::string folderOf(const std::string& path) { return path.substr(0, path.find_last_of("/\\") + 1); }

std::string joinPaths(const std::string& folder, const std::string& path) {
  if (path.starts_with('/') || folder.empty() || folder == "." || folder == "./") return path;
  return folder + (folder.ends_with('/') ? "" : "/") + path.substr(path.starts_with("./") ? 2 : 0);
}

std::string canonicalPath(const std::string& path) {
  std::vector<std::string_view> parts;
  for (std::size_t start = 0; start <= path.size();) {
    const std::size_t end = std::min(path.find('/', start), path.size());
    const std::string_view part = std::string_view(path).substr(start, end - start);
    if (part == ".." && !parts.empty() && parts.back() != "..")
      parts.pop_back();
    else if (!part.empty() && part != ".")
      parts.push_back(part);
    start = end + 1;
  }
  std::string result;
  for (const std::string_view part : parts)
    result.append(result.empty() && !path.starts_with('/') ? "" : "/").append(part);
  return result;
}

} // namespace kildall::frontend
