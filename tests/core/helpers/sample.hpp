#pragma once

#include "kildall/frontend/frontend.hpp"

namespace kildall::testing {

/// A program to test on.
struct Sample {
  std::vector<frontend::SourceFile> files;
  frontend::Options options;
  FileReader reader;
  /// If it is not empty, the analysis starts at this function, and `main` only prepares the globals and calls it.
  std::string entry;
  std::string suggestedDomain; ///< one that the program was written to exercise, if any

  /// With its outside code, as it is run.
  ir::Program load() const { return frontend::load(files, options, reader); }
  bool hasOutside() const;
  ir::FunctionId entryOf(const ir::Program& program) const;
  /// Each file under its name and the flags that it needs.
  std::string text() const;

  /// Outside code stands for what a program declares and never defines: runs execute it, and analyses do not see it.
  /// It is the functions and static variables whose names start with `outside`, in a sample that has this file.
  static constexpr std::string_view outsideFile = "outside.c";
  bool isOutside(std::string_view name) const { return name.starts_with("outside") && hasOutside(); }
  /// Leaves only the declarations of the outside code. Every variable, function and site keeps its number.
  void hideOutside(ir::Program& program) const;
};

/// A sample as it is run, and as it is analysed.
class LoadedSample {
public:
  explicit LoadedSample(const Sample& sample);

  const ir::Program& whole() const { return whole_; }
  const ir::Program& visible() const { return visible_ ? *visible_ : whole_; }

private:
  ir::Program whole_;
  std::optional<ir::Program> visible_;
};

/// The bytes of a file on this machine.
std::optional<std::string> readFile(const std::string& path);

} // namespace kildall::testing
