#pragma once

#include "kildall/support/source.hpp"

namespace kildall::report {

enum class Tone : std::uint8_t { Plain, Bold, Dim, Good, Warning, Bad, Note };

/// Text for people. Everything added is cleared of control characters, so that a source file cannot drive a terminal.
class Text {
public:
  explicit Text(bool hasColor = false) : hasColor_(hasColor) {}

  Text& add(std::string_view text, Tone tone = Tone::Plain);
  Text& line(std::string_view text = {}, Tone tone = Tone::Plain);
  /// As a compiler writes it: "file:line:column: label: message", then the source line with a caret.
  Text& diagnostic(const ErrorPlace& place, std::string_view label, Tone tone, std::string_view message);
  /// A line that belongs to the diagnostic before it.
  Text& note(std::string_view message);
  /// The first row is the heading. `tones`, if not empty, has one for each row.
  Text& table(const std::vector<std::vector<std::string>>& rows, const std::vector<Tone>& tones = {});

  std::string take() { return std::move(text_); }

private:
  void excerpt(const ErrorPlace& place, Tone tone);

  std::string text_;
  bool hasColor_;
};

/// The columns that a terminal gives the text.
std::size_t displayWidth(std::string_view text);
std::string padded(std::string text, std::size_t width);
std::string rightAligned(const std::string& text, std::size_t width);
std::string withoutTabs(std::string_view line);
/// "file:line:column", as far as they are known.
std::string placeText(const ErrorPlace& place);

std::string errorText(const Error& error, bool hasColor);

} // namespace kildall::report
