#include "kildall/frontend/c/overrides.hpp"

#include <algorithm>
#include <map>
#include <utility>

namespace kildall::frontend::c {
namespace {

using Item = Initializer::Item;

class Overrides {
public:
  explicit Overrides(bool isStatic) : isStatic_(isStatic) {}

  void store(const Item& item) {
    forget(item);
    live_.emplace(item.offset, items_.size());
    items_.push_back(item);
  }

  void reset(const Item& part) {
    if (keepsConstant_)
      store(part);
    else
      forget(part);
  }

  void enter(const Item& part, std::uint64_t index) {
    const auto [first, last] = live_.equal_range(part.offset);
    const bool hasWholeValue = std::any_of(first, last, [&](const auto& entry) {
      const Item& item = items_[entry.second];
      return item.type == part.type && item.value && !(item.type->isArray() && item.value->kind == Expr::Kind::Object);
    });
    if (hasWholeValue && isStatic_) keepsConstant_ = true;
    if (hasWholeValue && !isStatic_) forget(part);
    if (!part.type->isRecord() || !part.type->tag->isUnion()) return;
    const auto [active, isNew] = activeMembers_.try_emplace({part.offset, part.type->tag}, index);
    if (std::exchange(active->second, index) != index || isNew) reset(part);
  }

  std::vector<Item> remaining() {
    std::erase_if(items_, [](const Item& item) { return item.type == nullptr; });
    return std::move(items_);
  }

private:
  /// Drops the items that lie within `part`.
  void forget(const Item& part) {
    const std::uint64_t end = part.type->isComplete() ? part.offset + part.type->size() : ~std::uint64_t{0};
    for (auto entry = live_.lower_bound(part.offset); entry != live_.end() && entry->first < end;) {
      Item& item = items_[entry->second];
      const bool isWithin = part.bitField ? item.bitField == part.bitField && item.offset == part.offset
                                          : item.bitField || item.offset + item.type->size() <= end;
      if (isWithin) item.type = nullptr;
      entry = isWithin ? live_.erase(entry) : std::next(entry);
    }
  }

  bool isStatic_;
  bool keepsConstant_ = false;                     ///< so a part that is reset may lie inside an item
  std::vector<Item> items_;                        ///< a dropped one has no type
  std::multimap<std::uint64_t, std::size_t> live_; ///< the others, by offset
  std::map<std::pair<std::uint64_t, const Tag*>, std::uint64_t> activeMembers_; ///< of the unions, by offset
};

} // namespace

std::vector<Item> resolveOverrides(const std::vector<InitializerStep>& steps, bool isStatic) {
  Overrides overrides(isStatic);
  for (const InitializerStep& step : steps) {
    switch (step.kind) {
    case InitializerStep::Kind::Store: overrides.store(step.part); break;
    case InitializerStep::Kind::Reset: overrides.reset(step.part); break;
    case InitializerStep::Kind::Enter: overrides.enter(step.part, step.index); break;
    }
  }
  return overrides.remaining();
}

} // namespace kildall::frontend::c
