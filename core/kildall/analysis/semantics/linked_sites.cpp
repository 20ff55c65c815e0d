// Types are inferred by unification, with fields kept apart (Steensgaard, CC 1996). A linked one leads to itself.
#include "kildall/analysis/semantics/linked_sites.hpp"

#include <set>

namespace kildall::analysis {
namespace {

class PointeeTypes {
public:
  using Type = std::uint32_t;

  /// The first types are those of the variables themselves.
  explicit PointeeTypes(const ir::Program& program) : program_(program) {
    while (fields_.size() < program.variables.size()) fresh();
    for (const ir::Function& function : program.functions)
      for (const ir::Edge& edge : function.edges) follow(edge.operation);
  }

  Type pointeeOf(ir::VariableId variable) { return pointeeAt({variable, 0}); }

  /// Those that lie on a cycle or after one, which are left when all others have been peeled off.
  std::set<Type> linked() {
    std::vector<unsigned> incoming(fields_.size());
    for (const auto& fields : fields_)
      for (const auto& [offset, pointee] : fields) ++incoming[find(pointee)];
    std::vector<Type> peeled;
    for (Type type = 0; type < fields_.size(); ++type)
      if (incoming[type] == 0) peeled.push_back(type);
    for (std::size_t i = 0; i < peeled.size(); ++i)
      for (const auto& [offset, pointee] : fields_[peeled[i]])
        if (--incoming[find(pointee)] == 0) peeled.push_back(find(pointee));
    std::set<Type> left;
    for (Type type = 0; type < fields_.size(); ++type)
      if (incoming[type] != 0) left.insert(type);
    return left;
  }

private:
  struct Field {
    Type type;
    std::uint64_t offset;
  };

  Type fresh() {
    fields_.emplace_back();
    return parents_.emplace_back(static_cast<Type>(parents_.size()));
  }

  Type find(Type type) {
    while (parents_[type] != type) type = parents_[type] = parents_[parents_[type]];
    return type;
  }

  void unify(Type first, Type second) {
    for (std::vector<std::pair<Type, Type>> pending{{first, second}}; !pending.empty();) {
      Type kept = find(pending.back().first);
      Type gone = find(pending.back().second);
      pending.pop_back();
      if (kept == gone) continue;
      if (fields_[kept].size() < fields_[gone].size()) std::swap(kept, gone);
      parents_[gone] = kept;
      for (const auto& [offset, pointee] : std::exchange(fields_[gone], {}))
        if (const auto [entry, isNew] = fields_[kept].try_emplace(offset, pointee); !isNew)
          pending.emplace_back(entry->second, pointee);
    }
  }

  Type pointeeAt(Field field) {
    const Type type = find(field.type);
    if (!fields_[type].contains(field.offset)) {
      const Type pointee = fresh();
      fields_[type][field.offset] = pointee;
    }
    return find(fields_[type][field.offset]);
  }

  Field targetOf(const ir::Expression& pointer) {
    switch (pointer.op) {
    case ir::Op::AddressOf: return {pointer.id, 0};
    case ir::Op::Variable: return {pointeeOf(pointer.id), 0};
    case ir::Op::Load: return {pointeeAt(targetOf(*pointer.left)), 0};
    case ir::Op::Cast:
    case ir::Op::Subtract: return targetOf(*pointer.left);
    case ir::Op::Add: {
      Field field = targetOf(*pointer.left);
      if (pointer.right->op == ir::Op::Constant) field.offset += pointer.right->value.lowBits();
      return field;
    }
    default: return {fresh(), 0};
    }
  }

  /// A pointer to a member has a type of its own, which holds what that member holds.
  void flow(const ir::Expression& value, Type pointee) {
    if (!value.type.isPointer()) return;
    const Field target = targetOf(value);
    if (target.offset == 0) return unify(pointee, target.type);
    const Type held = pointeeAt(target);
    unify(held, pointeeAt({pointee, 0}));
  }

  void follow(const ir::Operation& operation) {
    if (const auto* assign = std::get_if<ir::Assign>(&operation); assign && assign->target->type.isPointer())
      flow(*assign->value, targetOf(*assign->target).type);
    if (const auto* copy = std::get_if<ir::Copy>(&operation)) flow(*copy->source, targetOf(*copy->destination).type);
    const auto* call = std::get_if<ir::Call>(&operation);
    if (!call || call->callee->op != ir::Op::Function) return;
    const ir::Function& callee = program_.functions[call->callee->id];
    if (!callee.hasBody) return;
    for (std::size_t i = 0; i < std::min(call->arguments.size(), callee.parameters.size()); ++i)
      flow(*call->arguments[i], pointeeOf(callee.parameters[i].variable));
    if (!call->result || !callee.result) return;
    const Type returned = pointeeOf(*callee.result);
    unify(returned, pointeeOf(*call->result));
  }

  const ir::Program& program_;
  std::vector<Type> parents_;
  std::vector<std::map<std::uint64_t, Type>> fields_; // by type and offset, what the pointer there leads to
};

/// The variable that gets the result of a call which may be one of an allocator.
std::optional<ir::VariableId> allocatedBy(const ir::Program& program, const ir::Edge& edge) {
  const auto* call = std::get_if<ir::Call>(&edge.operation);
  if (!call || !call->result || !program.variables[*call->result].type->isPointer()) return std::nullopt;
  if (call->callee->op != ir::Op::Function) return call->result;
  const std::string& name = program.functions[call->callee->id].name;
  return name.ends_with("alloc") || name.ends_with("dup") ? call->result : std::nullopt;
}

} // namespace

std::map<ir::SiteId, std::uint32_t> linkedSitesOf(const ir::Program& program) {
  std::map<ir::SiteId, std::uint32_t> sites; // at first, with the variables that they assign
  for (const ir::Function& function : program.functions)
    for (const ir::Edge& edge : function.edges)
      if (const auto variable = allocatedBy(program, edge)) sites[edge.site] = *variable;
  if (sites.empty()) return sites;
  PointeeTypes types(program);
  for (auto& [site, number] : sites) number = types.pointeeOf(number);
  const std::set<PointeeTypes::Type> linked = types.linked();
  std::erase_if(sites, [&](const auto& site) { return !linked.contains(site.second); });
  return sites;
}

} // namespace kildall::analysis
