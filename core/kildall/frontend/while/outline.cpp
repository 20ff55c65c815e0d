#include "kildall/frontend/while/outline.hpp"

namespace kildall::frontend::whilelang {

Closing closingOf(const std::vector<Token>& tokens) {
  std::size_t openers = 0;
  std::size_t closers = 0;
  for (std::size_t i = 1; i + 1 < tokens.size(); ++i) {
    if (!tokens[i].isWord()) continue;
    if (tokens[i].isAny({"then", "do"}) && !tokens[i + 1].is("{")) ++openers;
    if (!isCloser(tokens[i]) && !isElseIf(tokens[i])) continue;
    const bool followsStatement = tokens[i].startsLine || tokens[i - 1].kind != Token::Kind::Symbol ||
                                  tokens[i - 1].isAny({";", ")", "]", "}", "++", "--", "?"});
    const bool isVariable =
        tokens[i - 1].isAny({"if", "while", "print", "return", "assert", "assume", "not", "and", "or"}) &&
        !tokens[i].startsLine;
    if (followsStatement && !isVariable && isKeywordUse(tokens[i + 1])) ++closers;
  }
  if (closers == 0) return Closing::Never;
  return closers < openers ? Closing::ChainsShare : Closing::Each;
}

bool collectDeclarations(const std::vector<Token>& tokens, ir::ProgramBuilder& builder, Declarations& declarations) {
  ir::Program& program = builder.program();
  bool hasTopLevel = false;
  bool inFunction = false;
  int braces = 0;
  for (std::size_t i = 0; i + 1 < tokens.size(); ++i) {
    const Token& token = tokens[i];
    const Token& name = tokens[i + 1];
    if (token.is("fun") && name.isWord()) {
      std::size_t arity = 0;
      for (std::size_t j = i + 3; j < tokens.size() && (tokens[j].isWord() || tokens[j].is(",")); ++j)
        arity += tokens[j].isWord() ? 1 : 0;
      const ir::FunctionId id = builder.addFunction(std::string(name.text), name.place);
      if (!declarations.functions.try_emplace(name.text, Declarations::Signature{id, arity}).second)
        program.sources.fail(name.place, "the function '" + std::string(name.text) + "' is defined twice");
      inFunction = true;
    } else if (token.isAny({"->", "."}) && name.isWord()) {
      const std::uint64_t offset = 1 + program.heapFields.size();
      if (declarations.fieldOffsets.try_emplace(name.text, offset).second)
        program.heapFields.push_back({std::string(name.text), offset, 1});
    }
    hasTopLevel = hasTopLevel || (!inFunction && !token.is(";"));
    if (token.is("{")) ++braces;
    if (token.is("}") && --braces == 0) inFunction = false;
  }
  return hasTopLevel;
}

} // namespace kildall::frontend::whilelang
