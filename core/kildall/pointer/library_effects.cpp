#include "kildall/pointer/library_effects.hpp"

#include <algorithm>
#include <array>

namespace kildall::pointer {
namespace {

/// The conversions of a printf format, a letter or `*` for each argument; none if they are positional.
std::string conversionsOf(std::string_view format) {
  std::string conversions;
  for (std::size_t at = format.find('%'); at != std::string_view::npos; at = format.find('%', at + 1)) {
    const std::size_t end = format.find_first_not_of("0123456789.*+-# 'hlLqjzt", at + 1);
    if (end == std::string_view::npos || format[end] == '$') return {};
    for (; at < end; ++at)
      if (format[at] == '*') conversions += '*';
    if (format[end] != '%' && format[end] != 'm') conversions += format[end];
  }
  return conversions;
}

} // namespace

Effect effectOf(const std::string& name) {
  constexpr auto effects = std::to_array<std::pair<Effect, std::string_view>>({
      {Effect::None, " free fflush strlen strnlen strcmp strncmp strcasecmp strncasecmp strspn strcspn memcmp bzero "
                     "time frexp modf "},
      {Effect::Allocates, " malloc calloc aligned_alloc "},
      {Effect::Duplicates, " strdup strndup "},
      {Effect::Reallocates, " realloc "},
      {Effect::Copies, " memcpy memmove "},
      {Effect::CopiesText, " strcpy strncpy strcat strncat "},
      {Effect::CopiesTextToEnd, " stpcpy "},
      {Effect::Fills, " memset "},
      {Effect::ReadsText, " fgets "},
      {Effect::ReturnsInside, " memchr strchr strrchr strstr strpbrk "},
      {Effect::Prints, " printf fprintf vprintf vfprintf puts fputs putchar putc fputc perror "},
      {Effect::Formats, " sprintf snprintf vsprintf vsnprintf "},
      {Effect::Parses, " atoi atol atoll atof strtol strtoll strtoul strtoull strtod strtof "},
  });
  for (const auto& [effect, names] : effects)
    if (names.find(" " + name + " ") != std::string_view::npos) return effect;
  return Effect::Unknown;
}

std::vector<bool> unprintedArguments(const ir::Program& program, const ir::Call& call) {
  std::string_view name = program.functions[call.callee->id].name;
  const std::size_t count = call.arguments.size();
  std::vector<bool> unprinted(count);
  if (!name.ends_with("printf")) {
    for (std::size_t i = 0; i < count; ++i) unprinted[i] = call.arguments[i]->type.isPointer();
    return unprinted;
  }
  const bool takesList = name.starts_with('v');
  if (takesList) name.remove_prefix(1);
  const std::size_t format = name == "printf" ? 0 : name == "snprintf" ? 2 : 1;
  std::fill_n(unprinted.begin(), std::min(count, format + (takesList ? 2 : 1)), true);
  if (format >= count || takesList) return unprinted;
  const ir::Expression& text = *call.arguments[format];
  if (text.op != ir::Op::AddressOf || !program.variables[text.id].isLiteral) return unprinted;
  const std::string conversions = conversionsOf(program.variables[text.id].initialBytes);
  for (std::size_t i = 0; i < conversions.size() && format + 1 + i < count; ++i)
    unprinted[format + 1 + i] = conversions[i] == 's' || conversions[i] == 'n';
  return unprinted;
}

} // namespace kildall::pointer
