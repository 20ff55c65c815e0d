#pragma once

#include <string>
#include <string_view>

namespace kildall {

/// `text` as a quoted string of Graphviz's DOT, in which it stays plain text.
inline std::string dotString(std::string_view text) {
  std::string quoted = "\"";
  for (const char c : text) {
    if (c == '"' || c == '\\') quoted += '\\';
    if (c == '\n')
      quoted += "\\n";
    else if (c == '&')
      quoted += "&amp;"; // Graphviz reads entities even in plain labels
    else
      quoted += static_cast<unsigned char>(c) < ' ' ? ' ' : c;
  }
  return quoted + '"';
}

} // namespace kildall
