#pragma once

#include "kildall/graph/weak_order.hpp"
#include "kildall/solver/problem.hpp"
#include "kildall/support/bit_set.hpp"
#include "kildall/support/budget.hpp"

#include <memory>
#include <optional>

namespace kildall::dataflow {

using graph::EdgeId;
using graph::PointId;

/// The facts at a point; nothing where no path arrives.
using Facts = std::optional<BitSet>;

enum class Confluence : std::uint8_t {
  May,  ///< a fact holds if it does on some path
  Must, ///< a fact holds if it does on every path
};

Facts merge(Confluence confluence, const Facts& a, const Facts& b);

struct GenKill {
  BitSet gen;
  /// Its union is KILL. The parts are shared, since all assignments to a variable kill the same large set.
  std::vector<std::shared_ptr<const BitSet>> killed;

  BitSet kill() const;
  /// `facts` less KILL.
  BitSet surviving(const BitSet& facts) const;
  BitSet operator()(const BitSet& facts) const { return gen.empty() ? surviving(facts) : surviving(facts) | gen; }
};

/// A dataflow problem over sets of numbered facts.
struct FactProblem {
  Confluence confluence = Confluence::May;
  BitSet boundary; ///< the facts at the first `boundaryEntries` entries of the graph; there are none at its others
  std::vector<GenKill> effects; ///< by edge
  /// Takes the place of `effects` in a problem that is not gen/kill.
  std::function<BitSet(EdgeId, const BitSet&)> apply;
  std::size_t boundaryEntries = 1;
};

/// Throws an internal error if the solution fails its re-check.
solver::Solution<Facts> solve(const graph::FlowGraph& graph, const FactProblem& problem, const solver::Options& options,
                              Budget& budget, const solver::Trace<Facts>& trace = {});

} // namespace kildall::dataflow
