#include "kildall/lattice/finite.hpp"

#include "kildall/support/dot.hpp"
#include "kildall/support/error.hpp"

#include <algorithm>
#include <bitset>
#include <numeric>

namespace kildall::lattice {
namespace {

using Value = Finite::Value;
/// For each element, those at or beyond it in one direction.
using Cones = std::vector<std::bitset<Finite::maxSize>>;

[[noreturn]] void refuse(const std::string& reason) { throw Error(ErrorKind::Usage, "not a lattice: " + reason); }

void closeTransitively(Cones& cones) {
  for (Value element = 0; element < cones.size(); ++element) cones[element].set(element);
  for (Value middle = 0; middle < cones.size(); ++middle)
    for (auto& cone : cones)
      if (cone[middle]) cone |= cones[middle];
}

/// The bound of a and b is the element whose cone is the meet of theirs.
std::vector<Value> boundTable(const Cones& cones, const std::vector<std::string>& names, const std::string& bound) {
  std::vector<Value> table;
  for (Value a = 0; a < cones.size(); ++a)
    for (Value b = 0; b < cones.size(); ++b) {
      const auto found = std::find(cones.begin(), cones.end(), cones[a] & cones[b]);
      if (found == cones.end()) refuse("'" + names[a] + "' and '" + names[b] + "' have no " + bound);
      table.push_back(static_cast<Value>(found - cones.begin()));
    }
  return table;
}

} // namespace

Finite::Finite(std::vector<std::string> names, const std::vector<std::pair<std::string, std::string>>& below)
    : names_(std::move(names)) {
  if (names_.empty()) refuse("it has no elements");
  if (size() > maxSize)
    throw Error(ErrorKind::Limit, "a finite lattice may have at most " + std::to_string(maxSize) + " elements");
  for (Value element = 0; element < size(); ++element)
    if (named(name(element)) != element) refuse("'" + name(element) + "' is listed twice");
  Cones upwards(size());
  Cones downwards(size());
  for (const auto& [lowerName, upperName] : below) {
    const Value lower = named(lowerName);
    const Value upper = named(upperName);
    upwards[lower].set(upper);
    downwards[upper].set(lower);
  }
  closeTransitively(upwards);
  closeTransitively(downwards);
  for (Value a = 0; a < size(); ++a)
    for (Value b = a + 1; b < size(); ++b)
      if (upwards[a][b] && upwards[b][a]) refuse("'" + name(a) + "' and '" + name(b) + "' are each below the other");
  joins_ = boundTable(upwards, names_, "least upper bound");
  meets_ = boundTable(downwards, names_, "greatest lower bound");
  for (Value element = 0; element < size(); ++element) {
    bottom_ = meet(bottom_, element);
    top_ = join(top_, element);
  }
}

std::vector<Value> Finite::elements() const {
  std::vector<Value> all(size());
  std::iota(all.begin(), all.end(), 0);
  return all;
}

Value Finite::named(const std::string& name) const {
  const auto found = std::find(names_.begin(), names_.end(), name);
  if (found == names_.end()) throw Error(ErrorKind::Usage, "'" + name + "' is not an element of the lattice");
  return static_cast<Value>(found - names_.begin());
}

std::vector<std::pair<Value, Value>> Finite::covers() const {
  std::vector<std::pair<Value, Value>> edges;
  for (Value lower = 0; lower < size(); ++lower)
    for (Value upper = 0; upper < size(); ++upper) {
      bool isCover = lower != upper && leq(lower, upper);
      for (Value between = 0; isCover && between < size(); ++between)
        isCover = between == lower || between == upper || !leq(lower, between) || !leq(between, upper);
      if (isCover) edges.emplace_back(lower, upper);
    }
  return edges;
}

unsigned Finite::height() const {
  const auto edges = covers();
  std::vector<unsigned> level(size());
  for (bool changed = true; std::exchange(changed, false);)
    for (const auto& [lower, upper] : edges)
      if (level[upper] <= level[lower]) {
        level[upper] = level[lower] + 1;
        changed = true;
      }
  return level[top_];
}

std::string Finite::toDot() const {
  std::string dot = "digraph lattice {\n  rankdir=BT;\n  node [shape=plaintext];\n  edge [dir=none];\n";
  for (Value element = 0; element < size(); ++element)
    dot += "  " + std::to_string(element) + " [label=" + dotString(name(element)) + "];\n";
  for (const auto& [lower, upper] : covers())
    dot += "  " + std::to_string(lower) + " -> " + std::to_string(upper) + ";\n";
  return dot + "}\n";
}

} // namespace kildall::lattice
