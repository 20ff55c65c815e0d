#include "kildall/frontend/c/macros.hpp"

#include "kildall/frontend/c/lexer.hpp"
#include "kildall/frontend/limits.hpp"

#include <algorithm>

namespace kildall::frontend::c {
namespace {

constexpr std::size_t maxParameters = 4096;

std::string escaped(std::string_view text) {
  std::string result;
  for (const char byte : text) {
    if (byte == '"' || byte == '\\') result += '\\';
    result += byte;
  }
  return result;
}

/// The position of the `)` that matches the `(` at `open`, or the size if there is none.
std::size_t closerOf(std::span<const Token> tokens, std::size_t open) {
  int depth = 0;
  for (std::size_t at = open; at < tokens.size(); ++at) {
    if (tokens[at].kind == "("_t) ++depth;
    if (tokens[at].kind == ")"_t && --depth == 0) return at;
  }
  return tokens.size();
}

} // namespace

struct MacroExpander::Call {
  const Macro& macro;
  Token name;
  std::vector<std::vector<Token>> arguments;
  std::vector<std::optional<std::vector<Token>>> expanded;
};

MacroExpander::MacroExpander(Names& names, const Sources& sources, std::function<Token()> source)
    : names_(names), sources_(sources), source_(std::move(source)), allowance_(maxExpandedTokens) {
  names_.intern("__LINE__")->macro = &macros_.emplace_back(Macro{Macro::Kind::Line});
  names_.intern("__FILE__")->macro = &macros_.emplace_back(Macro{Macro::Kind::File});
  names_.intern("__COUNTER__")->macro = &macros_.emplace_back(Macro{Macro::Kind::Counter});
}

void MacroExpander::charge(std::size_t tokens, Place place) {
  if (tokens > allowance_)
    sources_.fail(place,
                  "macros and includes expand to more than " + std::to_string(maxExpandedTokens) +
                      " tokens beyond the size of the source",
                  ErrorKind::Limit);
  allowance_ -= tokens;
}

/// Returns where the body starts.
std::size_t MacroExpander::readParameters(std::span<const Token> line, Macro& macro, std::vector<Name*>& parameters) {
  const auto kindAt = [&](std::size_t at) { return at < line.size() ? line[at].kind : Tok::End; };
  const auto fail = [&](std::size_t at, const std::string& what) {
    sources_.fail(line[std::min(at, line.size() - 1)].place, "expected " + what + " in the macro's parameters");
  };
  macro.kind = Macro::Kind::Function;
  std::size_t at = 2;
  while (kindAt(at) != ")"_t) {
    if (macro.isVariadic || parameters.size() == maxParameters) fail(at, "')'");
    if (!parameters.empty() && kindAt(at++) != ","_t) fail(at - 1, "',' or ')'");
    if (kindAt(at) != Tok::Identifier && kindAt(at) != "..."_t) fail(at, "a name");
    parameters.push_back(kindAt(at) == Tok::Identifier ? line[at++].name : names_.intern("__VA_ARGS__"));
    macro.isVariadic = kindAt(at) == "..."_t;
    if (macro.isVariadic) ++at;
  }
  macro.parameterCount = parameters.size();
  return at + 1;
}

void MacroExpander::define(std::span<const Token> line, Place directive) {
  if (line.empty() || line[0].kind != Tok::Identifier)
    sources_.fail(line.empty() ? directive : line[0].place, "expected the name of a macro");
  Macro& macro = macros_.emplace_back();
  std::vector<Name*> parameters;
  const bool hasParameters = line.size() > 1 && line[1].kind == "("_t && !line[1].followsSpace;
  const std::span<const Token> body = line.subspan(hasParameters ? readParameters(line, macro, parameters) : 1);
  macro.body.assign(body.begin(), body.end());
  for (Token& token : macro.body) {
    const auto found = std::find(parameters.begin(), parameters.end(), token.name);
    if (found == parameters.end()) continue;
    token.kind = Tok::Parameter;
    token.parameter = static_cast<std::uint16_t>(found - parameters.begin());
  }
  if (!body.empty() && (body.front().kind == "##"_t || body.back().kind == "##"_t))
    sources_.fail(line[0].place, "'##' cannot be at either end of a macro");
  line[0].name->macro = &macro;
}

Token MacroExpander::nextUnexpanded() {
  for (; !contexts_.empty(); contexts_.pop_back()) {
    Context& context = contexts_.back();
    if (context.next < context.tokens.size()) {
      Token token = context.tokens[context.next++];
      if (token.kind == Tok::Identifier && token.name->macro && token.name->macro->isActive) token.isPainted = true;
      return token;
    }
    if (context.isIsolated) return {};
    if (context.macro) context.macro->isActive = false;
  }
  return source_();
}

Token MacroExpander::next() {
  bool followsSpace = false;
  while (true) {
    Token token = nextUnexpanded();
    token.followsSpace = token.followsSpace || followsSpace;
    if (token.kind != Tok::Identifier || !token.name->macro || token.isPainted || !expand(token)) return token;
    followsSpace = token.followsSpace;
  }
}

std::vector<Token> MacroExpander::expandAll(std::vector<Token> tokens, bool isCondition) {
  if (std::none_of(tokens.begin(), tokens.end(), [](const Token& token) { return token.name && token.name->macro; }))
    return tokens;
  const NestingGuard guard(depth_, sources_, tokens[0].place);
  contexts_.push_back({std::move(tokens), nullptr, true});
  std::vector<Token> result;
  for (Token token = next(); token.kind != Tok::End; token = next()) {
    result.push_back(token);
    if (!isCondition || token.text() != "defined") continue;
    result.push_back(nextUnexpanded());
    if (result.back().kind == "("_t) result.push_back(nextUnexpanded());
  }
  contexts_.pop_back();
  return result;
}

Token MacroExpander::builtinValue(const Token& name) {
  const Macro::Kind kind = name.name->macro->kind;
  if (kind == Macro::Kind::File)
    return {.kind = Tok::String,
            .place = name.place,
            .name = names_.intern('"' + escaped(sources_.name(name.place.file)) + '"')};
  const std::string digits = std::to_string(kind == Macro::Kind::Line ? name.place.line : counter_++);
  return {.kind = Tok::Number, .place = name.place, .name = names_.intern(digits)};
}

bool MacroExpander::expand(const Token& name) {
  Macro& macro = *name.name->macro;
  if (macro.kind > Macro::Kind::Function) {
    contexts_.push_back({{builtinValue(name)}});
    return true;
  }
  Call call{macro, name};
  if (macro.kind == Macro::Kind::Function) {
    const Token following = nextUnexpanded();
    if (following.kind != "("_t) {
      if (following.kind != Tok::End) contexts_.push_back({{following}});
      return false;
    }
    readArguments(call);
  }
  std::vector<Token> tokens;
  tokens.reserve(macro.body.size());
  charge(macro.body.size() + 1, name.place);
  substitute(call, macro.body, tokens);
  std::erase_if(tokens, [](const Token& token) { return token.kind == Tok::Placemarker; });
  if (!tokens.empty()) tokens[0].followsSpace = false;
  macro.isActive = true;
  contexts_.push_back({std::move(tokens), &macro});
  return true;
}

void MacroExpander::readArguments(Call& call) {
  const std::size_t wanted = call.macro.parameterCount;
  const std::string& name = call.name.name->text;
  call.arguments.emplace_back();
  int depth = 0;
  for (Token token = nextUnexpanded(); depth > 0 || token.kind != ")"_t; token = nextUnexpanded()) {
    if (token.kind == Tok::End)
      sources_.fail(call.name.place, "expected ')' to end the call of the macro '" + name + "'");
    if (token.kind == "("_t) ++depth;
    if (token.kind == ")"_t) --depth;
    if (token.kind == ","_t && depth == 0 && !(call.macro.isVariadic && call.arguments.size() == wanted))
      call.arguments.emplace_back();
    else
      call.arguments.back().push_back(token);
    charge(1, call.name.place);
  }
  if (wanted == 0 && call.arguments.size() == 1 && call.arguments[0].empty()) call.arguments.clear();
  if (call.macro.isVariadic && call.arguments.size() + 1 == wanted) call.arguments.emplace_back();
  if (call.arguments.size() != wanted)
    sources_.fail(call.name.place, "the macro '" + name + "' takes " + std::to_string(wanted) +
                                       (wanted == 1 ? " argument, not " : " arguments, not ") +
                                       std::to_string(call.arguments.size()));
  call.expanded.resize(wanted);
}

/// Appends what the operand at `at` stands for, at least a placemarker, and returns the position after it.
std::size_t MacroExpander::appendOperand(Call& call, std::span<const Token> body, std::size_t at, bool isPasted,
                                         std::vector<Token>& out) {
  const Token& token = body[at++];
  const TokenKind following = at < body.size() ? body[at].kind : Tok::End;
  const std::size_t start = out.size();
  if (token.kind == "#"_t && following == Tok::Parameter) {
    out.push_back(stringize(call.arguments[body[at++].parameter], call.name.place));
  } else if (token.kind == Tok::Parameter) {
    const std::vector<Token>* tokens = &call.arguments[token.parameter];
    if (!isPasted && following != "##"_t) {
      std::optional<std::vector<Token>>& expanded = call.expanded[token.parameter];
      if (!expanded) expanded = expandAll(*tokens);
      tokens = &*expanded;
    }
    charge(tokens->size(), call.name.place);
    out.insert(out.end(), tokens->begin(), tokens->end());
  } else if (call.macro.isVariadic && following == "("_t && token.text() == "__VA_OPT__") {
    const NestingGuard guard(depth_, sources_, call.name.place);
    const std::size_t end = closerOf(body, at);
    if (!expandAll(call.arguments.back()).empty()) substitute(call, body.subspan(at + 1, end - at - 1), out);
    at = end + 1;
  } else {
    out.push_back(token);
    out.back().place = call.name.place; // people see the call, not the definition
  }
  if (out.size() == start) out.push_back({.kind = Tok::Placemarker});
  out[start].followsSpace = token.followsSpace;
  return at;
}

void MacroExpander::substitute(Call& call, std::span<const Token> body, std::vector<Token>& out) {
  for (std::size_t at = 0; at < body.size();) {
    if (body[at].kind != "##"_t || at == 0 || at + 1 == body.size()) {
      at = appendOperand(call, body, at, false, out);
      continue;
    }
    const Token& right = body[++at];
    if (out.back().kind == ","_t && call.macro.isVariadic && right.kind == Tok::Parameter &&
        right.parameter + 1U == call.macro.parameterCount) {
      if (call.arguments.back().empty()) out.pop_back(); // GNU: `, ## __VA_ARGS__` drops the comma
      at = appendOperand(call, body, at, true, out);
      continue;
    }
    const std::size_t seam = out.size();
    at = appendOperand(call, body, at, true, out);
    out[seam - 1] = paste(out[seam - 1], out[seam]);
    out.erase(out.begin() + static_cast<std::ptrdiff_t>(seam));
  }
}

Token MacroExpander::stringize(const std::vector<Token>& tokens, Place place) {
  std::string text = "\"";
  for (const Token& token : tokens) {
    if (token.followsSpace && text.size() > 1) text += ' ';
    text +=
        token.kind == Tok::String || token.kind == Tok::Character ? escaped(token.text()) : std::string(token.text());
    charge(1 + token.text().size() / 8, place);
  }
  return {.kind = Tok::String, .place = place, .name = names_.intern(text + '"')};
}

Token MacroExpander::paste(const Token& left, const Token& right) {
  if (right.kind == Tok::Placemarker) return left;
  Token result = right;
  if (left.kind != Tok::Placemarker) {
    const std::string text = std::string(left.text()).append(right.text());
    charge(1 + text.size() / 8, left.place);
    Lexer lexer(names_, sources_, text, left.place);
    result = lexer.next();
    if (result.kind == Tok::End || lexer.next().kind != Tok::End)
      sources_.fail(left.place, "pasting '" + std::string(left.text()) + "' and '" + std::string(right.text()) +
                                    "' does not give one token");
    result.startsLine = false;
  }
  result.followsSpace = left.followsSpace;
  return result;
}

} // namespace kildall::frontend::c
