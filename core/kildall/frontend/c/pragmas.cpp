#include "kildall/frontend/c/pragmas.hpp"

#include "kildall/frontend/c/literals.hpp"

#include <algorithm>

namespace kildall::frontend::c {
namespace {

/// Messages, marks for editors, and hints for the optimiser or the linker.
constexpr std::string_view harmlessPragmas = " comment endregion ident mark message nounroll region unroll warning ";
/// The same after `GCC` or `clang`.
constexpr std::string_view harmlessCompilerPragmas =
    " dependency diagnostic ivdep loop novector poison pop_options push_options reset_options system_header unroll"
    " visibility warning ";

} // namespace

void Pragmas::obey(std::span<const Token> line) {
  if (line.empty()) return;
  const Place place = line[0].place;
  const std::string name(line[0].text());
  const std::string second(line.size() > 1 ? line[1].text() : "");
  const bool isCompilers = name == "GCC" || name == "clang";
  if (name == "pack") {
    pack(line);
  } else if (name == "push_macro" || name == "pop_macro") {
    saveOrRestoreMacro(line);
  } else if (name == "weak" && line.size() == 2) {
    result_.weakNames.insert(line[1].name);
  } else if (name == "weak" || name == "redefine_extname") {
    sources_.fail(place, "giving a symbol a second name with '#pragma " + name + "' is not supported");
  } else if (name == "scalar_storage_order") {
    if (second == "big") sources_.fail(place, "'#pragma scalar_storage_order big-endian' is not supported");
  } else if (isCompilers && second == "error") {
    sources_.fail(place, "#pragma " + name + " error " + std::string(line.back().text()));
  } else if (isCompilers ? !isListed(second, harmlessCompilerPragmas) : !isListed(name, harmlessPragmas)) {
    result_.assumptions.push_back(
        {place, "'#pragma " + name + (isCompilers || name == "STDC" ? " " + second : "") + "' changes nothing"});
  }
}

void Pragmas::saveOrRestoreMacro(std::span<const Token> line) {
  if (line.size() < 3 || line[2].kind != Tok::String)
    sources_.fail(line[0].place, "expected the name of a macro, in quotes and parentheses");
  Name* macro = names_.intern(line[2].text().substr(1, line[2].text().size() - 2));
  std::vector<Macro*>& saved = savedMacros_[macro];
  if (line[0].text() == "push_macro") {
    saved.push_back(macro->macro);
  } else if (!saved.empty()) {
    macro->macro = saved.back();
    saved.pop_back();
  }
}

/// `pack()`, `pack(4)`, `pack(push)` with a label or a number or both, and `pack(pop)` with or without a label.
void Pragmas::pack(std::span<const Token> line) {
  const Place place = line[0].place;
  const std::string_view action = line.size() > 2 ? line[2].text() : "";
  const Name* label = nullptr;
  std::optional<unsigned> wanted;
  if (action == ")") wanted = 0;
  for (const Token& token : line.subspan(1)) {
    if (token.kind == Tok::Identifier && &token != &line[std::min<std::size_t>(2, line.size() - 1)]) label = token.name;
    if (token.kind == Tok::Identifier && token.name->macro)
      result_.assumptions.push_back(
          {place, "'#pragma pack' does not expand the macro '" + token.name->text + "', as in GCC"});
    if (token.kind != Tok::Number) continue;
    const std::uint64_t value = readNumber(token, sources_).value.lowBits();
    if (value > 16 || (value & (value - 1)) != 0)
      sources_.fail(token.place, "expected 1, 2, 4, 8 or 16 in '#pragma pack'");
    wanted = static_cast<unsigned>(value);
  }
  if (line.size() < 3 || line[1].kind != "("_t || (action == "pop" && wanted)) {
    result_.assumptions.push_back({place, "a '#pragma pack' that GCC cannot read changes nothing"});
    return;
  }
  const unsigned current = result_.packings.empty() ? 0 : result_.packings.back().alignment;
  if (action == "push") savedPackings_.push_back({label, current});
  result_.packings.push_back(
      {result_.tokens.size(), action == "pop" ? restorePacking(label, current) : wanted.value_or(current)});
}

/// Pops back to the last push with this label, or one push if there is none.
unsigned Pragmas::restorePacking(const Name* label, unsigned current) {
  const auto labelled = std::find_if(savedPackings_.rbegin(), savedPackings_.rend(),
                                     [&](const SavedPacking& saved) { return label && saved.label == label; });
  if (labelled != savedPackings_.rend()) savedPackings_.erase(labelled.base(), savedPackings_.end());
  if (savedPackings_.empty()) return current;
  const unsigned restored = savedPackings_.back().alignment;
  savedPackings_.pop_back();
  return restored;
}

} // namespace kildall::frontend::c
