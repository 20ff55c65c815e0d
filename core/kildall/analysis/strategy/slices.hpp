#pragma once

#include "kildall/analysis/calls/program_facts.hpp"
#include "kildall/analysis/results/checks.hpp"
#include "kildall/analysis/semantics/outcome.hpp"

namespace kildall::analysis {

/// Some checks, and all that they may depend on (Weiser, 1981).
struct Slice {
  std::vector<CheckSite> checks;
  std::vector<ObjectId> objects; ///< variables too
  std::vector<std::pair<ir::FunctionId, const ir::Edge*>> edges;

  void add(const Slice& other);
};

/// What depends on what in a program, without regard to order. It only guides the choice of precision, so a missed
/// dependence costs proofs, never soundness.
class Dependences {
public:
  /// `outcome` has recorded its accesses.
  Dependences(ProgramFacts& facts, const Outcome& outcome);

  /// The backward slices of the checks, of which those that overlap are one. The smallest come first.
  std::vector<Slice> slicesOf(const std::vector<CheckSite>& checks) const;
  /// Where the access at a site may go, if it was reached.
  const Location* accessAt(ir::SiteId site) const;

private:
  /// The objects, then the functions, then the edges.
  using Vertex = std::uint32_t;
  using Vertices = std::vector<Vertex>;

  Vertex vertexOf(ir::FunctionId function) const { return objectCount_ + function; }
  bool isFunction(Vertex vertex) const { return vertex >= objectCount_ && vertex < firstEdge_; }
  void addFunction(FunctionFacts& facts, ir::FunctionId id, const Outcome& outcome);
  void addCall(const ir::Edge& edge, Vertex vertex, const Vertices& controls, const Outcome& outcome);
  void addAccessed(ir::SiteId site, Vertices& objects) const;
  void addRead(const ir::Expression& expression, Vertices& objects) const;

  const ir::Program& program_;
  std::map<ir::SiteId, Location> accesses_;
  Vertex objectCount_;
  Vertex firstEdge_;
  std::vector<std::pair<ir::FunctionId, const ir::Edge*>> edges_;
  std::map<const ir::Edge*, Vertices> controls_; // the tests that decide whether it is reached, or else its function
  std::vector<Vertices> needs_;                  // by vertex
};

} // namespace kildall::analysis
