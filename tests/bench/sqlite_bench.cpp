// sqlite_bench STAGE FILE: loads a preprocessed C file, and then for the stage "liveness" analyses every function.
// sqlite.js times it.
#include "kildall/dataflow/dataflow.hpp"
#include "kildall/frontend/frontend.hpp"

#include <cstdio>
#include <fstream>

int main(int count, char** words) {
  using namespace kildall;
  if (count != 3) return 2;
  std::ifstream file(words[2], std::ios::binary | std::ios::ate);
  std::string text(static_cast<std::size_t>(file.tellg()), '\0');
  file.seekg(0).read(text.data(), static_cast<std::streamsize>(text.size()));
  const ir::Program program = frontend::load({{words[2], std::move(text)}}, {.allowsHiddenControlFlow = true});
  Budget budget;
  std::size_t edges = 0;
  for (const ir::Function& function : program.functions) {
    edges += function.edges.size();
    if (function.hasBody && std::string_view(words[1]) == "liveness")
      dataflow::analyze(dataflow::Kind::Live, program, function, {}, budget);
  }
  std::printf("%zu functions, %zu edges\n", program.functions.size(), edges);
}
