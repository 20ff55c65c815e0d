#include "kildall/pointer/address_table.hpp"

#include <numeric>

namespace kildall::pointer {
namespace {

/// Past this many addresses an object's parts are no longer told apart, which ends any cycle of growing offsets.
constexpr std::size_t maxAddresses = 256;

std::int64_t remainderOf(std::int64_t value, std::int64_t step) { return (value % step + step) % step; }

} // namespace

AddressTable::AddressTable(const Constraints& constraints, std::function<Node()> newNode,
                           std::function<void(Node, Node)> merge)
    : constraints_(constraints), newNode_(std::move(newNode)), merge_(std::move(merge)) {
  for (std::uint32_t object = 0; object < constraints.objects.size(); ++object) {
    addresses_.push_back({object, {0, 0, 0}});
    parts_.push_back({constraints.objects[object].contents, {object}});
  }
}

bool AddressTable::Offsets::overlaps(std::int64_t size, const Offsets& other, std::int64_t otherSize) const {
  if (last + size <= other.first || other.last + otherSize <= first) return false;
  const std::int64_t period = std::gcd(stride, other.stride);
  if (period == 0) return true;
  const std::int64_t distance = remainderOf(other.first - first, period);
  return distance < size || period - distance < otherSize;
}

AddressTable::AddressId AddressTable::collapse(std::uint32_t object) {
  Parts& parts = parts_[object];
  parts.whole = newNode_();
  for (const Cell& cell : parts.cells) merge_(parts.whole, cell.node);
  parts.cells.clear();
  return object;
}

AddressTable::AddressId AddressTable::intern(std::uint32_t object, Offsets offsets) {
  Parts& parts = parts_[object];
  if (offsets.first == offsets.last) offsets.stride = 0;
  for (const AddressId known : parts.addresses)
    if (addresses_[known].offsets == offsets) return known;
  const bool isEverywhere =
      offsets.stride == 1 && offsets.first <= 0 && offsets.last >= constraints_.objects[object].size;
  if (isEverywhere || parts.addresses.size() == maxAddresses) return collapse(object);
  parts.addresses.push_back(static_cast<AddressId>(addresses_.size()));
  addresses_.push_back({object, offsets});
  return parts.addresses.back();
}

AddressTable::AddressId AddressTable::of(std::uint32_t object, std::int64_t offset) { return moved(object, {offset}); }

AddressTable::AddressId AddressTable::moved(AddressId address, const Step& step) {
  const auto [object, from] = addresses_[address];
  if (parts_[object].whole != noNode) return object;
  const std::int64_t size = constraints_.objects[object].size;
  Offsets to{from.first + step.offset,
             from.last + step.offset + step.stride * std::max<std::int64_t>(step.count - 1, 0),
             std::gcd(from.stride, step.stride)};
  const bool isInside = to.first >= 0 && to.last <= size;
  // Beyond its end, one address stands for all; an address that comes back from there may be anywhere.
  if (from.first > size ? step.offset >= 0 && step.stride == 0 : to.first > size)
    return intern(object, {size + 1, size + 1, 0});
  if (from.first > size || (!isInside && to.stride == 0)) return collapse(object);
  if (!isInside || (step.stride != 0 && step.count == 0))
    to = {remainderOf(to.first, to.stride), size + to.stride, to.stride};
  return intern(object, to);
}

Node AddressTable::cell(AddressId address, unsigned size) {
  const auto& [object, offsets] = addresses_[address];
  Parts& parts = parts_[object];
  if (constraints_.objects[object].isConstant) return noNode;
  if (parts.whole != noNode) return parts.whole;
  for (const Cell& known : parts.cells)
    if (known.address == address && known.size == size) return known.node;
  const Node node = newNode_();
  for (const Cell& other : parts.cells)
    if (offsets.overlaps(size, addresses_[other.address].offsets, other.size)) merge_(node, other.node);
  parts.cells.push_back({address, size, node});
  return node;
}

bool AddressTable::mayEqual(AddressId a, AddressId b) const {
  const std::uint32_t object = addresses_[a].object;
  if (object != addresses_[b].object)
    return (objectOf(a).isLiteral && objectOf(b).isLiteral) || (objectOf(a).location.kind == Location::Kind::Unknown &&
                                                                objectOf(b).location.kind == Location::Kind::Unknown);
  const Offsets& left = addresses_[a].offsets;
  const Offsets& right = addresses_[b].offsets;
  const std::int64_t size = objectOf(a).size;
  return parts_[object].whole != noNode || std::min(left.last, right.last) > size || left.overlaps(1, right, 1);
}

Location AddressTable::locationOf(AddressId address) const {
  const auto& [object, offsets] = addresses_[address];
  Location location = objectOf(address).location;
  const bool isWhole = parts_[object].whole != noNode;
  location.offset = isWhole ? 0 : offsets.first;
  location.stride = isWhole ? 1 : offsets.stride;
  return location;
}

void AddressTable::forEachCell(const std::function<void(const Location&, Node)>& visit) const {
  for (std::uint32_t object = 0; object < parts_.size(); ++object) {
    const Location location = locationOf(object);
    const bool isScalar = location.kind == Location::Kind::Variable && parts_[object].whole == location.id;
    if (parts_[object].whole != noNode && !isScalar) visit(location, parts_[object].whole);
    for (const Cell& cell : parts_[object].cells) visit(locationOf(cell.address), cell.node);
  }
}

} // namespace kildall::pointer
