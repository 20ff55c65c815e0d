#include "kildall/interpreter/library.hpp"

// <string.h> and <ctype.h>, in the "C" locale.
namespace kildall::interpreter {
namespace {

constexpr std::size_t notFound = std::string::npos;

Word lowerCase(Word letter) { return letter >= 'A' && letter <= 'Z' ? letter + ('a' - 'A') : letter; }
Word upperCase(Word letter) { return letter >= 'a' && letter <= 'z' ? letter - ('a' - 'A') : letter; }

/// The first argument plus `offset`, or null.
Argument found(const LibraryCall& call, std::size_t offset) {
  return call.pointerResult(offset == notFound ? 0 : call.pointer(0) + static_cast<Word>(offset));
}

Argument compareBytes(const LibraryCall& call) {
  const bool isMemory = call.name == "memcmp" || call.name == "bcmp";
  const std::uint64_t limit = isMemory || call.name.starts_with("strn") ? call.size(2) : LibraryCall::unlimited;
  const bool ignoresCase = call.name.ends_with("casecmp");
  const std::array<Word, 2> sides = {call.pointer(0), call.pointer(1)};
  if (isMemory && limit > 0)
    for (const Word side : sides) call.machine.access(side, limit, false, call.place);
  for (std::uint64_t i = 0; i < limit; ++i) {
    const Word left = call.byteAt(sides[0], i);
    const Word right = call.byteAt(sides[1], i);
    const Word difference = ignoresCase ? lowerCase(left) - lowerCase(right) : left - right;
    if (difference != 0 || (left == 0 && !isMemory)) return LibraryCall::integerResult(difference);
  }
  return LibraryCall::integerResult(0);
}

bool isInClass(std::string_view name, Word c) {
  const bool isDigit = c >= '0' && c <= '9';
  const bool isLetter = lowerCase(c) != upperCase(c);
  const bool isGraphic = c > ' ' && c < 127;
  if (name == "isdigit") return isDigit;
  if (name == "isalpha") return isLetter;
  if (name == "isalnum") return isLetter || isDigit;
  if (name == "islower") return c != upperCase(c);
  if (name == "isupper") return c != lowerCase(c);
  if (name == "isxdigit") return isDigit || (lowerCase(c) >= 'a' && lowerCase(c) <= 'f');
  if (name == "isspace") return c == ' ' || (c >= '\t' && c <= '\r');
  if (name == "isblank") return c == ' ' || c == '\t';
  if (name == "ispunct") return isGraphic && !isLetter && !isDigit;
  if (name == "iscntrl") return (c >= 0 && c < ' ') || c == 127;
  if (name == "isascii") return c >= 0 && c < 128;
  return isGraphic || (name == "isprint" && c == ' ');
}

/// What glibc's <ctype.h> expands to, and so `gcc -E` output calls: a pointer to a pointer to a table of class bits.
Argument characterTable(const LibraryCall& call) {
  constexpr auto classes =
      std::to_array<std::string_view>({"isblank", "iscntrl", "ispunct", "isalnum", "", "", "", "", "isupper", "islower",
                                       "isalpha", "isdigit", "isxdigit", "isspace", "isprint", "isgraph"});
  constexpr Word zeroAt = 8 + 128 * 2;
  Word& table = call.machine.state().library.characterTables;
  if (table != 0) return call.pointerResult(table);
  table = newString(call.machine, std::string(zeroAt + Word{256} * 2, '\0'), Object::Storage::Static, {});
  call.machine.store(table, call.pointerType, table + zeroAt, call.place);
  for (Word c = 0; c < 128; ++c) {
    unsigned bits = 0;
    for (unsigned bit = 0; bit < classes.size(); ++bit)
      bits |= !classes[bit].empty() && isInClass(classes[bit], c) ? 1U << bit : 0;
    call.machine.store(table + zeroAt + 2 * c, ir::Type::integer(16, false), bits, call.place);
  }
  return call.pointerResult(table);
}

constexpr auto stringTable = std::to_array<LibraryFunction>({
    {"memcpy memmove",
     [](const LibraryCall& call) {
       if (call.size(2) > 0) call.machine.copy(call.pointer(0), call.pointer(1), call.size(2), call.place);
       return found(call, 0);
     }},
    {"memset bzero",
     [](const LibraryCall& call) {
       const bool isZero = call.name == "bzero";
       call.machine.fill(call.pointer(0), isZero ? 0 : static_cast<std::uint8_t>(call.integer(1)),
                         call.size(isZero ? 1 : 2), call.place);
       return found(call, 0);
     }},
    {"memcmp bcmp strcmp strncmp strcoll strcasecmp strncasecmp", compareBytes},
    {"memchr",
     [](const LibraryCall& call) {
       for (std::uint64_t i = 0; i < call.size(2); ++i)
         if (call.byteAt(call.pointer(0), i) == static_cast<unsigned char>(call.integer(1)))
           return found(call, static_cast<std::size_t>(i));
       return found(call, notFound);
     }},
    {"strlen strnlen",
     [](const LibraryCall& call) {
       return Argument{call.string(0, call.name == "strlen" ? LibraryCall::unlimited : call.size(1)).size(),
                       call.longType(false)};
     }},
    {"wcslen",
     [](const LibraryCall& call) {
       Word length = 0;
       while (!call.machine.load(call.pointer(0) + 4 * length, LibraryCall::intType).isZero()) ++length;
       return LibraryCall::integerResult(length);
     }},
    {"strcpy stpcpy",
     [](const LibraryCall& call) {
       const std::string text = call.string(1);
       call.put(call.pointer(0), text + '\0');
       return found(call, call.name == "strcpy" ? 0 : text.size());
     }},
    {"strncpy",
     [](const LibraryCall& call) {
       const std::string text = call.string(1, call.size(2));
       call.machine.fill(call.pointer(0), 0, call.size(2), call.place);
       call.put(call.pointer(0), text);
       return found(call, 0);
     }},
    {"strcat strncat",
     [](const LibraryCall& call) {
       const Word end = call.pointer(0) + static_cast<Word>(call.string(0).size());
       call.put(end, call.string(1, call.name == "strcat" ? LibraryCall::unlimited : call.size(2)) + '\0');
       return found(call, 0);
     }},
    {"strchr strrchr",
     [](const LibraryCall& call) {
       const std::string text = call.string(0) + '\0';
       const auto wanted = static_cast<char>(call.integer(1));
       return found(call, call.name == "strchr" ? text.find(wanted) : text.rfind(wanted));
     }},
    {"strstr strpbrk",
     [](const LibraryCall& call) {
       const std::string text = call.string(0);
       return found(call, call.name == "strstr" ? text.find(call.string(1)) : text.find_first_of(call.string(1)));
     }},
    {"strspn strcspn",
     [](const LibraryCall& call) {
       const std::string text = call.string(0);
       const std::size_t end =
           call.name == "strspn" ? text.find_first_not_of(call.string(1)) : text.find_first_of(call.string(1));
       return Argument{std::min(end, text.size()), call.longType(false)};
     }},
    {"__ctype_b_loc", characterTable},
    {"strdup strndup",
     [](const LibraryCall& call) {
       const std::string text = call.string(0, call.name == "strdup" ? LibraryCall::unlimited : call.size(1));
       return call.pointerResult(
           newString(call.machine, text, Object::Storage::Allocated, {Target::Kind::Heap, call.machine.edge().site}));
     }},
    {"isalnum isalpha isascii isblank iscntrl isdigit isgraph islower isprint ispunct isspace isupper isxdigit",
     [](const LibraryCall& call) { return LibraryCall::integerResult(isInClass(call.name, call.integer(0)) ? 1 : 0); }},
    {"tolower", [](const LibraryCall& call) { return LibraryCall::integerResult(lowerCase(call.integer(0))); }},
    {"toupper", [](const LibraryCall& call) { return LibraryCall::integerResult(upperCase(call.integer(0))); }},
});

} // namespace

std::span<const LibraryFunction> stringFunctions() { return stringTable; }

} // namespace kildall::interpreter
