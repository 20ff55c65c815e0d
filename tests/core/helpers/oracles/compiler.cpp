#include "helpers/oracles/oracles.hpp"

#include <algorithm>
#include <cstdlib>
#include <filesystem>
#include <fstream>

namespace kildall::testing {
namespace {

/// What the program needs to read its inputs, and to show that no sanitizer stopped it.
constexpr std::string_view harness = R"(#include <stdio.h>
#include <unistd.h>
long __VERIFIER_nondet_long(void) { long value; if (scanf("%ld", &value) != 1) _exit(1); return value; }
int __VERIFIER_nondet_int(void) { return __VERIFIER_nondet_long(); }
double __VERIFIER_nondet_double(void) { return __VERIFIER_nondet_long(); }
__attribute__((destructor)) static void end(void) { puts("end"); }
)";

struct Run {
  std::string input;
  std::string output;
};

class ScratchFolder {
public:
  ScratchFolder() : path_(std::filesystem::temp_directory_path() / "kildall-XXXXXX") {
    if (!mkdtemp(path_.data())) throw std::runtime_error("cannot make " + path_);
  }
  ScratchFolder(const ScratchFolder&) = delete;
  ~ScratchFolder() { std::filesystem::remove_all(path_); }

  void write(const std::string& name, std::string_view text) const { std::ofstream(path_ + "/" + name) << text; }
  /// Returns what the shell command prints, on either stream.
  std::string run(const std::string& command) const {
    const int status = std::system(("cd '" + path_ + "' && (" + command + ") >printed 2>&1").c_str());
    return readFile(path_ + "/printed").value_or("status " + std::to_string(status));
  }

private:
  std::string path_;
};

/// A dangling pointer may equal a live one in a compiled run, and never does in the interpreter.
bool mayCompareDangling(const ir::Program& program, interpreter::View& view) {
  const ir::Function& function = program.functions[view.function()];
  bool compares = false;
  for (const ir::EdgeId edge : function.outgoing[view.point()])
    forEachNodeOf(function.edges[edge], [&](const ir::Expression& node) {
      compares =
          compares || (ir::isComparison(node.op) && node.left->type.isPointer() && node.right->op != ir::Op::Constant);
    });
  bool dangles = false;
  if (compares)
    view.forEachPointer([&](const interpreter::Target&, const interpreter::Target& target) {
      dangles = dangles || target.kind == interpreter::Target::Kind::Dangling;
    });
  return dangles;
}

/// The different runs whose behaviour C defines, as far as the interpreter can tell.
std::vector<Run> definedRuns(const Trial& trial, const ir::Program& program) {
  std::vector<Run> runs;
  Run run;
  bool isDefined = true;
  const auto atEnd = [&](const interpreter::Outcome& outcome) {
    for (const Integer& input : outcome.inputs) run.input += input.toString() + " ";
    if (isDefined && outcome.kind == interpreter::Outcome::Kind::Exited && outcome.warnings.empty() &&
        std::none_of(runs.begin(), runs.end(), [&](const Run& other) { return other.output == run.output; }))
      runs.push_back(run);
    run = {};
    isDefined = true;
  };
  watchRuns(trial, program,
            {.atPoint = [&](interpreter::View& view) { isDefined = isDefined && !mayCompareDangling(program, view); },
             .atEnd = atEnd,
             .atOutput = [&](std::string_view text) { run.output += text; }});
  return runs;
}

/// The line of `text` in which it first differs from `other`.
std::string firstDifference(const std::string& text, const std::string& other) {
  auto start = std::mismatch(text.begin(), text.end(), other.begin(), other.end()).first;
  while (start != text.begin() && start[-1] != '\n') --start;
  return "'" + std::string(start, std::find(start, text.end(), '\n')) + "'";
}

} // namespace

void checkAgainstCompiler(Trial& trial) {
  std::vector<Run> runs;
  try {
    runs = definedRuns(trial, trial.sample.load());
  } catch (const Error& error) {
    if (error.kind() != ErrorKind::Input || trial.sample.text().find("/* may be refused */") == std::string::npos)
      throw;
  }
  if (runs.empty()) return;

  // Checks that trap need no library, so they link and start several times as fast as AddressSanitizer.
  std::string compiler = "gcc -w -fno-strict-aliasing -fsanitize-undefined-trap-on-error "
                         "-fsanitize=bounds,vla-bound,shift,signed-integer-overflow,integer-divide-by-zero,null";
  if (trial.dice.percent(20)) compiler += ",address";
  const ScratchFolder folder;
  for (const frontend::SourceFile& file : trial.sample.files) folder.write(file.name, *file.contents);
  folder.write("harness.c", harness);
  if (const std::string errors = folder.run(compiler + " *.c -o program -lm");
      errors.find("error") != std::string::npos)
    throw WrongAnswer("GCC refuses the program: " + errors.substr(errors.find("error"), 100));
  for (Run& run : runs) {
    folder.write("input", run.input);
    const std::string output = folder.run("ulimit -t 10; ASAN_OPTIONS=detect_leaks=0 ./program <input");
    run.output += "end\n";
    if (output != run.output)
      throw WrongAnswer("the interpreter prints " + firstDifference(run.output, output) + " and GCC's program " +
                        firstDifference(output, run.output) + "; inputs " + run.input);
    ++trial.tally["compiled runs compared"];
  }
}

} // namespace kildall::testing
