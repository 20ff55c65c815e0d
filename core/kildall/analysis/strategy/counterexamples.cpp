#include "kildall/analysis/strategy/counterexamples.hpp"

#include <algorithm>

namespace kildall::analysis {

using interpreter::InputRequest;

namespace {

constexpr std::size_t maxConstants = 64;
constexpr std::size_t maxRecent = 8;
constexpr unsigned maxGuidedDraws = 48;
/// A longer list is no use on a command line.
constexpr std::size_t maxInputs = 50000;
/// What starting a run, and asking the guide once, cost in the interpreter's steps.
constexpr std::uint64_t stepsToStart = 100;
constexpr std::uint64_t stepsToGuide = 500;
/// A step of the analysis is worth this many of the interpreter's.
constexpr std::uint64_t interpreterSpeed = 16;

} // namespace

CounterexampleSearch::CounterexampleSearch(const ir::Program& program, ir::FunctionId entry, Verdicts& verdicts,
                                           Budget& budget)
    : program_(program), entry_(entry), verdicts_(verdicts), budget_(budget), interpreter_(program), constants_{0, 1} {
  for (const ir::Expression& expression : program.expressions)
    if (expression.op == ir::Op::Constant && constants_.size() < maxConstants &&
        std::find(constants_.begin(), constants_.end(), expression.value) == constants_.end())
      constants_.push_back(expression.value);
}

/// By Marsaglia's xorshift, scrambled with a multiplication.
std::uint64_t CounterexampleSearch::below(std::uint64_t bound) {
  random_ ^= random_ >> 12;
  random_ ^= random_ << 25;
  random_ ^= random_ >> 27;
  return ((random_ * 0x2545F4914F6CDD1DULL) >> 16) % bound;
}

Integer CounterexampleSearch::interestingValue() {
  const Integer nudge = below(2) == 0 ? Integer(0) : Integer(below(5)) - 2;
  // The first runs keep to small values, which make the most readable counterexamples.
  const std::uint64_t kind = below(runs_ < 8 ? 55 : 100);
  if (kind < 40) return below(spread_);
  if (kind < 50) return -Integer(below(spread_));
  if (kind < 55) return 0;
  if (kind < 75) return constants_[below(constants_.size())] + nudge;
  if (kind < 78) return nudge - constants_[below(constants_.size())];
  if (kind < 92 && !recent_.empty()) return recent_[below(recent_.size())] + nudge;
  if (kind < 97) return below(std::uint64_t{1} << (4 + below(12)));
  return Integer::powerOfTwo(std::array{7U, 8U, 15U, 16U, 31U, 31U, 32U, 63U}[below(8)]) + nudge - 1;
}

CounterexampleSearch::Habit CounterexampleSearch::newHabit() {
  const std::uint64_t kind = below(100);
  if (kind < 35) return {Habit::Kind::Varied, 0, 0};
  if (kind < 50) return {Habit::Kind::Fixed, 0, interestingValue()};
  if (kind < 80) return {Habit::Kind::Flag, std::uint64_t{2} << below(7), below(3) == 0 ? 0 : 1};
  return {Habit::Kind::Countdown, interestingValue().abs().lowBits() % maxInputs, 1};
}

std::optional<Range> CounterexampleSearch::rangeFromGuide(const InputRequest& request) {
  if (!guide_ || !request.variable || !view_ || view_->depth() != 1 || request.type.isFloat() ||
      guidedDraws_ >= maxGuidedDraws)
    return std::nullopt;
  ++guidedDraws_;
  const ir::Function& function = program_.functions[entry_];
  ir::PointId point = view_->point();
  if (request.cause == InputRequest::Cause::Input || request.cause == InputRequest::Cause::Result)
    point = function.edges[function.outgoing[point].front()].to;
  domain::Domain numbers = (*guide_)[point];
  const domain::Dims about{*request.variable};
  domain::Constraints facts;
  numbers.constraints(&about, facts);
  domain::Dims related;
  for (const domain::Constraint& fact : facts)
    for (const domain::Dim dim : fact.dims()) domain::insert(related, dim);
  for (const domain::Dim dim : related) {
    if (dim == *request.variable || dim >= program_.variables.size()) continue;
    if (const auto value = view_->valueOf(dim); value && !value->target) numbers.confine(dim, Range(value->integer));
  }
  const Range range = numbers.rangeOf(*request.variable).meet(limitsOf(request.type));
  return range.isBottom() ? std::nullopt : std::optional(range);
}

/// The value if the range holds it, or else one near the end that it lies beyond.
Integer CounterexampleSearch::moveInto(const Range& range, const Integer& value) {
  if (range.contains(value)) return value;
  const Integer inset = below(2) == 0 ? 0 : below(spread_);
  const bool isAbove = range.high() < value;
  const Bound aim = isAbove ? range.high() - inset : range.low() > value ? range.low() + inset : Bound(value);
  const Range near = range.meet(isAbove ? Interval::atMost(aim) : Interval::atLeast(aim));
  if (near.isBottom()) return (isAbove ? range.low() : range.high()).value();
  return (isAbove ? near.high() : near.low()).value();
}

Integer CounterexampleSearch::draw(const InputRequest& request) {
  const auto [entry, isFirst] = habits_.try_emplace(std::uint64_t{request.site} << 32 | request.variable.value_or(0));
  Habit& habit = entry->second;
  if (isFirst) habit = newHabit();
  // A site may turn out to be used once, for a number, so its first value is not always bound by its habit.
  Integer value =
      habit.kind == Habit::Kind::Varied || (isFirst && below(3) != 0 && request.cause != InputRequest::Cause::Choice)
          ? interestingValue()
          : habit.value;
  if (!isFirst && habit.kind == Habit::Kind::Flag && below(habit.amount) == 0) value = 1 - value;
  if (!isFirst && habit.kind == Habit::Kind::Countdown && habit.amount-- == 0) {
    value = 0;
    habit.amount = below(spread_);
  }
  if (request.cause == InputRequest::Cause::Choice) return modulo(value, request.choices);
  if (request.type.bits == 1) value = value.isZero() ? 0 : 1;
  if (const auto range = rangeFromGuide(request)) value = moveInto(*range, value);
  if (isFirst && recent_.size() < maxRecent) recent_.push_back(value);
  return value;
}

void CounterexampleSearch::record(const interpreter::Outcome& outcome) {
  const auto refute = [&](const interpreter::Failure& failure) {
    verdicts_.refute(
        failure.kind, failure.place,
        {outcome.inputs.begin(), outcome.inputs.begin() + static_cast<std::ptrdiff_t>(failure.inputCount)});
  };
  for (const interpreter::Failure& warning : outcome.warnings) refute(warning);
  if (outcome.kind == interpreter::Outcome::Kind::Failed) refute(outcome.failure);
}

void CounterexampleSearch::search(std::uint64_t steps, std::uint64_t stepsEach, const Layer* guide) {
  std::size_t drawn = 0;
  interpreter::Options options;
  options.entry = entry_;
  options.input = [&](const InputRequest& request) {
    return ++drawn <= maxInputs ? std::optional(draw(request)) : std::nullopt;
  };
  if (guide) options.observer = [&](interpreter::View& view) { view_ = &view; };
  guide_ = guide;
  for (std::uint64_t spent = 0; spent < steps && stepsEach > longestRunWithoutInput_ && verdicts_.openKinds().any();
       ++runs_) {
    habits_.clear();
    recent_.clear();
    view_ = nullptr;
    drawn = guidedDraws_ = 0;
    spread_ = std::array{2U, 3U, 5U, 12U, 12U, 120U}[below(6)];
    // The caller's budget is charged as the run goes, so that it can stop a long one.
    std::uint64_t charged = 0;
    const auto charge = [&](std::uint64_t total) {
      budget_.spend((total - std::exchange(charged, total)) / interpreterSpeed);
      return false;
    };
    Budget share(stepsEach, charge);
    const interpreter::Outcome outcome = interpreter_.run(options, share);
    const std::uint64_t cost = share.spent() + stepsToStart + stepsToGuide * guidedDraws_ + 4 * drawn;
    charge(cost);
    spent += cost;
    record(outcome);
    if (drawn == 0) longestRunWithoutInput_ = share.spent() < stepsEach ? Budget::unlimited : stepsEach;
  }
}

} // namespace kildall::analysis
