#pragma once

#include "kildall/interpreter/memory.hpp"

#include <bit>
#include <span>

namespace kildall::interpreter {

/// A scalar of any type, as the machine holds it: a `Word` for machine integers of up to 64 bits and for pointers,
/// the bits of a double for floats, and otherwise the number itself.
using Raw = Integer;

struct Argument {
  Raw raw;
  ir::Type type;
};

/// All that changes during a run.
struct State {
  /// A scalar whose address is not taken; or, for any other variable, the address of its object.
  struct Slot {
    Raw raw;
    bool isSet = false;
    std::uint8_t setBits = 0; ///< unless `isSet`: those of `raw` that a copy of a partly initialised byte brought
  };
  struct Frame {
    ir::FunctionId function;
    ir::PointId point;
    std::size_t firstSlot;
    std::size_t firstStackObject;
    const ir::Edge* call; ///< the edge of the caller that is under way
  };
  /// What the C library remembers between calls.
  struct Library {
    /// Files exist only here, and start with those that the run itself writes.
    struct File {
      std::string name;
      std::string contents;
    };
    struct Stream {
      std::size_t file;
      std::size_t position = 0;
      std::string pushedBack;
      bool isOpen = true;
      bool isAtEnd = false;
      bool appends = false;
    };
    std::vector<File> files;
    std::vector<Stream> streams; ///< the standard ones first, once any is used
    std::uint64_t seed = 1;
    Word errorNumber = 0;
    Word characterTables = 0;
  };

  std::vector<Slot> slots; ///< the static ones, then those of each frame
  std::vector<Frame> frames;
  std::vector<Word> stackObjects; ///< that no variable names
  Memory memory;
  Library library;
};

/// Thrown to end a run, whose outcome is already filled in.
struct Stop {};

/// Runs a program edge by edge. machine.cpp has the control flow, calls.cpp the calls, evaluation.cpp the expressions,
/// access.cpp the variables and memory, and inspection.cpp the view from outside.
class Machine final : public View {
public:
  /// In an exploration of While, an integer that stands for all: operators pass it on, and a test of it goes both ways.
  static const Integer& anyInteger();

  explicit Machine(const ir::Program& program);

  void configure(const Options& options, Budget& budget);
  void start();
  /// Takes one edge, or returns from a call. False once the run has ended.
  bool step();
  Outcome run(const Options& options, Budget& budget);
  State& state() { return state_; }
  Outcome& outcome() { return outcome_; }
  /// Equal for two states only if they behave alike.
  std::string fingerprint();
  void allowAnyInteger() { allowsAny_ = true; }
  bool hasTestedAnyInteger() const { return hasTestedAny_; }

  ir::FunctionId function() const override { return state_.frames.back().function; }
  ir::PointId point() const override { return state_.frames.back().point; }
  std::size_t depth() const override { return state_.frames.size(); }
  std::optional<Value> valueOf(ir::VariableId variable) override;
  void forEachPointer(const std::function<void(const Target&, const Target&)>& visit) override;

  // For the C library, whose faults are placed at the call.
  const ir::Program& program() const { return program_; }
  const ir::Edge& edge() const { return *edge_; }
  void spend(std::uint64_t steps) { budget_->spend(steps); }
  [[noreturn]] void stop(Outcome::Kind kind, Place place, std::string message);
  [[noreturn]] void fail(ir::CheckKind kind, Place place, std::string message);
  void write(std::string_view text, bool isErrorStream) const;
  std::optional<Raw> tryDraw(const InputRequest& request);
  Raw convert(const Raw& raw, ir::Type from, ir::Type to);
  Word addressOf(ir::VariableId variable);
  /// The object at `address`, after checking that `size` bytes can be accessed there.
  Object& access(Word address, std::uint64_t size, bool isWrite, Place place);
  /// `source` is the expression that reads it, if any.
  Raw load(Word address, ir::Type type, const ir::Expression* source = nullptr);
  void store(Word address, ir::Type type, const Raw& raw, Place place);
  void copy(Word destination, Word source, std::uint64_t size, Place place);
  void fill(Word destination, std::uint8_t byte, std::uint64_t size, Place place);

private:
  struct Home {
    std::uint32_t slot = 0;
    bool isLocal = false;
    bool isInMemory = false;
  };
  struct Exits {
    const ir::Edge* first = nullptr;  ///< if it is the only edge, or the edge of a branch whose test holds
    const ir::Edge* second = nullptr; ///< the other edge of that branch
  };
  struct Code {
    std::vector<Exits> exits;
    std::vector<std::uint32_t> objectSlots;
    Word address = 0;
    int libraryNumber = -1;
  };

  // machine.cpp
  void prepare(const ir::Function& function);
  std::size_t userDepth() const;
  Place userPlace(Place place) const;
  const ir::Edge* choose();
  bool execute(const ir::Edge& edge);
  void warn(ir::CheckKind kind, Place place, const std::function<std::string()>& message);
  /// A check of "any integer": the run goes on as if it had passed.
  void mayFail(ir::CheckKind kind, Place place);
  Raw draw(const InputRequest& request);

  // calls.cpp
  void passEntryArguments(const ir::Function& entry);
  void deallocate(Word array);
  void call(const ir::Call& call);
  void callExternal(ir::FunctionId id, const ir::Call& call);
  void pushFrame(ir::FunctionId id);
  bool leaveFrame();

  // evaluation.cpp
  Raw evaluate(const ir::Expression& node);
  Word word(const ir::Expression& node);
  Word operand(const ir::Expression& node);
  Word otherWord(const ir::Expression& node);
  Integer wide(const ir::Expression& node);
  Integer integer(const ir::Expression& node);
  double real(const ir::Expression& node);
  Word address(const ir::Expression& node);
  bool holds(const ir::Expression& condition);
  bool comparison(const ir::Expression& node);
  Integer subscript(const ir::Expression& node);
  Integer application(const ir::Expression& node);
  void arithmeticFault(const ir::Expression& node, ir::CheckKind kind, const Integer& left, const Integer& right);
  bool isAny(const Integer& value) const { return allowsAny_ && value == anyInteger(); }

  // access.cpp
  State::Slot& slotOf(ir::VariableId variable) {
    const Home home = homes_[variable];
    return state_.slots[home.isLocal ? firstSlot_ + home.slot : home.slot];
  }

  Raw read(const ir::Expression& variable);
  void assign(ir::VariableId variable, const Raw& raw);
  void declare(ir::VariableId variable);
  void initialize(Object& object);
  Raw staticValue(const ir::Variable& variable);
  [[noreturn]] void refuseAccess(Word address, std::uint64_t size, Place place);
  Raw decode(const Object& object, std::size_t offset, ir::Type type) const;
  void encode(Object& object, std::size_t offset, ir::Type type, const Raw& raw);
  void drawUnsetBits(Object& object, std::size_t offset, ir::Type type, const ir::Expression* source);
  void storeBitField(const ir::Expression& target, const Raw& raw);
  void copyByte(const ir::Expression& target, const ir::Expression& source);
  Raw uninitialised(ir::Type type, const ir::Expression* source, bool isFault);

  // inspection.cpp
  Value inspect(const Raw& raw, ir::Type type);
  void forEachWord(const std::function<void(const Target& holder, Word)>& visit);

  const ir::Program& program_;
  std::vector<Home> homes_;
  std::vector<Code> code_;
  std::vector<ir::VariableId> staticScalars_; ///< by slot
  const Options* options_ = nullptr;
  Budget* budget_ = nullptr;
  State state_;
  Outcome outcome_;
  const ir::Edge* edge_ = nullptr; ///< the one being taken
  std::size_t firstSlot_ = 0;      ///< of the innermost frame
  std::vector<Argument> arguments_;
  bool hasShortPointers_;
  bool allowsAny_ = false;
  bool hasTestedAny_ = false;
};

inline Raw rawOf(double real) { return __builtin_bit_cast(Word, real); }
inline double realOf(const Raw& raw) { return __builtin_bit_cast(double, raw.toInt64()); }
/// The mathematical value of an integer or pointer.
inline Integer numberOf(const Raw& raw, ir::Type type) {
  return ir::fitsWord(type) ? ir::fromWord(raw.toInt64(), type) : raw;
}

} // namespace kildall::interpreter
