// Reading and writing scalars.
#include "kildall/memory/memory.hpp"

#include "kildall/domain/products.hpp"
#include "kildall/memory/shapes.hpp"

namespace kildall::memory {

constexpr std::int64_t maxExactRead = 256;

Operand Memory::readVariable(ObjectId variable) {
  const ir::Type type = table_.typeOf(variable);
  Operand operand{state_.valueOf(variable)};
  if (type.isFloat()) return operand;
  Range& number = operand.value.number;
  // A variable is held to its type when it is read, as widening and forgetting know nothing of types.
  if (type.isMachineInteger() && operand.value.targets.isPlain())
    if (const Interval limits = limitsOf(type); !number.isWithin(limits)) {
      state_.numbers.confine(variable, limits);
      number = number.meet(limits);
      if (number.isBottom()) state_.setBottom();
    }
  if (precision_.isAssisted && number.constant()) return operand;
  operand.term = Term::variable(variable);
  const Scalar& rest = state_.scalar(variable);
  operand.mayBeZero = rest.mayBeZero;
  if (rest.hasWitness) operand.witness = Term::variable(ObjectTable::witnessOf(variable));
  return operand;
}

void Memory::writeVariable(ObjectId variable, Operand operand) {
  if (operand.value.isBottom() || state_.isBottom()) return state_.setBottom();
  const Value& value = operand.value;
  const bool mayRelate = precision_.isRelational && precision_.isInPack(variable);
  const bool hasWitness = operand.witness && precision_.keepsWitnesses && mayRelate && !value.number.constant() &&
                          !value.mayBeUninitialised();
  if (!table_.typeOf(variable).isFloat()) {
    if (precision_.isAssisted && !mayRelate) operand.term = {};
    const domain::Dim witness = ObjectTable::witnessOf(variable);
    if (hasWitness) state_.numbers.assign(witness, operand.witness);
    if (!precision_.multiplied.empty())
      assignWithProducts(state_.numbers, variable, operand.asTerm(), precision_.multiplied);
    else if (operand.term)
      state_.numbers.assign(variable, operand.term);
    else
      state_.numbers.assignRange(variable, value.number);
    if (precision_.isAssisted && operand.term) state_.numbers.confine(variable, value.number);
  }
  addLinks(state_, value.targets, Links::None);
  const bool hasHole = !operand.mayBeZero && value.number.contains(0);
  state_.setScalar(variable, {value.targets, value.real, value.window, value.unsetBits, !hasHole, hasWitness, true});
}

Contents Memory::contentsOfScalar(ObjectId variable) {
  Contents contents(Contents::Fill::Zero);
  if (Value value = readVariable(variable).value; !value.isBottom())
    contents.write(0, table_.typeOf(variable), std::move(value));
  return contents;
}

std::optional<Range> Memory::sizeOf(ObjectId object) const {
  if (table_.isScalarVariable(object)) return Range(table_.typeOf(object).size());
  const Object* found = state_.object(object);
  return found && found->mayBeLive ? std::optional(found->size) : std::nullopt;
}

std::optional<Positions> Memory::positionsIn(ObjectId object, const Range& offsets, std::int64_t size) const {
  const std::optional<Range> objectSize = sizeOf(object);
  if (!objectSize) return std::nullopt;
  const Interval inside(0, std::min(objectSize->high(), Bound(Integer(Positions::maxOffset))) - Integer(size));
  if (offsets.isWithin(inside)) return offsets.isBottom() ? std::nullopt : std::optional(Positions::of(offsets));
  const Range valid = offsets.meet(inside);
  return valid.isBottom() ? std::nullopt : std::optional(Positions::of(valid));
}

std::optional<Span> Memory::spanIn(ObjectId object, const Location& location, const Operand& size,
                                   std::optional<ir::Type> type) const {
  if (precision_.domains.empty() || table_.isScalarVariable(object) || state_.isBottom()) return std::nullopt;
  const std::optional<Positions> positions = positionsIn(object, location.offsets, type ? type->size() : 1);
  if (!positions || (!precision_.isInPack(object) && state_.object(object)->facts.empty())) return std::nullopt;
  const Range offsets(Interval(Integer(positions->first), Integer(positions->last)), location.offsets.congruence());
  // A block may be empty, and then it may begin anywhere.
  const bool isSure = size.value.number.low() > 0 || offsets == location.offsets;
  Span span{*positions,
            location.offset && !offsets.constant() ? location.offset : Term(offsets),
            size,
            type,
            location.stride,
            location.start,
            isSure && table_.isCertain(location.targets)};
  if (location.end != Window::noEnd) span.limit = location.end;
  table_.work += 16;
  return span;
}

Operand Memory::loadFrom(ObjectId object, const Location& location, ir::Type type, bool mayStart) {
  auto positions = positionsIn(object, location.offsets, type.size());
  if (!positions) return {};
  if (table_.isScalarVariable(object))
    return table_.typeOf(object) == type ? readVariable(object)
                                         : Operand{contentsOfScalar(object).read(*positions, type, table_.work)};
  // A wide read of a plain array is taken as a read of all of it, whose result the contents remember.
  if (positions->count() > maxExactRead && table_.isPlainArray(object))
    positions = positionsIn(object, location.offsets.congruence().toRange(), type.size());
  const Object* read = state_.object(object);
  std::uint64_t work = 0;
  Operand operand{read->contents.read(*positions, type, work)};
  // A table that has not changed is all but always read from the memory of the last time.
  if (read != table_.initial(object)) table_.work += work;
  if (precision_.domains.empty()) return operand;
  if (const auto span = spanIn(object, location, constantOperand(type.size()), type)) {
    Facts facts = factsOf(object, mayStart);
    for (const MemoryDomain* domain : precision_.domains)
      if (!operand.value.isBottom()) domain->read(facts, *span, operand);
    if (precision_.isAssisted && operand.value.number.constant()) operand.term = {};
  }
  return operand;
}

Operand Memory::load(const Location& location, ir::Type type, bool mayStart) {
  if (location.targets.isOneObject()) return loadFrom(location.targets.objects().front(), location, type, mayStart);
  Value all;
  for (const ObjectId object : location.targets.objects())
    all = all.join(loadFrom(object, location, type, false).value);
  return {std::move(all)};
}

Operand Memory::load(const Location& location, ir::Type type) { return load(location, type, true); }

void Memory::storeIn(ObjectId object, const Positions& positions, ir::Type type, Operand operand, bool isStrong) {
  const auto update = [&](Contents& contents) {
    if (isStrong)
      contents.write(positions.first, type, std::move(operand.value));
    else
      contents.writeWeakly(positions, type, operand.value, table_.work);
  };
  if (!table_.isScalarVariable(object)) {
    if (isStrong) removeLink(state_, object, positions.first, type);
    addLinks(state_, operand.value.targets, isStrong ? Links::One : Links::Many);
    return update(state_.editObject(object).contents);
  }
  const ir::Type own = table_.typeOf(object);
  if (own == type && isStrong) return writeVariable(object, std::move(operand));
  Contents contents = contentsOfScalar(object);
  update(contents);
  writeVariable(object, {contents.readAt(0, own)});
}

void Memory::storeContents(const Location& location, ir::Type type, const Value& value) {
  for (const ObjectId object : location.targets.objects())
    if (const auto positions = positionsIn(object, location.offsets, type.size()))
      storeIn(object, *positions, type, {value}, table_.isCertain(location.targets) && positions->stride == 0);
}

void Memory::store(const Location& location, ir::Type type, Operand operand) {
  if (operand.value.isBottom()) state_.setBottom();
  if (state_.isBottom()) return;
  const bool isCertain = table_.isCertain(location.targets);
  if (precision_.isRelational && precision_.isAssisted && operand.term) {
    operand.value.number = operand.value.number.meet(state_.numbers.bounds(operand.term));
    if (operand.value.isBottom()) return state_.setBottom();
  }
  for (const ObjectId object : precision_.domains.empty() ? std::span<const ObjectId>() : location.targets.objects())
    if (const auto span = spanIn(object, location, constantOperand(type.size()), type)) {
      Facts facts = factsOf(object);
      for (const MemoryDomain* domain : precision_.domains) domain->write(facts, *span, operand);
    }
  if (!isCertain) return storeContents(location, type, operand.value);
  const ObjectId object = location.targets.objects().front();
  if (const auto positions = positionsIn(object, location.offsets, type.size()))
    storeIn(object, *positions, type, std::move(operand), positions->stride == 0);
}

void Memory::narrow(const Location& location, ir::Type type, const Value& value) {
  if (value.isBottom()) return state_.setBottom();
  const ObjectId object = location.targets.objects().front();
  if (!table_.isScalarVariable(object)) {
    if (const auto positions = positionsIn(object, location.offsets, type.size()))
      state_.editObject(object).contents.write(positions->first, type, value);
    return;
  }
  if (table_.typeOf(object) != type) return;
  Scalar scalar = state_.scalar(object);
  scalar.targets = value.targets;
  scalar.real = value.real;
  state_.setScalar(object, std::move(scalar));
}

} // namespace kildall::memory
