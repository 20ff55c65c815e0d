#include "kildall/analysis/engine/library.hpp"

#include <algorithm>
#include <cmath>

namespace kildall::analysis {
namespace {

using Access = Memory::Access;

/// Strings are searched for their end this far.
constexpr std::int64_t maxScanned = 4096;

/// One call of a library function. Each model returns the call's result.
class LibraryCall {
public:
  LibraryCall(Run& run, const Arguments& arguments, State& state)
      : run_(run), arguments_(arguments), state_(state), memory_(run, state) {}

  Operand pure() { return {Value::any(resultType)}; }
  Operand random() { return {Value::integer(Interval(0, 2147483647))}; }
  Operand character() { return {Value::integer(Interval(-1, 255))}; }

  Operand malloc() { return allocate(size(0), Contents::Fill::Uninitialised); }
  Operand alignedAlloc() { return allocate(size(1), Contents::Fill::Uninitialised); }
  Operand calloc() {
    const Operand count = size(0);
    const Operand each = size(1);
    return allocate({Value::integer(count.value.number * each.value.number), count.asTerm() * each.asTerm()},
                    Contents::Fill::Zero);
  }
  Operand stackAlloc() { return {memory_.allocate(Objects::Kind::Stack, size(0), Contents::Fill::Uninitialised)}; }
  Operand free() {
    memory_.free(pointer(0).value);
    return pure();
  }

  /// The old object is freed only if the call succeeds, and one state stands for both outcomes.
  Operand realloc() {
    const Value old = pointer(0).value;
    const State failed = state_;
    std::optional<Contents> contents;
    for (const ObjectId object : old.targets.objects())
      if (const Object* found = run_.objects.isScalarVariable(object) ? nullptr : state_.object(object)) {
        if (contents)
          contents->join(found->contents, nullptr);
        else
          contents = found->contents;
      }
    memory_.free(old);
    if (state_.isBottom()) return {};
    state_.join(failed);
    Contents kept(Contents::Fill::Uninitialised);
    if (contents) kept = *contents;
    if (contents && old.targets.flags() != 0) kept.join(Contents(Contents::Fill::Uninitialised), nullptr);
    kept.forgetFill();
    Operand result = allocate(size(1), Contents::Fill::Uninitialised);
    const ObjectId made = result.value.targets.objects().front();
    if (run_.objects.isSummary(made)) {
      state_.editObject(made).contents.join(kept, nullptr);
    } else {
      kept.replaceTargets(run_.objects[made].pointer, run_.objects[made + 1].pointer.withFlags(Targets::Dangling));
      state_.editObject(made).contents = std::move(kept);
    }
    return result;
  }

  Operand memcpy() {
    const Operand length = size(2);
    const Location destination = locate(0, length, Access::Write);
    memory_.copy(destination, locate(1, length, Access::Read), length.value.number);
    return pointer(0);
  }
  Operand memset() {
    const Operand length = size(2);
    memory_.fill(locate(0, length, Access::Write), Value::integer(wrapInto(number(1), byteType)), length.value.number);
    return pointer(0);
  }
  Operand memcmp() {
    locate(0, size(2), Access::Read);
    locate(1, size(2), Access::Read);
    return pure();
  }
  Operand memchr() {
    locate(0, size(2), Access::Read);
    return inside(0, size(2).value.number - Range(1));
  }

  Operand strlen() { return {Value::integer(lengthOf(0))}; }
  Operand strnlen() {
    const Range limit = size(1).value.number;
    const Range length = lengthOf(0, limit.high());
    return {Value::integer(Interval(std::min(length.low(), limit.low()), length.high()))};
  }
  Operand strcmp() {
    lengthOf(0);
    lengthOf(1);
    return pure();
  }
  Operand strncmp() {
    lengthOf(0, size(2).value.number.high());
    lengthOf(1, size(2).value.number.high());
    return pure();
  }
  Operand strchr() { return inside(0, lengthOf(0)); }
  Operand strstr() {
    lengthOf(1);
    return strchr();
  }
  Operand readsString() {
    lengthOf(0);
    return pure();
  }
  Operand strcpy() {
    copyString(pointer(0), 1);
    return pointer(0);
  }
  Operand strcat() {
    Operand end{pointer(0).value};
    end.value.number = end.value.number + lengthOf(0);
    copyString(end, 1);
    return pointer(0);
  }
  Operand strncpy() {
    const Operand length = size(2);
    const Range copied = lengthOf(1, length.value.number.high());
    const Location target = locate(0, length, Access::Write);
    const bool isKnown = copied.constant() && length.value.number.constant();
    if (isKnown) memory_.copy(target, locate(1, {Value::integer(copied)}, Access::Read), copied);
    if (isKnown)
      memory_.fill(target.shifted(copied.constant()->toInt64()), Value::zero(byteType), length.value.number - copied);
    else
      memory_.fill(target, Value::any(byteType), length.value.number);
    return pointer(0);
  }
  Operand strdup() {
    const Range length = lengthOf(0);
    if (state_.isBottom()) return {};
    Operand copy = allocate({Value::integer(length + Range(1))}, Contents::Fill::Any);
    if (length.constant()) memory_.store({copy.value.targets.withFlags(0), length}, byteType, constantOperand(0));
    return copy;
  }
  Operand sprintf() { return writeText({Value::integer(Interval::atLeast(1))}); }
  Operand snprintf() { return writeText(size(1)); }

  Operand abs() {
    const Range value = number(0);
    const Range magnitude = value.meet(Interval::atLeast(0)).join((Range(0) - value).meet(Interval::atLeast(0)));
    return {Value::integer(resultType.isMachineInteger() ? wrapInto(magnitude, resultType) : magnitude)};
  }
  Operand fabs() { return {Value::floating(real(0).absolute())}; }
  Operand sqrt() {
    const FloatRange x = real(0);
    // The margin covers rounding in any of the three types.
    FloatRange root =
        x.high < 0 ? FloatRange()
                   : FloatRange{std::sqrt(std::max(x.low, 0.0)) * (1 - 0x1p-22), std::sqrt(x.high) * (1 + 0x1p-22)};
    root.mayBeNan = x.mayBeNan || x.low < 0;
    return {Value::floating(root)};
  }
  Operand sine() { return {Value::floating({-1, 1, real(0).mayBeNan || std::isinf(real(0).absolute().high)})}; }
  Operand exp() { return {Value::floating({0, FloatRange::infinity, real(0).mayBeNan})}; }
  Operand round() { return {Value::floating({std::floor(real(0).low), std::ceil(real(0).high), real(0).mayBeNan})}; }

  ir::Type resultType = ir::Type::integer(32, true);

private:
  Operand pointer(std::size_t index) const {
    Operand operand = arguments_[index].operand;
    if (operand.value.isZero()) operand.value = Value::null();
    return operand;
  }
  Operand size(std::size_t index) const {
    const ir::Type sizeType = ir::Type::integer(run_.program.pointerType.bits, false);
    const Operand operand =
        Evaluator(run_, state_).convert(arguments_[index].operand, arguments_[index].type, sizeType, 0);
    return operand.value.targets.isPlain() ? operand : Operand{Value::any(sizeType)};
  }
  Range number(std::size_t index) const {
    const Value& value = arguments_[index].operand.value;
    return value.targets.isPlain() && !arguments_[index].type.isFloat() ? value.number : Range::top();
  }
  FloatRange real(std::size_t index) const {
    return arguments_[index].type.isFloat() ? arguments_[index].operand.value.real : FloatRange::any();
  }

  Location locate(const Operand& address, const Operand& length, Access access) {
    if (length.value.number.is(0)) return {};
    if (!length.value.number.contains(0)) return memory_.locate(address, length, access, run_.edge->site);
    // With nothing to access, a run goes on whatever the pointer is.
    State scratch = state_;
    return Memory(run_, scratch).locate(address, length, access, run_.edge->site);
  }
  Location locate(std::size_t index, const Operand& length, Access access) {
    return locate(pointer(index), length, access);
  }

  Operand allocate(const Operand& length, Contents::Fill fill) {
    Value made = memory_.allocate(Objects::Kind::Heap, length, fill);
    made.targets = made.targets.withFlags(Targets::Null);
    return {made};
  }

  /// Null, or a pointer up to `distance` bytes past the argument.
  Operand inside(std::size_t index, const Range& distance) const {
    Value found = pointer(index).value;
    found.number = found.number + Interval(0, distance.high());
    found.targets = found.targets.withFlags(found.targets.flags() & Targets::Number);
    return {found.join(Value::null())};
  }

  /// The length of a string argument, of which at most `limit` bytes are read. It is checked to end inside its object.
  Range lengthOf(std::size_t index, const Bound& limit = Bound::infinity()) {
    const Operand string = pointer(index);
    const Location start =
        locate(string, {Value::integer(Interval(limit.isFinite() ? 0 : 1, std::min(limit, Bound(1))))}, Access::Read);
    if (start.targets.isEmpty()) return Range(0);
    std::optional<Integer> shortest;
    std::int64_t length = 0;
    for (; length < maxScanned && limit > Integer(length); ++length) {
      Operand at{string.value};
      at.value.number = at.value.number + Range(length);
      State scratch = state_;
      Memory reader(run_, scratch);
      const Value byte =
          reader.load(reader.locate(at, constantOperand(1), Access::Read, run_.edge->site), byteType).value;
      ++run_.cellsVisited;
      if (byte.isBottom()) break;
      if (!shortest && (byte.number.contains(0) || !byte.targets.isPlain())) shortest = length;
      if (byte.isZero()) break;
      if (start.targets.has(Targets::Number)) return Interval(0, limit);
    }
    if (length < maxScanned) return Interval(shortest.value_or(length), Integer(length));
    run_.alarm(run_.edge->site, ir::CheckKind::Bounds, state_, string.value);
    return Interval(0, limit);
  }

  void copyString(const Operand& destination, std::size_t source) {
    const Operand length{Value::integer(lengthOf(source) + Range(1))};
    const Location target = locate(destination, length, Access::Write);
    if (length.value.number.constant())
      memory_.copy(target, locate(source, length, Access::Read), length.value.number);
    else
      memory_.fill(target, Value::any(byteType), length.value.number);
  }

  Operand writeText(const Operand& capacity) {
    const Range written = Interval(std::min(capacity.value.number.low(), Bound(1)), capacity.value.number.high());
    // The text may be shorter than the room that the caller claims, so too little room does not end every run.
    Operand claimed = capacity;
    claimed.value.number = written;
    claimed.term = {};
    memory_.fill(locate(0, claimed, Access::Write), Value::any(byteType), written);
    return pure();
  }

  Run& run_;
  const Arguments& arguments_;
  State& state_;
  Memory memory_;
};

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
    {" sprintf ", 2, &LibraryCall::sprintf, Checks::Access},
    {" snprintf ", 3, &LibraryCall::snprintf, Checks::Access},
    {" puts atoi atol atoll atof ", 1, &LibraryCall::readsString, Checks::Access},
    {" abs labs llabs ", 1, &LibraryCall::abs},
    {" rand random ", 0, &LibraryCall::random},
    {" getchar getc fgetc ", 0, &LibraryCall::character},
    {" fabs fabsf fabsl ", 1, &LibraryCall::fabs},
    {" sqrt sqrtf sqrtl ", 1, &LibraryCall::sqrt},
    {" sin sinf sinl cos cosf cosl ", 1, &LibraryCall::sine},
    {" exp expf expl ", 1, &LibraryCall::exp},
    {" floor floorf ceil ceilf round roundf trunc truncf ", 1, &LibraryCall::round},
    {" printf fprintf putchar putc fputc fputs fflush srand srandom tan tanf asin acos atan atanf atan2 atan2f sinh "
     "cosh tanh log logf "
     "log2 log10 pow powf fmod fmodf fmin fmax hypot cbrt ldexp isalpha isdigit isalnum isspace isupper islower "
     "isprint ispunct "
     "isxdigit iscntrl isgraph toupper tolower ",
     0, &LibraryCall::pure},
};

const Model* findModel(std::string_view name) {
  const std::string word = " " + std::string(name) + " ";
  const auto* found = std::find_if(std::begin(models), std::end(models), [&](const Model& model) {
    return model.names.find(word) != std::string_view::npos;
  });
  return found == std::end(models) ? nullptr : found;
}

} // namespace

bool isModelled(std::string_view name) { return findModel(name) != nullptr; }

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
  const Model* model = run.program.pointerType.isUnbounded() ? nullptr : findModel(name);
  if (!model || arguments.size() < model->arguments) return false;
  LibraryCall call(run, arguments, state);
  if (target) call.resultType = *run.program.variables[*target].type;
  Operand result = (call.*model->apply)();
  if (!target || state.isBottom()) return true;
  // A program may declare the function with another result type than the library's, or not at all.
  const ir::Type own = !result.value.real.isEmpty() ? ir::Type::floating(128)
                       : !result.value.targets.isPlain() || result.value.targets.has(Targets::Null)
                           ? run.program.pointerType
                           : ir::Type::integer(128, true);
  Evaluator evaluator(run, state);
  evaluator.memory.writeVariable(*target, model->apply == &LibraryCall::pure
                                              ? result
                                              : evaluator.convert(std::move(result), own, call.resultType, 0));
  return true;
}

} // namespace kildall::analysis
