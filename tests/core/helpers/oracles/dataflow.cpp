#include "kildall/dataflow/dataflow.hpp"

#include "helpers/oracles/oracles.hpp"
#include "kildall/ir/printer.hpp"

#include <algorithm>

namespace kildall::testing {
namespace {

using dataflow::Finding;
using interpreter::View;
using ir::Expression;

/// What all the analyses say about one function.
struct Claims {
  std::multimap<ir::EdgeId, Finding> findings;
  std::set<std::tuple<std::string, Place, Place>> chains; ///< a variable, a definition and a use
};

Claims claimsAbout(const ir::Program& program, const ir::Function& function) {
  using enum dataflow::Kind;
  Claims claims;
  for (const dataflow::Kind kind : {Reaching, Available, Live, Copies, Constants, Redundancy}) {
    Budget budget;
    const dataflow::Result result = dataflow::analyze(kind, program, function, {.chains = true}, budget);
    for (const Finding& finding : result.findings) claims.findings.emplace(finding.edge, finding);
    for (const dataflow::Chain& chain : result.chains)
      for (const Place use : chain.uses) claims.chains.emplace(chain.variable, chain.definition, use);
  }
  return claims;
}

/// An expression as it is written, with the variables that its names mean.
using Computation = std::pair<std::string, std::vector<ir::VariableId>>;
/// The values of those variables; nothing for one that is uninitialised.
using Operands = std::vector<std::optional<Integer>>;

/// What has happened in one call.
struct Frame {
  ir::PointId point = ir::Function::entry;
  std::map<ir::VariableId, Place> definitions; ///< the latest, by name
  std::map<ir::VariableId, Place> deadStores;  ///< to locals, and not yet overwritten
  std::map<Computation, Operands> computed;
  std::map<Computation, Operands> inserted; ///< or computed
};

/// Follows runs edge by edge.
class Follower {
public:
  Follower(const ir::Program& program, Tally& tally) : program_(program), compared_(tally["findings compared"]) {}

  void arrive(View& view) {
    view_ = &view;
    function_ = &program_.functions[view.function()];
    if (!claims_.contains(view.function())) claims_[view.function()] = claimsAbout(program_, *function_);
    frames_.resize(view.depth());
    if (view.point() == ir::Function::entry) frames_.back() = {};
    for (const ir::EdgeId edge : function_->incoming[view.point()])
      if (function_->edges[edge].from == frames_.back().point) finish(edge);
    frames_.back().point = view.point();
    // Both edges of a branch evaluate its condition, and its findings are listed under one of them.
    for (const ir::EdgeId edge : function_->outgoing[view.point()]) checkFindings(edge);
    for (const ir::EdgeId edge : function_->outgoing[view.point()]) start(edge);
  }

  void endRun() { deadStaticStores_.clear(); }

private:
  [[noreturn]] void fail(const std::string& claim) const {
    throw WrongAnswer("at " + describe(program_, *view_) + ", it is wrong that " + claim);
  }
  const Claims& claims() const { return claims_.at(view_->function()); }
  std::vector<const Finding*> findingsOn(ir::EdgeId edge) const {
    std::vector<const Finding*> found;
    for (auto [each, end] = claims().findings.equal_range(edge); each != end; ++each) found.push_back(&each->second);
    return found;
  }
  std::map<ir::VariableId, Place>& deadStoresTo(ir::VariableId id) {
    return program_.variables[id].owner ? frames_.back().deadStores : deadStaticStores_;
  }

  /// A float is given by its bits.
  std::optional<Integer> valueOf(ir::VariableId id) const {
    const auto value = view_->valueOf(id);
    if (!value) return std::nullopt;
    return program_.variables[id].type->isFloat() ? __builtin_bit_cast(std::int64_t, value->real) : value->integer;
  }

  /// The variable that a name means on a line: the one in scope that was declared last.
  std::optional<ir::VariableId> lookUp(std::string_view name, Place place) const {
    std::optional<ir::VariableId> found;
    const auto rank = [&](ir::VariableId id) {
      const ir::Variable& variable = program_.variables[id];
      return std::tuple(variable.owner.has_value(), variable.place.file == place.file, variable.place.line);
    };
    for (ir::VariableId id = 0; id < program_.variables.size(); ++id) {
      const ir::Variable& variable = program_.variables[id];
      if (variable.name == name && variable.owner.value_or(view_->function()) == view_->function() &&
          isInScope(variable, place.line) && (!found || rank(*found) < rank(id)))
        found = id;
    }
    return found;
  }

  /// Of "'x' can be replaced by 3" or "... by 'y'".
  void checkReplacement(const Finding& finding) const {
    const std::string replacement = finding.message.substr(finding.message.rfind(' ') + 1);
    std::optional<Integer> value = Integer::parse(replacement);
    if (!value) {
      const auto source = lookUp(replacement.substr(1, replacement.size() - 2), finding.place);
      if (!source) fail(finding.message + ", which is out of scope");
      value = valueOf(*source);
    }
    bool isReadPlainly = false;
    forEachNodeOf(function_->edges[finding.edge], [&](const Expression& node) {
      const Expression* named = node.op == ir::Op::Load ? node.left : &node;
      while (node.op == ir::Op::Load && (named->op == ir::Op::Cast || named->op == ir::Op::Add)) named = named->left;
      if (named->op != (node.op == ir::Op::Load ? ir::Op::AddressOf : ir::Op::Variable) ||
          program_.variables[named->id].name != finding.subject)
        return;
      isReadPlainly = isReadPlainly || !node.isVolatile;
      if (const auto actual = valueOf(named->id); value && actual && actual != value)
        fail(finding.message + ": " + actual->toString() + " is not " + value->toString());
    });
    if (!isReadPlainly) fail(finding.message + ", as the read is volatile");
  }

  Computation computationOf(const Expression& expression) const {
    Computation computation{ir::toString(program_, expression), {}};
    ir::forEachNode(expression, [&](const Expression& node) {
      if (node.op == ir::Op::Variable) computation.second.push_back(node.id);
    });
    return computation;
  }

  Operands operandsOf(const Computation& computation) const {
    Operands operands;
    for (const ir::VariableId id : computation.second) operands.push_back(valueOf(id));
    return operands;
  }

  void checkReuse(const Finding& finding, const std::map<Computation, Operands>& earlier) const {
    forEachNodeOf(function_->edges[finding.edge], [&](const Expression& node) {
      if (!node.left || node.place != finding.place) return;
      const Computation computation = computationOf(node);
      if (computation.first != finding.subject) return;
      const auto found = earlier.find(computation);
      const Operands now = operandsOf(computation);
      if (found == earlier.end() || !std::equal(now.begin(), now.end(), found->second.begin(),
                                                [](const auto& a, const auto& b) { return !a || !b || a == b; }))
        fail(finding.message);
    });
  }

  void checkFindings(ir::EdgeId edge) const {
    for (const Finding* finding : findingsOn(edge)) {
      ++compared_;
      if (finding->kind == Finding::Kind::Constant || finding->kind == Finding::Kind::Copy) checkReplacement(*finding);
      if (finding->kind == Finding::Kind::Redundant) checkReuse(*finding, frames_.back().computed);
      if (finding->kind == Finding::Kind::Delete) checkReuse(*finding, frames_.back().inserted);
    }
  }

  void read(ir::VariableId id, Place place) {
    const ir::Variable& variable = program_.variables[id];
    if (const auto store = deadStoresTo(id).find(id); store != deadStoresTo(id).end())
      fail("the value given to " + variable.name + " at " + describe(program_, store->second) + " is never read");
    const auto definition = frames_.back().definitions.find(id);
    if (definition != frames_.back().definitions.end()) {
      if (!claims().chains.contains({variable.name, definition->second, place}))
        fail("the definition of " + variable.name + " at " + describe(program_, definition->second) + " has ended");
    } else if (variable.owner && !variable.isAddressTaken && !view_->valueOf(id)) {
      if (std::none_of(claims().findings.begin(), claims().findings.end(), [&](const auto& entry) {
            const Finding& finding = entry.second;
            return finding.kind == Finding::Kind::Uninitialised && finding.place == place &&
                   finding.subject == variable.name;
          }))
        fail(variable.name + " has been assigned");
    }
  }

  void start(ir::EdgeId id) {
    const ir::Edge& edge = function_->edges[id];
    forEachNodeOf(edge, [&](const Expression& node) {
      if (node.op == ir::Op::Variable && !program_.variables[node.id].isTemporary) read(node.id, edge.place);
      if (!node.left || node.op == ir::Op::Load || node.op == ir::Op::Cast) return;
      const Computation computation = computationOf(node);
      frames_.back().computed[computation] = frames_.back().inserted[computation] = operandsOf(computation);
    });
  }

  void insert(const std::string& text) {
    for (const ir::Edge& edge : function_->edges)
      forEachNodeOf(edge, [&](const Expression& node) {
        if (!node.left) return;
        if (const Computation computation = computationOf(node); computation.first == text)
          frames_.back().inserted[computation] = operandsOf(computation);
      });
  }

  void finish(ir::EdgeId id) {
    const ir::Edge& edge = function_->edges[id];
    Frame& frame = frames_.back();
    if (const auto* declare = std::get_if<ir::Declare>(&edge.operation)) {
      frame.definitions.erase(declare->variable);
      frame.deadStores.erase(declare->variable);
    }
    const auto assigned = ir::assignedVariable(edge.operation);
    if (assigned && edge.place.line != 0) frame.definitions[*assigned] = edge.place;
    if (assigned) deadStoresTo(*assigned).erase(*assigned);
    for (const Finding* finding : findingsOn(id)) {
      if (finding->kind == Finding::Kind::DeadStore) deadStoresTo(assigned.value())[*assigned] = edge.place;
      if (finding->kind == Finding::Kind::Insert) insert(finding->subject);
    }
  }

  const ir::Program& program_;
  std::uint64_t& compared_;
  std::map<ir::FunctionId, Claims> claims_;
  std::vector<Frame> frames_;
  std::map<ir::VariableId, Place> deadStaticStores_;
  const ir::Function* function_ = nullptr;
  View* view_ = nullptr;
};

} // namespace

void checkDataflow(Trial& trial) {
  const LoadedSample loaded(trial.sample);
  Follower follower(loaded.visible(), trial.tally);
  trial.stepsOfRun /= 5; // following one is slow
  watchRuns(trial, loaded.whole(),
            {.atPoint = [&](View& view) { follower.arrive(view); }, .atEnd = [&](const auto&) { follower.endRun(); }});
}

} // namespace kildall::testing
