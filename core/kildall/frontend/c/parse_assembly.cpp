#include "kildall/frontend/c/extensions.hpp"
#include "kildall/frontend/c/parser.hpp"

#include <algorithm>

namespace kildall::frontend::c {
namespace {

bool isSymbolCharacter(char byte) {
  return (byte >= 'a' && byte <= 'z') || (byte >= 'A' && byte <= 'Z') || (byte >= '0' && byte <= '9') || byte == '_' ||
         byte == '.' || static_cast<unsigned char>(byte) >= 0x80;
}

/// The words in the operands of the instructions, without registers and references to the statement's own operands.
std::vector<std::string_view> operandWords(std::string_view text) {
  std::vector<std::string_view> words;
  bool expectsMnemonic = true;
  for (std::size_t at = 0; at < text.size();) {
    const std::size_t start = at;
    while (at < text.size() && isSymbolCharacter(text[at])) ++at;
    if (at == start) {
      expectsMnemonic = expectsMnemonic || text[at] == '\n' || text[at] == ';';
      ++at;
      continue;
    }
    const std::string_view before = text.substr(0, start);
    if (!expectsMnemonic && !before.ends_with('%') && !before.ends_with("%["))
      words.push_back(text.substr(start, at - start));
    expectsMnemonic = expectsMnemonic && text.substr(at).starts_with(':'); // that was a label
  }
  return words;
}

} // namespace

/// Becomes a call to a function without a body, which gets the inputs and the addresses of the outputs.
const Stmt* Parser::assembly() {
  const Place place = next().place;
  while (accept("volatile"_t) || accept("inline"_t)) {
  }
  if (at("goto"_t)) fail(place, "'asm goto' is not supported");
  expect("("_t);
  const std::string text = quotedText();
  std::vector<const Expr*> operands;
  bool clobbersMemory = false;
  for (int section = 0; accept(":"_t); ++section) {
    while (at(Tok::String) || at("["_t)) {
      if (accept("["_t)) {
        expect(Tok::Identifier);
        expect("]"_t);
      }
      clobbersMemory = quotedText() == "memory" || clobbersMemory;
      if (accept("("_t)) {
        operands.push_back(section == 0 ? typing_.addressOf(expression(), place) : expression());
        expect(")"_t);
      }
      if (!accept(","_t)) break;
    }
  }
  expect(")"_t);
  expect(";"_t);
  const bool isEmpty = text.find_first_not_of(" \t\n") == std::string::npos;
  if (isEmpty && operands.empty()) return newStatement(Stmt::Kind::Sequence, place);
  if (!isEmpty)
    assume(place, std::string("inline assembly") + (clobbersMemory ? " that clobbers \"memory\"" : "") +
                      " goes on with the next statement, and writes only its outputs, what its operands point to, the "
                      "variables that it names and the registers that it declares");
  const Expr* callee = externalFunction(tree_.names.intern("inline assembly"), place);
  Assembly& result = tree_.assemblies.emplace_back(Assembly{typing_.call(callee, std::move(operands), place)});
  for (const std::string_view word : operandWords(text)) {
    if (treatmentOfSection(word) == Treatment::Refused)
      fail(place, "assembly in the section '" + std::string(word) + "' is not supported");
    const Name* name = tree_.names.intern(word);
    if (std::find(result.words.begin(), result.words.end(), name) == result.words.end()) result.words.push_back(name);
  }
  return newStatement(Stmt::Kind::Expression, place, result.call);
}

void linkAssembly(std::span<Assembly> assemblies, const std::unordered_map<const Name*, Global*>& symbols, Tree& tree,
                  const Sources& sources) {
  Typing typing(tree, sources);
  for (Assembly& assembly : assemblies) {
    const Place place = assembly.call->place;
    std::vector<const Name*> unresolved;
    for (const Name* word : assembly.words) {
      const auto found = symbols.find(word);
      if (found == symbols.end() || !found->second->isDefined) {
        unresolved.push_back(word);
        continue;
      }
      Entity& named =
          tree.entities.emplace_back(Entity{.place = place, .type = found->second->type, .global = found->second});
      assembly.call->arguments.push_back(typing.addressOf(typing.object(named, place), place));
    }
    assembly.words = std::move(unresolved);
  }
}

} // namespace kildall::frontend::c
