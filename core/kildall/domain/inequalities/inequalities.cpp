// Ranges, and bounds on short linear forms, for programs too large for polyhedra. As in Pentagons (Logozzo and
// Fähndrich, SAC 2008), relations come from the program's own assignments and tests, and are never closed. This file
// turns terms into the forms of a `System`.
#include "kildall/domain/builtin.hpp"
#include "kildall/domain/inequalities/hull.hpp"
#include "kildall/domain/inequalities/non_linear.hpp"
#include "kildall/domain/inequalities/projection.hpp"

namespace kildall::domain {
namespace {

/// The occurrences of variables that may have more than one value.
struct Unknowns {
  unsigned count = 0;
  bool areRelated = false;

  void add(const Term& term, const System& system) {
    term.anyPart([&](const Term& part) {
      if (part.isVariable() && !system.box[part.dim()].constant()) {
        ++count;
        areRelated = areRelated || system.facts.relates(part.dim());
      }
      return false;
    });
  }
};

/// The constant that the term adds to `dim` or subtracts from it, if that is all it does.
const Integer* stepOf(Dim dim, const Term& term) {
  const bool isSum = term.kind() == Term::Kind::Binary && term.op() <= Operator::Subtract;
  return isSum && term.left().isVariable() && term.left().dim() == dim ? term.right().constant() : nullptr;
}

class Inequalities {
public:
  explicit Inequalities(const ContextPointer& context)
      : shared_(std::make_shared<Shared>(Shared{context, OwnVariables(*context)})), system_(*context) {}

  bool isBottom() const { return system_.isBottom(); }
  bool leq(const Inequalities& other) const { return isBelow(system_, other.system_); }
  void meet(const Inequalities& other) { system_ = met(system_, other.system_); }
  void narrow(const Inequalities& next) { system_ = next.system_; }
  void join(const Inequalities& other) {
    system_ = joined(system_, other.system_);
    widenings_ = 0;
  }
  void widen(const Inequalities& next, const Thresholds& thresholds) {
    system_ = widened(system_, next.system_, thresholds, widenings_++);
  }

  void assign(Dim dim, const Term& term) {
    const bool isOpaque =
        term.kind() == Term::Kind::Binary && (term.op() == Operator::Or || term.op() == Operator::Xor);
    if (const Integer* step = stepOf(dim, term); step && system_.facts.relates(dim)) {
      const Range range = system_.box.bounds(term);
      const Span distance = Span::of(Interval(term.op() == Operator::Add ? *step : -*step));
      return overwrite(dim, [&] { assignLinear(system_, dim, {Form::variable(dim), distance}, range, own().spare()); });
    }
    if (isOpaque || unknownsOf(term).count == 0) return assignRange(dim, system_.box.bounds(term));
    Lineariser lineariser(system_, own());
    const Linearised value = lineariser(term);
    const Range range = rangeOf(term, value);
    if (range.isBottom() || isBottom()) return system_.setBottom();
    const auto form = Form::of(value.form);
    const Span offset = Span::of(value.slack + Interval(value.form.constant));
    const Fact sum = form ? Fact{*form, offset.isPoint() ? offset : offset.withoutHugeEnds()} : Fact();
    overwrite(dim, [&] {
      assignLinear(system_, dim, sum, range, own().spare());
      lineariser.finish();
    });
  }

  void assignRange(Dim dim, const Range& range) {
    overwrite(dim, [&] {
      if (system_.facts.relates(dim)) eliminate(system_, dim);
      system_.box.set(dim, range);
    });
  }
  void forget(Dim dim) {
    overwrite(dim, [&] { eliminate(system_, dim); });
  }
  void confine(Dim dim, const Range& range) { system_.confine(dim, range); }

  void rename(Dim from, Dim to) {
    forget(to);
    moveVariable(system_, from, to);
    replaceFactor(own().productsWith(from), from, to);
  }

  void expand(Dim from, Dim to) {
    forget(to);
    system_.box.set(to, system_.box[from]);
    const Dims products = own().productsWith(from);
    const FactSet facts = system_.facts;
    for (const FactSet::Entry& fact : facts.about(from))
      if (std::none_of(products.begin(), products.end(), [&](Dim product) { return fact->form.mentions(product); }))
        system_.remember({fact->form.renamed(from, to), fact->span});
  }

  void assume(const Constraint& constraint) {
    Unknowns unknowns = unknownsOf(constraint.left);
    unknowns.add(constraint.right, system_);
    if (unknowns.count < 2 && !unknowns.areRelated) return system_.box.assume(constraint);
    const Term difference = constraint.left - constraint.right;
    const bool isLinear = Lineariser::isLinear(difference);
    if (!isLinear && !boxAdmits(constraint)) return system_.setBottom();
    if (isLinear || unknowns.count > 1) {
      Lineariser lineariser(system_, own());
      const bool isComplete = restrict(lineariser(difference), constraint);
      lineariser.finish();
      if ((isComplete && isLinear) || isBottom()) return;
    }
    const System::Box before = system_.box;
    system_.box.assume(constraint);
    Dims changed = constraint.dims();
    std::erase_if(changed, [&](Dim dim) { return system_.box[dim] == before[dim]; });
    system_.propagate(std::move(changed));
  }

  /// Most checks are settled by the box, with no copy.
  bool admits(const Constraint& constraint) const {
    if (!boxAdmits(constraint)) return false;
    Inequalities copy = *this;
    copy.assume(constraint);
    return !copy.isBottom();
  }

  const Range& valueRange(Dim dim) const { return system_.box[dim]; }

  Range bounds(const Term& term) const {
    if (term.kind() != Term::Kind::Binary || unknownsOf(term).count < 2) return system_.box.bounds(term);
    if (term.op() > Operator::Multiply) {
      const Range left = bounds(term.left());
      return Range::apply(term.op(), left, bounds(term.right()));
    }
    Inequalities copy = *this;
    return copy.rangeOf(term, Lineariser(copy.system_, own())(term));
  }

  void constraints(const Dims* about, Constraints& out) const {
    const std::size_t start = out.size();
    Dims dims;
    const auto describe = [&](Dim dim) {
      for (const FactSet::Entry& fact : system_.facts.about(dim)) {
        const auto isWanted = [&](const Form::Addend& addend) { return !about || contains(*about, addend.dim); };
        if (std::find_if(fact->form.begin(), fact->form.end(), isWanted)->dim != dim) continue;
        describeFact(*fact, out);
        if (about)
          for (const Form::Addend& addend : fact->form) insert(dims, addend.dim);
      }
    };
    if (about) {
      dims = *about;
      for (const Dim dim : *about) describe(dim);
    } else {
      system_.facts.forEachVariable(0, ~Dim{0}, describe);
    }
    const auto relations = static_cast<std::ptrdiff_t>(out.size() - start);
    system_.box.constraints(about ? &dims : nullptr, out);
    const auto first = out.begin() + static_cast<std::ptrdiff_t>(start);
    std::rotate(first, first + relations, out.end());
    for (std::size_t i = start; i < out.size(); ++i) spellProducts(out[i]);
  }

private:
  struct Shared {
    ContextPointer context;
    OwnVariables own;
  };

  OwnVariables& own() const { return shared_->own; }

  Unknowns unknownsOf(const Term& term) const {
    Unknowns unknowns;
    unknowns.add(term, system_);
    return unknowns;
  }

  bool boxAdmits(const Constraint& constraint) const {
    if (constraint.relation == Relation::Congruent) return true;
    const Range left = system_.box.bounds(constraint.left);
    return !Range::compare(constraint.relation, left, system_.box.bounds(constraint.right)).first.isBottom();
  }

  /// Of a term, which linearises to `value`.
  Range rangeOf(const Term& term, const Linearised& value) const {
    const Range boxed = system_.box.bounds(term);
    const auto form = Form::of(value.form);
    if (!form || (form->size() == 1 && term.kind() != Term::Kind::Binary)) return boxed;
    const Span span = form->size() > 1 ? system_.spanOf(*form) : system_.boxSpan(*form);
    return boxed.meet(system_.rangeOf(*form, span) + (value.slack + Interval(value.form.constant)));
  }

  /// Assumes the constraint, whose sides differ by `difference`. Tells whether the box has nothing to add.
  bool restrict(const Linearised& difference, const Constraint& constraint) {
    const auto form = Form::of(difference.form);
    if (!form || isBottom()) return false;
    const Interval offset = difference.slack + Interval(difference.form.constant);
    Range allowed = constraint.allowedDifference() - offset;
    if (constraint.relation == Relation::Congruent) {
      allowed = allowed.meet(system_.rangeOf(*form, system_.spanOf(*form)));
    } else if (constraint.relation == Relation::NotEqual && offset.constant()) {
      // It is an inequality if the excluded value is at an end or beyond.
      const Integer excluded = -*offset.constant();
      const Interval known = system_.spanOf(*form).toInterval();
      if (known.high() <= excluded)
        allowed = Interval::atMost(excluded - 1);
      else if (known.low() >= excluded)
        allowed = Interval::atLeast(excluded + 1);
    }
    const Span span = Span::of(allowed.interval());
    if (span.isEmpty())
      system_.setBottom();
    else if (!span.isTop())
      system_.assume({*form, span});
    return constraint.relation != Relation::Congruent && difference.form.constant.isSmall();
  }

  /// Runs `change`, which gives `dim` another value. Its products go to a variable that has the old one, if any does.
  template <typename Change>
  void overwrite(Dim dim, Change change) {
    const Dims products = own().productsWith(dim);
    std::optional<Dim> twin;
    if (!products.empty())
      for (const FactSet::Entry& fact : system_.facts.about(dim)) {
        const Dim other = fact->form.without(dim).front().dim;
        if (fact->span == Span{0, 0} && !own().has(other) &&
            fact->form == Form::difference(std::min(dim, other), std::max(dim, other)))
          twin = other;
      }
    change();
    replaceFactor(products, dim, twin);
  }

  void replaceFactor(const Dims& products, Dim from, std::optional<Dim> to) {
    for (const Dim product : products) {
      const auto [a, b] = own().factorsOf(product);
      const auto heir = to && system_.facts.relates(product) ? own().productOf(a == from ? *to : a, b == from ? *to : b)
                                                             : std::nullopt;
      if (!heir) {
        eliminate(system_, product);
      } else if (system_.facts.relates(*heir)) {
        system_.remember({Form::difference(product, *heir), {0, 0}});
        eliminate(system_, product);
      } else {
        moveVariable(system_, product, *heir);
      }
    }
  }

  void describeFact(const Fact& fact, Constraints& out) const {
    const Interval values = fact.span.beyond(system_.boxSpan(fact.form)).toInterval();
    const Linear form = fact.form.toLinear();
    const auto minus = [&](const Bound& end) { return form.plus({{}, end.value()}, -1); };
    if (values.isTop()) return;
    if (fact.isEquality()) return out.push_back(minus(fact.span.toInterval().low()).toConstraint(Relation::Equal));
    if (values.low().isFinite()) out.push_back(minus(values.low()).times(-1).toConstraint(Relation::LessEqual));
    if (values.high().isFinite()) out.push_back(minus(values.high()).toConstraint(Relation::LessEqual));
  }

  void spellProducts(Constraint& constraint) const {
    const auto isProduct = [&](const Term& part) { return part.isVariable() && own().has(part.dim()); };
    if (!constraint.left.anyPart(isProduct) && !constraint.right.anyPart(isProduct)) return;
    constraint = constraint.substitute([&](Dim dim) {
      if (!own().has(dim)) return Term();
      const auto [a, b] = own().factorsOf(dim);
      return Term::variable(a) * Term::variable(b);
    });
  }

  std::shared_ptr<Shared> shared_;
  System system_;
  unsigned widenings_ = 0; // since the last join
};

} // namespace

Domain makeInequalities(const ContextPointer& context) { return Domain::of(Inequalities(context)); }

} // namespace kildall::domain
