// npm run bench -- ppl [FOLDER]: the same sequences of operations in Kildall's relational domains and in the Parma
// Polyhedra Library. They are generated, or recorded from analyses of the C files of a folder.
#include "peers/ppl.hpp"

#include "helpers/program_writer.hpp"
#include "kildall/analysis/analysis.hpp"
#include "kildall/frontend/frontend.hpp"

#include <algorithm>
#include <chrono>
#include <filesystem>
#include <fstream>
#include <map>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

namespace kildall::domain {
namespace {

constexpr int peerSeconds = 10;

/// Step i makes value i + 1 from earlier ones; value 0 is top.
struct Step {
  enum class Kind : std::uint8_t { Assign, Assume, Forget, Join, Widen, Compare };
  Kind kind;
  std::size_t first;
  std::size_t second = 0;
  Dim dim = 0;
  LinearConstraint linear;
};

struct Sequence {
  std::vector<Step> steps;
  std::map<Dim, Dim> dims; // dense numbers for the variables

  std::size_t add(Step step) {
    const auto dense = [&](Dim dim) { return dims.try_emplace(dim, static_cast<Dim>(dims.size())).first->second; };
    if (step.kind == Step::Kind::Assign || step.kind == Step::Kind::Forget) step.dim = dense(step.dim);
    Linear form{{}, step.linear.form.constant};
    for (const auto& [dim, factor] : step.linear.form.addends) form = form.plus(Linear::variable(dense(dim)), factor);
    step.linear.form = form;
    steps.push_back(std::move(step));
    return steps.size();
  }
};

/// A domain that writes down the linear operations of another.
struct Recorder {
  Domain inner;
  Sequence* log;
  std::size_t id = 0;

  bool isBottom() const { return inner.isBottom(); }
  Range bounds(const Term& term) const { return inner.bounds(term); }
  void constraints(const Dims* about, Constraints& out) const { inner.constraints(about, out); }
  void meet(const Recorder& other) { inner.meet(other.inner); }
  void narrow(const Recorder& next) { *this = next; }
  bool leq(const Recorder& other) const {
    log->add({Step::Kind::Compare, id, other.id});
    return inner.leq(other.inner);
  }
  void join(const Recorder& other) {
    inner.join(other.inner);
    id = log->add({Step::Kind::Join, id, other.id});
  }
  void widen(const Recorder& next, const Thresholds& thresholds) {
    inner.widen(next.inner, thresholds);
    id = log->add({Step::Kind::Widen, id, next.id});
  }
  void forget(Dim dim) {
    inner.forget(dim);
    id = log->add({Step::Kind::Forget, id, 0, dim});
  }
  void assign(Dim dim, const Term& term) {
    inner.assign(dim, term);
    const auto form = Linear::of(term);
    id = log->add({form ? Step::Kind::Assign : Step::Kind::Forget, id, 0, dim, {form.value_or(Linear())}});
  }
  /// The limits of machine types are left out: they would only burden PPL, which has no box to keep them in.
  void assume(const Constraint& constraint) {
    inner.assume(constraint);
    if (const auto linear = LinearConstraint::of(constraint); linear && linear->form.constant.abs() < (1 << 28))
      id = log->add({Step::Kind::Assume, id, 0, 0, *linear});
  }
};

std::vector<Sequence> record(const std::string& name, const std::filesystem::path& folder) {
  std::vector<std::filesystem::path> files(std::filesystem::directory_iterator(folder), {});
  std::sort(files.begin(), files.end());
  std::vector<Sequence> sequences;
  for (const auto& path : files) {
    if (path.extension() != ".c") continue;
    std::ifstream file(path);
    Sequence& log = sequences.emplace_back();
    Registry registry;
    registry.add({"recorded", "", "", [&](const Registry::Arguments& given) {
                    return Domain::of(Recorder{Registry().make(name, given.context), &log});
                  }});
    analysis::Options options{"recorded", &registry};
    options.checks = 1;
    Budget budget(1000000);
    analysis::analyse(frontend::loadText({std::istreambuf_iterator<char>(file), {}}, frontend::Language::C), options,
                      budget);
  }
  return sequences;
}

/// One loop after another, each over `group` of the variables: counters, a bound, a branch, and the solver's tests.
Sequence generate(Dim variables, Dim group) {
  using Kind = Step::Kind;
  testing::Dice dice(variables);
  Sequence log;
  std::size_t value = 0;
  for (Dim dim = 0; dim < variables; ++dim) value = log.add({Kind::Assign, value, 0, dim, {{{}, dice.below(5)}}});
  for (Dim loop = 0; loop < std::max<Dim>(variables / group, 6); ++loop) {
    const Dim base = loop % (variables / group) * group;
    const auto pick = [&] { return base + dice.below(group); };
    const Dim counter = pick();
    std::vector<std::pair<Dim, Linear>> body{{counter, {{{counter, 1}}, 1}}};
    for (Dim i = 0; i < std::max<Dim>(group, 4); ++i) {
      const Dim target = pick();
      body.emplace_back(target, Linear{{{dice.percent(70) ? target : pick(), 1}}, dice.below(3)});
    }
    for (Dim dim = base; dim < base + group; ++dim)
      value = log.add({Kind::Assign, value, 0, dim, {{{}, dice.below(5)}}});
    for (int pass = 0; pass < 4; ++pass) {
      std::size_t state = log.add({Kind::Assume, value, 0, 0, {{{{counter, 1}}, -1000}}});
      std::size_t skipped = 0;
      for (std::size_t i = 0; i < body.size(); ++i) {
        if (i + 2 == body.size()) skipped = state;
        state = log.add({Kind::Assign, state, 0, body[i].first, {body[i].second}});
      }
      state = log.add({Kind::Join, state, skipped});
      log.add({Kind::Compare, state, value});
      state = log.add({Kind::Join, value, state});
      value = pass < 2 ? state : log.add({Kind::Widen, value, state});
    }
  }
  return log;
}

double now() { return std::chrono::duration<double>(std::chrono::steady_clock::now().time_since_epoch()).count(); }

/// The least time for `apply` to go over the steps, among the rounds of a tenth of a second (less for small sequences).
/// A value is freed, or changed in place, at its last use.
template <typename Value, typename Apply>
double secondsFor(const Sequence& sequence, const Value& top, Apply apply) {
  std::vector<std::size_t> lastUse(sequence.steps.size() + 1);
  for (std::size_t i = 0; i < sequence.steps.size(); ++i)
    lastUse[sequence.steps[i].first] = lastUse[sequence.steps[i].second] = i;
  const double start = now();
  for (double least = peerSeconds;;) {
    const double roundStart = now();
    std::vector<std::unique_ptr<Value>> values(lastUse.size());
    values[0] = std::make_unique<Value>(top);
    for (std::size_t i = 0; i < sequence.steps.size(); ++i) {
      const Step& step = sequence.steps[i];
      const auto isLast = [&](std::size_t index) { return index != 0 && lastUse[index] == i; };
      // PPL widens the later value in place, and Kildall the earlier.
      const bool isSwapped = step.kind == Step::Kind::Widen && !std::is_same_v<Value, Domain>;
      const std::size_t changed = isSwapped ? step.second : step.first;
      const std::size_t other = isSwapped ? step.first : step.second;
      if (step.kind != Step::Kind::Compare)
        values[i + 1] = isLast(changed) && changed != other ? std::move(values[changed])
                                                            : std::make_unique<Value>(*values[changed]);
      apply(i, step.kind == Step::Kind::Compare ? *values[changed] : *values[i + 1], *values[other]);
      for (const std::size_t index : {changed, other})
        if (isLast(index)) values[index].reset();
    }
    values.clear();
    least = std::min(least, now() - roundStart);
    if (now() - start > (sequence.dims.size() < 10 ? 0.01 : 0.1)) return least;
  }
}

double timeKildall(const std::string& name, const Sequence& sequence) {
  std::vector<std::pair<Term, Constraint>> operands;
  for (const Step& step : sequence.steps) operands.emplace_back(step.linear.form.toTerm(), step.linear.toConstraint());
  return secondsFor(sequence, Registry().make(name), [&](std::size_t i, Domain& value, const Domain& other) {
    switch (const Step& step = sequence.steps[i]; step.kind) {
    case Step::Kind::Assign: return value.assign(step.dim, operands[i].first);
    case Step::Kind::Assume: return value.assume(operands[i].second);
    case Step::Kind::Forget: return value.forget(step.dim);
    case Step::Kind::Join: return value.join(other);
    case Step::Kind::Widen: return value.widen(other);
    case Step::Kind::Compare: value.leq(other);
    }
  });
}

template <typename Shape>
double timePeer(const Sequence& sequence) {
  std::vector<std::pair<ppl::Handle<ppl_Linear_Expression_tag>, ppl::Handle<ppl_Constraint_tag>>> operands;
  for (const Step& step : sequence.steps)
    operands.emplace_back(ppl::expression(step.linear.form), ppl::constraint(step.linear));
  const auto one = ppl::coefficient(1);
  return secondsFor(sequence, Shape(sequence.dims.size()), [&](std::size_t i, Shape& value, const Shape& other) {
    switch (const Step& step = sequence.steps[i]; step.kind) {
    case Step::Kind::Assign: return value.assign(step.dim, operands[i].first.get(), one.get());
    // An analyser asks after each test whether its branch can be taken, as Kildall's domains always know.
    case Step::Kind::Assume: return value.assume(operands[i].second.get()), void(value.isEmpty());
    case Step::Kind::Forget: return value.forget(step.dim);
    case Step::Kind::Join: return value.join(other);
    case Step::Kind::Widen: return value.widenFrom(other);
    case Step::Kind::Compare: other.contains(value);
    }
  });
}

/// In a process of its own, which is stopped at the time limit.
std::optional<double> withinLimit(const std::function<double()>& measure) {
  int ends[2];
  if (pipe(ends) != 0) throw std::runtime_error("no pipe");
  double seconds = 0;
  if (fork() == 0) {
    const rlimit limit{peerSeconds, peerSeconds};
    setrlimit(RLIMIT_CPU, &limit);
    seconds = measure();
    _exit(write(ends[1], &seconds, sizeof seconds) > 0 ? 0 : 1);
  }
  close(ends[1]);
  const bool isFinished = read(ends[0], &seconds, sizeof seconds) == sizeof seconds;
  close(ends[0]);
  wait(nullptr);
  return isFinished ? std::optional(seconds) : std::nullopt;
}

template <typename Shape>
void printCell(const std::string& name, const std::vector<Sequence>& sequences) {
  double ours = 0;
  double theirs = 0;
  bool wasStopped = false;
  for (const Sequence& sequence : sequences) {
    // The sides take turns, so that a busy spell on the machine slows both.
    double ourLeast = peerSeconds;
    double theirLeast = peerSeconds;
    for (int turn = 0; turn < (sequences.size() == 1 ? 12 : 1) && (turn == 0 || theirLeast < 0.2); ++turn) {
      ourLeast = std::min(ourLeast, timeKildall(name, sequence));
      const auto seconds = withinLimit([&] { return timePeer<Shape>(sequence); });
      theirLeast = std::min(theirLeast, seconds.value_or(peerSeconds));
      wasStopped = wasStopped || !seconds;
    }
    ours += ourLeast;
    theirs += theirLeast;
  }
  std::printf(" %s%.1f× (%.2f ms) |", wasStopped ? "over " : "", theirs / ours, 1000 * ours);
}

void printRow(const std::string& title, const std::function<std::vector<Sequence>(const std::string&)>& sequencesFor) {
  std::printf("| %s |", title.c_str());
  printCell<ppl::Zone>("zone", sequencesFor("zone"));
  printCell<ppl::Octagon>("octagon", sequencesFor("octagon"));
  printCell<ppl::Polyhedron>("polyhedra", sequencesFor("polyhedra"));
  std::printf("\n");
  std::fflush(stdout);
}

} // namespace
} // namespace kildall::domain

int main(int count, char** words) {
  using namespace kildall::domain;
  kildall::ppl::initialise();
  std::printf("How many times faster than PPL, and Kildall's own time.\n\n| sequences | zone | octagon | polyhedra "
              "|\n| --- | --- | --- | --- |\n");
  printRow("recorded from analyses",
           [&](const std::string& name) { return record(name, count > 1 ? words[1] : "examples/c"); });
  for (const auto& [variables, group] :
       {std::pair(5U, 5U), {10, 10}, {10, 5}, {50, 50}, {50, 5}, {100, 100}, {100, 5}, {200, 200}, {200, 5}})
    printRow(
        std::to_string(variables) + " variables, " +
            (variables == group ? "all in each loop" : std::to_string(group) + " in each loop"),
        [variables = variables, group = group](const std::string&) { return std::vector{generate(variables, group)}; });
}
