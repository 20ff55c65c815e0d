#pragma once

#include "kildall/memory/targets.hpp"

namespace kildall::memory {

/// What a piece of analysis did to one variable or object.
struct Use {
  enum Kind : std::uint8_t {
    Read = 1,
    Written = 2,
    Aged = 4,     ///< a newer object took its name, and the pointers to it now lead to the summary of the older ones
    AgedDead = 8, ///< likewise after it was freed, so that those pointers dangle
  };

  ObjectId object;
  std::uint8_t kinds;

  bool has(Kind kind) const { return (kinds & kind) != 0; }
};

/// One entry for each object.
using Footprint = std::vector<Use>;

/// Adds uses to a footprint, which it sorts, and tells whether that grew.
bool include(Footprint& footprint, const Footprint& more);

/// Records the uses that the accessors of states report, for as long as a scope is open.
class Journal {
public:
  /// Scopes nest, and the innermost gets the uses. What the one around it should hear of must be replayed.
  class Scope {
  public:
    explicit Scope(Journal& journal);
    Scope(const Scope&) = delete;
    Scope& operator=(const Scope&) = delete;
    ~Scope();

  private:
    Journal& journal_;
    std::size_t outerStart_;
  };

  void note(ObjectId object, unsigned kinds) {
    if (object < places_.size() && places_[object] > start_)
      uses_[places_[object] - 1].kinds |= kinds;
    else if (start_ != closed)
      add(object, kinds);
  }
  void replay(const Footprint& footprint);
  /// Of the innermost scope, so far.
  Footprint footprint() const;

private:
  static constexpr std::size_t closed = ~std::size_t{0};

  void add(ObjectId object, unsigned kinds);

  Footprint uses_;                       // of all open scopes, the outermost first
  std::vector<std::uint32_t> places_;    // by object: one more than the index of its last use, or 0
  std::vector<std::uint32_t> displaced_; // by use: the object's place before it
  std::size_t start_ = closed;           // of the innermost scope's uses
};

} // namespace kildall::memory
