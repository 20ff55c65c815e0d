#include "kildall/interpreter/library.hpp"
#include "kildall/interpreter/machine.hpp"
#include "kildall/interpreter/states.hpp"

// Calls, and the frames that they push and pop.
namespace kildall::interpreter {

constexpr std::size_t maxCallDepth = 1'000'000;
constexpr std::size_t maxSlots = 16'000'000;

void Machine::passEntryArguments(const ir::Function& entry) {
  const std::vector<ir::Parameter>& parameters = entry.parameters;
  const auto typeOf = [&](std::size_t index) {
    return program_.variables[parameters[index].variable].type.value_or(ir::Type{});
  };
  if (entry.name != "main" || parameters.size() < 2 || !typeOf(1).isPointer()) {
    for (std::size_t i = 0; i < parameters.size(); ++i) {
      const ir::VariableId id = parameters[i].variable;
      assign(id, draw({InputRequest::Cause::Parameter, typeOf(i), 0, program_.variables[id].place, id}));
    }
    return;
  }
  const ir::Type pointer = program_.pointerType;
  const Word name = newString(*this, "program", Object::Storage::Static, {});
  const Word list = state_.memory.allocate(std::uint64_t{2} * pointer.size(), Object::Storage::Static, {});
  store(list, pointer, name, entry.place);
  store(list + pointer.size(), pointer, 0, entry.place);
  assign(parameters[0].variable, 1);
  for (std::size_t i = 1; i < parameters.size(); ++i)
    assign(parameters[i].variable, convert(i == 1 ? list : list + pointer.size(), pointer, typeOf(i)));
}

void Machine::deallocate(Word array) {
  std::vector<Word>& objects = state_.stackObjects;
  const auto own = objects.rend() - static_cast<std::ptrdiff_t>(state_.frames.back().firstStackObject);
  const auto found = std::find(objects.rbegin(), own, array);
  if (found == own) return;
  state_.memory.release(array);
  objects.erase(std::prev(found.base()));
}

void Machine::call(const ir::Call& call) {
  ir::FunctionId id = call.callee->id;
  if (call.callee->op != ir::Op::Function) {
    const Word pointer = address(*call.callee);
    const std::optional<Target> target = state_.memory.targetOf(pointer);
    if (pointer == 0) fail(ir::CheckKind::Null, edge_->place, "this calls a null pointer");
    if (!target || target->kind != Target::Kind::Function || target->offset != 0)
      fail(ir::CheckKind::Bounds, edge_->place, "this calls something that is no function");
    id = target->id;
  }
  arguments_.clear();
  for (const ir::Expression* argument : call.arguments) arguments_.push_back({evaluate(*argument), argument->type});
  if (options_->onCall) options_->onCall(function(), *edge_, id);
  const ir::Function& callee = program_.functions[id];
  if (!callee.hasBody) {
    callExternal(id, call);
    return;
  }
  pushFrame(id);
  const std::size_t fixed = std::min(arguments_.size(), callee.parameters.size());
  for (std::size_t i = 0; i < fixed; ++i) {
    const ir::VariableId parameter = callee.parameters[i].variable;
    assign(parameter,
           convert(arguments_[i].raw, arguments_[i].type, program_.variables[parameter].type.value_or(ir::Type{})));
  }
  if (!callee.variadicArguments) return;
  const std::uint64_t size = (arguments_.size() - fixed) * ir::Function::variadicSlot;
  const Word extra = state_.stackObjects.emplace_back(state_.memory.allocate(size, Object::Storage::Automatic, {}));
  for (std::size_t i = fixed; i < arguments_.size(); ++i)
    store(extra + static_cast<Word>((i - fixed) * ir::Function::variadicSlot), arguments_[i].type, arguments_[i].raw,
          edge_->place);
  assign(*callee.variadicArguments, extra);
}

void Machine::callExternal(ir::FunctionId id, const ir::Call& call) {
  const ir::Function& callee = program_.functions[id];
  const ir::Type wanted = call.result ? program_.variables[*call.result].type.value_or(ir::Type{}) : ir::Type{};
  if (code_[id].libraryNumber >= 0) {
    const Argument result = callLibrary(*this, code_[id].libraryNumber, callee.name, arguments_);
    if (call.result) assign(*call.result, convert(result.raw, result.type, wanted));
    return;
  }
  // What an unknown function does with memory cannot be made up, but a number that it returns is just an input.
  bool isRunnable = !callee.neverReturns && !wanted.isPointer() && callee.name != "inline assembly";
  for (std::size_t i = 0; i < arguments_.size(); ++i) {
    const Object* object = arguments_[i].type.isFloat() ? nullptr : state_.memory.find(arguments_[i].raw.toInt64());
    if (object && !(i < callee.parameters.size() && callee.parameters[i].pointsToConst)) isRunnable = false;
  }
  if (!isRunnable)
    stop(Outcome::Kind::Unsupported, edge_->place,
         "'" + callee.name + "' has no body, and is not one of the library functions that can be run");
  if (call.result)
    assign(*call.result, draw({InputRequest::Cause::Result, wanted, edge_->site, edge_->place, call.result}));
}

void Machine::pushFrame(ir::FunctionId id) {
  if (state_.frames.size() >= maxCallDepth || state_.slots.size() > maxSlots)
    throw Error(ErrorKind::Limit, "the stack overflowed, " + std::to_string(state_.frames.size()) + " calls deep");
  firstSlot_ = state_.slots.size();
  state_.slots.resize(firstSlot_ + program_.functions[id].locals.size());
  state_.frames.push_back({id, ir::Function::entry, firstSlot_, state_.stackObjects.size(), edge_});
}

bool Machine::leaveFrame() {
  const State::Frame frame = state_.frames.back();
  const ir::Function& function = program_.functions[frame.function];
  std::optional<Argument> result;
  if (function.result && slotOf(*function.result).isSet) {
    const ir::Type type = program_.variables[*function.result].type.value_or(ir::Type{});
    const Raw& held = slotOf(*function.result).raw;
    result = {homes_[*function.result].isInMemory ? load(held.toInt64(), type) : held, type};
  }
  if (state_.frames.size() == 1) {
    if (result) outcome_.result = inspect(result->raw, result->type);
    if (result && frame.function == program_.main)
      outcome_.status = static_cast<int>(outcome_.result->integer.lowBits());
    return false;
  }
  for (const std::uint32_t slot : code_[frame.function].objectSlots)
    if (const State::Slot& held = state_.slots[firstSlot_ + slot]; held.isSet)
      state_.memory.release(held.raw.toInt64());
  for (; state_.stackObjects.size() > frame.firstStackObject; state_.stackObjects.pop_back())
    state_.memory.release(state_.stackObjects.back());
  state_.slots.resize(firstSlot_);
  state_.frames.pop_back();
  firstSlot_ = state_.frames.back().firstSlot;
  edge_ = frame.call;
  const ir::Call& call = *std::get_if<ir::Call>(&edge_->operation);
  if (!call.result) return true;
  const ir::Type type = program_.variables[*call.result].type.value_or(ir::Type{});
  if (!result && !call.discardsResult && !type.isUnbounded())
    warn(ir::CheckKind::Uninit, edge_->place, [&] { return "'" + function.name + "' returns without a value"; });
  assign(*call.result, result ? convert(result->raw, result->type, type) : uninitialised(type, nullptr, false));
  return true;
}

} // namespace kildall::interpreter
