#include "kildall/analysis/memory/objects.hpp"

namespace kildall::analysis {

bool Object::leq(const Object& other) const {
  return size.leq(other.size) && mayBeLive <= other.mayBeLive && mayBeFreed <= other.mayBeFreed &&
         (!mayBeLive || contents.leq(other.contents));
}

std::uint64_t Object::join(const Object& other, const domain::Thresholds* thresholds) {
  std::uint64_t work = 0;
  if (!mayBeLive)
    contents = other.contents;
  else if (other.mayBeLive)
    work = contents.join(other.contents, thresholds);
  size = thresholds ? size.widen(size.join(other.size), *thresholds) : size.join(other.size);
  mayBeLive = mayBeLive || other.mayBeLive;
  mayBeFreed = mayBeFreed || other.mayBeFreed;
  return work;
}

const Objects::Info& Objects::operator[](ObjectId object) const {
  if (object >= firstMade()) return made_[object - firstMade()];
  fixed_.resize(firstMade());
  if (!fixed_[object]) {
    const ir::FunctionId function = object - ofFunction(0);
    fixed_[object] = std::make_unique<Info>(object < ofFunction(0)
                                                ? Info{Kind::Variable, object, program_.variables[object].place}
                                                : Info{Kind::Function, function, program_.functions[function].place});
    fixed_[object]->pointer = Targets::of(object, true);
  }
  return *fixed_[object];
}

std::string Objects::nameOf(ObjectId object) const {
  const Info& info = (*this)[object];
  switch (info.kind) {
  case Kind::Variable:
  case Kind::Instance: return program_.variables[info.id].name;
  case Kind::Function: return program_.functions[info.id].name;
  case Kind::Arguments: return "arguments@" + std::to_string(info.place.line);
  default: return (info.kind == Kind::Heap ? "heap@" : "stack@") + std::to_string(info.place.line);
  }
}

ObjectId Objects::make(Info info) {
  const ObjectId object = firstMade() + static_cast<ObjectId>(made_.size());
  info.pointer = Targets::of(object, !info.isSummary);
  made_.push_back(std::move(info));
  return object;
}

ObjectId Objects::instance(ir::VariableId variable, unsigned instance) {
  const auto [entry, isNew] = numbers_.try_emplace({std::uint64_t{variable} << 3, instance});
  if (isNew)
    entry->second = make({Kind::Instance, variable, program_.variables[variable].place, instance == summaryInstance});
  return entry->second;
}

ObjectId Objects::allocated(Kind kind, const ir::Edge& site, std::uint64_t context) {
  const auto [entry, isNew] =
      numbers_.try_emplace({std::uint64_t{site.site} << 3 | static_cast<unsigned>(kind), context});
  if (isNew) {
    entry->second = make({kind, site.site, site.place});
    make({kind, site.site, site.place, true});
  }
  return entry->second;
}

Value Objects::constantValue(const ir::Expression& expression) const {
  const ir::Type type = expression.type;
  switch (expression.op) {
  case ir::Op::Constant:
    if (type.isFloat()) return Value::floating(FloatRange::of(expression.real, type));
    return expression.value.isZero() ? Value::zero(type) : Value::integer(Range(expression.value));
  case ir::Op::AddressOf: return {Range(0), (*this)[expression.id].pointer};
  case ir::Op::Function: return {Range(0), (*this)[ofFunction(expression.id)].pointer};
  default: break;
  }
  Value left = expression.left ? constantValue(*expression.left) : Value::any(type);
  const Value right = expression.right ? constantValue(*expression.right) : Value();
  if (left.targets.isPlain() && left.real.isEmpty() && !type.isFloat() && expression.op == ir::Op::Cast)
    return left.number.is(0) ? Value::zero(type) : Value::integer(wrapInto(left.number, type));
  if (!left.targets.isPlain() && expression.op == ir::Op::Cast && type.size() == expression.left->type.size())
    return left.reinterpreted(expression.left->type, type);
  if (!left.targets.isOneObject() || !right.isKnownNumber() ||
      (expression.op != ir::Op::Add && expression.op != ir::Op::Subtract))
    return left.join(right).scrambled(type);
  const Range step = wrapInto(right.number, ir::Type::integer(64, true));
  left.number = expression.op == ir::Op::Add ? left.number + step : left.number - step;
  return left;
}

const Object* Objects::initial(ObjectId object) const {
  if (object < initial_.size() && initial_[object]) return initial_[object].get();
  const Info& info = (*this)[object];
  if (info.kind != Kind::Variable) return nullptr;
  const ir::Variable& variable = program_.variables[info.id];
  Object made{Contents(variable.owner        ? Contents::Fill::Uninitialised
                       : variable.isExternal ? Contents::Fill::Any
                                             : Contents::Fill::Zero),
              variable.isExternal && variable.size == 0 ? Range(Interval(0, Integer(Positions::maxOffset)))
                                                        : Range(variable.size)};
  for (std::size_t offset = 0; offset < variable.initialBytes.size(); ++offset)
    made.contents.write(static_cast<std::int64_t>(offset), byteType,
                        Value::integer(Range(static_cast<unsigned char>(variable.initialBytes[offset]))));
  for (const ir::InitialValue& initial : variable.initialValues)
    made.contents.write(static_cast<std::int64_t>(initial.offset), storedType(initial.value->type),
                        constantValue(*initial.value));
  if (initial_.size() <= object) initial_.resize(object + 1);
  initial_[object] = std::make_unique<Object>(std::move(made));
  return initial_[object].get();
}

} // namespace kildall::analysis
