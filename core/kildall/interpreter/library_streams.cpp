#include "kildall/interpreter/library.hpp"

#include <utility>

// <stdio.h>. A stream's address is its number, from 1 for stdin. What stdin gives comes from the run's inputs.
namespace kildall::interpreter {
namespace {

using Stream = State::Library::Stream;

constexpr Word standardInput = 1;
constexpr Word standardOutput = 2;
constexpr Word standardError = 3;
constexpr Word endOfFile = LibraryCall::endOfFile;
constexpr std::size_t maxFileSize = std::size_t{16} << 20U;
constexpr std::size_t maxStreams = 1024;

State::Library& libraryOf(const LibraryCall& call) {
  State::Library& library = call.machine.state().library;
  if (library.streams.empty()) library.streams.resize(standardError, {0});
  return library;
}

Stream& streamAt(const LibraryCall& call, Word address) {
  std::vector<Stream>& streams = libraryOf(call).streams;
  if (address <= 0 || address > static_cast<Word>(streams.size()) ||
      !streams[static_cast<std::size_t>(address - 1)].isOpen)
    call.refuse("a stream that is not open");
  return streams[static_cast<std::size_t>(address - 1)];
}

std::string& contentsOf(const LibraryCall& call, Word address) {
  if (address <= standardError) call.refuse("this stream");
  return libraryOf(call).files[streamAt(call, address).file].contents;
}

Argument print(const LibraryCall& call, Word address, std::string_view text) {
  if (address == standardOutput || address == standardError) {
    call.machine.write(text, address == standardError);
  } else {
    std::string& contents = contentsOf(call, address);
    Stream& stream = streamAt(call, address);
    if (stream.appends) stream.position = contents.size();
    if (stream.position + text.size() > maxFileSize) call.refuse("a file of more than 16 MiB");
    contents.resize(std::max(contents.size(), stream.position));
    contents.replace(stream.position, text.size(), text);
    stream.position += text.size();
  }
  return {text.size(), LibraryCall::longLongType};
}

Word nextByte(const LibraryCall& call, Word address) {
  Stream& stream = streamAt(call, address);
  Word byte = endOfFile;
  if (!stream.pushedBack.empty()) {
    byte = static_cast<unsigned char>(stream.pushedBack.back());
    stream.pushedBack.pop_back();
  } else if (address == standardInput) { // a negative input is the end of the file
    byte = std::max(call.input(ir::Type::integer(9, true)).value_or(endOfFile).toInt64(), endOfFile);
  } else if (const std::string& contents = contentsOf(call, address); stream.position < contents.size()) {
    byte = static_cast<unsigned char>(contents[stream.position++]);
  }
  stream.isAtEnd = byte == endOfFile;
  return byte;
}

/// Up to `most` bytes, and no further than `last`.
std::string readBytes(const LibraryCall& call, Word address, std::uint64_t most, Word last = endOfFile) {
  std::string bytes;
  while (bytes.size() < most) {
    const Word byte = nextByte(call, address);
    call.machine.spend(1);
    if (byte != endOfFile) bytes += static_cast<char>(byte);
    if (byte == endOfFile || byte == last) break;
  }
  return bytes;
}

std::size_t findFile(const State::Library& library, const std::string& name) {
  std::size_t file = 0;
  while (file < library.files.size() && (name.empty() || library.files[file].name != name)) ++file;
  return file;
}

Argument openFile(const LibraryCall& call) {
  State::Library& library = libraryOf(call);
  const std::string name = call.name == "tmpfile" ? "" : call.string(0);
  const std::string mode = call.name == "tmpfile" ? "w" : call.string(1);
  const std::size_t file = findFile(library, name);
  if (file == library.files.size() && mode.starts_with('r')) call.refuse("a file that the run did not write itself");
  if (library.streams.size() == maxStreams) call.refuse("so many streams");
  if (file == library.files.size()) library.files.push_back({name});
  if (mode.starts_with('w')) library.files[file].contents.clear();
  library.streams.push_back({.file = file, .appends = mode.starts_with('a')});
  return call.pointerResult(static_cast<Word>(library.streams.size()));
}

Argument seek(const LibraryCall& call) {
  const auto size = static_cast<Word>(contentsOf(call, call.pointer(0)).size());
  Stream& stream = streamAt(call, call.pointer(0));
  const Word current = static_cast<Word>(stream.position) - static_cast<Word>(stream.pushedBack.size());
  if (call.name == "ftell") return LibraryCall::integerResult(current);
  const std::array<Word, 3> origins = {0, current, size};
  const Integer target = call.name == "rewind" ? 0
                                               : call.argument(1, call.longType(true)) +
                                                     origins[static_cast<std::size_t>(call.integer(2)) % 3];
  if (target < 0 || target > maxFileSize) return LibraryCall::integerResult(-1);
  stream = {.file = stream.file, .position = static_cast<std::size_t>(target.toInt64()), .appends = stream.appends};
  return LibraryCall::integerResult(0);
}

Argument scan(const LibraryCall& call) {
  std::size_t start = 0;
  if (call.name == "sscanf") return scanned(call, 1, call.string(0), start);
  if (call.name == "scanf" || call.pointer(0) == standardInput)
    return scanned(call, call.name == "scanf" ? 0 : 1, std::nullopt, start);
  const std::string& contents = contentsOf(call, call.pointer(0));
  Stream& stream = streamAt(call, call.pointer(0));
  stream.position = std::min(stream.position - std::min(stream.position, std::exchange(stream.pushedBack, {}).size()),
                             contents.size());
  call.machine.spend(contents.size() / 256);
  const Argument result = scanned(call, 1, contents, stream.position);
  stream.isAtEnd = stream.position == contents.size();
  return result;
}

constexpr auto streamTable = std::to_array<LibraryFunction>({
    {"printf vprintf", [](const LibraryCall& call) { return print(call, standardOutput, formatted(call, 0)); }},
    {"fprintf vfprintf", [](const LibraryCall& call) { return print(call, call.pointer(0), formatted(call, 1)); }},
    {"sprintf vsprintf snprintf vsnprintf",
     [](const LibraryCall& call) {
       const bool isBounded = call.name.ends_with("nprintf");
       const std::uint64_t room = isBounded ? call.size(1) : LibraryCall::unlimited;
       const std::string text = formatted(call, isBounded ? 2 : 1);
       if (room > 0)
         call.put(call.pointer(0),
                  text.substr(0, static_cast<std::size_t>(std::min<std::uint64_t>(text.size(), room - 1))) + '\0');
       return Argument{text.size(), LibraryCall::longLongType};
     }},
    {"puts", [](const LibraryCall& call) { return print(call, standardOutput, call.string(0) + "\n"); }},
    {"fputs", [](const LibraryCall& call) { return print(call, call.pointer(1), call.string(0)); }},
    {"perror", [](const LibraryCall& call) { return print(call, standardError, call.string(0) + ": Error\n"); }},
    {"putchar putc fputc",
     [](const LibraryCall& call) {
       const Raw byte = call.argument(0, LibraryCall::byteType);
       print(call, call.name == "putchar" ? standardOutput : call.pointer(1),
             std::string(1, static_cast<char>(byte.toInt64())));
       return Argument{byte, LibraryCall::intType};
     }},
    {"fwrite",
     [](const LibraryCall& call) {
       print(call, call.pointer(3), call.bytesAt(call.pointer(0), call.size(1) * call.size(2)));
       return Argument{call.size(1) == 0 ? 0 : call.size(2), LibraryCall::longLongType};
     }},
    {"fflush setbuf setvbuf ferror clearerr", [](const LibraryCall&) { return LibraryCall::integerResult(0); }},
    {"getchar getc fgetc",
     [](const LibraryCall& call) {
       return LibraryCall::integerResult(nextByte(call, call.name == "getchar" ? standardInput : call.pointer(0)));
     }},
    {"ungetc",
     [](const LibraryCall& call) {
       if (call.integer(0) != endOfFile)
         streamAt(call, call.pointer(1)).pushedBack += static_cast<char>(call.integer(0));
       return LibraryCall::integerResult(call.integer(0));
     }},
    {"fgets",
     [](const LibraryCall& call) {
       const std::string line =
           readBytes(call, call.pointer(2), static_cast<std::uint64_t>(std::max<Word>(call.integer(1) - 1, 0)), '\n');
       if (!line.empty()) call.put(call.pointer(0), line + '\0');
       return call.pointerResult(line.empty() ? 0 : call.pointer(0));
     }},
    {"fread",
     [](const LibraryCall& call) {
       const std::string bytes = readBytes(call, call.pointer(3), call.size(1) * call.size(2));
       call.put(call.pointer(0), bytes);
       return Argument{bytes.empty() ? 0 : bytes.size() / call.size(1), LibraryCall::longLongType};
     }},
    {"scanf fscanf sscanf", scan},
    {"fopen tmpfile", openFile},
    {"fseek ftell rewind", seek},
    {"feof",
     [](const LibraryCall& call) {
       return LibraryCall::integerResult(streamAt(call, call.pointer(0)).isAtEnd ? 1 : 0);
     }},
    {"fclose",
     [](const LibraryCall& call) {
       streamAt(call, call.pointer(0)).isOpen = false;
       return LibraryCall::integerResult(0);
     }},
    {"remove",
     [](const LibraryCall& call) {
       State::Library& library = libraryOf(call);
       const std::size_t file = findFile(library, call.string(0));
       if (file < library.files.size()) library.files[file].name.clear();
       return LibraryCall::integerResult(file < library.files.size() ? 0 : -1);
     }},
});

} // namespace

std::span<const LibraryFunction> streamFunctions() { return streamTable; }

} // namespace kildall::interpreter
