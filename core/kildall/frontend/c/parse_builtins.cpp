#include "kildall/frontend/c/extensions.hpp"
#include "kildall/frontend/c/parser.hpp"

#include <limits>

// Calls of names that nothing declares: GCC's builtins, and the implicit declarations of old C.
namespace kildall::frontend::c {
namespace {

using ir::Op;
using Kind = Expr::Kind;

constexpr std::string_view builtinPrefix = "__builtin_";

/// The result of a function that is called without a declaration. As GCC does, we know those of the C library.
const Type* implicitResult(std::string_view name, Types& types) {
  constexpr std::string_view mathematics =
      " sin cos tan asin acos atan atan2 sinh cosh tanh exp exp2 log log2 log10 pow sqrt cbrt fabs floor ceil round"
      " trunc rint hypot fmod fmin fmax copysign ldexp frexp modf powi ";
  if (isListed(name, " malloc calloc realloc alloca memcpy memmove memset memchr mempcpy frame_address"
                     " return_address extract_return_addr alloca_with_align "))
    return types.pointerTo(types.basic(Type::Void));
  if (isListed(name, " strcpy strncpy stpcpy strcat strncat strchr strrchr strstr strpbrk strdup strndup FILE"
                     " FUNCTION "))
    return types.pointerTo(types.basic(Type::Char));
  if (isListed(name, " strlen strnlen strspn strcspn ")) return types.sizeType();
  if (isListed(name, " free exit abort trap unreachable __kildall_assert ")) return types.basic(Type::Void);
  if (name == "labs" || name == "llabs") return types.basic(name == "labs" ? Type::Long : Type::LongLong);
  if (isListed(name, " bswap16 bswap32 bswap64 bswap128 "))
    return types.integerOfSize(std::stoul(std::string(name.substr(5))) / 8, false);
  if (isListed(name, mathematics)) return types.basic(Type::Double);
  if ((name.ends_with('f') || name.ends_with('l')) && isListed(name.substr(0, name.size() - 1), mathematics))
    return types.basic(name.ends_with('f') ? Type::Float : Type::LongDouble);
  return types.basic(Type::Int);
}

/// The operator that a name such as `__atomic_fetch_add` or `__builtin_smul_overflow` mentions.
std::optional<Op> operatorIn(std::string_view name) {
  constexpr auto words = std::to_array<std::pair<std::string_view, Op>>({{"add", Op::Add},
                                                                         {"sub", Op::Subtract},
                                                                         {"mul", Op::Multiply},
                                                                         {"xor", Op::Xor},
                                                                         {"_or", Op::Or},
                                                                         {"_and_and", Op::And},
                                                                         {"fetch_and", Op::And},
                                                                         {"_and_fetch", Op::And}});
  if (name.find("nand") != std::string_view::npos) return std::nullopt;
  for (const auto& [word, op] : words)
    if (name.find(word) != std::string_view::npos) return op;
  return std::nullopt;
}

} // namespace

const Expr* Parser::externalFunction(Name* name, Place place) {
  std::string_view plain = name->text;
  if (plain.starts_with(builtinPrefix)) plain.remove_prefix(builtinPrefix.size());
  const Type* type = types_.function(implicitResult(plain, types_), {}, false, false);
  if (!name->entity) return typing_.object(declareGlobal({}, {.name = name, .place = place, .type = type}), place);
  if (name->entity->type->isFunction() && name->entity->global) return typing_.object(*name->entity, place);
  openScope(); // a builtin's plain name is hidden here
  Entity& entity = declareGlobal({}, {.name = name, .place = place, .type = type});
  closeScope();
  return typing_.object(entity, place);
}

const Expr* Parser::undeclaredCall(const Token& name) {
  const std::string_view text = name.text();
  if (text.starts_with("__atomic_") || text.starts_with("__sync_")) return atomicBuiltin(text, arguments(), name.place);
  if (!text.starts_with(builtinPrefix)) return externalFunction(name.name, name.place);
  const std::string_view plain = text.substr(builtinPrefix.size());
  if (isListed(plain, " va_arg offsetof types_compatible_p ")) return builtinWithTypes(plain, name.place);
  std::vector<const Expr*> values = arguments();
  if (const Expr* result = builtinWithValues(plain, values, name.place)) return result;
  bool hasPlainName = true;
  for (const std::string_view own :
       {"clz", "ctz", "clrsb", "popcount", "parity", "bswap", "trap", "unreachable", "assume"})
    hasPlainName = hasPlainName && (!plain.starts_with(own));
  const Expr* callee = externalFunction(hasPlainName ? tree_.names.intern(plain) : name.name, name.place);
  if (!callee->type->hasPrototype && callee->type->target == typing_.intType() && !isBuiltin(text) && plain != "assume")
    assume(name.place, "'" + std::string(text) + "' returns an int, if anything");
  return typing_.call(callee, std::move(values), name.place);
}

const Expr* Parser::offsetOf(Place place) {
  const Expr* part = typing_.dereference(typing_.integer(0, types_.pointerTo(typeName()), place), place);
  expect(","_t);
  part = typing_.member(part, expect(Tok::Identifier), place);
  return typing_.cast(typing_.addressOf(postfix(part), place), types_.sizeType(), place);
}

const Expr* Parser::builtinWithTypes(std::string_view name, Place place) {
  expect("("_t);
  const Expr* result = nullptr;
  if (name == "offsetof") {
    result = offsetOf(place);
  } else if (name == "va_arg") {
    const Expr* list = assignment();
    if (!list->isLvalue || !list->type->isPointer()) fail(list->place, "expected a va_list");
    expect(","_t);
    const std::size_t firstSize = pendingSizes_.size();
    const Type* type = typeName();
    if (!type->isComplete() || type->isArray()) fail(place, "an argument cannot have the type " + describe(type));
    result = afterPendingSizes(firstSize, typing_.make(Kind::VariadicNext, type->unqualified, place, list));
  } else {
    const Type* first = typeName();
    expect(","_t);
    const Type* second = typeName();
    // Qualifying both alike makes their own qualifiers count for nothing, those of an array's elements too.
    const Qualifiers all{true, true};
    result = typing_.integer(compatible(types_.qualified(first, all), types_.qualified(second, all)) ? 1 : 0, place);
  }
  expect(")"_t);
  return result;
}

/// Null if the builtin is an ordinary function.
const Expr* Parser::builtinWithValues(std::string_view name, const std::vector<const Expr*>& values, Place place) {
  const auto value = [&](std::size_t index) {
    if (index >= values.size()) fail(place, "'__builtin_" + std::string(name) + "' needs more arguments");
    return values[index];
  };
  const auto afterHints = [&](const Expr* result) {
    for (std::size_t i = 1; i < values.size(); ++i)
      if (!values[i]->isConstant) result = typing_.comma(values[i], result, place);
    return result;
  };
  if (name.starts_with("expect")) return afterHints(typing_.converted(value(0), types_.basic(Type::Long)));
  if (name == "assume_aligned") return afterHints(typing_.cast(value(0), types_.pointerTo(typing_.voidType()), place));
  if (name == "speculation_safe_value" || name == "assoc_barrier") return afterHints(typing_.rvalue(value(0)));
  if (name == "LINE") return typing_.integer(place.line, place);
  if (name == "constant_p") return typing_.integer(value(0)->isConstant ? 1 : 0, place);
  if (name.ends_with("object_size")) return typing_.integer(value(1)->value < 2 ? -1 : 0, types_.sizeType(), place);
  if (name == "va_end" || name == "prefetch") return typing_.cast(value(0), typing_.voidType(), place);
  if (name == "va_copy") return typing_.assign(value(0), value(1), place);
  if (name == "va_start") {
    if (!function_.type || !function_.type->isVariadic)
      fail(place, "'va_start' is allowed only in a function with '...'");
    return typing_.assign(value(0), typing_.make(Kind::VariadicStart, types_.pointerTo(typing_.voidType()), place),
                          place);
  }
  if (name == "choose_expr") {
    if (!value(0)->isConstant) fail(value(0)->place, "expected a constant");
    return value(value(0)->isTrue() ? 1 : 2);
  }
  if (isListed(name, " inf inff infl huge_val huge_valf huge_vall nan nanf nanl ")) {
    const bool isFloat = isListed(name, " inff huge_valf nanf ");
    const Type::Kind wide = isListed(name, " infl huge_vall nanl ") ? Type::LongDouble : Type::Double;
    using Limits = std::numeric_limits<double>;
    return typing_.real(name.starts_with("nan") ? Limits::quiet_NaN() : Limits::infinity(),
                        types_.basic(isFloat ? Type::Float : wide), place);
  }
  const bool onlyAsks = name.ends_with("_overflow_p");
  const std::optional<Op> op = onlyAsks || name.ends_with("_overflow") ? operatorIn(name.substr(0, 5)) : std::nullopt;
  if (!op) return nullptr;
  Expr* result = typing_.make(Kind::Overflows, types_.basic(Type::Bool), place, value(0), value(1));
  result->op = *op;
  if (onlyAsks) { // the third operand gives only a type
    const Type* type = value(2)->type->unqualified;
    if (value(2)->bitFieldWidth != 0) type = types_.integerOfWidth(value(2)->bitFieldWidth, type->isSigned());
    result->third = typing_.object(hiddenObject(type, place), place);
    result->left = typing_.comma(value(2), value(0), place);
  } else {
    result->third = typing_.dereference(value(2), place);
  }
  if (!value(0)->type->isInteger() || !value(1)->type->isInteger() || !result->third->type->isInteger())
    fail(place, "expected two integers and a pointer to an integer");
  if (name[3] != '_') { // as in `saddl_overflow`, whose operands have the result's type
    result->left = typing_.converted(value(0), result->third->type);
    result->right = typing_.converted(value(1), result->third->type);
  }
  return result;
}

/// A program has one thread, so atomic operations are plain ones.
const Expr* Parser::atomicBuiltin(std::string_view name, const std::vector<const Expr*>& values, Place place) {
  if (name.ends_with("_fence") || name == "__sync_synchronize")
    return typing_.cast(typing_.integer(0, place), typing_.voidType(), place);
  if (!values.empty() && name == "__sync_lock_release")
    return typing_.assign(typing_.dereference(values[0], place), typing_.integer(0, place), place);
  if (values.size() >= 2) {
    const Expr* target = typing_.dereference(values[0], place);
    if (name == "__atomic_load_n") return typing_.cast(target, target->type, place);
    if (name == "__atomic_store_n") return typing_.assign(target, values[1], place);
    if (name == "__atomic_exchange_n" || name == "__sync_lock_test_and_set")
      return typing_.update(Op::Constant, target, values[1], true, place);
    const std::optional<Op> op = operatorIn(name);
    if (op && target->type->isInteger()) { // unsigned, since atomic arithmetic wraps
      const Type* bits = types_.qualified(types_.integerOfSize(target->type->size(), false), target->type->qualifiers);
      const Expr* wrapping = typing_.dereference(typing_.cast(values[0], types_.pointerTo(bits), place), place);
      return typing_.cast(typing_.update(*op, wrapping, values[1], !name.ends_with("fetch"), place), target->type,
                          place);
    }
  }
  fail(place, "'" + std::string(name) + "' is not supported in this form");
}

} // namespace kildall::frontend::c
