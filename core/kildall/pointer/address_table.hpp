#pragma once

#include "kildall/pointer/constraints.hpp"

#include <functional>

namespace kildall::pointer {

/// Numbers the addresses that Andersen's analysis meets, and gives each access to them a cell. An address is an object
/// and an arithmetic progression of offsets, so it needs no types and is sound under casts and unions.
class AddressTable {
public:
  using AddressId = std::uint32_t;

  /// `merge` is told of two cells that overlap, and so must hold the same.
  AddressTable(const Constraints& constraints, std::function<Node()> newNode, std::function<void(Node, Node)> merge);

  AddressId of(std::uint32_t object, std::int64_t offset);
  AddressId moved(AddressId address, const Step& step);
  /// `noNode` if the access can neither find nor leave an address there.
  Node cell(AddressId address, unsigned size);

  const Constraints::Object& objectOf(AddressId address) const {
    return constraints_.objects[addresses_[address].object];
  }
  bool mayEqual(AddressId a, AddressId b) const;
  Location locationOf(AddressId address) const;
  /// Visits the cells of all objects, but for scalar variables.
  void forEachCell(const std::function<void(const Location&, Node)>& visit) const;

private:
  /// `first`, `first + stride`, ... up to `last`; the stride of a single offset is 0.
  struct Offsets {
    std::int64_t first;
    std::int64_t last;
    std::int64_t stride;

    bool operator==(const Offsets&) const = default;
    /// Whether `size` units at one of these may overlap `otherSize` units at one of `other`.
    bool overlaps(std::int64_t size, const Offsets& other, std::int64_t otherSize) const;
  };
  struct Address {
    std::uint32_t object;
    Offsets offsets;
  };
  struct Cell {
    AddressId address;
    unsigned size;
    Node node;
  };
  struct Parts {
    Node whole; ///< the cell for all of the object, once its parts are no longer told apart
    std::vector<AddressId> addresses;
    std::vector<Cell> cells;
  };

  AddressId intern(std::uint32_t object, Offsets offsets);
  AddressId collapse(std::uint32_t object);

  const Constraints& constraints_;
  std::function<Node()> newNode_;
  std::function<void(Node, Node)> merge_;
  std::vector<Address> addresses_; ///< the first are the starts of the objects
  std::vector<Parts> parts_;
};

} // namespace kildall::pointer
