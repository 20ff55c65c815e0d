#include "kildall/interpreter/machine.hpp"

#include "kildall/interpreter/library.hpp"
#include "kildall/interpreter/states.hpp"

namespace kildall::interpreter {
namespace {

using Cause = InputRequest::Cause;
using Ending = Outcome::Kind;

constexpr std::size_t maxWarnings = 256;
constexpr std::size_t longestCallChain = 32;
constexpr unsigned stepsPerCharge = 32;

} // namespace

InputSource replay(std::vector<Integer> values) {
  return [values = std::move(values), next = std::size_t{0}](const InputRequest&) mutable {
    return next < values.size() ? std::optional(values[next++]) : std::nullopt;
  };
}

Interpreter::Interpreter(const ir::Program& program) : machine_(std::make_unique<Machine>(program)) {}
Interpreter::Interpreter(Interpreter&&) noexcept = default;
Interpreter::~Interpreter() = default;
Outcome Interpreter::run(const Options& options, Budget& budget) { return machine_->run(options, budget); }

Machine::Machine(const ir::Program& program)
    : program_(program), homes_(program.variables.size()), hasShortPointers_(program.pointerType.bits == 32) {
  std::uint32_t objects = 0;
  for (const ir::Function& function : program.functions) {
    state_.memory.addStatic({Target::Kind::Function, objects}, 0);
    prepare(function);
    code_.back().address = Memory::staticAddress(objects++);
  }
  for (ir::VariableId id = 0; id < program.variables.size(); ++id) {
    const ir::Variable& variable = program.variables[id];
    if (variable.owner) continue;
    if (!variable.type || variable.isAddressTaken || variable.isExternal || !variable.initialBytes.empty()) {
      state_.memory.addStatic({Target::Kind::Variable, id}, variable.size);
      homes_[id] = {objects++, false, true};
    } else {
      homes_[id] = {static_cast<std::uint32_t>(staticScalars_.size())};
      staticScalars_.push_back(id);
    }
  }
}

void Machine::prepare(const ir::Function& function) {
  Code& code = code_.emplace_back();
  for (std::uint32_t slot = 0; slot < function.locals.size(); ++slot) {
    const ir::Variable& variable = program_.variables[function.locals[slot]];
    homes_[function.locals[slot]] = {slot, true, !variable.type || variable.isAddressTaken};
    if (homes_[function.locals[slot]].isInMemory) code.objectSlots.push_back(slot);
  }
  if (!function.hasBody) code.libraryNumber = findLibraryFunction(function.name);
  code.exits.resize(function.outgoing.size());
  for (ir::PointId point = 0; point < function.outgoing.size(); ++point) {
    const std::vector<ir::EdgeId>& ids = function.outgoing[point];
    if (ids.empty() || ids.size() > 2 || point == ir::Function::exit) continue;
    const ir::Edge& first = function.edges[ids.front()];
    const ir::Edge& second = function.edges[ids.back()];
    const auto* a = std::get_if<ir::Assume>(&first.operation);
    const auto* b = std::get_if<ir::Assume>(&second.operation);
    if (ids.size() == 1 && !a) code.exits[point] = {&first};
    if (a && b && a->condition == b->condition && a->holds != b->holds)
      code.exits[point] = a->holds ? Exits{&first, &second} : Exits{&second, &first};
  }
}

void Machine::configure(const Options& options, Budget& budget) {
  options_ = &options;
  budget_ = &budget;
  outcome_ = {};
  firstSlot_ = state_.frames.empty() ? 0 : state_.frames.back().firstSlot;
}

void Machine::start() {
  const std::optional<ir::FunctionId> entry = options_->entry ? options_->entry : program_.main;
  if (!entry || !program_.functions[*entry].hasBody)
    throw Error(ErrorKind::Input, "the program has no function 'main'; name another with --entry");
  static const ir::Edge none{};
  edge_ = &none;
  state_.frames.clear();
  state_.slots.clear();
  state_.stackObjects.clear();
  state_.memory.reset();
  state_.library = {};
  for (const ir::VariableId id : staticScalars_) state_.slots.push_back({staticValue(program_.variables[id]), true});
  pushFrame(*entry);
  passEntryArguments(program_.functions[*entry]);
}

Outcome Machine::run(const Options& options, Budget& budget) {
  configure(options, budget);
  try {
    start();
    for (bool goesOn = true; goesOn;) {
      const auto allowed = static_cast<unsigned>(std::clamp<std::uint64_t>(budget.remaining(), 1, stepsPerCharge));
      unsigned steps = 0;
      for (; goesOn && steps < allowed; ++steps) {
        if (options.observer) options.observer(*this);
        goesOn = step();
      }
      budget.spend(goesOn ? steps : steps - 1);
    }
  } catch (const Stop&) {
    // The outcome says why.
  } catch (const Error& error) {
    const auto* exhausted = dynamic_cast<const BudgetExhausted*>(&error);
    if (error.kind() != ErrorKind::Limit || (exhausted && exhausted->source != &budget)) throw;
    outcome_.kind = Ending::Limit;
    outcome_.failure = {.place = userPlace(edge_->place), .message = error.what()};
  }
  if (outcome_.kind != Ending::Exited)
    for (std::size_t i = std::max(userDepth(), longestCallChain + 1) - longestCallChain; i < userDepth(); ++i)
      outcome_.callChain.push_back(state_.frames[i].call->place);
  return std::move(outcome_);
}

bool Machine::step() {
  State::Frame& frame = state_.frames.back();
  const Exits exits = code_[frame.function].exits[frame.point];
  if (exits.second && !allowsAny_) {
    edge_ = exits.first;
    frame.point = holds(*std::get_if<ir::Assume>(&edge_->operation)->condition) ? exits.first->to : exits.second->to;
    return true;
  }
  if (frame.point == ir::Function::exit) return leaveFrame();
  const ir::Edge* edge = exits.first && !exits.second ? exits.first : choose();
  if (!edge) return false;
  edge_ = edge;
  frame.point = edge->to;
  const auto* assignment = std::get_if<ir::Assign>(&edge->operation);
  if (!assignment) return execute(*edge);
  const ir::Expression& target = *assignment->target;
  const ir::Expression& source = assignment->value->op == ir::Op::Cast ? *assignment->value->left : *assignment->value;
  if (source.isCopied) {
    copyByte(target, source);
    return true;
  }
  const Raw value = evaluate(*assignment->value);
  if (target.op == ir::Op::Variable)
    assign(target.id, value);
  else if (target.value.isZero())
    store(address(*target.left), target.type, value, target.place);
  else
    storeBitField(target, value);
  return true;
}

/// One of the edges whose assumptions hold; null if there is none.
const ir::Edge* Machine::choose() {
  const ir::Function& current = program_.functions[function()];
  std::vector<const ir::Edge*> open;
  for (const ir::EdgeId id : current.outgoing[point()]) {
    edge_ = &current.edges[id];
    const auto* assume = std::get_if<ir::Assume>(&edge_->operation);
    if (assume && allowsAny_ && isAny(evaluate(*assume->condition)))
      hasTestedAny_ = true;
    else if (assume && holds(*assume->condition) != assume->holds)
      continue;
    open.push_back(edge_);
  }
  if (open.empty()) {
    outcome_.kind = Ending::Blocked;
    outcome_.failure = {.place = userPlace(edge_->place), .message = "this assumption does not hold"};
    return nullptr;
  }
  if (open.size() == 1) return open[0];
  const Raw choice =
      draw({Cause::Choice, {}, open[0]->site, open[0]->place, std::nullopt, static_cast<std::uint32_t>(open.size())});
  return open[open.size() - 1 - static_cast<std::size_t>(choice.toInt64())];
}

bool Machine::execute(const ir::Edge& edge) {
  const Place place = edge.place;
  std::visit(Overloaded{
                 [&](const ir::Input& input) {
                   const ir::Type type = program_.variables[input.target].type.value_or(ir::Type{});
                   assign(input.target, draw({Cause::Input, type, edge.site, place, input.target}));
                 },
                 [&](const ir::Assert& check) {
                   if (allowsAny_ && isAny(evaluate(*check.condition))) mayFail(ir::CheckKind::Assert, place);
                   if (!holds(*check.condition)) fail(ir::CheckKind::Assert, place, "this assertion fails");
                 },
                 [&](const ir::Declare& operation) { declare(operation.variable); },
                 [&](const ir::Release& release) {
                   State::Slot& slot = slotOf(release.variable);
                   if (slot.isSet && homes_[release.variable].isInMemory) state_.memory.release(slot.raw.toInt64());
                   slot = {};
                 },
                 [&](const ir::Copy& operation) {
                   const Word source = address(*operation.source);
                   copy(address(*operation.destination), source, operation.size, place);
                 },
                 [&](const ir::Clear& clear) { fill(address(*clear.destination), 0, clear.size, place); },
                 [&](const ir::Allocate& allocate) {
                   const Integer size = integer(*allocate.size);
                   if (size < 0) fail(ir::CheckKind::Bounds, place, "the size " + size.toString() + " is negative");
                   const auto bytes = static_cast<std::uint64_t>(size.toInt64());
                   const Word object =
                       state_.memory.allocate(bytes, Object::Storage::Automatic, {Target::Kind::Heap, edge.site});
                   spend(bytes / 64);
                   if (allocate.onStack)
                     state_.stackObjects.push_back(object);
                   else
                     fill(object, 0, bytes, place);
                   assign(allocate.target, object);
                 },
                 [&](const ir::Deallocate& operation) { deallocate(address(*operation.array)); },
                 [&](const ir::Call& operation) { call(operation); },
                 [&](const ir::Halt& halt) { outcome_.status = static_cast<int>(integer(*halt.status).lowBits()); },
                 [&](const ir::Print& print) {
                   const Raw value = evaluate(*print.value);
                   if (options_->write)
                     write(toString(program_, inspect(value, print.value->type), print.value->type) + "\n", false);
                 },
                 [&](const ir::AliasQuery& query) {
                   const Raw left = evaluate(*query.left);
                   const bool areSame = left == evaluate(*query.right) && Memory::hasProvenance(left.toInt64());
                   if (options_->onAliasQuery) options_->onAliasQuery(edge, areSame);
                 },
                 [](const auto&) {},
             },
             edge.operation);
  return !std::holds_alternative<ir::Halt>(edge.operation);
}

/// How many calls are active, without the innermost ones that run built-in definitions.
std::size_t Machine::userDepth() const {
  std::size_t count = state_.frames.size();
  while (count > 1 && program_.functions[state_.frames[count - 1].function].isLibrary) --count;
  return count;
}

/// What goes wrong inside a built-in definition is shown at the user's call.
Place Machine::userPlace(Place place) const {
  const std::size_t count = userDepth();
  return count < state_.frames.size() ? state_.frames[count].call->place : place;
}

void Machine::stop(Ending kind, Place place, std::string message) {
  outcome_.kind = kind;
  outcome_.failure.place = userPlace(place);
  outcome_.failure.message = std::move(message);
  outcome_.failure.inputCount = outcome_.inputs.size();
  throw Stop{};
}

void Machine::fail(ir::CheckKind kind, Place place, std::string message) {
  outcome_.failure.kind = kind;
  stop(Ending::Failed, place, std::move(message));
}

void Machine::warn(ir::CheckKind kind, Place place, const std::function<std::string()>& message) {
  place = userPlace(place);
  std::vector<Failure>& warnings = outcome_.warnings;
  if (warnings.size() < maxWarnings && std::none_of(warnings.begin(), warnings.end(), [&](const Failure& old) {
        return old.kind == kind && old.place == place;
      }))
    warnings.push_back({kind, place, message(), outcome_.inputs.size()});
}

void Machine::mayFail(ir::CheckKind kind, Place place) {
  hasTestedAny_ = true;
  warn(kind, place, [] { return "this depends on an input that can be any integer, so it may fail"; });
}

void Machine::write(std::string_view text, bool isErrorStream) const {
  if (options_->write) options_->write(text, isErrorStream);
}

std::optional<Raw> Machine::tryDraw(const InputRequest& request) {
  std::optional<Integer> value = options_->input ? options_->input(request) : std::nullopt;
  if (!value) return std::nullopt;
  if (request.cause == Cause::Choice)
    value = modulo(*value, request.choices);
  else if (request.type.isPointer()) // an input is never the address of an object
    value = value->wrapped(16, false);
  else if (!request.type.isFloat())
    value = ir::wrap(*value, request.type);
  outcome_.inputs.push_back(*value);
  return convert(*value, {}, request.type);
}

Raw Machine::draw(const InputRequest& request) {
  if (std::optional<Raw> value = tryDraw(request)) return *value;
  std::string what = request.cause == Cause::Choice ? "this choice" : "this";
  if (request.cause == Cause::Result)
    what = "this call of a function without a body";
  else if (request.variable)
    what = "'" + program_.variables[*request.variable].name + "'";
  stop(Ending::NeedsInput, request.place, what + " needs an input value");
}

} // namespace kildall::interpreter
