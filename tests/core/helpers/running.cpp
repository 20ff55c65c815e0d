#include "helpers/running.hpp"

#include "helpers/well_formed.hpp"
#include "kildall/ir/printer.hpp"
#include "kildall/support/strings.hpp"

#include <algorithm>

namespace kildall::testing {

std::string runOf(const ir::Program& program, std::vector<Integer> inputs) {
  std::string text = malformation(program);
  Budget budget(2'000'000);
  const interpreter::Outcome outcome = interpreter::Interpreter(program).run(
      {.input = interpreter::replay(std::move(inputs)), .write = [&](std::string_view part, bool) { text += part; }},
      budget);
  std::replace(text.begin(), text.end(), '\n', ' ');
  if (text.ends_with(' ')) text.pop_back();
  const auto add = [&](const interpreter::Failure& failure) {
    text += "[" + std::string(ir::nameOf(failure.kind)) + " " + std::to_string(failure.place.line) + ":" +
            std::to_string(failure.place.column) + "]";
  };
  for (const interpreter::Failure& warning : outcome.warnings) add(warning);
  if (outcome.kind == interpreter::Outcome::Kind::Failed) add(outcome.failure);
  if (outcome.status != 0) text += "[exit " + std::to_string(outcome.status) + "]";
  constexpr std::array<const char*, 6> endings = {"", "", "[blocked]", "[input]", "[unsupported]", "[limit]"};
  return text + endings[static_cast<std::size_t>(outcome.kind)];
}

std::string runWhile(const std::string& source, std::vector<Integer> inputs) {
  return runOf(frontend::loadText(source, frontend::Language::While), std::move(inputs));
}

std::string runMain(const std::string& body, std::vector<Integer> inputs, frontend::DataModel model) {
  const std::string start =
      "#include <assert.h>\n#include <stdio.h>\n#include <stdlib.h>\n#include <string.h>\nint main(void) {\n#line 1\n";
  return runOf(frontend::loadText(start + body + "\n}", frontend::Language::C, model), std::move(inputs));
}

std::string refusalOf(const std::string& source, frontend::Language language) {
  try {
    frontend::loadText(source, language);
    return "accepted";
  } catch (const Error& error) {
    return (error.kind() == ErrorKind::Limit ? "limit " : "") + std::to_string(error.place().line) + ":" +
           std::to_string(error.place().column) + ": " + error.what();
  }
}

std::string edgesOf(const std::string& source, frontend::Language language) {
  const ir::Program program = frontend::loadText(source, language);
  std::vector<std::string> edges;
  for (const ir::Edge& edge : program.functions[program.main.value()].edges)
    edges.push_back(std::to_string(edge.from) + ">" + std::to_string(edge.to) + " " +
                    ir::toString(program, edge.operation));
  return joined(edges, "; ");
}

std::string repeated(const std::string& text, std::size_t count) {
  std::string result;
  for (; count > 0; --count) result += text;
  return result;
}

} // namespace kildall::testing
