#include "kildall/frontend/c/preprocessor.hpp"

#include "kildall/frontend/c/condition.hpp"
#include "kildall/frontend/c/extensions.hpp"
#include "kildall/frontend/c/headers.hpp"
#include "kildall/frontend/c/lexer.hpp"
#include "kildall/frontend/c/literals.hpp"
#include "kildall/frontend/c/macros.hpp"
#include "kildall/frontend/c/pragmas.hpp"
#include "kildall/frontend/limits.hpp"
#include "kildall/support/text.hpp"

#include <algorithm>
#include <memory>
#include <unordered_set>

namespace kildall::frontend::c {
namespace {

std::string spelled(std::span<const Token> tokens) {
  std::string text;
  for (const Token& token : tokens) text.append(token.followsSpace && !text.empty() ? " " : "").append(token.text());
  return text;
}

class Preprocessor {
public:
  Preprocessor(const Unit& unit, Files& files, Names& names)
      : unit_(unit), files_(files), sources_(files.sources()), names_(names),
        macros_(names, sources_, [this] { return nextFromFiles(); }) {}

  Preprocessed run(Files::File file, DataModel model) {
    push({file}, {});
    for (const std::string& directive : unit_.directives) commandLine_ += directive + "\n";
    if (!commandLine_.empty()) pushText(commandLine_, {{sources_.add("<command line>")}});
    const std::string prelude = preludeFor(model);
    pushText(prelude, {{sources_.add("<built-in>")}});

    const Name* pragmaOperator = names_.intern("_Pragma");
    std::vector<Token>& tokens = result_.tokens;
    tokens.reserve(std::min(1024 + sources_.text(file.number).size() / 4, maxTokens + 1));
    do {
      Token token = macros_.next();
      for (; token.name == pragmaOperator; token = macros_.next()) quotedPragma(token.place);
      if (token.kind == Tok::Identifier) token.kind = token.name->keyword;
      tokens.push_back(token);
      requireTokenCount(tokens.size(), sources_, token.place);
    } while (tokens.back().kind != Tok::End);
    return std::move(result_);
  }

private:
  struct Header {
    Files::File file;
    std::size_t nextDirectory = 0; ///< where `#include_next` goes on searching
  };
  struct Conditional {
    Place place;
    bool wasTaken;
    bool sawElse = false;
  };
  struct Input {
    Header header;
    std::unique_ptr<Lexer> lexer;
    std::vector<Conditional> conditionals;
    bool hasText = false;        ///< anything has been read outside conditionals
    const Name* guard = nullptr; ///< the macro of an `#ifndef` that encloses everything so far
  };

  Lexer& lexer() const { return *inputs_.back().lexer; }

  void pushText(std::string_view text, Header header) {
    const Place start{header.file.number, 1, 1};
    inputs_.push_back({header, std::make_unique<Lexer>(names_, sources_, text, start, header.file.isLegacy)});
  }

  void push(Header header, Place place) {
    const std::string& text = sources_.text(header.file.number);
    if (const auto guard = guards_.find(header.file.number); guard != guards_.end() && guard->second->macro) return;
    if (!onlyOnce_.empty() && onlyOnce_.contains(canonicalPath(sources_.name(header.file.number)))) return;
    if (inputs_.size() > maxIncludeDepth)
      sources_.fail(place, "includes are nested more than " + std::to_string(maxIncludeDepth) + " deep",
                    ErrorKind::Limit);
    if (seen_.insert(header.file.number).second)
      macros_.allow(2 * text.size());
    else
      macros_.charge(16 + text.size() / 4, place);
    pushText(text, header);
  }

  /// Something outside all conditionals shows that the file has no include guard, unless it is the first thing.
  void noteText() {
    Input& input = inputs_.back();
    if (!input.conditionals.empty()) return;
    input.hasText = true;
    input.guard = nullptr;
  }

  Token nextFromFiles() {
    while (true) {
      const Token token = lexer().next();
      if (token.kind == "#"_t && token.startsLine) {
        directive(token.place);
        continue;
      }
      if (token.kind != Tok::End) {
        noteText();
        return token;
      }
      const Input& input = inputs_.back();
      if (!input.conditionals.empty())
        sources_.fail(input.conditionals.back().place, "expected '#endif' to close this condition");
      if (inputs_.size() == 1) return token;
      if (input.guard) guards_[input.header.file.number] = input.guard;
      inputs_.pop_back();
    }
  }

  void directive(Place place) {
    const bool isFirst = !inputs_.back().hasText;
    noteText();
    const Token word = lexer().nextOnLine();
    const std::string_view name = word.text();
    if (name == "include" || name == "include_next") {
      include(word.place, name == "include_next");
      return;
    }
    std::vector<Token> line = lexer().restOfLine();
    if (name == "define") {
      macros_.define(line, place);
    } else if (name == "undef") {
      macroName(line, place).macro = nullptr;
    } else if (name == "if" || name == "ifdef" || name == "ifndef") {
      if (isFirst && name == "ifndef") inputs_.back().guard = &macroName(line, place);
      const bool holds = test(name, std::move(line), place);
      inputs_.back().conditionals.push_back({place, holds});
      if (!holds) skipGroups();
    } else if (name == "else" || name == "endif" || name.starts_with("elif")) {
      if (!continueConditional(name, std::move(line), place)) skipGroups();
    } else if (word.kind == Tok::Number) {
      line.insert(line.begin(), word);
      lineMarker(line, place);
    } else if (name == "line") {
      lineMarker(macros_.expandAll(std::move(line)), place);
    } else if (name == "pragma") {
      pragma(line);
    } else if (name == "error") {
      sources_.fail(place, "#error " + spelled(line));
    } else if (word.kind != Tok::End && name != "warning" && name != "ident" && name != "sccs") {
      sources_.fail(word.place, "unknown directive '#" + std::string(name) + "'");
    }
  }

  Name& macroName(const std::vector<Token>& line, Place place) const {
    if (line.empty() || line[0].kind != Tok::Identifier) sources_.fail(place, "expected the name of a macro");
    return *line[0].name;
  }

  bool test(std::string_view name, std::vector<Token> line, Place place) {
    if (name.ends_with("def")) return isDefined(macroName(line, place)) != name.ends_with("ndef");
    return evaluateCondition(
        macros_.expandAll(std::move(line), true), place, sources_,
        [&](std::string_view question, const std::string& operand) { return hasFeature(question, operand, place); });
  }

  unsigned hasFeature(std::string_view question, const std::string& operand, Place place) {
    if (question.starts_with("__has_include")) {
      const bool isNext = question.ends_with("_next");
      return operand.size() > 2 && find(operand.substr(1, operand.size() - 2), operand[0] == '<' || isNext,
                                        isNext ? inputs_.back().header.nextDirectory : 0)
                 ? 1
                 : 0;
    }
    if (isListed(question, " __has_attribute __has_c_attribute __has_cpp_attribute "))
      return attributeVersion(operand, question == "__has_c_attribute");
    if (question == "__has_builtin" && isBuiltin(operand)) return 1;
    result_.assumptions.push_back({place, "'" + std::string(question) + "(" + operand + ")' is false"});
    return 0;
  }

  /// Handles `#elif`, `#else` or `#endif`, and says whether the text after it counts.
  bool continueConditional(std::string_view name, std::vector<Token> line, Place place) {
    Input& input = inputs_.back();
    if (input.conditionals.empty()) sources_.fail(place, "'#" + std::string(name) + "' without '#if'");
    if (name == "endif") {
      input.conditionals.pop_back();
      return true;
    }
    if (input.conditionals.size() == 1) input.guard = nullptr;
    Conditional& open = input.conditionals.back();
    if (open.sawElse) sources_.fail(place, "'#" + std::string(name) + "' after '#else'");
    open.sawElse = name == "else";
    if (open.wasTaken) return false;
    open.wasTaken = open.sawElse || test(name, std::move(line), place);
    return open.wasTaken;
  }

  void skipGroups() {
    std::size_t depth = 0;
    for (Token token = lexer().next(); token.kind != Tok::End; token = lexer().next()) {
      if (token.kind != "#"_t || !token.startsLine) continue;
      const std::string_view name = lexer().nextOnLine().text();
      if (name == "if" || name == "ifdef" || name == "ifndef") {
        ++depth;
      } else if (depth > 0) {
        if (name == "endif") --depth;
      } else if (name == "else" || name == "endif" || name.starts_with("elif")) {
        if (continueConditional(name, lexer().restOfLine(), token.place)) return;
      }
    }
  }

  std::optional<Header> find(std::string name, bool isAngled, std::size_t firstDirectory) {
    std::replace(name.begin(), name.end(), '\\', '/');
    if (!isAngled || name.starts_with('/')) {
      const std::string folder = folderOf(sources_.name(inputs_.back().header.file.number));
      if (const auto file = files_.find(joinPaths(folder, name))) return Header{*file};
    }
    for (std::size_t i = firstDirectory; i < unit_.includeDirectories.size(); ++i)
      if (const auto file = files_.find(joinPaths(unit_.includeDirectories[i], name))) return Header{*file, i + 1};
    const std::optional<std::string> text = builtinHeader(name);
    if (!text) return std::nullopt;
    return Header{{sources_.add("<" + name + ">", *text)}};
  }

  void include(Place place, bool isNext) {
    std::optional<std::string> name = lexer().angledName();
    bool isAngled = true;
    const std::string rest = spelled(macros_.expandAll(lexer().restOfLine()));
    if (!name) {
      isAngled = rest.starts_with('<');
      const std::size_t end = rest.find(isAngled ? '>' : '"', 1);
      if (end == std::string::npos || (!isAngled && rest[0] != '"')) {
        std::size_t at = 0;
        if (!rest.empty() && static_cast<unsigned char>(rest[0]) >= 0x80)
          sources_.fail(place, unexpectedCharacter(nextCharacter(rest, at)));
        sources_.fail(place, "expected \"file\" or <file> after '#include'");
      }
      name = rest.substr(1, end - 1);
    }
    const std::optional<Header> header =
        find(*name, isAngled || isNext, isNext ? inputs_.back().header.nextDirectory : 0);
    if (!header)
      sources_.fail(place, "cannot find the header '" + *name +
                               "'; name its folder with -I, or give Kildall the output of 'gcc -E'");
    push(*header, place);
  }

  void lineMarker(const std::vector<Token>& line, Place place) {
    const std::optional<Integer> number =
        line.empty() || line[0].text().size() > 10 ? std::nullopt : Integer::parse(line[0].text());
    if (!number || *number > std::numeric_limits<std::int32_t>::max()) sources_.fail(place, "expected a line number");
    std::uint32_t file = place.file;
    if (line.size() > 1 && line[1].kind == Tok::String) {
      std::string name;
      appendUnits(name, line[1], 1, sources_);
      name = decodeText(std::move(name)).text;
      // The original text lets messages quote it, which is not worth the time for system headers (flag 3).
      const bool isSystem =
          std::any_of(line.begin() + 2, line.end(), [](const Token& flag) { return flag.text() == "3"; });
      const std::optional<Files::File> original = isSystem || name.starts_with('<') ? std::nullopt : files_.find(name);
      file = original ? original->number : sources_.add(name);
    }
    lexer().renumber(file, static_cast<std::uint32_t>(number->toInt64()));
  }

  void quotedPragma(Place place) {
    const std::array<Token, 3> call = {macros_.next(), macros_.next(), macros_.next()};
    if (call[0].kind != "("_t || call[1].kind != Tok::String || call[2].kind != ")"_t)
      sources_.fail(place, "expected a string in parentheses after '_Pragma'");
    const std::string_view quoted = call[1].text();
    std::string text;
    for (std::size_t at = quoted.find('"') + 1; at + 1 < quoted.size(); ++at)
      text += quoted[quoted[at] == '\\' ? ++at : at];
    pragma(Lexer(names_, sources_, text, place).restOfLine());
  }

  void pragma(const std::vector<Token>& line) {
    if (!line.empty() && line[0].text() == "once")
      onlyOnce_.insert(canonicalPath(sources_.name(inputs_.back().header.file.number)));
    else
      pragmas_.obey(line);
  }

  const Unit& unit_;
  Files& files_;
  Sources& sources_;
  Names& names_;
  MacroExpander macros_;
  std::string commandLine_;
  std::vector<Input> inputs_;
  std::unordered_set<std::uint32_t> seen_;
  std::unordered_set<std::string> onlyOnce_;
  std::unordered_map<std::uint32_t, const Name*> guards_;
  Preprocessed result_;
  Pragmas pragmas_{names_, sources_, result_};
};

} // namespace

std::string defineDirective(const std::string& definition) {
  const std::size_t sign = definition.find('=');
  if (sign == std::string::npos) return "#define " + definition + " 1";
  return "#define " + definition.substr(0, sign) + " " + definition.substr(sign + 1);
}

Preprocessed preprocess(Files::File file, const Unit& unit, DataModel model, Files& files, Names& names) {
  return Preprocessor(unit, files, names).run(file, model);
}

} // namespace kildall::frontend::c
