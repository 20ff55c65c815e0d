#include "kildall/domain/relational/dbm.hpp"

#include <cmath>
#include <cstring>

namespace kildall::domain {
namespace {

constexpr double infinity = std::numeric_limits<double>::infinity();
constexpr auto largest = static_cast<double>(Dbm<false>::largestEntry);

double weakened(double entry) { return entry > largest ? infinity : std::max(entry, -largest); }
double toEntry(const Bound& bound) { return bound.isFinite() ? weakened(bound.value().toDouble()) : infinity; }
Bound toBound(double entry) {
  return entry == infinity ? Bound::infinity() : Integer(static_cast<std::int64_t>(entry));
}

/// row[i] = min(row[i], via + source[i]): the inner loop of every closure, four entries at a time.
#if defined(__x86_64__) && defined(__GLIBC__)
__attribute__((target_clones("avx2", "default")))
#endif
void relaxRow(double* row, const double* source, double via, std::size_t size) {
  using Lanes = double __attribute__((vector_size(32)));
  std::size_t i = 0;
  for (; i + 4 <= size; i += 4) {
    Lanes old;
    Lanes sum;
    std::memcpy(&old, row + i, sizeof old);
    std::memcpy(&sum, source + i, sizeof sum);
    sum += via;
    sum = sum > largest ? old : sum;
    sum = sum < -largest ? Lanes{} - largest : sum;
    old = sum < old ? sum : old;
    std::memcpy(row + i, &old, sizeof old);
  }
  for (; i < size; ++i) row[i] = std::min(row[i], weakened(via + source[i]));
}

} // namespace

template <bool IsOctagon>
Dbm<IsOctagon>::Dbm(Context* context, Dims dims)
    : context_(context), dims_(std::move(dims)), size_(1 + nodesEach * dims_.size()) {
  if (dims_.size() > maxDims) throw TooLarge();
  entries_.assign(size_ * size_, infinity);
  for (Node node = 0; node < size_; ++node) at(node, node) = 0;
  context_->work += entries_.size() / 256;
}

template <bool IsOctagon>
auto Dbm<IsOctagon>::nodesOf(const Dims& part) const -> std::vector<Node> {
  std::vector<Node> nodes{0};
  for (const Dim dim : part)
    for (std::size_t i = 0; i < nodesEach; ++i) nodes.push_back(nodeOf(dim) + i);
  return nodes;
}

template <bool IsOctagon>
Interval Dbm<IsOctagon>::accepted(const Interval& interval) {
  const auto fits = [](const Bound& bound) { return bound.value() <= largestEntry && bound.value() >= -largestEntry; };
  return {fits(interval.low()) ? interval.low() : Bound::infinity(-1),
          fits(interval.high()) ? interval.high() : Bound::infinity()};
}

template <bool IsOctagon>
Dbm<IsOctagon> Dbm<IsOctagon>::product(Context* context, const Factors<Dbm>& factors) {
  Dbm result(context, factors.dims);
  for (const auto& [dim, interval] : factors.singles) {
    const Node node = result.nodeOf(dim);
    result.at(node, 0) = toEntry(interval.high());
    result.at(0, node) = toEntry(-interval.low());
    if (!IsOctagon) continue;
    result.at(0, negation(node)) = result.at(node, 0);
    result.at(negation(node), 0) = result.at(0, node);
  }
  for (const Dbm* part : factors.blocks) {
    const std::vector<Node> nodes = result.nodesOf(part->dims_);
    for (Node a = 0; a < nodes.size(); ++a)
      for (Node b = 0; b < nodes.size(); ++b) result.at(nodes[a], nodes[b]) = part->at(a, b);
  }
  result.closeThroughZero();
  return result;
}

template <bool IsOctagon>
Dbm<IsOctagon> Dbm<IsOctagon>::project(const Dims& part) const {
  Dbm result(context_, part);
  const std::vector<Node> nodes = nodesOf(part);
  for (Node a = 0; a < nodes.size(); ++a)
    for (Node b = 0; b < nodes.size(); ++b) result.at(a, b) = at(nodes[a], nodes[b]);
  return result;
}

template <bool IsOctagon>
std::optional<std::vector<Dbm<IsOctagon>>> Dbm<IsOctagon>::split() const {
  Links links(dims_);
  for (Node a = 1; a < size_ && !links.isWhole(); ++a)
    for (Node b = 1; b < size_; ++b)
      if (at(a, b) < at(a, 0) + at(0, b)) links.link((a - 1) / nodesEach, (b - 1) / nodesEach);
  if (links.isWhole()) return std::nullopt;
  std::vector<Dbm> parts;
  for (const Dims& group : links.groups()) parts.push_back(project(group));
  return parts;
}

template <bool IsOctagon>
bool Dbm<IsOctagon>::leq(const Dbm& other) const {
  return std::equal(entries_.begin(), entries_.end(), other.entries_.begin(), std::less_equal<>());
}

template <bool IsOctagon>
auto Dbm<IsOctagon>::entryFor(Node a, int signA, Node b, int signB) -> std::optional<std::pair<Node, Node>> {
  if (IsOctagon) return std::pair(signA > 0 ? a : negation(a), signB > 0 ? negation(b) : b);
  if (b != 0 && signA == signB) return std::nullopt;
  return signA > 0 ? std::pair(a, b) : std::pair(b, a);
}

/// Covers the form with pairs of variables, best gain over their separate bounds first, and then with single ones.
template <bool IsOctagon>
Bound Dbm<IsOctagon>::upperBound(const Linear& form) const {
  struct Part {
    Node node;
    int sign;
    Integer count;
  };
  const auto entry = [&](const Part& a, const Part& b) {
    const auto where = entryFor(a.node, a.sign, b.node, b.sign);
    return where ? at(where->first, where->second) : infinity;
  };
  const auto alone = [&](const Part& part) { return entry(part, {0, 1, 0}); };
  std::vector<Part> parts;
  for (const auto& [dim, factor] : form.addends) parts.push_back({nodeOf(dim), factor.sign(), factor.abs()});
  Bound sum = form.constant;
  while (true) {
    double bestGain = 0;
    std::pair<Part*, Part*> best;
    for (Part& a : parts)
      for (Part& b : parts) {
        if (&a >= &b || a.count.isZero() || b.count.isZero() || entry(a, b) == infinity) continue;
        const double gain = std::min(alone(a), 4 * largest) + std::min(alone(b), 4 * largest) - entry(a, b);
        if (gain <= bestGain) continue;
        bestGain = gain;
        best = {&a, &b};
      }
    if (bestGain == 0) break;
    const Integer count = std::min(best.first->count, best.second->count);
    sum = sum + Bound(count) * toBound(entry(*best.first, *best.second));
    best.first->count -= count;
    best.second->count -= count;
  }
  for (const Part& part : parts) sum = sum + Bound(part.count) * toBound(alone(part));
  return sum;
}

template <bool IsOctagon>
Interval Dbm<IsOctagon>::bounds(Dim dim) const {
  const Node node = nodeOf(dim);
  return {-toBound(at(0, node)), toBound(at(node, 0))};
}

template <bool IsOctagon>
Interval Dbm<IsOctagon>::bounds(const Linear& form) const {
  const auto& addends = form.addends;
  if (addends.size() == 2 && addends[0].factor.abs() == 1 && addends[1].factor.abs() == 1)
    if (const auto where = entryFor(nodeOf(addends[0].dim), addends[0].factor.sign(), nodeOf(addends[1].dim),
                                    addends[1].factor.sign()))
      return {Bound(form.constant) - toBound(at(where->second, where->first)),
              Bound(form.constant) + toBound(at(where->first, where->second))};
  return {-upperBound(form.times(-1)), upperBound(form)};
}

template <bool IsOctagon>
LinearConstraints Dbm<IsOctagon>::constraints() const {
  LinearConstraints all;
  for (std::size_t i = 0; i < dims_.size(); ++i) {
    const Node a = 1 + nodesEach * i;
    constrainToInterval(Linear::variable(dims_[i]), bounds(dims_[i]), all);
    for (std::size_t j = 0; j < i; ++j)
      for (std::size_t negated = 0; negated < nodesEach; ++negated) {
        const Node b = 1 + nodesEach * j + negated;
        const bool isFixed = at(a, b) == -at(b, a);
        const auto unlessImplied = [&](Node x, Node y) {
          return isFixed || at(x, y) < at(x, 0) + at(0, y) ? toBound(at(x, y)) : Bound::infinity();
        };
        const Interval interval(-unlessImplied(b, a), unlessImplied(a, b));
        if (!interval.isTop()) constrainToInterval({{{dims_[j], negated ? 1 : -1}, {dims_[i], 1}}, 0}, interval, all);
      }
  }
  return all;
}

/// Incremental closure: a shorter path that uses the new edge uses it once.
template <bool IsOctagon>
void Dbm<IsOctagon>::addEdge(Node from, Node to, double weight) {
  if (isBottom_ || weight >= at(from, to)) return;
  isBottom_ = weight + at(to, from) < 0;
  for (Node a = 0; a < size_ && !isBottom_; ++a)
    if (const double via = at(a, from) + weight; via < at(a, to)) relaxRow(&at(a, 0), &at(to, 0), via, size_);
  context_->work += entries_.size() / 256;
}

template <bool IsOctagon>
void Dbm<IsOctagon>::addBound(Node a, int signA, Node b, int signB, const Bound& bound) {
  const auto where = entryFor(a, signA, b, signB);
  if (!where) return;
  addEdge(where->first, where->second, toEntry(bound));
  if (IsOctagon) addEdge(negation(where->second), negation(where->first), toEntry(bound));
}

template <bool IsOctagon>
void Dbm<IsOctagon>::closeThroughZero() {
  for (Node a = 1; a < size_; ++a)
    if (at(a, 0) != infinity) relaxRow(&at(a, 0), &at(0, 0), at(a, 0), size_);
}

/// 2x ≤ c gives x ≤ ⌊c / 2⌋.
template <bool IsOctagon>
void Dbm<IsOctagon>::tighten() {
  if (!IsOctagon || isBottom_) return;
  bool hasChanged = false;
  for (Node a = 1; a < size_; ++a) {
    const double half = std::floor(at(a, negation(a)) / 2);
    if (half >= at(a, 0)) continue;
    at(a, 0) = at(0, negation(a)) = half;
    hasChanged = true;
    isBottom_ = isBottom_ || half + at(0, a) < 0;
  }
  if (hasChanged && !isBottom_) closeThroughZero();
}

/// Of `form ≤ 0`, takes what bounds one variable, or two with factors of one size, given the bounds of the rest.
template <bool IsOctagon>
void Dbm<IsOctagon>::addInequality(const Linear& form) {
  const auto limit = [&](const Linear& part, const Integer& scale) {
    const Bound rest =
        part.addends.size() == form.addends.size() ? Bound(-form.constant) : upperBound(part.plus(form, -1));
    return rest.isFinite() ? Bound(floorDiv(rest.value(), scale)) : rest;
  };
  const auto& addends = form.addends;
  if (addends.empty()) isBottom_ = isBottom_ || form.constant.sign() > 0;
  const bool isExact = addends.size() == 2 && addends[0].factor.abs() == addends[1].factor.abs() &&
                       entryFor(1, addends[0].factor.sign(), 1, addends[1].factor.sign());
  for (std::size_t i = 0; i < addends.size() && !isBottom_; ++i) {
    const auto& [dim, factor] = addends[i];
    if (!isExact) addBound(nodeOf(dim), factor.sign(), 0, 1, limit({{addends[i]}, 0}, factor.abs()));
    for (std::size_t j = 0; j < i && !isBottom_; ++j)
      if (addends[j].factor.abs() == factor.abs())
        addBound(nodeOf(dim), factor.sign(), nodeOf(addends[j].dim), addends[j].factor.sign(),
                 limit({{addends[j], addends[i]}, 0}, factor.abs()));
  }
}

template <bool IsOctagon>
void Dbm<IsOctagon>::add(const LinearConstraints& constraints) {
  unclosed_.reset();
  for (const LinearConstraint& constraint : constraints) {
    addInequality(constraint.form);
    if (constraint.isEquality) addInequality(constraint.form.times(-1));
  }
  tighten();
}

/// `target := source + offset`, which keeps the matrix closed.
template <bool IsOctagon>
void Dbm<IsOctagon>::copyVariable(Node target, Node source, const Interval& offset) {
  const double up = toEntry(offset.high());
  const double down = toEntry(-offset.low());
  const Node lastOwn = target + nodesEach - 1;
  const double doubled = IsOctagon ? at(source, negation(source)) : 0;
  const double doubledNegation = IsOctagon ? at(negation(source), source) : 0;

  for (Node b = 0; b < size_; ++b) {
    if (b >= target && b <= lastOwn) continue;
    at(target, b) = weakened(at(source, b) + up);
    at(b, target) = weakened(at(b, source) + down);
  }
  if (!IsOctagon) return;
  for (Node b = 0; b < size_; ++b) {
    if (b >= target && b <= lastOwn) continue;
    at(negation(b), lastOwn) = at(target, b);
    at(lastOwn, negation(b)) = at(b, target);
  }
  at(target, lastOwn) = weakened(doubled + 2 * up);
  at(lastOwn, target) = weakened(doubledNegation + 2 * down);
}

template <bool IsOctagon>
void Dbm<IsOctagon>::assign(Dim dim, const Linear& form, const Interval& slack) {
  unclosed_.reset();
  const Node target = nodeOf(dim);
  if (form.addends.size() == 1 && (form.addends[0].factor == 1 || (IsOctagon && form.addends[0].factor == -1))) {
    const Node source = nodeOf(form.addends[0].dim);
    return copyVariable(target, form.addends[0].factor == 1 ? source : negation(source),
                        slack + Interval(form.constant));
  }
  struct Sum {
    Node other;
    int sign;
    Interval bounds; // of the new value plus `sign` times the other variable
  };
  std::vector<Sum> sums{{0, 1, bounds(form) + slack}};
  for (const Dim other : dims_)
    for (const int sign : {-1, 1})
      if (other != dim && (IsOctagon || sign < 0))
        sums.push_back({nodeOf(other), sign, bounds(form.plus(Linear::variable(other), sign)) + slack});
  copyVariable(target, 0, Interval::top());
  for (const Sum& sum : sums) {
    addBound(target, 1, sum.other, sum.sign, sum.bounds.high());
    addBound(target, -1, sum.other, -sum.sign, -sum.bounds.low());
  }
  tighten();
}

template <bool IsOctagon>
void Dbm<IsOctagon>::translate(Dim dim, const Integer& offset) {
  unclosed_.reset();
  copyVariable(nodeOf(dim), nodeOf(dim), Interval(offset));
}

template <bool IsOctagon>
void Dbm<IsOctagon>::remove(Dim dim) {
  Dims rest = dims_;
  std::erase(rest, dim);
  *this = project(rest);
}

template <bool IsOctagon>
void Dbm<IsOctagon>::join(const Dbm& other) {
  unclosed_.reset();
  for (std::size_t i = 0; i < entries_.size(); ++i) entries_[i] = std::max(entries_[i], other.entries_[i]);
}

template <bool IsOctagon>
void Dbm<IsOctagon>::widen(const Dbm& next, const LinearConstraints& kept) {
  if (unclosed_) entries_ = *unclosed_;
  for (std::size_t i = 0; i < entries_.size(); ++i)
    if (next.entries_[i] > entries_[i]) entries_[i] = infinity;
  auto unclosed = std::make_shared<const std::vector<double>>(entries_);
  for (Node via = 0; via < size_; ++via)
    for (Node a = 0; a < size_; ++a)
      if (a != via && at(a, via) != infinity) relaxRow(&at(a, 0), &at(via, 0), at(a, via), size_);
  context_->work += entries_.size() * size_ / 256;
  add(kept);
  unclosed_ = std::move(unclosed);
}

template class Dbm<false>;
template class Dbm<true>;

} // namespace kildall::domain
