#pragma once

#include "kildall/support/error.hpp"

#include <compare>
#include <cstdint>
#include <deque>
#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <unordered_map>
#include <vector>

namespace kildall {

/// A position in a source file. Lines and columns start at 1, and a column counts Unicode code points.
struct Place {
  std::uint32_t file = 0;
  std::uint32_t line = 0; ///< 0 for something that has no source
  std::uint32_t column = 0;

  auto operator<=>(const Place&) const = default;
};

/// How the core gets at files: the raw bytes at a path, or nothing if there is no such file.
using FileReader = std::function<std::optional<std::string>(const std::string& path)>;

/// The files that places refer to, as decoded text (UTF-8 with "\n" line ends).
class Sources {
public:
  /// The number of the file called `name`, added with `text` if it is new. A file that is known only from a line
  /// marker has no text.
  std::uint32_t add(const std::string& name, std::string text = {});
  std::size_t size() const { return files_.size(); }
  const std::string& name(std::uint32_t file) const { return files_[file].name; }
  /// Stays valid while files are added.
  const std::string& text(std::uint32_t file) const { return files_[file].text; }
  /// A line without its end; empty if there is no such line.
  std::string_view line(std::uint32_t file, std::uint32_t number) const;
  ErrorPlace describe(Place place) const;
  [[noreturn]] void fail(Place place, const std::string& message, ErrorKind kind = ErrorKind::Input) const;

private:
  struct File {
    std::string name;
    std::string text;
    mutable std::vector<std::size_t> lineStarts; // filled on first use
  };
  std::deque<File> files_;
  std::unordered_map<std::string, std::uint32_t> numbers_;
};

} // namespace kildall
