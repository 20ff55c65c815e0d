#pragma once

#include "kildall/dataflow/analyses.hpp"

#include <map>
#include <tuple>

namespace kildall::dataflow {

/// The arithmetic expressions of a function as facts: two are the same fact if they are the same tree.
class ExpressionTable {
public:
  struct Occurrence {
    std::uint32_t fact;
    Place place;
  };

  explicit ExpressionTable(Run& run);

  const std::vector<Occurrence>& occurrences(EdgeId edge) const { return occurrences_[edge]; }
  /// GEN is what the edge computes, which it does before it changes anything; KILL is what it may then change.
  const std::vector<GenKill>& effects() const { return effects_; }

private:
  struct Tree {
    std::uint32_t number = 0; ///< 0 for a missing operand
    BitSet variables;
    bool readsHeap = false;
    bool isPresentable = true; ///< it has no temporary and no volatile read
  };
  using Shape =
      std::tuple<ir::Op, ir::Type::Kind, unsigned, std::uint32_t, Integer, std::uint64_t, std::uint32_t, std::uint32_t>;

  Tree visit(const ir::Expression& node, EdgeId edge, bool isAddress);
  bool isArithmetic(const ir::Expression& node) const;
  std::string textOf(const ir::Expression& expression) const;
  void record(const ir::Expression& node, const Tree& tree, EdgeId edge);

  Run& run_;
  std::map<Shape, std::uint32_t> numbers_;
  std::map<std::uint32_t, std::uint32_t> facts_; // by tree number
  FactsAbout about_;
  std::shared_ptr<BitSet> readingHeap_ = std::make_shared<BitSet>();
  std::vector<std::vector<Occurrence>> occurrences_;
  std::vector<GenKill> effects_;
};

} // namespace kildall::dataflow
