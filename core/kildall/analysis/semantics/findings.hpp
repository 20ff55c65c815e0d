#pragma once

#include "kildall/analysis/semantics/objects.hpp"
#include "kildall/ir/check.hpp"

namespace kildall::analysis {

/// The first state met in which a check may fail.
struct Alarm {
  State state;
  Value offender;                 ///< the divisor, index, address or result at fault; bottom if there is none
  std::optional<ObjectId> object; ///< whose bounds are at stake
  ir::FunctionId function;
  const ir::Edge* edge;
  std::vector<std::pair<const ir::Edge*, ir::FunctionId>> calls; ///< from the entry function down
};

/// What the Mop solver adds to the state at a point.
struct Paths {
  bool isExact = true;
  std::vector<std::pair<State, std::vector<ir::EdgeId>>> examples;
};

/// A call of a member of a cycle, whose result was assumed.
struct AssumedCall {
  const ir::Edge* edge;
  State input;
};

/// What a pass over part of a program saw. Passes that do not lead to a stable state have theirs thrown away.
struct Findings {
  enum AliasOutcome : std::uint8_t { MayBeEqual = 1, MayDiffer = 2 };

  static std::uint64_t keyOf(ir::SiteId site, ir::CheckKind kind) {
    return std::uint64_t{site} << 8 | static_cast<unsigned>(kind);
  }
  /// `scope` is the function, or under `Observing::LoopHeads` the calling context.
  static std::uint64_t keyOf(std::uint32_t scope, ir::PointId point) { return std::uint64_t{scope} << 32 | point; }

  PersistentMap<std::shared_ptr<const Alarm>> alarms; ///< by site and kind
  PersistentMap<States> states;                       ///< by scope and point
  PersistentMap<Paths> paths;                         ///< likewise
  PersistentMap<std::uint8_t> aliases;                ///< by the site of a query's edge
  PersistentMap<AssumedCall> calls;                   ///< by callee and site

  /// Keeps up to `width` states apart at the point; all of them if that is 0.
  void observe(std::uint64_t key, const State& state, std::size_t width);
  void add(const Findings& other, std::size_t width);
};

} // namespace kildall::analysis
