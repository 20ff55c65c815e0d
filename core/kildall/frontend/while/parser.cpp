#include "kildall/frontend/while/parser.hpp"

#include "kildall/frontend/limits.hpp"
#include "kildall/frontend/while/outline.hpp"

#include <map>

namespace kildall::frontend::whilelang {
namespace {

using ir::PointId;

struct File {
  ir::ProgramBuilder builder;
  Tokens tokens;
  TermParser terms;
  Declarations declarations;
  Closing closing;

  File(ir::Program& program, std::uint32_t number)
      : builder(program, false), tokens(program.sources, number), terms(tokens, program.sources),
        closing(closingOf(tokens.all())) {}
};

/// Parses and lowers the statements of one function.
class Body {
public:
  Body(File& file, ir::FunctionId id)
      : file_(file), tokens_(file.tokens), sources_(file.builder.program().sources),
        lowering_(file.builder, file.declarations, id), code_(lowering_.code()) {}

  void topLevel() {
    while (!tokens_.atEnd()) {
      if (tokens_.accept("fun"))
        Body(file_, file_.declarations.functions.at(tokens_.expectName("the function's name").text).id).definition();
      else
        statement();
    }
    close();
  }

private:
  struct Label {
    PointId point = 0;
    Place firstUse;
    bool isDefined = false;
  };
  struct Loop {
    PointId next;
    PointId exit;
  };

  void definition() {
    tokens_.expect("(");
    std::vector<ir::Parameter>& parameters = code_.function().parameters;
    while (!tokens_.accept(")")) {
      if (!parameters.empty() && !tokens_.accept(",")) tokens_.expected("',' or ')'");
      const Token& name = tokens_.expectName("the name of a parameter");
      const ir::VariableId id = lowering_.variable(name.text, name.place);
      if (!parameters.empty() && id <= parameters.back().variable)
        sources_.fail(name.place, "there are two parameters called '" + std::string(name.text) + "'");
      parameters.push_back({id});
    }
    if (!tokens_.at("{")) tokens_.expected("'{'");
    statement();
    close();
  }

  void close() {
    for (const auto& [name, label] : labels_)
      if (!label.isDefined) sources_.fail(label.firstUse, "there is no label '" + std::string(name) + "'");
    code_.close();
  }

  bool atKeyword(std::initializer_list<std::string_view> words) const {
    return tokens_.peek().isAny(words) && isKeywordUse(tokens_.peek(1));
  }

  /// A word that is a statement of its own unless the program has another use for it.
  bool acceptCommand(std::string_view word) {
    return atKeyword({word}) && !file_.declarations.functions.contains(word) && tokens_.accept(word);
  }

  bool atBlockEnd() const {
    const Token& token = tokens_.peek();
    return tokens_.atEnd() || token.isAny({"}", ")", "else"}) ||
           ((isCloser(token) || isElseIf(token)) && isKeywordUse(tokens_.peek(1)));
  }

  void statements() {
    while (!atBlockEnd()) statement();
  }

  void expectEnd(const Token& opener) {
    if (!isCloser(tokens_.peek()))
      tokens_.expected("'end' to close the '" + std::string(opener.text) + "' of line " +
                       std::to_string(opener.place.line));
    tokens_.next();
    if (tokens_.at(opener.text) && !tokens_.peek().startsLine &&
        (tokens_.peek(1).startsLine || tokens_.peek(1).is(";")))
      tokens_.next();
  }

  Label& label() {
    const Token& name = tokens_.peek();
    if (!name.isWord() && name.kind != Token::Kind::Number) tokens_.expected("a label");
    const auto [entry, isNew] = labels_.try_emplace(tokens_.next().text);
    if (isNew) entry->second = {code_.newPoint(), name.place};
    return entry->second;
  }

  bool defineLabels() {
    bool found = false;
    for (; tokens_.peek(1).is(":") && tokens_.peek().kind != Token::Kind::Symbol; found = true) {
      const Token& name = tokens_.peek();
      Label& defined = label();
      if (defined.isDefined) sources_.fail(name.place, "the label '" + std::string(name.text) + "' is defined twice");
      defined.isDefined = true;
      code_.enter(defined.point);
      tokens_.next();
    }
    return found;
  }

  void statement() {
    const NestingGuard guard(depth_, sources_, tokens_.peek().place);
    if ((defineLabels() && atBlockEnd()) || tokens_.accept(";")) return;
    if (atBlockEnd()) tokens_.expected("a statement");
    if (tokens_.at("fun")) sources_.fail(tokens_.peek().place, "functions are defined only at the top level");
    if (tokens_.at("{") || atGroup()) {
      const std::string_view closer = tokens_.next().is("{") ? "}" : ")";
      statements();
      tokens_.expect(closer);
    } else if (tokens_.at("if")) {
      conditional();
    } else if (tokens_.at("while")) {
      whileLoop();
    } else if (tokens_.at("for")) {
      forLoop();
    } else if (tokens_.at("do")) {
      doLoop();
    } else {
      simpleStatement();
      endOfStatement();
    }
  }

  void endOfStatement() {
    if (!tokens_.accept(";") && !tokens_.peek().startsLine && !atBlockEnd()) tokens_.expected("';' or a new line");
  }

  void test(const Term& condition, PointId ifTrue, PointId ifFalse, Place place) {
    const ir::Statement record = code_.beginStatement(place);
    lowering_.branch(condition, ifTrue, ifFalse, place);
    code_.endStatement(record, ifTrue);
  }

  /// After a condition: whether a list of statements up to `end` follows, rather than one statement.
  bool opensList(std::string_view keyword) {
    if (!tokens_.accept(keyword) || tokens_.at("{")) return false;
    // A body that starts on a new line may be meant to go by its indentation, so it is not taken for one statement.
    return file_.closing != Closing::Never || (tokens_.peek().startsLine && !atGroup());
  }

  /// Whether a `(` here encloses statements, unlike that of `(*p)++`.
  bool atGroup() const {
    return tokens_.at("(") && (tokens_.peek(2).isAssignment() ||
                               tokens_.peek(1).isAny({"skip", "if", "while", "print", "assert", "assume"}));
  }

  /// One `if` with its first branch. Writing goes on where the test has failed.
  bool arm(PointId done) {
    const Place place = tokens_.next().place;
    const Term condition = file_.terms.condition();
    const PointId otherwise = code_.newPoint();
    bool isList = false;
    if (tokens_.accept("goto")) {
      test(condition, label().point, otherwise, place);
      endOfStatement();
    } else {
      const PointId then = code_.newPoint();
      test(condition, then, otherwise, place);
      code_.enter(then);
      isList = opensList("then");
      isList ? statements() : statement();
      code_.jump(done);
    }
    code_.enter(otherwise);
    return isList;
  }

  /// A whole `else if` chain, without recursion.
  void conditional() {
    struct Open {
      const Token* opener;
      PointId done;
      bool needsEnd;
    };
    std::vector<Open> chain;
    bool sharesEnd = false;
    for (bool goesOn = true; goesOn;) {
      const Token& opener = tokens_.peek();
      const PointId done = code_.newPoint();
      const bool isList = arm(done);
      chain.push_back({&opener, done, isList && !sharesEnd});
      if (!isList && tokens_.at(";") && tokens_.peek(1).is("else")) tokens_.next();
      if (isElseIf(tokens_.peek()) && atBlockEnd()) {
        sharesEnd = isList;
      } else if (!tokens_.accept("else")) {
        goesOn = false;
      } else if (tokens_.at("if")) {
        sharesEnd = isList && file_.closing == Closing::ChainsShare && !tokens_.peek().startsLine;
      } else {
        isList ? statements() : statement();
        goesOn = false;
      }
    }
    for (; !chain.empty(); chain.pop_back()) {
      if (chain.back().needsEnd) {
        statements();
        expectEnd(*chain.back().opener);
      }
      code_.enter(chain.back().done);
    }
  }

  void loopBody(const Token& opener, Loop loop) {
    loops_.push_back(loop);
    if (opensList("do")) {
      statements();
      expectEnd(opener);
    } else {
      statement();
    }
    loops_.pop_back();
  }

  void whileLoop() {
    const Token& opener = tokens_.next();
    const PointId head = code_.here();
    const PointId body = code_.newPoint();
    const PointId exit = code_.newPoint();
    test(file_.terms.condition(), body, exit, opener.place);
    code_.enter(body);
    loopBody(opener, {head, exit});
    code_.jump(head);
    code_.enter(exit);
  }

  void doLoop() {
    tokens_.next();
    const PointId head = code_.here();
    const PointId next = code_.newPoint();
    const PointId exit = code_.newPoint();
    loops_.push_back({next, exit});
    statement();
    loops_.pop_back();
    code_.enter(next);
    const Place place = tokens_.peek().place;
    tokens_.expect("while");
    test(file_.terms.condition(), head, exit, place);
    endOfStatement();
    code_.enter(exit);
  }

  void clause(std::string_view closer) {
    if (!tokens_.at(closer)) {
      do simpleStatement();
      while (tokens_.accept(","));
    }
    tokens_.expect(closer);
  }

  void forLoop() {
    const Token& opener = tokens_.next();
    tokens_.expect("(");
    clause(";");
    const PointId head = code_.here();
    const PointId body = code_.newPoint();
    const PointId step = code_.newPoint();
    const PointId exit = code_.newPoint();
    const Place place = tokens_.peek().place;
    test(tokens_.at(";") ? Term{.value = 1} : file_.terms.condition(), body, exit, place);
    tokens_.expect(";");
    code_.enter(step);
    clause(")");
    code_.jump(head);
    code_.enter(body);
    loopBody(opener, {step, exit});
    code_.jump(step);
    code_.enter(exit);
  }

  void simpleStatement() {
    const Place place = tokens_.peek().place;
    const ir::Statement record = code_.beginStatement(place);
    const std::optional<PointId> target = transfer(place);
    if (!target) action(place);
    code_.endStatement(record);
    if (target) code_.jump(*target);
  }

  /// If a jump comes next, emits its edge and says where it leads.
  std::optional<PointId> transfer(Place place) {
    const Token& word = tokens_.peek();
    if (!word.isAny({"goto", "break", "continue", "return"})) return std::nullopt;
    tokens_.next();
    if (word.is("return") && !tokens_.at(";") && !tokens_.peek().startsLine && !atBlockEnd()) {
      const std::optional<ir::VariableId> known = code_.function().result;
      const ir::VariableId result = known ? *known : code_.addTemporary({}, place, "result");
      code_.function().result = result;
      lowering_.assign(file_.builder.variable(result, place), file_.terms.expression(), place);
      return ir::Function::exit;
    }
    code_.emit(ir::Skip{}, place);
    if (word.is("return")) return ir::Function::exit;
    if (word.is("goto")) return label().point;
    if (loops_.empty()) sources_.fail(place, "'" + std::string(word.text) + "' is not inside a loop");
    return word.is("break") ? loops_.back().exit : loops_.back().next;
  }

  void action(Place place) {
    if (tokens_.accept("skip")) {
      code_.emit(ir::Skip{}, place);
    } else if (acceptCommand("read")) {
      lowering_.assign(lowering_.location(file_.terms.unary()), {.kind = Term::Kind::Choice, .place = place}, place);
    } else if (tokens_.accept("print") || acceptCommand("write") || acceptCommand("output")) {
      code_.emit(ir::Print{lowering_.value(file_.terms.expression())}, place);
    } else if (tokens_.accept("assert")) {
      lowering_.assertion(file_.terms.condition(), place);
    } else if (tokens_.accept("assume")) {
      assumption(file_.terms.condition(), place);
    } else if (atKeyword({"array", "var", "int"}) && tokens_.peek(1).isWord()) {
      const bool isArray = tokens_.next().is("array");
      do declaration(isArray, place);
      while (tokens_.accept(","));
    } else {
      assignmentOrCall(place);
    }
  }

  void assumption(const Term& condition, Place place) {
    if (condition.kind == Term::Kind::Number) {
      code_.emit(ir::Assume{lowering_.value(condition)}, place);
      return;
    }
    const PointId next = code_.newPoint();
    lowering_.branch(condition, next, ir::FunctionBuilder::nowhere, place);
    code_.enter(next);
  }

  void declaration(bool isArray, Place place) {
    const Token& name = tokens_.expectName("a name");
    if (isArray || tokens_.at("[")) {
      tokens_.expect("[");
      lowering_.declareArray(name, file_.terms.expression(), place);
      tokens_.expect("]");
      return;
    }
    const ir::Expression* target =
        lowering_.location({.kind = Term::Kind::Name, .place = name.place, .name = name.text});
    if (tokens_.accept(":=") || tokens_.accept("=")) lowering_.assign(target, file_.terms.expression(), place);
  }

  void assignmentOrCall(Place place) {
    const Token* sign = tokens_.peek().isAny({"++", "--"}) ? &tokens_.next() : nullptr;
    if (!tokens_.peek().isWord() && !tokens_.peek().isAny({"*", "("})) tokens_.expected("a statement");
    const Term left = file_.terms.unary();
    if (!sign && left.kind == Term::Kind::Call && left.name == "alias") {
      if (left.operands.size() != 2) sources_.fail(place, "'alias' takes two pointers");
      code_.emit(ir::AliasQuery{lowering_.value(left.operands[0]), lowering_.value(left.operands[1])}, place);
      return;
    }
    if (!sign && (left.kind == Term::Kind::Call || left.name == "input") && !tokens_.peek().isAssignment()) {
      lowering_.call(left, place);
      return;
    }
    if (!sign && !tokens_.peek().isAssignment()) tokens_.expected("':='");
    if (!sign) sign = &tokens_.next();
    const ir::Expression* target = lowering_.location(left);
    if (sign->isAny({":=", "="})) {
      lowering_.assign(target, file_.terms.expression(), place);
      return;
    }
    const ir::Expression* operand =
        sign->isAny({"++", "--"}) ? file_.builder.constant(1) : lowering_.value(file_.terms.expression());
    const ir::Op op = binaryOperator(sign->text.substr(0, sign->text.size() - 1));
    code_.emit(ir::Assign{target, file_.builder.binary(op, target, operand, sign->place)}, place);
  }

  File& file_;
  Tokens& tokens_;
  const Sources& sources_;
  Lowering lowering_;
  ir::FunctionBuilder& code_;
  std::map<std::string_view, Label> labels_;
  std::vector<Loop> loops_;
  unsigned depth_ = 0;
};

} // namespace

void parse(ir::Program& program, std::uint32_t file) {
  File state(program, file);
  const bool hasTopLevel = collectDeclarations(state.tokens.all(), state.builder, state.declarations);
  const auto& functions = state.declarations.functions;
  const auto written = functions.find("main");
  const bool hasMain = written != functions.end();
  program.main = state.builder.addFunction(hasMain ? "top level" : "main", {file, 1, 1});
  Body(state, *program.main).topLevel();
  if (hasMain && !hasTopLevel) {
    program.functions.pop_back();
    program.main = written->second.id;
  }
}

} // namespace kildall::frontend::whilelang
