#include "kildall/domain/relational/cone.hpp"

#include <bitset>

namespace kildall::domain {
namespace {

constexpr std::size_t maxTransientRays = 2 * System::maxRays;
using Bits = std::bitset<maxTransientRays>;

bool isSubset(const Bits& a, const Bits& b) { return (a & ~b).none(); }

class Chernikova {
public:
  Chernikova(System& source, System& dual, Context& context)
      : source_(source), dual_(dual), context_(context), slack_(dual.rays.size()) {
    for (std::size_t i = 0; i < dual.rays.size(); ++i)
      for (std::size_t j = 0; j < source.rays.size(); ++j) slack_[i][j] = !dot(dual.rays[i], source.rays[j]).isZero();
    context_.work += 1 + dual.rays.size() * source.rays.size() / 16;
  }

  void add(const Row& row, bool isLine) {
    if (source_.rays.size() == maxTransientRays) throw TooLarge();
    if (!cutLine(row, isLine) && !cutRays(row, isLine)) return;
    (isLine ? source_.lines : source_.rays).push_back(row);
  }

  /// A row that every dual ray lies on is a line. One whose face is inside another's is redundant.
  void minimiseSource() {
    std::vector<Bits> off(source_.rays.size());
    for (std::size_t i = 0; i < slack_.size(); ++i)
      for (std::size_t j = 0; j < off.size(); ++j) off[j][i] = slack_[i][j];
    Matrix kept;
    for (std::size_t j = 0; j < off.size(); ++j) {
      bool isRedundant = false;
      for (std::size_t k = 0; k < off.size() && !isRedundant; ++k)
        isRedundant = k != j && isSubset(off[k], off[j]) && off[k].any() && (k < j || off[k] != off[j]);
      if (off[j].none())
        source_.lines.push_back(std::move(source_.rays[j]));
      else if (!isRedundant)
        kept.push_back(std::move(source_.rays[j]));
    }
    source_.rays = std::move(kept);
    if (source_.rays.size() > System::maxRays || dual_.rays.size() > System::maxRays) throw TooLarge();
  }

private:
  /// If the row cuts a line, everything else is moved along that line onto the row, and half of the line remains.
  bool cutLine(const Row& row, bool isLine) {
    const auto found =
        std::find_if(dual_.lines.begin(), dual_.lines.end(), [&](const Row& line) { return !dot(line, row).isZero(); });
    if (found == dual_.lines.end()) return false;
    Row line = std::move(*found);
    dual_.lines.erase(found);
    if (dot(line, row).sign() < 0) negate(line);
    const Integer height = dot(line, row);
    for (Matrix* rows : {&dual_.lines, &dual_.rays})
      for (Row& other : *rows)
        if (const Integer side = dot(other, row); !side.isZero()) other = combine(other, height, line, -side);
    if (isLine) return true;
    if (dual_.rays.size() == maxTransientRays) throw TooLarge();
    dual_.rays.push_back(std::move(line));
    slack_.emplace_back().set(source_.rays.size());
    return true;
  }

  /// Replaces the rays on the wrong side by the crossings of their edges. Tells whether the row cut anything.
  bool cutRays(const Row& row, bool isLine) {
    std::vector<Integer> sides;
    sides.reserve(dual_.rays.size());
    for (const Row& ray : dual_.rays) sides.push_back(dot(ray, row));
    const auto isCut = [&](const Integer& side) { return side.sign() < 0 || (isLine && side.sign() > 0); };
    if (std::none_of(sides.begin(), sides.end(), isCut)) return false;

    Matrix rays;
    std::vector<Bits> slack;
    for (std::size_t i = 0; i < sides.size(); ++i)
      for (std::size_t j = 0; j < sides.size() && sides[i].sign() > 0; ++j)
        if (sides[j].sign() < 0 && areAdjacent(i, j, row.size())) {
          rays.push_back(combine(dual_.rays[i], -sides[j], dual_.rays[j], sides[i]));
          slack.push_back(slack_[i] | slack_[j]);
        }
    for (std::size_t i = 0; i < sides.size(); ++i)
      if (!isCut(sides[i])) {
        rays.push_back(std::move(dual_.rays[i]));
        slack.push_back(slack_[i].set(source_.rays.size(), sides[i].sign() > 0));
      }
    context_.work += 1 + rays.size() / 2 + sides.size() * sides.size() / 128;
    if (rays.size() > maxTransientRays) throw TooLarge();
    dual_.rays = std::move(rays);
    slack_ = std::move(slack);
    return true;
  }

  /// Two rays span an edge if they lie on enough rows together, and no third ray lies on all of those.
  bool areAdjacent(std::size_t a, std::size_t b, std::size_t columns) const {
    const Bits either = slack_[a] | slack_[b];
    const std::size_t shared = source_.lines.size() + source_.rays.size() - either.count();
    if (shared + dual_.lines.size() + 2 < columns) return false;
    for (std::size_t other = 0; other < slack_.size(); ++other)
      if (other != a && other != b && isSubset(slack_[other], either)) return false;
    return true;
  }

  System& source_;
  System& dual_;
  Context& context_;
  std::vector<Bits> slack_; // for each dual ray, the source rays that it does not lie on
};

} // namespace

void extend(System& source, System& dual, const System& added, Context& context) {
  if (source.rays.size() > maxTransientRays || dual.rays.size() > maxTransientRays) throw TooLarge();
  Chernikova conversion(source, dual, context);
  for (const Row& line : added.lines) conversion.add(line, true);
  for (const Row& ray : added.rays) conversion.add(ray, false);
  conversion.minimiseSource();
  toEchelonForm(source.lines);
}

bool satisfies(const System& generators, const Row& constraint, bool isEquality) {
  return std::all_of(generators.lines.begin(), generators.lines.end(),
                     [&](const Row& line) { return dot(line, constraint).isZero(); }) &&
         std::all_of(generators.rays.begin(), generators.rays.end(), [&](const Row& ray) {
           const int side = dot(ray, constraint).sign();
           return side == 0 || (side > 0 && !isEquality);
         });
}

} // namespace kildall::domain
