#pragma once

#include "kildall/memory/operand.hpp"
#include "kildall/memory/state.hpp"

namespace kildall::memory {

/// The bytes of one object that an operation is about.
struct Span {
  Positions positions; ///< where it may begin
  Term offset;
  Operand size;
  std::optional<ir::Type> type;              ///< of a scalar; nothing for a block of bytes
  std::int64_t stride = 0;                   ///< as in `Location`
  std::int64_t start = 0;                    ///< likewise
  bool isCertain = false;                    ///< every run accesses this very object
  std::int64_t limit = Positions::maxOffset; ///< no byte from here on is in it

  Term end() const { return offset + size.asTerm(); }
  /// Whether it may share a byte with a scalar of `otherSize` bytes at one of `others`.
  bool mayOverlap(const Positions& others, std::int64_t otherSize) const;
};

/// The facts of one object in one state, and the numbers that they are kept in.
class Facts {
public:
  /// With `mayStart` false, the facts that there are go on, but no new one begins.
  Facts(State& state, ObjectId id, bool mayStart) : state_(state), id_(id), mayStart_(mayStart) {}

  const Object& object() const { return *state_.object(id_); }
  Contents& editContents() { return state_.editObject(id_).contents; }
  domain::Domain& numbers() { return state_.numbers; }
  bool entails(const domain::Constraint& constraint) const { return state_.numbers.entails(constraint); }
  bool admits(const domain::Constraint& constraint) const { return state_.numbers.admits(constraint); }
  /// Whether the object, if it is live, has at least `bytes` bytes.
  bool holds(const Term& bytes) const;
  /// A term that is at least the object's size.
  Term size() const;

  std::vector<Fact> of(const MemoryDomain& domain) const;
  /// The fact like this one, which is started if it is not there and may be.
  std::optional<Fact> follow(Fact fact);
  /// A summary's ghost stands for one number in each of its objects, so only its range can be used.
  Term numberOf(const Fact& fact) const;
  void update(const Fact& fact);
  /// Lets the domain put what it can into the contents, and forgets the fact.
  void drop(const Fact& fact);
  void dropAll();

private:
  State& state_;
  ObjectId id_;
  bool mayStart_;
};

/// One kind of fact about the bytes of an object. A state stands for the memories in which some values of the ghosts,
/// which the numeric domain allows, make every fact true. So the lattice is the numeric domain's, and a fact that one
/// side of a join lacks starts there from what the contents imply. Domains have no state of their own.
class MemoryDomain {
public:
  virtual ~MemoryDomain() = default;

  virtual std::string_view name() const = 0;
  /// How many facts it keeps of one object.
  virtual std::size_t capacity() const = 0;
  /// Values of the ghost among which one makes the fact true, with a bottom `value`, of the object as it is.
  virtual Range implied(const Object& object, const Fact& fact) const = 0;

  /// Improves what the contents give for a scalar, or for each byte of a block.
  virtual void read(Facts& facts, const Span& span, Operand& operand) const = 0;
  /// Keeps its facts true of the object once the scalar, or each byte of the block, is `operand`. The contents have not
  /// changed yet. Unless the span is certain, they may stay as they are.
  virtual void write(Facts& facts, const Span& span, const Operand& operand) const = 0;
  /// The same for a block that comes from another object, which is certain too.
  virtual void copy(Facts& facts, const Span& span, const Operand& byte, Facts& /*source*/,
                    const Span& /*from*/) const {
    write(facts, span, byte);
  }
  /// Whether the fact stays true in an object that begins with the same bytes, and has `size` of them.
  virtual bool survivesResize(Facts& /*facts*/, const Fact& /*fact*/, const Term& /*size*/) const { return false; }
  /// Whether the fact means something of each object of a summary.
  virtual bool survivesFolding() const { return true; }
  /// Puts what it can of the fact, which is about to be dropped, into the contents.
  virtual void settle(Facts& /*facts*/, const Fact& /*fact*/) const {}
};

} // namespace kildall::memory
