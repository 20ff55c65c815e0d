#pragma once

#include "kildall/ir/check.hpp"
#include "kildall/ir/program.hpp"
#include "kildall/support/budget.hpp"

#include <functional>
#include <memory>

// Concrete runs of the IR: the oracle against which every analysis is tested.
namespace kildall::interpreter {

/// A value that the program does not determine.
struct InputRequest {
  enum class Cause : std::uint8_t {
    Input,
    Uninitialised, ///< the first read of a scalar that was never written, or of an external object; it keeps the value
    Parameter,     ///< of the entry function, except main's argc and argv
    Result,        ///< of a function without a body, or of rand, getchar or scanf
    Choice,        ///< among `choices` edges, counted from the last: for `?`, 0 is false and 1 is true
  };
  Cause cause = Cause::Input;
  ir::Type type;
  ir::SiteId site = 0;
  Place place;
  std::optional<ir::VariableId> variable; ///< the one that gets the value, if it is a whole variable
  std::uint32_t choices = 0;
};

/// Any integer will do: it is wrapped or converted to the type, and a choice takes it modulo their number. With no
/// value, an uninitialised C scalar is 0, the C library sees the end of its input, and anything else ends the run.
using InputSource = std::function<std::optional<Integer>(const InputRequest&)>;

/// Gives these values in order, and then none.
InputSource replay(std::vector<Integer> values);

/// What a pointer points into.
struct Target {
  enum class Kind : std::uint8_t {
    Variable,
    Function,
    Heap,     ///< `id` is the site of the Allocate or Call edge that made it; alloca and arrays of variable length too
    Other,    ///< argv, a stream, the extra arguments of a call
    Dangling, ///< its life has ended
  };
  Kind kind = Kind::Other;
  std::uint32_t id = 0;
  std::int64_t offset = 0;
};

struct Value {
  Integer integer; ///< of anything but a float; for a pointer, an address that means nothing outside this run
  double real = 0;
  std::optional<Target> target; ///< if it points into an object, whatever its type
};

/// The state of a run, at a point of the innermost call.
class View {
public:
  virtual ir::FunctionId function() const = 0;
  virtual ir::PointId point() const = 0;
  /// 1 in the entry function.
  virtual std::size_t depth() const = 0;
  /// Of a scalar that is static or belongs to `function()`. Nothing if it is uninitialised.
  virtual std::optional<Value> valueOf(ir::VariableId variable) = 0;
  /// Every pointer held in a variable of any active call, or in memory, with the place that holds it.
  virtual void forEachPointer(const std::function<void(const Target& holder, const Target& target)>& visit) = 0;

protected:
  ~View() = default;
};

struct Failure {
  ir::CheckKind kind = ir::CheckKind::Assert;
  Place place;
  std::string message;
  std::size_t inputCount = 0; ///< how many of the run's inputs had been drawn by then
};

struct Options {
  std::optional<ir::FunctionId> entry; ///< `main` by default
  InputSource input;
  /// Called at every point that the run reaches, the entry and exit of each function included.
  std::function<void(View&)> observer;
  /// Called at each AliasQuery edge, with whether both pointers are the same non-null location.
  std::function<void(const ir::Edge&, bool areSame)> onAliasQuery;
  /// Called at each call, direct or not.
  std::function<void(ir::FunctionId caller, const ir::Edge&, ir::FunctionId callee)> onCall;
  std::function<void(std::string_view text, bool isErrorStream)> write;
};

struct Outcome {
  enum class Kind : std::uint8_t {
    Exited,
    Failed,      ///< a check that ends the run
    Blocked,     ///< by an assumption
    NeedsInput,  ///< the source had no value
    Unsupported, ///< a call that cannot be run
    Limit,       ///< the budget, or the limit on memory, call depth or the size of integers
  };
  Kind kind = Kind::Exited;
  int status = 0; ///< what main returned or exit was given
  /// Where and why it ended, unless it exited. The check's kind counts only if it failed.
  Failure failure;
  std::vector<Place> callChain;  ///< the calls that were active then, from the outermost
  std::vector<Failure> warnings; ///< the uninit and shift checks that failed, each place once
  std::vector<Integer> inputs;   ///< as drawn; `replay(inputs)` repeats the run
  std::optional<Value> result;   ///< of the entry function
};

class Machine;

/// Making one takes time in proportion to the program; each further run costs only what it touches.
class Interpreter {
public:
  explicit Interpreter(const ir::Program& program);
  Interpreter(Interpreter&&) noexcept;
  ~Interpreter();

  /// Spends a step for each edge. If `budget` itself runs out the outcome says so; the exhaustion of a budget above it
  /// is thrown on. Throws an input error if there is no entry function.
  Outcome run(const Options& options, Budget& budget);

private:
  std::unique_ptr<Machine> machine_;
};

} // namespace kildall::interpreter
