#pragma once

#include "kildall/domain/relational/block.hpp"
#include "kildall/support/persistent_map.hpp"

namespace kildall::domain {

/// Blocks over disjoint variables. Copies of the set share them.
template <Block B>
class BlockSet {
public:
  /// Null if the variable is in none.
  const B* of(Dim dim) const {
    const Dim* leader = leaders_.find(dim);
    return leader ? blocks_.find(*leader)->get() : nullptr;
  }

  template <typename Visit>
  void forEach(Visit visit) const {
    blocks_.forEach([&](std::uint64_t, const Shared& block) { visit(*block); });
  }

  /// Whether `test(mine, theirs)` holds wherever the sets differ. The two have the same first variable, or one is null.
  template <typename Test>
  bool allDifferences(const BlockSet& other, Test test) const {
    return blocks_.allDifferences(other.blocks_, [&](std::uint64_t, const Shared* mine, const Shared* theirs) {
      return (mine && theirs && *mine == *theirs) ||
             test(mine ? mine->get() : nullptr, theirs ? theirs->get() : nullptr);
    });
  }

  /// `dims` and all that share a block with one of them.
  Dims closure(Dims dims) const {
    const std::size_t count = dims.size();
    const B* last = nullptr;
    for (std::size_t i = 0; i < count; ++i)
      if (const B* block = of(dims[i]); block && std::exchange(last, block) != block)
        dims.insert(dims.end(), block->dims().begin(), block->dims().end());
    std::sort(dims.begin(), dims.end());
    dims.erase(std::unique(dims.begin(), dims.end()), dims.end());
    return dims;
  }

  /// The block of `dim`, unshared. If it loses that variable, `detach` must follow.
  B& edit(Dim dim) {
    Shared& block = blocks_.edit(*leaders_.find(dim));
    if (block.use_count() > 1) block = std::make_shared<B>(*block);
    return *block;
  }

  void detach(Dim dim) {
    const bool wasLeader = *leaders_.find(dim) == dim;
    leaders_.erase(dim);
    if (!wasLeader) return;
    B block = std::move(*blocks_.edit(dim));
    blocks_.erase(dim);
    put(std::move(block));
  }

  /// Removes the blocks of `dims`, which are a closure.
  void remove(const Dims& dims) {
    for (const Dim dim : dims) {
      leaders_.erase(dim);
      blocks_.erase(dim);
    }
  }

  void replace(const Dims& dims, std::vector<B> parts) {
    remove(dims);
    for (B& part : parts) put(std::move(part));
  }

  /// In place of the blocks of its variables, which hold no others.
  void put(B block) {
    const Dim leader = block.dims().front();
    for (const Dim dim : block.dims())
      if (const Dim* old = leaders_.find(dim); !old || *old != leader) {
        leaders_.set(dim, leader);
        blocks_.erase(dim);
      }
    blocks_.set(leader, std::make_shared<B>(std::move(block)));
  }

private:
  using Shared = std::shared_ptr<B>;

  PersistentMap<Dim> leaders_;   // the first variable of each one's block
  PersistentMap<Shared> blocks_; // by that variable
};

} // namespace kildall::domain
