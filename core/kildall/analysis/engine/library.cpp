#include "kildall/analysis/engine/library.hpp"

#include "kildall/analysis/engine/library_call.hpp"

#include <map>

namespace kildall::analysis {
namespace {

enum class Checks : std::uint8_t { None, Access, Free };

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
    {" abs labs llabs ", 1, &LibraryCall::abs},
    {" rand random ", 0, &LibraryCall::random},
    {" getchar getc fgetc ", 0, &LibraryCall::character},
    {" fabs fabsf fabsl ", 1, &LibraryCall::fabs},
    {" sqrt sqrtf sqrtl ", 1, &LibraryCall::sqrt},
    {" sin sinf sinl cos cosf cosl ", 1, &LibraryCall::sine},
    {" exp expf expl ", 1, &LibraryCall::exp},
    {" floor floorf ceil ceilf round roundf trunc truncf ", 1, &LibraryCall::round},
    {" putchar putc fputc fflush srand srandom tan tanf asin acos atan atanf atan2 atan2f sinh cosh tanh log logf log2 "
     "log10 pow powf fmod fmodf fmin fmax hypot cbrt ldexp isalpha isdigit isalnum isspace isupper islower isprint "
     "ispunct isxdigit iscntrl isgraph toupper tolower ",
     0, &LibraryCall::pure},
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
  if (model && model->checks != Checks::None) checks.set(static_cast<std::size_t>(ir::CheckKind::Free));
  if (model && model->checks == Checks::Access)
    checks.set(static_cast<std::size_t>(ir::CheckKind::Null)).set(static_cast<std::size_t>(ir::CheckKind::Bounds));
  return checks;
}

bool callModel(Run& run, std::string_view name, const Arguments& arguments, std::optional<ir::VariableId> target,
               State& state) {
  if (!isModelled(run.program, name, arguments.size())) return false;
  const Model* model = findModel(name);
  // An address that is passed as a number may be printed, or come back in the result.
  for (const Argument& argument : arguments)
    if (!argument.type.isPointer()) run.expose(argument.operand.value.targets);
  LibraryCall call(run, arguments, state);
  if (target) call.resultType = *run.program.variables[*target].type;
  Operand result = (call.*model->apply)();
  if (state.isBottom()) return true;
  Memory(run, state).scramble(run.facts.errorNumber);
  if (!target) return true;
  // A program may declare the function with another result type than the library's, or not at all.
  const ir::Type own = !result.value.real.isEmpty() ? ir::Type::floating(128)
                       : !result.value.targets.isPlain() || result.value.targets.has(Targets::Null)
                           ? run.program.pointerType
                           : ir::Type::integer(128, true);
  Evaluator evaluator(run, state);
  evaluator.memory.writeVariable(
      *target, call.isResultUnknown ? result : evaluator.convert(std::move(result), own, call.resultType, 0));
  return true;
}

} // namespace kildall::analysis
