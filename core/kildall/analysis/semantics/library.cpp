#include "kildall/analysis/semantics/library.hpp"

#include "kildall/analysis/semantics/library_call.hpp"

#include <map>

namespace kildall::analysis {
namespace {

enum class Checks : std::uint8_t { None, Access, Free, Overflow };

struct Model {
  std::string_view names; // between spaces
  std::size_t arguments;
  Operand (LibraryCall::*apply)();
  Checks checks = Checks::None;
};

constexpr Model models[] = {
    {" malloc ", 1, &LibraryCall::malloc},
    {" calloc ", 2, &LibraryCall::calloc},
    {" aligned_alloc ", 2, &LibraryCall::alignedAlloc},
    {" alloca ", 1, &LibraryCall::stackAlloc},
    {" realloc ", 2, &LibraryCall::realloc, Checks::Free},
    {" free ", 1, &LibraryCall::free, Checks::Free},
    {" memcpy memmove ", 3, &LibraryCall::memcpy, Checks::Access},
    {" memset ", 3, &LibraryCall::memset, Checks::Access},
    {" memcmp ", 3, &LibraryCall::memcmp, Checks::Access},
    {" memchr ", 3, &LibraryCall::memchr, Checks::Access},
    {" strlen ", 1, &LibraryCall::strlen, Checks::Access},
    {" strnlen ", 2, &LibraryCall::strnlen, Checks::Access},
    {" strcmp ", 2, &LibraryCall::strcmp, Checks::Access},
    {" strncmp ", 3, &LibraryCall::strncmp, Checks::Access},
    {" strchr strrchr ", 2, &LibraryCall::strchr, Checks::Access},
    {" strstr strpbrk ", 2, &LibraryCall::strstr, Checks::Access},
    {" strcpy ", 2, &LibraryCall::strcpy, Checks::Access},
    {" strcat ", 2, &LibraryCall::strcat, Checks::Access},
    {" strncpy ", 3, &LibraryCall::strncpy, Checks::Access},
    {" strdup ", 1, &LibraryCall::strdup, Checks::Access},
    {" strncat ", 3, &LibraryCall::strncat, Checks::Access},
    {" strspn strcspn ", 2, &LibraryCall::strspn, Checks::Access},
    {" strtol strtoul strtoll strtoull strtod strtof ", 2, &LibraryCall::strtol, Checks::Access},
    {" fgets ", 3, &LibraryCall::fgets, Checks::Access},
    {" fread ", 4, &LibraryCall::fread, Checks::Access},
    {" fwrite ", 4, &LibraryCall::fwrite, Checks::Access},
    {" printf ", 1, &LibraryCall::printf},
    {" fprintf ", 2, &LibraryCall::fprintf},
    {" sprintf ", 2, &LibraryCall::sprintf, Checks::Access},
    {" snprintf ", 3, &LibraryCall::snprintf, Checks::Access},
    {" puts fputs atoi atol atoll atof ", 1, &LibraryCall::readsString, Checks::Access},
    {" abs labs llabs ", 1, &LibraryCall::abs, Checks::Overflow},
    {" rand random ", 0, &LibraryCall::random},
    {" getchar getc fgetc ", 0, &LibraryCall::character},
    {" fabs fabsf fabsl ", 1, &LibraryCall::fabs},
    {" sqrt sqrtf sqrtl ", 1, &LibraryCall::sqrt},
    {" sin sinf sinl cos cosf cosl ", 1, &LibraryCall::sine},
    {" exp expf expl ", 1, &LibraryCall::exp},
    {" floor floorf ceil ceilf round roundf trunc truncf ", 1, &LibraryCall::round},
    {" putchar putc fputc fflush srand srandom tan tanf asin acos atan atanf atan2 atan2f sinh cosh tanh log logf log2 "
     "log10 pow powf fmod fmodf fmin fmax hypot cbrt ldexp iscntrl toupper tolower ",
     0, &LibraryCall::pure},
    {" isalpha isdigit isalnum isspace isupper islower isprint ispunct isxdigit isgraph ", 1, &LibraryCall::classify},
};

const Model* findModel(std::string_view name) {
  static const auto byName = [] {
    std::map<std::string_view, const Model*> all;
    for (const Model& model : models)
      for (std::size_t at = 1, end = 0; at < model.names.size(); at = end + 1) {
        end = model.names.find(' ', at);
        all.emplace(model.names.substr(at, end - at), &model);
      }
    return all;
  }();
  const auto found = byName.find(name);
  return found == byName.end() ? nullptr : found->second;
}

} // namespace

bool isModelled(const ir::Program& program, std::string_view name, std::size_t argumentCount) {
  const Model* model = program.pointerType.isUnbounded() ? nullptr : findModel(name);
  return model && argumentCount >= model->arguments;
}

CheckSet checksOfModel(std::string_view name) {
  const Model* model = findModel(name);
  CheckSet checks;
  if (model && model->checks == Checks::Overflow) return checks.set(static_cast<std::size_t>(ir::CheckKind::Overflow));
  if (model && model->checks != Checks::None) checks.set(static_cast<std::size_t>(ir::CheckKind::Free));
  if (model && model->checks == Checks::Access)
    checks.set(static_cast<std::size_t>(ir::CheckKind::Null)).set(static_cast<std::size_t>(ir::CheckKind::Bounds));
  return checks;
}

void callModel(const Context& context, std::string_view name, const Arguments& arguments,
               std::optional<ir::VariableId> target, State state, States& out) {
  // An address that is passed as a number may be printed, or come back in the result.
  for (const Argument& argument : arguments)
    if (!argument.type.isPointer()) context.exposure.add(argument.operand.value.targets);
  LibraryCall call(context, arguments, state);
  call.name = name;
  if (target) call.resultType = *context.program.variables[*target].type;
  const auto finish = [&](State& after, Operand result) {
    if (after.isBottom()) return;
    Access access(context, after);
    access.scramble(context.objects.errorNumber);
    // A program may declare the function with another result type than the library's, or not at all.
    const ir::Type own = !result.value.real.isEmpty() ? ir::Type::floating(128)
                         : !result.value.targets.isPlain() || result.value.targets.has(Targets::Null)
                             ? context.program.pointerType
                             : ir::Type::integer(128, true);
    if (target && !call.isResultUnknown)
      result = Addresses(context, after).convert(std::move(result), own, call.resultType);
    if (target) access.memory.writeVariable(*target, std::move(result));
    call.forgetLengths(after);
    if (!after.isBottom()) out.push_back(std::move(after));
  };
  finish(state, (call.*findModel(name)->apply)());
  finish(call.failed, {Value::null()});
}

} // namespace kildall::analysis
