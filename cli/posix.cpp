#include "command_line.hpp"
#include "terminal.hpp"

#include <array>
#include <cstdio>
#include <cstdlib>
#include <memory>
#include <unistd.h>
#ifdef __GLIBC__
#include <malloc.h>
#endif

namespace kildall::cli {
namespace {

std::optional<std::string> readAll(std::FILE* file) {
  // An endless device is cut off well past the largest source that the core accepts, and then refused for its size.
  constexpr std::size_t maxBytes = std::size_t{1} << 28;
  std::string bytes;
  std::array<char, 1 << 14> buffer{};
  while (bytes.size() <= maxBytes) {
    const std::size_t count = std::fread(buffer.data(), 1, buffer.size(), file);
    if (count == 0) break;
    bytes.append(buffer.data(), count);
  }
  if (std::ferror(file) != 0) return std::nullopt;
  return bytes;
}

} // namespace

std::optional<std::string> readFile(const std::string& path) {
  if (path == "-") return readAll(stdin);
  const std::unique_ptr<std::FILE, int (*)(std::FILE*)> file(std::fopen(path.c_str(), "rb"), std::fclose);
  return file ? readAll(file.get()) : std::nullopt;
}

bool write(Stream stream, std::string_view text) {
  std::FILE* file = stream == Stream::Output ? stdout : stderr;
  return text.empty() || (std::fwrite(text.data(), 1, text.size(), file) == text.size() && std::fflush(file) == 0);
}

bool isTerminal(Stream stream) { return isatty(static_cast<int>(stream)) != 0; }

std::string environmentVariable(const std::string& name) {
  const char* value = std::getenv(name.c_str());
  return value ? value : "";
}

} // namespace kildall::cli

int main(int argc, char** argv) {
#ifdef __GLIBC__
  // Freed states are millions of small blocks, and glibc's fast bins would have to be swept for each large request.
  mallopt(M_MXFAST, 0);
#endif
  return kildall::cli::run({argv + 1, argv + argc});
}
