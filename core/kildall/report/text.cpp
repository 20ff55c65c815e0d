#include "kildall/report/text.hpp"

#include <algorithm>
#include <array>

namespace kildall::report {
namespace {

constexpr std::size_t gutterWidth = 5;
constexpr std::size_t tabWidth = 4;

/// The byte at which the character after the first `count` starts.
std::size_t offsetAfter(std::string_view text, std::size_t count) {
  for (std::size_t at = 0; at < text.size(); ++at)
    if ((text[at] & 0xC0) != 0x80 && count-- == 0) return at;
  return text.size();
}

std::size_t characterWidth(std::string_view character) {
  if (character.size() == 4) return 2;
  if (character >= "\u0300" && character <= "\u036F") return 0;
  const bool isEastAsian =
      (character >= "\u2E80" && character <= "\uD7A3") || (character >= "\uFF01" && character <= "\uFF60");
  return isEastAsian ? 2 : 1;
}

} // namespace

std::size_t displayWidth(std::string_view text) {
  std::size_t width = 0;
  while (!text.empty()) {
    const std::size_t length = offsetAfter(text, 1);
    width += length == 1 ? 1 : characterWidth(text.substr(0, length));
    text.remove_prefix(length);
  }
  return width;
}

std::string padded(std::string text, std::size_t width) {
  text.append(width - std::min(width, displayWidth(text)), ' ');
  return text;
}

std::string rightAligned(const std::string& text, std::size_t width) {
  return std::string(width - std::min(width, displayWidth(text)), ' ') + text;
}

std::string withoutTabs(std::string_view line) {
  std::string result;
  for (std::size_t tab = line.find('\t'); tab != std::string_view::npos; tab = line.find('\t')) {
    const std::string_view cell = line.substr(0, tab);
    result.append(cell).append(tabWidth - displayWidth(cell) % tabWidth, ' ');
    line.remove_prefix(tab + 1);
  }
  return result.append(line);
}

std::string placeText(const ErrorPlace& place) {
  std::string text = place.file;
  if (place.line != 0 && !text.empty()) text += ":" + std::to_string(place.line);
  if (place.line != 0 && place.column != 0 && !text.empty()) text += ":" + std::to_string(place.column);
  return text;
}

Text& Text::add(std::string_view text, Tone tone) {
  constexpr std::array<std::string_view, 7> codes = {"", "1", "2", "1;32", "1;33", "1;31", "36"};
  const bool paints = hasColor_ && tone != Tone::Plain && !text.empty();
  if (paints) text_.append("\x1b[").append(codes[static_cast<std::size_t>(tone)]) += 'm';
  for (std::size_t at = 0; at < text.size(); ++at) {
    const auto byte = static_cast<unsigned char>(text[at]);
    const bool isHighControl = byte == 0xC2 && at + 1 < text.size() && (text[at + 1] & 0xE0) == 0x80;
    if (isHighControl) ++at;
    text_ += isHighControl || byte == 0x7F || (byte < ' ' && byte != '\n') ? ' ' : text[at];
  }
  if (paints) text_ += "\x1b[0m";
  return *this;
}

Text& Text::line(std::string_view text, Tone tone) { return add(text, tone).add("\n"); }

Text& Text::diagnostic(const ErrorPlace& place, std::string_view label, Tone tone, std::string_view message) {
  add((place.file.empty() ? "kildall" : placeText(place)) + ": ", Tone::Bold);
  add(std::string(label) + ": ", tone).line(message, Tone::Bold);
  if (!place.sourceLine.empty()) excerpt(place, tone);
  return *this;
}

void Text::excerpt(const ErrorPlace& place, Tone tone) {
  constexpr std::size_t context = 100; // characters on each side of the caret
  const std::string_view source = place.sourceLine;
  const std::size_t index = place.column == 0 ? 0 : place.column - 1;
  const std::size_t begin = offsetAfter(source, index - std::min(index, context));
  const std::size_t caret = offsetAfter(source, index);
  const std::size_t end = offsetAfter(source, index + context);
  const std::string before = (begin > 0 ? "…" : "") + std::string(source.substr(begin, caret - begin));
  const std::string after = std::string(source.substr(caret, end - caret)) + (end < source.size() ? "…" : "");
  const std::string number = rightAligned(place.file.empty() ? "" : std::to_string(place.line), gutterWidth);
  add(number + " | ", Tone::Dim).line(withoutTabs(before + after));
  if (place.column == 0) return;
  add(padded("", number.size()) + " | ", Tone::Dim).add(padded("", displayWidth(withoutTabs(before)))).line("^", tone);
}

Text& Text::note(std::string_view message) { return add(padded("", gutterWidth) + " = ", Tone::Note).line(message); }

Text& Text::table(const std::vector<std::vector<std::string>>& rows, const std::vector<Tone>& tones) {
  constexpr std::size_t maxPadding = 72; // so that one long cell does not push every row off the screen
  std::vector<std::size_t> widths;
  for (const auto& row : rows) {
    widths.resize(std::max(widths.size(), row.size()));
    for (std::size_t column = 0; column < row.size(); ++column)
      widths[column] = std::max(widths[column], std::min(displayWidth(row[column]), maxPadding));
  }
  for (std::size_t index = 0; index < rows.size(); ++index) {
    std::string text;
    for (std::size_t column = 0; column < rows[index].size(); ++column)
      text += padded(rows[index][column], widths[column]) + "  ";
    text.erase(text.find_last_not_of(' ') + 1);
    line(text, index == 0 ? Tone::Bold : tones.empty() ? Tone::Plain : tones[index]);
  }
  return *this;
}

std::string errorText(const Error& error, bool hasColor) {
  const std::string_view label = error.kind() == ErrorKind::Internal ? "internal error" : "error";
  return Text(hasColor).diagnostic(error.place(), label, Tone::Bad, error.what()).take();
}

} // namespace kildall::report
