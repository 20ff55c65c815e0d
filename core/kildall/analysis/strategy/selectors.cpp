#include "kildall/analysis/strategy/selectors.hpp"

#include <algorithm>

namespace kildall::analysis {
namespace {

using ir::Op;

/// Each of those that outlive a call keeps the states of every function apart.
constexpr std::size_t maxShared = 3;
constexpr std::size_t maxLocal = 12;

const ir::Expression& withoutCasts(const ir::Expression& expression) {
  return expression.op == Op::Cast ? withoutCasts(*expression.left) : expression;
}

/// What it is a copy of, as far as being zero or not goes.
const ir::Expression& copiedBy(const ir::Expression& expression) {
  const ir::Expression& value = withoutCasts(expression);
  const bool isZeroTest = (value.op == Op::NotEqual || value.op == Op::Equal) &&
                          withoutCasts(*value.right).op == Op::Constant && withoutCasts(*value.right).value.isZero();
  return isZeroTest ? copiedBy(*value.left) : value;
}

/// How a variable or cell is used.
struct Candidate {
  ir::Type type;
  std::set<Integer> constants;
  std::vector<Candidate*> sources; ///< that are copied to it
  bool isCounter = false;          ///< it is computed from itself
  bool isComputed = false;
  bool isTested = false;
  bool isTestedForCode = false; ///< for one value that is not zero, so its sign does not say enough
  bool isReallocated = false;
};

class Survey {
public:
  Survey(const Dependences& dependences, const Objects& objects)
      : dependences_(dependences), objects_(objects), program_(objects.program()) {}

  void add(const ir::Edge& edge) {
    if (const auto* assign = std::get_if<ir::Assign>(&edge.operation)) addAssignment(*assign);
    if (const auto* call = std::get_if<ir::Call>(&edge.operation)) addCall(*call);
    const auto* assume = std::get_if<ir::Assume>(&edge.operation);
    if (!assume) return;
    const ir::Expression& condition = *assume->condition;
    const bool isAgainstConstant = ir::isComparison(condition.op) && withoutCasts(*condition.right).op == Op::Constant;
    Candidate* tested = candidateOf(isAgainstConstant ? *condition.left : condition);
    if (!tested) return;
    tested->isTested = true;
    if (isAgainstConstant && (condition.op == Op::Equal || condition.op == Op::NotEqual) &&
        !withoutCasts(*condition.right).value.isZero())
      tested->isTestedForCode = true;
  }

  memory::Selectors selectors() {
    for (bool hasChanged = true; std::exchange(hasChanged, false);)
      for (auto& [place, each] : candidates_)
        for (Candidate* source : each.sources) {
          const std::size_t known = each.constants.size();
          if (known < 3) each.constants.insert(source->constants.begin(), source->constants.end());
          hasChanged = hasChanged || known != each.constants.size() || (each.isTested && !source->isTested) ||
                       (each.isTestedForCode && !source->isTestedForCode);
          source->isTested = source->isTested || each.isTested;
          source->isTestedForCode = source->isTestedForCode || each.isTestedForCode;
        }
    memory::Selectors chosen;
    std::map<std::optional<ir::FunctionId>, std::size_t> counts;
    for (const auto& [place, each] : candidates_) {
      const auto owner = objects_.isScalarVariable(place.first) ? program_.variables[place.first].owner : std::nullopt;
      const bool isStatus = each.isTested && !each.isCounter && !each.constants.empty();
      const bool isState =
          isStatus && !each.isComputed && each.sources.empty() && each.constants.size() >= 2 && !each.type.isPointer();
      if ((each.isReallocated || (owner ? isStatus : isState)) && counts[owner]++ < (owner ? maxLocal : maxShared))
        chosen.push_back({place.first, place.second, storedType(each.type), owner ? each.isTestedForCode : isState});
    }
    return chosen;
  }

private:
  Candidate* candidateAt(ObjectId object, std::int64_t offset, ir::Type type) {
    return type.isFloat() ? nullptr : &candidates_.try_emplace({object, offset}, Candidate{type}).first->second;
  }
  Candidate* candidateOf(ir::VariableId variable) {
    return candidateAt(variable, 0, *program_.variables[variable].type);
  }
  Candidate* candidateOf(const ir::Expression& expression) {
    const ir::Expression& read = withoutCasts(expression);
    if (read.op == Op::Variable) return candidateOf(read.id);
    const Location* place = read.op == Op::Load ? dependences_.accessAt(read.site) : nullptr;
    if (!place || !objects_.isCertain(place->targets) || !place->offsets.constant()) return nullptr;
    return candidateAt(place->targets.objects().front(), place->offsets.constant()->toInt64(), read.type);
  }

  void addAssignment(const ir::Assign& assign) {
    Candidate* target = candidateOf(*assign.target);
    if (!target) return;
    const ir::Expression& value = copiedBy(*assign.value);
    if (value.op == Op::Constant) {
      target->constants.insert(value.value);
    } else if (Candidate* source = candidateOf(value)) {
      target->sources.push_back(source);
    } else {
      target->isComputed = true;
      if (value.op == Op::Add || value.op == Op::Subtract)
        ir::forEachNode(value, [&](const ir::Expression& node) {
          target->isCounter = target->isCounter || candidateOf(node) == target;
        });
    }
  }

  void addCall(const ir::Call& call) {
    Candidate* result = call.result ? candidateOf(*call.result) : nullptr;
    if (!result || call.callee->op != Op::Function) return;
    const ir::Function& callee = program_.functions[call.callee->id];
    if (Candidate* source = callee.hasBody && callee.result ? candidateOf(*callee.result) : nullptr)
      result->sources.push_back(source);
    result->isComputed = result->isComputed || !callee.hasBody;
    if (callee.hasBody || callee.name != "realloc" || call.arguments.empty()) return;
    result->isReallocated = true;
    result->constants.insert(0);
    if (Candidate* old = candidateOf(*call.arguments.front())) old->isReallocated = true;
  }

  const Dependences& dependences_;
  const Objects& objects_;
  const ir::Program& program_;
  std::map<std::pair<ObjectId, std::int64_t>, Candidate> candidates_;
};

} // namespace

memory::Selectors selectorsOf(const Slice& slice, const Dependences& dependences, const Objects& objects) {
  Survey survey(dependences, objects);
  for (const auto& [function, edge] : slice.edges) survey.add(*edge);
  return survey.selectors();
}

} // namespace kildall::analysis
