#pragma once

#include "kildall/memory/cases.hpp"
#include "kildall/memory/memory.hpp"
#include "memory/concrete_bytes.hpp"

#include <algorithm>
#include <array>

// An abstract state beside some of the memories that it stands for. Each operation is done to both, and throws if its
// abstract result leaves out a concrete one. A memory in which it is invalid is dropped, as a run that fails is.
namespace kildall::memory {

inline constexpr ObjectId variableCount = 3;
inline constexpr unsigned siteCount = 2;
inline constexpr ir::Type variableType = ir::Type::integer(32, true);

inline ObjectId recentOf(unsigned site) { return variableCount + 2 * site; }

/// Some variables, and for each site of allocation its last object and the summary of the older ones.
class SmallTable final : public ObjectTable {
public:
  SmallTable() : ObjectTable(byteType) {
    for (ObjectId id = 0; id < variableCount; ++id) add({variableType});
    for (unsigned i = 0; i < 2 * siteCount; ++i) add({.isSummary = i % 2 == 1});
  }
  const Object* initial(ObjectId) const override { return nullptr; }
};

struct ConcreteMemory {
  std::array<std::int64_t, variableCount> variables{};
  std::array<std::vector<Bytes>, variableCount + 2 * siteCount> blocks; ///< the live ones that each object stands for
};

/// `factor * variable + constant`.
struct Affine {
  std::int64_t constant = 0;
  std::int64_t factor = 0;
  ObjectId variable = 0;

  std::int64_t in(const ConcreteMemory& memory) const { return factor * memory.variables[variable] + constant; }
};

struct Address {
  std::vector<ObjectId> objects; ///< in ascending order
  Affine offset;
  std::int64_t stride = 0;
};

/// What the states of one experiment share.
struct Bench {
  testing::Dice dice;
  Precision precision;
  SmallTable table;
  unsigned factsUsed = 0; ///< results that the contents alone would not have given
};

class PairedMemory {
public:
  PairedMemory(Bench& bench, const domain::Domain& top, std::size_t count)
      : bench_(&bench), state_(top, bench.table), members_(count) {}

  std::size_t memberCount() const { return members_.size(); }

  void choose(ObjectId variable, unsigned least, unsigned most) {
    for (ConcreteMemory& member : members_) member.variables[variable] = least + bench_->dice.below(most - least + 1);
    set(variable, {Value::integer(Interval(Integer(least), Integer(most)))});
  }

  void assign(ObjectId variable, const Affine& value) {
    std::erase_if(members_, [&](const auto& member) { return !limitsOf(variableType).contains(value.in(member)); });
    for (ConcreteMemory& member : members_) member.variables[variable] = value.in(member);
    set(variable, operandOf(value, variableType));
  }

  void assumeLess(const Affine& left, const Affine& right, bool holds) {
    std::erase_if(members_, [&](const auto& member) { return (left.in(member) < right.in(member)) != holds; });
    assume(holds ? less(termOf(left), termOf(right)) : lessEqual(termOf(right), termOf(left)));
  }

  void assumeZero(ObjectId variable, bool isZero) {
    std::erase_if(members_, [&](const auto& member) { return (member.variables[variable] == 0) != isZero; });
    if (state_.isBottom()) return;
    if (const Term witness = memory().readVariable(variable).witness) assumeWitness(state_.numbers, witness, isZero);
    assume(isZero ? equal(Term::variable(variable), 0) : notEqual(Term::variable(variable), 0));
  }

  void load(ObjectId variable, const Address& address, ir::Type type) {
    const auto location = locate(address, {type.size()});
    if (!location) return;
    State plain = state_;
    const Value fromContents = Memory(plain, Precision()).load(*location, type).value;
    Operand operand = memory().load(*location, type);
    if (operand.term || operand.witness || !fromContents.leq(operand.value)) ++bench_->factsUsed;
    for (ConcreteMemory& member : members_) {
      const auto start = bytesAt(member, address);
      const Bytes bytes(start, start + type.size());
      std::uint64_t bits = 0;
      for (unsigned i = 0; i < type.size(); ++i) bits |= std::uint64_t{bytes[i].bits} << (8 * i);
      const Integer number = Integer(bits).wrapped(type.bits, type.isSigned());
      require(standsFor(operand.value, type, bytes), "a load misses its bytes");
      requireNumber(operand, member, number);
      member.variables[variable] = number.toInt64();
    }
    operand.value.unsetBits = 0;
    set(variable, std::move(operand));
  }

  void lengthOf(ObjectId variable, const Address& address) {
    const auto location = locate(address, {1});
    if (!location) return;
    const std::optional<Operand> length = memory().lengthOf(*location);
    if (length) ++bench_->factsUsed;
    for (ConcreteMemory& member : members_) {
      Bytes& block = blockAt(member, address);
      const auto start = block.begin() + address.offset.in(member);
      const auto end = std::find_if(start, block.end(), [](const Byte& byte) { return byte.bits == 0; });
      if (length) require(end != block.end(), "a string does not end");
      if (length) requireNumber(*length, member, end - start);
      member.variables[variable] = end - start;
    }
    set(variable, length.value_or(Operand{Value::integer(Interval(0, maxBlock))}));
  }

  void store(const Address& address, ir::Type type, const Affine& value) {
    std::erase_if(members_, [&](const auto& member) { return !limitsOf(type).contains(value.in(member)); });
    const auto location = locate(address, {type.size()});
    if (!location) return;
    for (ConcreteMemory& member : members_) {
      const Bytes bytes = bytesOf(static_cast<std::uint64_t>(value.in(member)), type.size());
      std::copy(bytes.begin(), bytes.end(), bytesAt(member, address));
    }
    memory().store(*location, type, operandOf(value, type));
  }

  void fill(const Address& address, std::uint8_t byte, const Affine& size) {
    const auto location = locate(address, size);
    if (!location) return;
    for (ConcreteMemory& member : members_) std::fill_n(bytesAt(member, address), size.in(member), Byte{byte});
    memory().fill(*location, constantOperand(byte), operandOf(size, variableType));
  }

  void copy(const Address& to, const Address& from, const Affine& size) {
    const auto source = locate(from, size);
    const auto destination = locate(to, size);
    if (!source || !destination) return;
    for (ConcreteMemory& member : members_) {
      const auto start = bytesAt(member, from);
      const Bytes bytes(start, start + size.in(member));
      std::copy(bytes.begin(), bytes.end(), bytesAt(member, to));
    }
    memory().copy(*destination, *source, operandOf(size, variableType));
  }

  void allocate(unsigned site, const Affine& size, Contents::Fill fill) {
    if (!keepSizes(size)) return;
    for (ConcreteMemory& member : members_) place(member, site, freshBytes(size.in(member), fill));
    memory().age(recentOf(site), recentOf(site) + 1);
    memory().allocate(recentOf(site), operandOf(size, variableType), fill);
  }

  void reallocate(unsigned from, unsigned site, const Affine& size) {
    if (!locate({{recentOf(from)}}, {0}) || !keepSizes(size)) return;
    for (ConcreteMemory& member : members_) {
      const Bytes old = std::exchange(member.blocks[recentOf(from)], {}).front();
      Bytes moved = freshBytes(size.in(member), Contents::Fill::Uninitialised);
      std::copy_n(old.begin(), std::min(old.size(), moved.size()), moved.begin());
      place(member, site, std::move(moved));
    }
    memory().reallocate(bench_->table.only(recentOf(from)), recentOf(site), recentOf(site) + 1,
                        operandOf(size, variableType));
  }

  void free(ObjectId object) {
    if (!locate({{object}}, {0})) return;
    for (ConcreteMemory& member : members_) member.blocks[object].pop_back();
    memory().free(bench_->table.only(object));
  }

  void join(const PairedMemory& other) {
    state_.join(other.state_);
    members_.insert(members_.end(), other.members_.begin(), other.members_.end());
  }

  /// The head of a loop is now also reached by `next`, whose members take the place of its own. If the order says that
  /// the state is stable it stays as it is, so that later checks test the order too. Returns whether it was.
  bool widen(const PairedMemory& next) {
    members_ = next.members_;
    if (next.state_.leq(state_)) return true;
    State joined = next.state_;
    joined.join(state_);
    state_.widen(joined, {});
    return false;
  }

  void takeMembersOf(const PairedMemory& other) { members_ = other.members_; }

  void requireMembers() {
    for (const ConcreteMemory& member : members_) {
      require(!pinnedTo(member).isBottom(), "the variables are left out");
      for (ObjectId id = 0; id < variableCount; ++id)
        if (const Operand held = memory().readVariable(id); held.witness)
          requireNumber(held, member, member.variables[id]);
    }
  }

private:
  static constexpr std::int64_t maxBlock = 64;

  static void require(bool holds, const char* otherwise) {
    if (!holds) throw std::logic_error(otherwise);
  }

  Memory memory() { return {state_, bench_->precision}; }

  void assume(const domain::Constraint& constraint) {
    state_.numbers.assume(constraint);
    require(members_.empty() || !state_.isBottom(), "the state is bottom");
  }

  void set(ObjectId variable, Operand operand) {
    if (!state_.isBottom()) memory().writeVariable(variable, std::move(operand));
  }

  static Term termOf(const Affine& value) {
    if (value.factor == 0) return Integer(value.constant);
    return Term(domain::Operator::Multiply, Integer(value.factor), Term::variable(value.variable)) +
           Integer(value.constant);
  }

  Operand operandOf(const Affine& value, ir::Type type) const {
    const Range range = state_.numbers.bounds(termOf(value)).meet(limitsOf(type));
    return {Value::integer(range), range.constant() ? Term() : termOf(value)};
  }

  domain::Domain pinnedTo(const ConcreteMemory& member) const {
    domain::Domain numbers = state_.numbers;
    for (ObjectId id = 0; id < variableCount; ++id) numbers.confine(id, Range(member.variables[id]));
    return numbers;
  }

  void requireNumber(const Operand& operand, const ConcreteMemory& member, const Integer& number) const {
    require(operand.value.number.contains(number) && (operand.mayBeZero || !number.isZero()), "a number is left out");
    if (!operand.term && !operand.witness) return;
    domain::Domain numbers = pinnedTo(member);
    if (operand.term) numbers.assume(equal(operand.term, number));
    if (operand.witness) assumeWitness(numbers, operand.witness, number.isZero());
    require(!numbers.isBottom(), "a term or a witness is false");
  }

  bool keepSizes(const Affine& size) {
    assumeLess(size, {0}, false);
    assumeLess(size, {maxBlock}, true);
    return !state_.isBottom();
  }

  static bool isInside(const Bytes& block, std::int64_t offset, std::int64_t size) {
    return offset + size <= std::ssize(block);
  }

  /// Nothing if no run gets past the access.
  std::optional<Location> locate(const Address& address, const Affine& size) {
    std::erase_if(members_, [&](const ConcreteMemory& member) {
      return std::any_of(address.objects.begin(), address.objects.end(), [&](ObjectId object) {
        const std::vector<Bytes>& blocks = member.blocks[object];
        return blocks.empty() || !std::all_of(blocks.begin(), blocks.end(), [&](const Bytes& block) {
                 return isInside(block, address.offset.in(member), size.in(member));
               });
      });
    });
    assumeLess(address.offset, {0}, false);
    keepSizes(size);
    Targets targets;
    for (const ObjectId object : address.objects) {
      if (state_.isBottom()) break;
      targets = targets.join(bench_->table.only(object));
      assume(memory().sizeOf(object)
                 ? lessEqual(termOf(address.offset) + termOf(size), Facts(state_, object, false).size())
                 : less(Term(0), 0));
    }
    assumeLess(address.offset, {maxBlock}, true);
    if (state_.isBottom()) return std::nullopt;
    const Operand offset = operandOf(address.offset, variableType);
    return Location{targets, offset.value.number, offset.term, address.stride};
  }

  /// One of the blocks that the address may lead to.
  Bytes& blockAt(ConcreteMemory& member, const Address& address) {
    std::vector<Bytes>& blocks = member.blocks[address.objects[bench_->dice.below(address.objects.size())]];
    return blocks[bench_->dice.below(blocks.size())];
  }

  Bytes::iterator bytesAt(ConcreteMemory& member, const Address& address) {
    return blockAt(member, address).begin() + address.offset.in(member);
  }

  Bytes freshBytes(std::int64_t size, Contents::Fill fill) {
    Bytes bytes(size);
    if (fill == Contents::Fill::Zero) return bytes;
    for (Byte& byte : bytes) {
      byte.bits = bench_->dice.percent(25) ? 0 : bench_->dice.below(256);
      byte.unset = fill == Contents::Fill::Uninitialised ? 0xFF : 0;
    }
    return bytes;
  }

  static void place(ConcreteMemory& member, unsigned site, Bytes block) {
    std::vector<Bytes>& recent = member.blocks[recentOf(site)];
    if (!recent.empty()) member.blocks[recentOf(site) + 1].push_back(std::move(recent.front()));
    recent = {std::move(block)};
  }

  Bench* bench_;
  State state_;
  std::vector<ConcreteMemory> members_;
};

} // namespace kildall::memory
