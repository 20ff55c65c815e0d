#include "kildall/analysis/results/acceptance.hpp"

#include <algorithm>

namespace kildall::analysis {
namespace {

/// The line from its first comment on. What looks like one inside a string does not count.
std::string_view commentOn(std::string_view line) {
  char quote = 0;
  for (std::size_t at = 0; at < line.size(); ++at) {
    const std::string_view rest = line.substr(at);
    if (quote == 0 && (rest.starts_with("//") || rest.starts_with("/*") || rest.starts_with('#'))) return rest;
    if (quote != 0 && line[at] == '\\')
      ++at;
    else if (line[at] == quote)
      quote = 0;
    else if (quote == 0 && (line[at] == '"' || line[at] == '\''))
      quote = line[at];
  }
  return {};
}

bool isInWord(char character) {
  const auto byte = static_cast<unsigned char>(character);
  return byte >= 0x80 || byte == '_' || (byte >= '0' && byte <= '9') || ((byte | 0x20) >= 'a' && (byte | 0x20) <= 'z');
}

} // namespace

Acceptance acceptanceOn(std::string_view line) {
  constexpr std::string_view marker = "kildall: accept";
  std::string_view rest = commentOn(line);
  const std::size_t at = rest.find(marker);
  if (at == std::string_view::npos) return {};
  rest.remove_prefix(at + marker.size());
  Acceptance acceptance;
  for (;;) {
    const std::string_view gap = rest.substr(0, rest.find_first_not_of(" \t,"));
    rest.remove_prefix(gap.size());
    const std::string_view word =
        rest.substr(0, static_cast<std::size_t>(std::find_if_not(rest.begin(), rest.end(), isInWord) - rest.begin()));
    const auto* kind = std::find(ir::checkKindNames.begin(), ir::checkKindNames.end(), word);
    if (kind == ir::checkKindNames.end()) {
      // A reason may follow the kinds, or a mark such as a colon.
      if (acceptance.kinds.none() || gap.find(',') != std::string_view::npos) acceptance.unknownKind = word;
      if (acceptance.kinds.none() && word.empty()) acceptance.kinds.set();
      return acceptance;
    }
    acceptance.kinds.set(static_cast<std::size_t>(kind - ir::checkKindNames.begin()));
    rest.remove_prefix(word.size());
  }
}

} // namespace kildall::analysis
