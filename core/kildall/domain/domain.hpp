#pragma once

#include "kildall/domain/constraint.hpp"

#include <concepts>
#include <memory>

namespace kildall::domain {

/// What the values of one domain expression share.
struct Context {
  /// Variables from here on belong to the domains themselves.
  static constexpr Dim firstScratchDim = 1U << 30;
  static constexpr Dim scratchDimsEach = 1U << 16;

  /// Steps taken inside costly operations, for the caller to charge to its budget.
  std::uint64_t work = 0;
  /// Whether a polyhedron outgrew its size limit and was replaced by a weaker one.
  bool wasWeakened = false;
  Dim nextScratchDim = firstScratchDim;

  /// The first of `scratchDimsEach` variables that nothing else uses.
  Dim reserveScratch() { return std::exchange(nextScratchDim, nextScratchDim + scratchDimsEach); }
};
using ContextPointer = std::shared_ptr<Context>;

struct Traits {
  bool isRelational = false; ///< it knows more than a fact about each variable
  bool isSeparable = false;  ///< it has `adopt`
  bool isSymbolic = false;   ///< it reasons on names alone, so it has to be told that equal constants are equal
};

/// A set of states, each of which gives every variable an integer. A variable never mentioned may have any value.
/// Operations change the value in place. Neither operand of a lattice operation is bottom, nor is the value that a
/// transfer or a query works on: `Domain` deals with those cases.
///
/// - `widen(next, thresholds)` is given a `next` that is above the value.
/// - `bounds(term)` holds every value that the term can have.
/// - `constraints(about, out)` appends what is known of the variables `about`, or of all if that is null. It is the
///   export half of reduction between domains; `assume` is the import half.
///
/// Optional: `Traits traits()`; `assignRange`, `confine` and `valueRange` as quicker forms of `assign`, `assume` and
/// `bounds` on one variable; `rename`, `expand` and `admits`, which `Domain` otherwise derives from the rest; `adopt`
/// where variables are independent; and for disjunctions `collapse` and `cases`.
template <typename D>
concept StateDomain = std::copyable<D> &&
    requires(D value, const D& other, Dim dim, const Term& term, const Constraint& constraint,
             const Thresholds& thresholds, const Dims* about, Constraints& out) {
  { other.isBottom() } -> std::same_as<bool>;
  { other.leq(other) } -> std::same_as<bool>;
  value.join(other);
  value.meet(other);
  value.widen(other, thresholds);
  value.narrow(other);
  value.assign(dim, term);
  value.assume(constraint);
  value.forget(dim);
  { other.bounds(term) } -> std::same_as<Range>;
  other.constraints(about, out);
};

/// A value of any state domain, chosen at run time. Copies are cheap and independent. The operands of an operation
/// come from the same top value. A default-constructed Domain is bottom, which every domain shares.
class Domain {
public:
  Domain() = default;
  template <typename D>
  static Domain of(D value) {
    static_assert(StateDomain<D>);
    Domain result;
    if (!value.isBottom()) result.value_ = std::make_shared<Model<D>>(std::move(value));
    return result;
  }

  bool isBottom() const { return !value_; }
  bool leq(const Domain& other) const;
  void join(const Domain& other);
  void meet(const Domain& other);
  /// `next` must be above this value.
  void widen(const Domain& next, const Thresholds& thresholds = {});
  /// `next` must be below this value.
  void narrow(const Domain& next);

  void assign(Dim dim, const Term& term);
  /// Gives the variable any value in the range.
  void assignRange(Dim dim, const Range& range);
  void assume(const Constraint& constraint);
  void assume(const Constraints& constraints);
  /// Assumes that the variable lies in the range.
  void confine(Dim dim, const Range& range);
  void forget(Dim dim);

  // A variable may summarise many numbers (Gopan et al., TACAS 2004). Given one variable twice, these do nothing.
  /// `to` takes the place of `from`, which is forgotten.
  void rename(Dim from, Dim to);
  /// `to` becomes any value that `from` could have, given the other variables. The two are not otherwise related.
  void expand(Dim from, Dim to);
  /// `into` keeps its value or takes that of `from`, which is forgotten.
  void fold(Dim from, Dim into);

  /// Takes over exactly what `other` knows of the variables. Only for a separable domain.
  void adopt(const Domain& other, const Dims& dims);
  /// Joins the cases of any disjunction, as is done at loop heads.
  void collapse();

  Range bounds(const Term& term) const { return value_ ? value_->bounds(term) : Range::bottom(); }
  Range rangeOf(Dim dim) const { return value_ ? value_->rangeOf(dim) : Range::bottom(); }
  /// The variable's one value, if that is known and fits a word.
  std::optional<std::int64_t> wordOf(Dim dim) const { return value_ ? value_->wordOf(dim) : std::nullopt; }
  /// False only if no state satisfies the constraint.
  bool admits(const Constraint& constraint) const;
  /// True only if every state satisfies the constraint.
  bool entails(const Constraint& constraint) const;
  void constraints(const Dims* about, Constraints& out) const;
  Constraints constraints() const;
  /// The value as a disjunction; bottom has no cases.
  std::vector<Constraints> cases() const;
  Traits traits() const { return value_ ? value_->traits() : Traits{}; }

private:
  struct Interface {
    virtual ~Interface() = default;
    virtual std::shared_ptr<Interface> clone() const = 0;
    virtual bool isBottom() const = 0;
    virtual bool leq(const Interface& other) const = 0;
    virtual void join(const Interface& other) = 0;
    virtual void meet(const Interface& other) = 0;
    virtual void widen(const Interface& next, const Thresholds& thresholds) = 0;
    virtual void narrow(const Interface& next) = 0;
    virtual void assign(Dim dim, const Term& term) = 0;
    virtual void assignRange(Dim dim, const Range& range) = 0;
    virtual void assume(const Constraint& constraint) = 0;
    virtual bool confine(Dim dim, const Range& range) = 0;
    virtual void forget(Dim dim) = 0;
    virtual bool rename(Dim from, Dim to) = 0;
    virtual bool expand(Dim from, Dim to) = 0;
    virtual std::optional<bool> admits(const Constraint& constraint) const = 0;
    virtual void adopt(const Interface& other, const Dims& dims) = 0;
    virtual void collapse() = 0;
    virtual Range bounds(const Term& term) const = 0;
    virtual Range rangeOf(Dim dim) const = 0;
    virtual std::optional<std::int64_t> wordOf(Dim dim) const = 0;
    virtual void constraints(const Dims* about, Constraints& out) const = 0;
    virtual std::optional<std::vector<Constraints>> cases() const = 0;
    virtual Traits traits() const = 0;
  };

  template <typename D>
  struct Model final : Interface {
    explicit Model(D value) : value(std::move(value)) {}
    static const D& of(const Interface& other) { return static_cast<const Model&>(other).value; }

    std::shared_ptr<Interface> clone() const override { return std::make_shared<Model>(value); }
    bool isBottom() const override { return value.isBottom(); }
    bool leq(const Interface& other) const override { return value.leq(of(other)); }
    void join(const Interface& other) override { value.join(of(other)); }
    void meet(const Interface& other) override { value.meet(of(other)); }
    void widen(const Interface& next, const Thresholds& thresholds) override { value.widen(of(next), thresholds); }
    void narrow(const Interface& next) override { value.narrow(of(next)); }
    void assign(Dim dim, const Term& term) override { value.assign(dim, term); }
    void assignRange(Dim dim, const Range& range) override {
      if constexpr (requires { value.assignRange(dim, range); })
        value.assignRange(dim, range);
      else
        value.assign(dim, Term(range));
    }
    void assume(const Constraint& constraint) override { value.assume(constraint); }
    bool confine(Dim dim, const Range& range) override {
      if constexpr (requires { value.confine(dim, range); }) {
        value.confine(dim, range);
        return true;
      }
      return false;
    }
    void forget(Dim dim) override { value.forget(dim); }
    bool rename([[maybe_unused]] Dim from, [[maybe_unused]] Dim to) override {
      if constexpr (requires { value.rename(from, to); }) {
        value.rename(from, to);
        return true;
      }
      return false;
    }
    bool expand([[maybe_unused]] Dim from, [[maybe_unused]] Dim to) override {
      if constexpr (requires { value.expand(from, to); }) {
        value.expand(from, to);
        return true;
      }
      return false;
    }
    std::optional<bool> admits([[maybe_unused]] const Constraint& constraint) const override {
      if constexpr (requires { value.admits(constraint); }) return value.admits(constraint);
      return std::nullopt;
    }
    void adopt([[maybe_unused]] const Interface& other, [[maybe_unused]] const Dims& dims) override {
      if constexpr (requires { value.adopt(value, dims); }) value.adopt(of(other), dims);
    }
    void collapse() override {
      if constexpr (requires { value.collapse(); }) value.collapse();
    }
    Range bounds(const Term& term) const override { return value.bounds(term); }
    std::optional<std::int64_t> wordOf(Dim dim) const override {
      const Range& range = [&]() -> decltype(auto) {
        if constexpr (requires { value.valueRange(dim); })
          return value.valueRange(dim);
        else
          return rangeOf(dim);
      }();
      return range.constant() && range.constant()->isSmall() ? std::optional(range.constant()->toInt64())
                                                             : std::nullopt;
    }
    Range rangeOf(Dim dim) const override {
      if constexpr (requires { value.valueRange(dim); })
        return value.valueRange(dim);
      else
        return value.bounds(Term::variable(dim));
    }
    void constraints(const Dims* about, Constraints& out) const override { value.constraints(about, out); }
    std::optional<std::vector<Constraints>> cases() const override {
      if constexpr (requires { value.cases(); }) return value.cases();
      return std::nullopt;
    }
    Traits traits() const override {
      if constexpr (requires { value.traits(); }) return value.traits();
      return {.isRelational = true};
    }

    D value;
  };

  /// Applies `change` to a value that nothing else shares.
  template <typename Change>
  void update(Change change);

  std::shared_ptr<Interface> value_;
};

} // namespace kildall::domain
