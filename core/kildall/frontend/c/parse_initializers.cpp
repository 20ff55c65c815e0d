#include "kildall/frontend/c/overrides.hpp"
#include "kildall/frontend/c/parser.hpp"

#include <algorithm>
#include <utility>

namespace kildall::frontend::c {

/// Follows C11 6.7.9, with an explicit path to the current subobject since braces may be left out.
class Parser::InitializerReader {
public:
  explicit InitializerReader(Parser& parser) : parser_(parser) {}

  /// Returns the number of elements given, if `type` is an array.
  std::uint64_t read(const Type* type) {
    const Slot whole{0, type, nullptr, nullptr};
    if (parser_.at("{"_t)) return braced(whole);
    const Expr* value = parser_.assignment();
    if (type->isArray() && !takesWhole(type, value)) parser_.fail(value->place, "expected '{' to initialise an array");
    return store(whole, value);
  }

  Initializer result(bool isStatic) const {
    if (hasDesignators_) return {resolveOverrides(steps_, isStatic), extent_};
    Initializer inOrder{{}, extent_};
    for (const Step& step : steps_)
      if (step.kind == Step::Kind::Store) inOrder.items.push_back(step.part);
    return inOrder;
  }

private:
  using Slot = Initializer::Item;
  using Step = InitializerStep;

  /// A position within an aggregate.
  struct Cursor {
    Slot aggregate;
    std::uint64_t index = 0;
    std::uint64_t repeats = 0; ///< how many further elements a range designator covers
    std::size_t firstStep = 0; ///< of the current entry, among those inside this aggregate

    bool isExhausted() const {
      const Type& type = *aggregate.type;
      return type.isRecord() ? index >= type.tag->members.size() : type.length && index >= *type.length;
    }
    Slot current() const {
      const Type& type = *aggregate.type;
      if (type.isArray()) return {aggregate.offset + index * type.target->size(), type.target, nullptr, nullptr};
      const Member& member = type.tag->members[static_cast<std::size_t>(index)];
      return {aggregate.offset + member.offset, member.type, member.width ? &member : nullptr, nullptr};
    }
    void advance() {
      const Tag* tag = aggregate.type->tag;
      index = tag && tag->isUnion() ? tag->members.size() : index + 1;
    }
  };

  static bool takesWhole(const Type* type, const Expr* value) {
    if (type->isRecord()) return value->type->tag == type->tag;
    if (!type->isArray()) return true;
    const bool isString = value->kind == Expr::Kind::Object && value->entity->global && value->entity->global->literal;
    if (value->kind == Expr::Kind::CompoundLiteral)
      return value->type->isArray() && compatible(value->type->target->unqualified, type->target->unqualified);
    return isString && type->target->isInteger() && type->target->size() == value->type->target->size();
  }

  void add(const Step& step) {
    steps_.push_back(step);
    const Slot& part = step.part;
    if (step.kind == Step::Kind::Store)
      extent_ = std::max(extent_, part.offset + (part.bitField ? 1 : part.type->size()));
  }

  /// Before any designator there is nothing to override, and only a union has to remember where the path leads.
  void enter(std::vector<Cursor>& path) {
    for (Cursor& cursor : path) {
      const Type& type = *cursor.aggregate.type;
      const bool mayOverride = hasDesignators_ && &cursor != path.data();
      if (mayOverride || (type.isRecord() && type.tag->isUnion()))
        add({Step::Kind::Enter, cursor.aggregate, cursor.index});
      cursor.firstStep = steps_.size();
    }
  }

  std::uint64_t store(Slot slot, const Expr* value) {
    if (!slot.type->isArray()) {
      slot.value = parser_.typing_.converted(value, slot.type);
      add({Step::Kind::Store, slot});
      return 0;
    }
    if (!slot.type->length) slot.type = value->type;
    slot.value = value;
    add({Step::Kind::Store, slot});
    return value->type->length.value_or(0);
  }

  std::uint64_t braced(const Slot& slot) {
    const NestingGuard guard = parser_.nest();
    parser_.expect("{"_t);
    if (hasDesignators_) add({Step::Kind::Reset, slot});
    std::vector<Cursor> path = {{slot}};
    std::uint64_t count = 0;
    for (bool isFirst = true; !parser_.at("}"_t); isFirst = false) {
      if (slot.type->isAggregate()) {
        count = std::max(count, element(path, isFirst));
      } else if (!isFirst) {
        skipExcess();
      } else {
        parser_.at("{"_t) ? braced(slot) : store(slot, parser_.assignment());
      }
      if (!parser_.accept(","_t)) break;
    }
    if (!parser_.accept("}"_t)) parser_.expected("',' or '}'");
    return count;
  }

  /// GCC drops initialisers for which there is no room.
  void skipExcess() {
    if (parser_.at("{"_t))
      InitializerReader(parser_).read(parser_.typing_.intType());
    else
      parser_.assignment();
  }

  /// Reads one entry of a list, and returns how many elements of the outermost aggregate that makes.
  std::uint64_t element(std::vector<Cursor>& path, bool isFirst) {
    const bool isDesignated = designators(path);
    while (path.size() > 1 && path.back().isExhausted()) {
      path.pop_back();
      path.back().advance();
    }
    if (path.back().isExhausted()) {
      skipExcess();
      return 0;
    }
    if (parser_.at("{"_t)) {
      enter(path);
      braced(path.back().current());
    } else {
      const Expr* value = parser_.assignment();
      if (const Slot& whole = path[0].aggregate;
          isFirst && !isDesignated && whole.type->isArray() && takesWhole(whole.type, value))
        return path[0].index = store(whole, value);
      while (!takesWhole(path.back().current().type, value)) {
        path.push_back({path.back().current()});
        if (path.back().isExhausted()) parser_.fail(value->place, "expected '{}' for an empty struct or array");
      }
      enter(path);
      store(path.back().current(), value);
    }
    for (auto cursor = path.rbegin(); cursor != path.rend(); ++cursor) repeat(*cursor);
    const std::uint64_t count = path[0].index + 1;
    path.back().advance();
    return count;
  }

  void repeat(Cursor& cursor) {
    if (cursor.repeats == 0) return;
    const std::size_t count = steps_.size() - cursor.firstStep;
    const std::uint64_t stride = cursor.aggregate.type->target->size();
    constexpr std::uint64_t stepsPerElement = 4;
    if (cursor.repeats > maxRangeElements || (repeated_ += cursor.repeats * count) > stepsPerElement * maxRangeElements)
      parser_.sources_.fail(parser_.peek().place,
                            "ranges set more than " + std::to_string(maxRangeElements) + " elements", ErrorKind::Limit);
    for (std::size_t i = 0; i < cursor.repeats * count; ++i) {
      Step step = steps_[cursor.firstStep + i];
      step.part.offset += stride;
      add(step);
    }
    cursor.index += std::exchange(cursor.repeats, 0);
  }

  bool designators(std::vector<Cursor>& path) {
    const bool isOldStyle = parser_.at(Tok::Identifier) && parser_.peek(1).kind == ":"_t;
    if (!isOldStyle && !parser_.at("."_t) && !parser_.at("["_t)) return false;
    hasDesignators_ = true;
    path.resize(1);
    while (true) {
      if (parser_.accept("["_t)) {
        designateElement(path.back());
      } else {
        parser_.accept("."_t);
        designateMember(path, parser_.expect(Tok::Identifier));
      }
      if (!parser_.at("."_t) && !parser_.at("["_t)) break;
      path.push_back({path.back().current()});
    }
    parser_.accept(isOldStyle ? ":"_t : "="_t);
    return true;
  }

  void designateElement(Cursor& cursor) {
    const Type* type = cursor.aggregate.type;
    const Expr* first = parser_.integerConstant();
    const Expr* last = parser_.accept("..."_t) ? parser_.integerConstant() : first;
    parser_.expect("]"_t);
    if (!type->isArray()) parser_.fail(first->place, "a subscript cannot designate part of " + describe(type));
    if (first->value < 0 || last->value < first->value ||
        last->value >= type->length.value_or(maxObjectSize / std::max<std::uint64_t>(type->target->size(), 1)))
      parser_.fail(first->place, "this subscript is outside " + describe(type));
    cursor.index = first->value.lowBits();
    cursor.repeats = (last->value - first->value).lowBits();
  }

  void designateMember(std::vector<Cursor>& path, const Token& name) {
    const Type* type = path.back().aggregate.type;
    const std::vector<const Member*> members =
        type->isRecord() ? findMember(*type->tag, name.name) : std::vector<const Member*>();
    if (members.empty()) parser_.fail(name.place, describe(type) + " has no member '" + name.name->text + "'");
    for (const Member* member : members) {
      if (member != members[0]) path.push_back({path.back().current()});
      path.back().index = static_cast<std::uint64_t>(member - path.back().aggregate.type->tag->members.data());
    }
  }

  Parser& parser_;
  std::vector<Step> steps_;
  std::uint64_t extent_ = 0;
  bool hasDesignators_ = false;
  std::uint64_t repeated_ = 0;
};

const Initializer* Parser::initializer(const Type*& type, bool isStatic) {
  const Place place = peek().place;
  if (type->sizeVariable) fail(place, "an array of variable length cannot have an initialiser");
  if (!type->isComplete() && !type->isArray())
    fail(place, "cannot initialise an object of the incomplete type " + describe(type));
  InitializerReader reader(*this);
  const std::uint64_t count = reader.read(type);
  if (type->isArray() && !type->length)
    type = arrayType(type->target, typing_.integer(count, types_.basic(Type::UnsignedLongLong), place), place);
  return &tree_.initializers.emplace_back(reader.result(isStatic));
}

} // namespace kildall::frontend::c
