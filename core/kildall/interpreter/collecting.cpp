#include "kildall/interpreter/collecting.hpp"

#include "kildall/interpreter/machine.hpp"

#include <unordered_set>

namespace kildall::interpreter {
namespace {

constexpr std::uint64_t maxStoredBytes = std::uint64_t{1} << 28U;

class Explorer {
public:
  Explorer(const ir::Program& program, const Exploration& exploration, Budget& budget)
      : program_(program), exploration_(exploration), budget_(budget), options_(exploration.run), machine_(program) {
    options_.write = {};
    options_.input = [this](const InputRequest& request) { return input(request); };
    if (!exploration.inputRange && program.pointerType.isUnbounded()) machine_.allowAnyInteger();
  }

  Collected run() {
    forEachOutcome(nullptr);
    while (!pending_.empty()) {
      const State state = std::move(pending_.back());
      pending_.pop_back();
      forEachOutcome(&state);
    }
    result_.states = seen_.size();
    result_.isExact = !machine_.hasTestedAnyInteger();
    return std::move(result_);
  }

private:
  /// One value drawn during a step; together they count like an odometer through all that the step can do.
  struct Digit {
    Integer value;
    Integer last;
  };

  Digit firstDigit(const InputRequest& request) const {
    if (request.cause == InputRequest::Cause::Choice) return {0, request.choices - 1};
    if (request.type.isMachineInteger() && request.type.bits <= 9) return {request.type.min(), request.type.max()};
    if (exploration_.inputRange) return {exploration_.inputRange->first, exploration_.inputRange->second};
    if (request.type.isUnbounded() && program_.pointerType.isUnbounded())
      return {Machine::anyInteger(), Machine::anyInteger()};
    const std::string name = request.variable ? "'" + program_.variables[*request.variable].name + "'" : "this";
    program_.sources.fail(request.place, name + " can be any value, which is too many to try; bound it with --range",
                          ErrorKind::Limit);
  }

  Integer input(const InputRequest& request) {
    if (drawn_ == digits_.size()) digits_.push_back(firstDigit(request));
    return digits_[drawn_++].value;
  }

  /// Takes one step from `state` in every possible way; with no state, starts the program.
  void forEachOutcome(const State* state) {
    do {
      budget_.spend();
      drawn_ = 0;
      if (state) machine_.state() = *state;
      machine_.configure(options_, budget_);
      if (advance(state == nullptr)) visit();
      while (!digits_.empty() && digits_.back().value == digits_.back().last) digits_.pop_back();
      if (!digits_.empty()) digits_.back().value += 1;
    } while (!digits_.empty());
  }

  bool advance(bool isStart) {
    bool goesOn = true;
    try {
      if (isStart)
        machine_.start();
      else
        goesOn = machine_.step();
    } catch (const Stop&) {
      goesOn = false;
    }
    const Outcome& outcome = machine_.outcome();
    if (outcome.kind == Outcome::Kind::Unsupported)
      program_.sources.fail(outcome.failure.place, outcome.failure.message);
    for (const Failure& warning : outcome.warnings) record(warning);
    if (outcome.kind == Outcome::Kind::Failed) record(outcome.failure);
    return goesOn;
  }

  void record(const Failure& failure) {
    std::vector<Failure>& known = result_.failures;
    if (std::none_of(known.begin(), known.end(),
                     [&](const Failure& old) { return old.kind == failure.kind && old.place == failure.place; }))
      known.push_back(failure);
  }

  void visit() {
    const auto [key, isNew] = seen_.insert(machine_.fingerprint());
    budget_.spend(key->size() / 64);
    if (!isNew) return;
    storedBytes_ += key->size();
    if (seen_.size() > exploration_.maxStates || storedBytes_ > maxStoredBytes)
      throw Error(ErrorKind::Limit,
                  "the program has too many states to explore (more than " + std::to_string(seen_.size() - 1) + ")");
    if (options_.observer) options_.observer(machine_);
    pending_.push_back(machine_.state());
  }

  const ir::Program& program_;
  const Exploration& exploration_;
  Budget& budget_;
  Options options_;
  Machine machine_;
  std::vector<Digit> digits_;
  std::size_t drawn_ = 0;
  std::vector<State> pending_;
  std::unordered_set<std::string> seen_;
  std::uint64_t storedBytes_ = 0;
  Collected result_;
};

} // namespace

Collected collect(const ir::Program& program, const Exploration& exploration, Budget& budget) {
  return Explorer(program, exploration, budget).run();
}

} // namespace kildall::interpreter
