#include "kildall/frontend/c/known_functions.hpp"
#include "kildall/frontend/c/parser.hpp"

#include <algorithm>
#include <utility>

// Declarations and function definitions, with the linkage that joins them across files.
namespace kildall::frontend::c {
namespace {

/// Whether a C library would call its own version of the function `name` by this symbol, as in `__isoc99_scanf`.
bool isLibraryVariant(std::string_view symbol, std::string_view name) {
  const std::size_t at = symbol.find(name);
  if (at == std::string_view::npos) return false;
  const std::string_view suffix = symbol.substr(at + name.size());
  return (at == 0 || isListed(symbol.substr(0, at), " _ __ __isoc99_ __isoc23_ __xpg_ ")) &&
         (suffix.empty() || suffix.starts_with('$') || isListed(suffix, " 64 _time64 64_time64 _chk "));
}

} // namespace

void Parser::staticAssertion() {
  const Place place = next().place;
  expect("("_t);
  const bool holds = integerConstant()->isTrue();
  std::string message;
  if (accept(","_t))
    while (at(Tok::String)) message.append(message.empty() ? ": " : " ").append(next().text());
  expect(")"_t);
  expect(";"_t);
  if (!holds) fail(place, "this static assertion fails" + message);
}

void Parser::flushSizes(std::vector<const Stmt*>& out) {
  for (const Expr* size : pendingSizes_) out.push_back(newStatement(Stmt::Kind::Expression, size->place, size));
  pendingSizes_.clear();
}

void Parser::declaration(std::vector<const Stmt*>& out) {
  if (at("_Static_assert"_t)) {
    staticAssertion();
    return;
  }
  const Specifiers base = specifiers();
  if (!base.type && at(Tok::Identifier) && peek(1).kind == "="_t && function_.block && base.storage == Tok::End) {
    const Token& name = next();
    next();
    const Expr* value = typing_.rvalue(assignment());
    const Type* type = types_.qualified(types_.stored(value->type->unqualified), base.qualifiers);
    Stmt* statement = newStatement(Stmt::Kind::Declaration, name.place);
    statement->entity = &bind(name.name, {.place = name.place, .type = type});
    statement->initializer =
        &tree_.initializers.emplace_back(Initializer{{{0, type, nullptr, typing_.converted(value, type)}}});
    function_.block->locals.push_back(statement->entity);
    out.push_back(statement);
    expect(";"_t);
    return;
  }
  for (bool isFirst = true; isFirst ? !at(";"_t) : accept(","_t); isFirst = false) {
    Declarator declared = declarator(base, Naming::Required);
    const bool hasParameters = !declared.derivations.empty() && declared.type->isFunction();
    if (isFirst && hasParameters &&
        (at("{"_t) || (!declared.type->hasPrototype && !declared.type->parameters.empty() && startsDeclaration()))) {
      functionDefinition(base, declared);
      return;
    }
    flushSizes(out);
    initDeclarator(base, declared, out);
  }
  expect(";"_t);
}

void Parser::initDeclarator(const Specifiers& base, Declarator& declared, std::vector<const Stmt*>& out) {
  if (base.storage == "typedef"_t) {
    const Type* type = declared.type;
    if (declared.attributes.isTransparent && type->isRecord()) type->tag->isTransparent = true;
    if (declared.attributes.alignment != 0) type = types_.aligned(type, declared.attributes.alignment);
    bind(declared.name, {.kind = Entity::Kind::Typedef, .place = declared.place, .type = type});
  } else if (declared.type->isFunction()) {
    declareGlobal(base, declared);
  } else if (scopes_.size() == 1 && base.storage == "register"_t && declared.label) {
    // Code outside the program uses the register too, so it may hold anything at any time.
    declareGlobal(base, {declared.name, declared.place, types_.qualified(declared.type, {.isVolatile = true})});
  } else if (scopes_.size() == 1 || base.storage == "static"_t || base.storage == "extern"_t) {
    staticObject(base, declared);
  } else {
    if (declared.label && base.storage == "register"_t)
      assume(declared.place, "a local variable that names a register is an ordinary variable");
    automaticObject(declared, out);
  }
}

void Parser::automaticObject(Declarator& declared, std::vector<const Stmt*>& out) {
  Entity& entity =
      bind(declared.name, {.place = declared.place, .type = declared.type, .alignment = declared.attributes.alignment});
  Stmt* statement = newStatement(Stmt::Kind::Declaration, declared.place);
  statement->entity = &entity;
  if (accept("="_t)) statement->initializer = initializer(entity.type, false);
  statement->namesItself = entity.isUsed;
  if (!entity.type->isComplete())
    fail(declared.place, "'" + declared.name->text + "' has the incomplete type " + describe(entity.type));
  if (statement->initializer && statement->initializer->extent > entity.type->size())
    fail(declared.place, "only a static object can initialise a flexible array member");
  function_.block->locals.push_back(&entity);
  out.push_back(statement);
}

/// The name by which the linker knows it.
const Name* Parser::symbolOf(const Specifiers& base, const Declarator& declared) {
  const Name* name = declared.name;
  if (base.storage == "static"_t && scopes_.size() > 1 && !declared.type->isFunction()) return declared.label;
  const auto known = symbols_.find(name);
  const Name* earlier = known == symbols_.end() ? name : known->second;
  if (!declared.label || declared.label == earlier) return earlier;
  const Entity* old = name->entity;
  if (earlier != name ||
      (old && old->global && (old->isUsed || (old->global->isDefined && old->global->unit == mainFile_))))
    fail(declared.place,
         "an assembly label for '" + name->text + "' after its use, its definition or another label is not supported");
  if (const auto own = internal_.find(name); own != internal_.end()) internal_.emplace(declared.label, own->second);
  return symbols_[name] = declared.label;
}

Entity& Parser::declareGlobal(const Specifiers& base, const Declarator& declared) {
  Name* name = declared.name;
  const bool isStatic = base.storage == "static"_t;
  const Name* symbol = symbolOf(base, declared);
  const bool isExported = !isStatic && !internal_.contains(symbol);
  Global* unlinked = nullptr;
  Global*& global = symbol ? (isExported ? tree_.exported : internal_)[symbol] : unlinked;
  // It is the symbol that says which library function this is.
  const Name* shown =
      symbol && declared.type->isFunction() && !isLibraryVariant(symbol->text, name->text) ? symbol : name;
  if (!global)
    global = &tree_.globals.emplace_back(
        Global{.name = shown->text, .place = declared.place, .type = declared.type, .isExported = isExported});
  const auto conflict = [&](const Type* earlier, Place place) {
    fail(declared.place, "'" + name->text + "' is declared as " + describe(declared.type) +
                             " here, but differently, as " + describe(earlier) + ", at " + sources_.name(place.file) +
                             ":" + std::to_string(place.line));
  };
  if (global->type->isFunction() != declared.type->isFunction()) conflict(global->type, global->place);

  const Type* type = declared.type;
  const Entity* old = name->entity;
  if (old && old->global == global) {
    const bool isLoose =
        sources_.name(old->place.file).starts_with('<') || (type->isFunction() && !old->type->hasPrototype);
    if (compatible(old->type, type))
      type = composite(old->type, type);
    else if (!isLoose)
      conflict(old->type, old->place);
  }
  const bool addsConst = type->innermost().qualifiers.isConst && !global->type->innermost().qualifiers.isConst;
  if (!global->isDefined && !addsConst) global->type = composite(global->type, type);
  if (declared.attributes.isWeak) {
    global->isWeak = true;
    weak_.insert(global);
    if (global->isDefined && global->unit == mainFile_)
      global->strength = std::min(global->strength, Global::Strength::Weak);
  }
  global->startsUnknown = global->startsUnknown || declared.attributes.startsUnknown;
  global->neverReturns = global->neverReturns || declared.attributes.neverReturns;
  const std::uint64_t alignment =
      std::max(declared.attributes.alignment, old && old->global == global ? old->alignment : 0);
  if (declared.label && old && old->global && old->global != global) name->entity->global = global; // it is renamed
  return bind(name, {.place = declared.place,
                     .type = type,
                     .global = global,
                     .isUsed = old && old->global == global && old->isUsed,
                     .alignment = alignment});
}

/// Whether the definition at `place` is the one that counts, as far as is known.
bool Parser::claimDefinition(Global& global, Place place, Global::Strength strength, bool hasContents) {
  using Strength = Global::Strength;
  if (strength != Strength::Inline && weak_.contains(&global)) strength = Strength::Weak;
  if (global.isDefined) {
    if (strength == Strength::Strong && global.strength == Strength::Strong)
      fail(place, "'" + global.name + "' is already defined at " + sources_.name(global.place.file) + ":" +
                      std::to_string(global.place.line));
    // Within one unit, a tentative definition is only a declaration once there is an initialiser.
    const bool hadContents = global.initializer || global.definition;
    const bool isDecidedByContents = global.unit == mainFile_ && hasContents != hadContents;
    if (isDecidedByContents ? hadContents : strength < global.strength || (strength == global.strength && hadContents))
      return false;
  }
  global.place = place;
  global.isDefined = true;
  global.strength = strength;
  global.unit = mainFile_;
  return true;
}

void Parser::staticObject(const Specifiers& base, const Declarator& declared) {
  if (declared.type->sizeVariable) fail(declared.place, "a static array needs a constant length");
  Entity& entity = declareGlobal(base, declared);
  Global& global = *entity.global;
  const Initializer* contents = accept("="_t) ? initializer(entity.type, true) : nullptr;
  if (!contents && base.storage == "extern"_t) return;
  if (contents && entity.type->isScalar() && entity.type->qualifiers == Qualifiers{.isConst = true} &&
      contents->items.size() == 1)
    entity.constant = contents->items[0].value;
  // Tentative definitions in several files are one object, as large as the first of the largest.
  if (!contents && global.strength == Global::Strength::Tentative &&
      global.type->size() + (global.unit == mainFile_ ? 0 : 1) > entity.type->size())
    return;
  if (!claimDefinition(global, declared.place, contents ? Global::Strength::Strong : Global::Strength::Tentative,
                       contents != nullptr))
    return;
  global.type = entity.type;
  global.initializer = contents;
  if (function_.block) function_.block->statics.push_back(&global);
  global.isOptional = !global.isExported && (scopes_.size() > 1 || declared.place.file != mainFile_);
}

void Parser::oldStyleParameters(std::vector<Entity*>& parameters) {
  openScope();
  while (!at("{"_t)) {
    if (!startsDeclaration()) expected("'{'");
    const Specifiers base = specifiers();
    do {
      Entity& declared = parameter(base, Naming::Required);
      const auto found = std::find_if(parameters.begin(), parameters.end(),
                                      [&](const Entity* listed) { return listed->name == declared.name; });
      if (found == parameters.end()) fail(declared.place, "'" + declared.name->text + "' is not a parameter");
      *found = &declared;
    } while (accept(","_t));
    expect(";"_t);
  }
  closeScope();
}

void Parser::functionDefinition(const Specifiers& base, Declarator& declared) {
  if (scopes_.size() > 1) fail(declared.place, "nested functions are not supported; is a '}' missing?");
  if (base.storage == "typedef"_t) expected("';'");
  Derivation& signature = declared.derivations[0];
  pendingSizes_ = signature.sizes;
  if (!signature.hasPrototype) oldStyleParameters(signature.parameters);
  Global& global = *declareGlobal(base, declared).global;
  Definition& definition = tree_.definitions.emplace_back(Definition{signature.parameters});
  if (declared.type->target->isRecord()) typing_.sizeOf(declared.type->target, declared.place);
  const bool isInlineOnly = (base.isInline && global.isExported) || declared.attributes.isGnuInline;
  if (claimDefinition(global, declared.place, isInlineOnly ? Global::Strength::Inline : Global::Strength::Strong,
                      true)) {
    global.type = declared.type;
    global.definition = &definition;
    if (global.name != "main" && meaningOf(global) == Meaning::None) global.name = declared.name->text;
    global.isOptional = base.isInline && declared.place.file != mainFile_;
  }

  const std::size_t firstLabel = tree_.labels.size();
  function_ = {.definition = &definition,
               .global = &global,
               .isGnuInline = declared.attributes.isGnuInline && base.storage == "extern"_t,
               .type = declared.type};
  Stmt* body = openBlock();
  for (Entity* parameter : definition.parameters) {
    if (!parameter->type->isComplete())
      fail(parameter->place, "a parameter cannot have the incomplete type " + describe(parameter->type));
    if (!parameter->name) continue;
    parameter->scope = scopes_.size();
    scopes_.back().hiddenEntities.emplace_back(parameter->name, std::exchange(parameter->name->entity, parameter));
  }
  flushSizes(body->children);
  blockItems(*body);
  closeBlock();
  definition.body = body;
  for (std::size_t i = firstLabel; i < tree_.labels.size(); ++i)
    if (const Label& label = tree_.labels[i]; !label.block)
      fail(label.place, "there is no label '" + label.name->text + "'");
  function_ = {};
}

} // namespace kildall::frontend::c
