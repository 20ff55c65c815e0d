#include "kildall/analysis/semantics/objects.hpp"

#include "kildall/analysis/semantics/linked_sites.hpp"

namespace kildall::analysis {

Objects::Objects(const ir::Program& program)
    : ObjectTable(program.pointerType.isUnbounded() ? ir::Type::unbounded() : byteType), program_(program) {
  std::vector<ObjectId> undefined;
  for (const ir::Variable& variable : program.variables) {
    const auto type = variable.type && variable.isAddressTaken ? storedType(*variable.type) : variable.type;
    const ObjectId id = make({Kind::Variable, count(), variable.place}, {type, false, variable.fields.empty()});
    if (variable.isExternal) undefined.push_back(id);
    if (variable.isExternal && variable.name == "errno") errorNumber = Targets({id}, 0);
  }
  externals = Targets(std::move(undefined), 0);
  for (ir::FunctionId id = 0; id < program.functions.size(); ++id)
    make({Kind::Function, id, program.functions[id].place}, {});
}

std::string Objects::nameOf(ObjectId object) const {
  const Info& info = (*this)[object];
  if (isNode(object)) return "node@" + std::to_string(info.place.line);
  switch (info.kind) {
  case Kind::Variable:
  case Kind::Instance: return program_.variables[info.id].name;
  case Kind::Function: return program_.functions[info.id].name;
  case Kind::Arguments: return "arguments@" + std::to_string(info.place.line);
  default: return (info.kind == Kind::Heap ? "heap@" : "stack@") + std::to_string(info.place.line);
  }
}

unsigned Objects::alignmentOf(ObjectId object) const {
  if (infos_[object].kind == Kind::Heap) return 8;
  const bool isPlainScalar = isScalarVariable(object) && !program_.variables[object].isExternal;
  return isPlainScalar ? std::min(std::bit_floor(typeOf(object).size()), 4U) : 1;
}

ObjectId Objects::make(Info info, Entry entry) {
  infos_.push_back(info);
  return add(entry);
}

ObjectId Objects::instance(ir::VariableId variable, unsigned instance) {
  const auto [entry, isNew] = numbers_.try_emplace({std::uint64_t{variable} << 3, instance});
  if (isNew)
    entry->second = make({Kind::Instance, variable, program_.variables[variable].place},
                         {.isSummary = instance == summaryInstance});
  return entry->second;
}

ObjectId Objects::allocated(Kind kind, const ir::Edge& site, std::uint64_t context) {
  const auto [entry, isNew] =
      numbers_.try_emplace({std::uint64_t{site.site} << 3 | static_cast<unsigned>(kind), context});
  if (isNew) {
    entry->second = make({kind, site.site, site.place}, {});
    make({kind, site.site, site.place}, {.isSummary = true});
  }
  return entry->second;
}

const std::map<ir::SiteId, std::uint32_t>& Objects::linkedSites() {
  if (!linkedSites_) linkedSites_ = linkedSitesOf(program_);
  return *linkedSites_;
}

bool Objects::hasLinkedNodes() { return !linkedSites().empty(); }

std::optional<ObjectId> Objects::familyMadeAt(const ir::Edge& site, std::uint64_t size) {
  const auto type = linkedSites().find(site.site);
  if (type == linkedSites().end()) return std::nullopt;
  const auto [entry, isNew] = families_.try_emplace({type->second, size}, count());
  if (isNew) make({Kind::Heap, site.site, site.place}, {.isSummary = true, .family = entry->second});
  return entry->second;
}

ObjectId Objects::node(const memory::NodeName& name) {
  using Role = memory::NodeName::Role;
  const auto [entry, isNew] = nodes_.try_emplace(name, count());
  if (isNew)
    make(infos_[name.family],
         {.isSummary = name.role == Role::Segment || name.role == Role::KeptSummary, .family = name.family});
  return entry->second;
}

const std::vector<ObjectId>& Objects::cutpoints() {
  constexpr std::size_t maxCutpoints = 4;
  while (cutpoints_.size() < maxCutpoints) cutpoints_.push_back(make({Kind::Stack}, {program_.pointerType}));
  return cutpoints_;
}

ObjectId Objects::hidingMark() {
  if (!hidingMark_) hidingMark_ = make({Kind::Stack}, {.isSummary = true});
  return *hidingMark_;
}

Value Objects::constantValue(const ir::Expression& expression) const {
  const ir::Type type = expression.type;
  switch (expression.op) {
  case ir::Op::Constant:
    if (type.isFloat()) return Value::floating(FloatRange::of(expression.real, type));
    return expression.value.isZero() ? Value::zero(type) : Value::integer(Range(expression.value));
  case ir::Op::AddressOf: return Value::addressOf(only(expression.id));
  case ir::Op::Function: return Value::addressOf(only(ofFunction(expression.id)));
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
              variable.isExternal && variable.size == 0 ? Range(Interval(0, Integer(memory::Positions::maxOffset)))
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
