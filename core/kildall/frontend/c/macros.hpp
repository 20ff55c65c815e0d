#pragma once

#include "kildall/frontend/c/token.hpp"

#include <functional>
#include <span>

namespace kildall::frontend::c {

struct Macro {
  enum class Kind : std::uint8_t { Object, Function, Line, File, Counter };
  Kind kind = Kind::Object;
  bool isVariadic = false;
  bool isActive = false; ///< its expansion is being read
  std::size_t parameterCount = 0;
  std::vector<Token> body; ///< parameters appear as `Tok::Parameter`
};

/// Expands macros in a stream of tokens, by the rules of C11 6.10.3.
class MacroExpander {
public:
  /// `source` gives the next token of the files.
  MacroExpander(Names& names, const Sources& sources, std::function<Token()> source);
  MacroExpander(const MacroExpander&) = delete;
  MacroExpander& operator=(const MacroExpander&) = delete;
  ~MacroExpander() { names_.forgetMacros(); }

  /// From the tokens after `#define`.
  void define(std::span<const Token> line, Place directive);
  Token next();
  /// Expands tokens in isolation. In a condition, the operands of `defined` and its kin are left as they are.
  std::vector<Token> expandAll(std::vector<Token> tokens, bool isCondition = false);

  /// New text raises the limit on expansion; all work that repeats text is charged against it.
  void allow(std::size_t tokens) { allowance_ += tokens; }
  void charge(std::size_t tokens, Place place);

private:
  struct Context {
    std::vector<Token> tokens;
    Macro* macro = nullptr;
    bool isIsolated = false; ///< reading stops at its end
    std::size_t next = 0;
  };
  struct Call;

  Token nextUnexpanded();
  bool expand(const Token& name);
  Token builtinValue(const Token& name);
  std::size_t readParameters(std::span<const Token> line, Macro& macro, std::vector<Name*>& parameters);
  void readArguments(Call& call);
  void substitute(Call& call, std::span<const Token> body, std::vector<Token>& out);
  std::size_t appendOperand(Call& call, std::span<const Token> body, std::size_t at, bool isPasted,
                            std::vector<Token>& out);
  Token stringize(const std::vector<Token>& tokens, Place place);
  Token paste(const Token& left, const Token& right);

  Names& names_;
  const Sources& sources_;
  std::function<Token()> source_;
  std::deque<Macro> macros_;
  std::vector<Context> contexts_;
  std::uint64_t allowance_;
  unsigned depth_ = 0;
  unsigned counter_ = 0;
};

} // namespace kildall::frontend::c
