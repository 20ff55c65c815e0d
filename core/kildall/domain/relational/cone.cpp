#include "kildall/domain/relational/cone.hpp"

#include <array>
#include <bit>

namespace kildall::domain {
namespace {

constexpr std::size_t maxTransientRays = 2 * ConeSide::maxRays;

/// A set of rows. Nearly always the first word is all that is in use.
class Bits {
public:
  bool operator[](std::size_t index) const { return (words_[index / 64] >> index % 64 & 1U) != 0; }
  bool operator==(const Bits&) const = default;
  bool isEmpty() const { return used_ == 0; }
  std::uint64_t firstWord() const { return words_[0]; }

  Bits& add(std::size_t index) {
    words_[index / 64] |= std::uint64_t{1} << index % 64;
    used_ = std::max(used_, index / 64 + 1);
    return *this;
  }
  Bits operator|(Bits other) const {
    for (std::size_t i = 0; i < used_; ++i) other.words_[i] |= words_[i];
    other.used_ = std::max(used_, other.used_);
    return other;
  }
  bool isSubsetOf(const Bits& other) const { return isSubsetOfUnion(other, other); }
  bool isSubsetOfUnion(const Bits& a, const Bits& b) const {
    for (std::size_t i = 0; i < used_; ++i)
      if ((words_[i] & ~(a.words_[i] | b.words_[i])) != 0) return false;
    return true;
  }
  std::size_t sizeOfUnion(const Bits& other) const {
    std::size_t total = 0;
    for (std::size_t i = 0; i < std::max(used_, other.used_); ++i)
      total += static_cast<std::size_t>(std::popcount(words_[i] | other.words_[i]));
    return total;
  }

private:
  std::size_t used_ = 0;
  std::array<std::uint64_t, maxTransientRays / 64> words_{};
};

class Chernikova {
public:
  Chernikova(ConeSide& source, ConeSide& dual, Context& context)
      : source_(source), dual_(dual), context_(context), slack_(dual.rays.size()) {
    for (std::size_t i = 0; i < dual.rays.size(); ++i)
      for (std::size_t j = 0; j < source.rays.size(); ++j)
        if (!dot(dual.rays[i], source.rays[j]).isZero()) slack_[i].add(j);
    context_.work += 1 + dual.rays.size() * source.rays.size() / 16;
  }

  void add(const Row& row, bool isLine) {
    if (source_.rays.size() == maxTransientRays) throw TooLarge();
    if (!cutLine(row, isLine) && !cutRays(row, isLine)) return;
    (isLine ? source_.lines : source_.rays).push_back(row);
    hasCut = true;
  }

  bool hasCut = false;

  /// A row that every dual ray lies on is a line. One whose face is inside another's is redundant.
  void minimiseSource() {
    std::vector<Bits> off(source_.rays.size());
    for (std::size_t i = 0; i < slack_.size(); ++i)
      for (std::size_t j = 0; j < off.size(); ++j)
        if (slack_[i][j]) off[j].add(i);
    Matrix kept;
    kept.reserve(off.size());
    for (std::size_t j = 0; j < off.size(); ++j) {
      bool isRedundant = false;
      for (std::size_t k = 0; k < off.size() && !isRedundant; ++k)
        isRedundant = k != j && off[k].isSubsetOf(off[j]) && !off[k].isEmpty() && (k < j || off[k] != off[j]);
      if (off[j].isEmpty())
        source_.lines.push_back(std::move(source_.rays[j]));
      else if (!isRedundant)
        kept.push_back(std::move(source_.rays[j]));
    }
    source_.rays = std::move(kept);
    if (source_.rays.size() > ConeSide::maxRays || dual_.rays.size() > ConeSide::maxRays) throw TooLarge();
  }

private:
  /// If the row cuts a line, everything else is moved along that line onto the row, and half of the line remains.
  bool cutLine(const Row& row, bool isLine) {
    const auto found =
        std::find_if(dual_.lines.begin(), dual_.lines.end(), [&](const Row& line) { return !dot(line, row).isZero(); });
    if (found == dual_.lines.end()) return false;
    Row line = std::move(*found);
    dual_.lines.erase(found);
    if (dot(line, row).sign() < 0) line.negate();
    const Integer height = dot(line, row);
    for (Matrix* rows : {&dual_.lines, &dual_.rays})
      for (Row& other : *rows)
        if (const Integer side = dot(other, row); !side.isZero()) other.combine(height, line, -side);
    if (isLine) return true;
    if (dual_.rays.size() == maxTransientRays) throw TooLarge();
    dual_.rays.push_back(std::move(line));
    slack_.emplace_back().add(source_.rays.size());
    return true;
  }

  /// Replaces the rays on the wrong side by the crossings of their edges. Tells whether the row cut anything.
  bool cutRays(const Row& row, bool isLine) {
    std::vector<Integer>& sides = sides_;
    sides.clear();
    for (const Row& ray : dual_.rays) sides.push_back(dot(ray, row));
    const auto isCut = [&](const Integer& side) { return side.sign() < 0 || (isLine && side.sign() > 0); };
    if (std::none_of(sides.begin(), sides.end(), isCut)) return false;

    Matrix rays;
    std::vector<Bits> slack;
    rays.reserve(sides.size() + 4);
    slack.reserve(sides.size() + 4);
    std::vector<std::size_t> outside;
    for (std::size_t j = 0; j < sides.size(); ++j)
      if (sides[j].sign() < 0) outside.push_back(j);
    for (std::size_t i = 0; i < sides.size(); ++i) {
      if (sides[i].sign() <= 0) continue;
      for (const std::size_t j : outside)
        if (areAdjacent(i, j, row.size())) {
          rays.push_back(combine(dual_.rays[i], -sides[j], dual_.rays[j], sides[i]));
          slack.push_back(slack_[i] | slack_[j]);
        }
    }
    for (std::size_t i = 0; i < sides.size(); ++i)
      if (!isCut(sides[i])) {
        rays.push_back(std::move(dual_.rays[i]));
        slack.push_back(sides[i].sign() > 0 ? slack_[i].add(source_.rays.size()) : slack_[i]);
      }
    context_.work += 1 + rays.size() / 2 + sides.size() * sides.size() / 128;
    if (rays.size() > maxTransientRays) throw TooLarge();
    dual_.rays = std::move(rays);
    slack_ = std::move(slack);
    return true;
  }

  /// Two rays span an edge if they lie on enough rows together, and no third ray lies on all of those.
  bool areAdjacent(std::size_t a, std::size_t b, std::size_t columns) const {
    const std::size_t shared = source_.lines.size() + source_.rays.size() - slack_[a].sizeOfUnion(slack_[b]);
    if (shared + dual_.lines.size() + 2 < columns) return false;
    // The first word alone rules out nearly every ray.
    const std::uint64_t onBoth = ~(slack_[a].firstWord() | slack_[b].firstWord());
    for (const Bits& other : slack_)
      if ((other.firstWord() & onBoth) == 0 && &other != &slack_[a] && &other != &slack_[b] &&
          other.isSubsetOfUnion(slack_[a], slack_[b]))
        return false;
    return true;
  }

  ConeSide& source_;
  ConeSide& dual_;
  Context& context_;
  std::vector<Bits> slack_;    // for each dual ray, the source rays that it does not lie on
  std::vector<Integer> sides_; // kept for its memory, as most rows cut nothing
};

} // namespace

bool extend(ConeSide& source, ConeSide& dual, const ConeSide& added, Context& context) {
  if (source.rays.size() > maxTransientRays || dual.rays.size() > maxTransientRays) throw TooLarge();
  const std::size_t lineCount = source.lines.size();
  Chernikova conversion(source, dual, context);
  for (const Row& line : added.lines) conversion.add(line, true);
  for (const Row& ray : added.rays) conversion.add(ray, false);
  if (!conversion.hasCut) return false;
  conversion.minimiseSource();
  if (source.lines.size() != lineCount) toEchelonForm(source.lines);
  return true;
}

bool satisfies(const ConeSide& generators, const Row& constraint, bool isEquality) {
  return std::all_of(generators.lines.begin(), generators.lines.end(),
                     [&](const Row& line) { return dot(line, constraint).isZero(); }) &&
         std::all_of(generators.rays.begin(), generators.rays.end(), [&](const Row& ray) {
           const int side = dot(ray, constraint).sign();
           return side == 0 || (side > 0 && !isEquality);
         });
}

} // namespace kildall::domain
