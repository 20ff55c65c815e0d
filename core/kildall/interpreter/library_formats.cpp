#include "kildall/interpreter/library.hpp"
#include "kildall/support/text.hpp"

#include <cstdio>
#include <cstdlib>
#include <utility>

// The formats of printf and scanf.
namespace kildall::interpreter {
namespace {

constexpr std::size_t widestField = 1U << 20U;

/// The arguments after a format: those of the call, or those behind a va_list.
class Extras {
public:
  Extras(const LibraryCall& call, std::size_t first)
      : call_(call), next_(first), list_(call.name.starts_with('v') ? call.pointer(first) : 0) {}

  Raw next(ir::Type type) {
    if (!call_.name.starts_with('v')) return call_.argument(next_++, type);
    return call_.machine.load(std::exchange(list_, list_ + ir::Function::variadicSlot), type);
  }

private:
  const LibraryCall& call_;
  std::size_t next_;
  Word list_;
};

/// One `%...` of a format.
struct Conversion {
  std::string flags;
  std::size_t width = 0;
  std::optional<std::size_t> precision;
  std::string length;
  char letter = 0;

  bool has(char flag) const { return flags.find(flag) != std::string::npos; }

  ir::Type integerType(const LibraryCall& call) const {
    const bool isSigned = letter == 'd' || letter == 'i' || letter == 'n';
    if (length == "l" || length == "z" || length == "t") return call.longType(isSigned);
    if (length.starts_with('h')) return ir::Type::integer(length.size() == 1 ? 16 : 8, isSigned);
    return ir::Type::integer(length.empty() ? 32 : 64, isSigned);
  }
};

/// Reads from just after the `%`. Without `extras`, a `*` is scanf's flag.
Conversion readConversion(const LibraryCall& call, const std::string& format, std::size_t& at, Extras* extras) {
  const auto take = [&](std::string_view characters) {
    const std::size_t end = std::min(format.find_first_not_of(characters, at), format.size());
    const std::size_t start = std::exchange(at, end);
    return format.substr(start, end - start);
  };
  const auto number = [&]() -> Word {
    if (format[at] != '*' || !extras) return Integer::parse(take("0123456789").substr(0, 18)).value_or(0).toInt64();
    ++at;
    return extras->next(LibraryCall::intType).toInt64();
  };
  Conversion conversion{take(extras ? "-+ #0'" : "*")};
  const Word width = number();
  if (width < 0) conversion.flags += '-';
  Word precision = -1;
  if (format[at] == '.') {
    ++at;
    precision = number();
  }
  if (std::max(std::abs(width), precision) > static_cast<Word>(widestField)) call.refuse("so wide a field");
  conversion.width = static_cast<std::size_t>(std::abs(width));
  if (precision >= 0) conversion.precision = static_cast<std::size_t>(precision);
  conversion.length = take("hlLqjzt");
  conversion.letter = format[at];
  if (at < format.size()) ++at;
  return conversion;
}

/// The host formats numbers: its output is fixed by the C standard.
template <typename Number>
std::string hostFormat(const Conversion& conversion, std::string_view length, Number number) {
  const std::string format = "%" + conversion.flags + "*.*" + std::string(length) + conversion.letter;
  std::string text(conversion.width + conversion.precision.value_or(0) + 512, '\0');
  const int size = std::snprintf(text.data(), text.size(), format.c_str(), static_cast<int>(conversion.width),
                                 conversion.precision ? static_cast<int>(*conversion.precision) : -1, number);
  text.resize(static_cast<std::size_t>(std::max(size, 0)));
  return text;
}

std::string wideString(const LibraryCall& call, Word address) {
  std::string text;
  for (Word unit = 0; (unit = call.machine.load(address, LibraryCall::intType).toInt64()) != 0; address += 4)
    appendUtf8(text, static_cast<char32_t>(unit) & 0x1FFFFFU);
  return text;
}

std::string formatOne(const LibraryCall& call, Conversion conversion, Extras& extras) {
  const char letter = conversion.letter;
  std::erase(conversion.flags, '\'');
  if (std::string_view("diouxX").find(letter) != std::string_view::npos) {
    const ir::Type type = conversion.integerType(call);
    return hostFormat(conversion, "ll", static_cast<long long>(extras.next(type).toInt64()));
  }
  if (std::string_view("aAeEfFgG").find(letter) != std::string_view::npos)
    return hostFormat(conversion, "", realOf(extras.next(LibraryCall::doubleType)));
  std::string text;
  if (letter == 'c') {
    text = static_cast<char>(extras.next(LibraryCall::intType).toInt64());
  } else if (letter == 's') {
    const Word address = extras.next(call.pointerType).toInt64();
    text = conversion.length == "l"
               ? wideString(call, address)
               : call.stringAt(address, conversion.precision ? *conversion.precision : LibraryCall::unlimited);
  } else if (letter == 'p') {
    const Word address =
        call.machine.convert(extras.next(call.pointerType), call.pointerType, call.longType(false)).toInt64();
    text = address == 0 ? "(nil)" : hostFormat({.flags = "#", .letter = 'x'}, "ll", static_cast<long long>(address));
  } else {
    call.refuse("the conversion '%" + (letter > ' ' ? std::string(1, letter) : "") + "'");
  }
  const std::string padding(conversion.width - std::min(conversion.width, text.size()), ' ');
  return conversion.has('-') ? text + padding : padding + text;
}

/// Reads the format of a scanf, and has `read` find each value: in a string, or among the run's inputs.
class Scanner {
public:
  Scanner(const LibraryCall& call, std::size_t formatIndex, const std::optional<std::string>& text,
          std::size_t& position)
      : call_(call), format_(call.string(formatIndex)), extras_(call, formatIndex + 1), text_(text), at_(position) {}

  Argument run() {
    int stored = 0;
    bool goesOn = true;
    for (std::size_t at = 0; goesOn && at < format_.size();) {
      const char byte = format_[at++];
      const Conversion conversion =
          byte == '%' ? readConversion(call_, format_, at, nullptr) : Conversion{.letter = '%'};
      if (conversion.letter == '[') readSet(at);
      goesOn = conversion.letter == '%' ? match(byte) : convert(conversion);
      if (goesOn && conversion.letter != '%' && conversion.letter != 'n' && !conversion.has('*')) ++stored;
    }
    return LibraryCall::integerResult(
        !goesOn && stored == 0 && (!text_ || at_ == text_->size()) ? LibraryCall::endOfFile : stored);
  }

private:
  static constexpr std::string_view blanks = " \t\n\v\f\r";

  void skipBlanks(const std::string& text) { at_ = std::min(text.find_first_not_of(blanks, at_), text.size()); }

  /// From just after the `[` of `%[...]`.
  void readSet(std::size_t& at) {
    isSetNegated_ = format_[at] == '^';
    const std::size_t first = at + (isSetNegated_ ? 1 : 0);
    const std::size_t end = format_.find(']', first + 1);
    if (end == std::string::npos) call_.refuse("this format");
    set_.clear();
    for (std::size_t i = first; i < end; ++i) {
      const bool isRange = format_[i] == '-' && i > first && i + 1 < end;
      for (int byte = format_[isRange ? i - 1 : i]; byte <= format_[isRange ? i + 1 : i]; ++byte)
        set_ += static_cast<char>(byte);
    }
    at = end + 1;
  }

  bool match(char byte) {
    if (!text_) return true;
    if (blanks.find(byte) != std::string_view::npos)
      skipBlanks(*text_);
    else if ((*text_)[at_] == byte)
      ++at_;
    else
      return false;
    return true;
  }

  bool convert(const Conversion& conversion) {
    const char letter = conversion.letter;
    const bool isReal = std::string_view("aefgAEFG").find(letter) != std::string_view::npos;
    const bool isText = letter == 's' || letter == 'c' || letter == '[';
    if (!isReal && std::string_view(text_ ? "diouxXnsc[" : "diouxXc").find(letter) == std::string_view::npos)
      call_.refuse("this format");
    ir::Type type = letter == 'c' ? LibraryCall::byteType : conversion.integerType(call_);
    if (isReal) type = ir::Type::floating(conversion.length.empty() ? 32 : 64U << (conversion.length == "L" ? 1U : 0U));
    std::string word;
    const std::optional<Raw> value = text_ ? read(*text_, conversion, type, word) : call_.input(type);
    if (!value || conversion.has('*')) return value.has_value();
    const Word address = extras_.next(call_.pointerType).toInt64();
    if (isText && text_)
      call_.put(address, word);
    else
      call_.machine.store(address, type, *value, call_.place);
    return true;
  }

  std::optional<Raw> read(const std::string& text, const Conversion& conversion, ir::Type type, std::string& word) {
    const char letter = conversion.letter;
    if (letter == 'n') return at_;
    if (letter != 'c' && letter != '[') skipBlanks(text);
    word = text.substr(at_, conversion.width == 0 && letter != 'c' ? text.size()
                                                                   : std::max<std::size_t>(conversion.width, 1));
    std::size_t used = word.size();
    Raw value;
    if (letter == 's' || letter == '[') {
      const bool stopsAtSet = letter == 's' || isSetNegated_;
      used =
          std::min(stopsAtSet ? word.find_first_of(letter == 's' ? blanks : set_) : word.find_first_not_of(set_), used);
      word = word.substr(0, used) + '\0';
    } else if (type.isFloat()) {
      char* end = nullptr;
      value = rawOf(ir::roundTo(std::strtod(word.c_str(), &end), type));
      used = static_cast<std::size_t>(end - word.c_str());
    } else if (letter != 'c') {
      constexpr std::array<unsigned, 6> bases = {10, 0, 8, 10, 16, 16};
      used = 0;
      value = call_.machine.convert(scanInteger(word, used, bases[std::string_view("diouxX").find(letter)]).value_or(0),
                                    {}, type);
    }
    at_ += used;
    return used == 0 ? std::nullopt : std::optional(value);
  }

  const LibraryCall& call_;
  std::string format_;
  Extras extras_;
  const std::optional<std::string>& text_;
  std::size_t& at_;
  std::string set_;
  bool isSetNegated_ = false;
};

} // namespace

std::string formatted(const LibraryCall& call, std::size_t formatIndex) {
  const std::string format = call.string(formatIndex);
  Extras extras(call, formatIndex + 1);
  std::string text;
  for (std::size_t at = 0; at < format.size();) {
    if (format[at++] != '%') {
      text += format[at - 1];
      continue;
    }
    const Conversion conversion = readConversion(call, format, at, &extras);
    call.machine.spend((conversion.width + conversion.precision.value_or(0)) / 16);
    if (conversion.letter == 'n')
      call.machine.store(extras.next(call.pointerType).toInt64(), conversion.integerType(call), text.size(),
                         call.place);
    else
      text += conversion.letter == '%' ? "%" : formatOne(call, conversion, extras);
  }
  return text;
}

Argument scanned(const LibraryCall& call, std::size_t formatIndex, const std::optional<std::string>& text,
                 std::size_t& position) {
  return Scanner(call, formatIndex, text, position).run();
}

} // namespace kildall::interpreter
