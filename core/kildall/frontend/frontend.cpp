#include "kildall/frontend/frontend.hpp"

#include "kildall/frontend/while/parser.hpp"
#include "kildall/ir/builder.hpp"
#include "kildall/support/text.hpp"

namespace kildall::frontend {

ir::Program load(const std::vector<SourceFile>& files, const Options&, const FileReader& reader) {
  ir::Program program;
  const auto bytes = files.at(0).contents ? files[0].contents : reader(files[0].name);
  if (!bytes) throw Error(ErrorKind::Input, "cannot read '" + files[0].name + "'");
  whilelang::parse(program, program.sources.add(files[0].name, decodeText(*bytes).text));
  ir::finish(program);
  return program;
}

ir::Program loadText(std::string text, Language, DataModel) { return load({{"input.while", std::move(text)}}); }

} // namespace kildall::frontend
