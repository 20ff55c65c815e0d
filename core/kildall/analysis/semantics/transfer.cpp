#include "kildall/analysis/semantics/transfer.hpp"

#include "kildall/analysis/semantics/conditions.hpp"
#include "kildall/domain/products.hpp"

namespace kildall::analysis {
namespace {

/// What each operation other than a call does to one state.
class Transfer {
public:
  Transfer(const Context& context, const ir::Edge& edge, State& state, const Choices* choices)
      : context_(context), edge_(edge), state_(state), choices_(choices), evaluator_(context, state, choices) {}

  void operator()(const ir::Skip&) {}
  void operator()(const ir::Call&) {}
  void operator()(const ir::Print& print) { evaluator_.evaluate(*print.value); }
  void operator()(const ir::Assume& assume) {
    Conditions(context_, state_, choices_).assume(*assume.condition, assume.holds);
  }

  void operator()(const ir::Assign& assign) {
    Operand value = evaluator_.evaluate(*assign.value);
    const ir::Expression& target = *assign.target;
    if (target.op == ir::Op::Variable) return access().memory.writeVariable(target.id, std::move(value));
    const ir::Type type = storedType(target.type);
    const Location location = locate(*target.left, type.size(), Access::Kind::Write, target.site);
    if (!target.value.isZero()) {
      // The other fields of a bit-field's unit stay as uninitialised as they were.
      const std::uint64_t others =
          type.size() > 8 ? Value::allBits : ~target.value.lowBits() & Value::allBits >> (64 - 8 * type.size());
      value.value.unsetBits = access().load(location, type).value.unsetBits & others;
    }
    access().store(location, type, std::move(value));
  }

  void operator()(const ir::Input& input) {
    access().memory.writeVariable(input.target, {Value::any(*context_.program.variables[input.target].type)});
  }

  void operator()(const ir::Assert& check) {
    if (context_.reporter.wants(ir::CheckKind::Assert)) {
      State failing = state_;
      Conditions(context_, failing, choices_).assume(*check.condition, false);
      context_.reporter.alarm(edge_.site, ir::CheckKind::Assert, failing);
      context_.reporter.fault.reset();
    }
    Conditions(context_, state_, choices_).assume(*check.condition, true);
    if (state_.isBottom() && !context_.reporter.fault) context_.reporter.noteFault(edge_.site, ir::CheckKind::Assert);
  }

  void operator()(const ir::Declare& declare) {
    state_.erase(declare.variable);
    forgetProducts(state_.numbers, declare.variable, context_.settings.multiplied);
  }

  void operator()(const ir::Release& release) { access().release({release.variable}, false); }

  void operator()(const ir::Copy& copy) {
    const Location destination = locate(*copy.destination, copy.size, Access::Kind::Write, edge_.site);
    access().copy(destination, locate(*copy.source, copy.size, Access::Kind::Read, edge_.site),
                  constantOperand(copy.size));
  }

  void operator()(const ir::Clear& clear) {
    access().fill(locate(*clear.destination, clear.size, Access::Kind::Write, edge_.site), Value::zero(byteType),
                  constantOperand(clear.size));
  }

  void operator()(const ir::Allocate& allocate) {
    const Operand size = evaluator_.evaluate(*allocate.size);
    if (state_.isBottom()) return;
    access().memory.writeVariable(
        allocate.target, {allocate.onStack ? access().allocateOnStack(size)
                                           : access().allocate(Objects::Kind::Heap, size, Contents::Fill::Zero)});
  }

  void operator()(const ir::Deallocate& deallocate) {
    const Targets array = evaluator_.evaluate(*deallocate.array).value.targets;
    access().release({array.objects().begin(), array.objects().end()}, true);
  }

  void operator()(const ir::Halt& halt) { evaluator_.evaluate(*halt.status); }

  void operator()(const ir::AliasQuery& query) {
    const Operand left = evaluator_.evaluate(*query.left);
    const Operand right = evaluator_.evaluate(*query.right);
    if (state_.isBottom()) return;
    const Targets& a = left.value.targets;
    const Targets& b = right.value.targets;
    const auto mayHide = [&](const Value& unknown, const Value& other) {
      return unknown.targets.has(Targets::Number) && !unknown.number.is(0) &&
             ((other.targets.has(Targets::Number) && !other.number.is(0) &&
               (!context_.program.pointerType.isUnbounded() || !context_.exposure.consult().isEmpty())) ||
              other.targets.has(Targets::Dangling) || other.targets.sharesObjectWith(context_.exposure.consult()));
    };
    const bool mayMeet = access().mayShareStorage(a, b) ||
                         ((a.sharesObjectWith(b) || (a.has(Targets::Dangling) && b.has(Targets::Dangling))) &&
                          state_.numbers.admits(equal(left.asTerm(), right.asTerm())));
    const bool mustMeet =
        context_.objects.shareBase(a, b) && state_.numbers.entails(equal(left.asTerm(), right.asTerm()));
    Findings found;
    found.aliases.set(edge_.site, static_cast<std::uint8_t>(
                                      (mayMeet || mayHide(left.value, right.value) || mayHide(right.value, left.value)
                                           ? Findings::MayBeEqual
                                           : 0) |
                                      (mustMeet ? 0 : Findings::MayDiffer)));
    context_.reporter.addFindings(found);
  }

private:
  Access& access() { return evaluator_.access; }
  Location locate(const ir::Expression& address, std::uint64_t size, Access::Kind kind, ir::SiteId site) {
    return evaluator_.locate(address, constantOperand(size), kind, site);
  }

  const Context& context_;
  const ir::Edge& edge_;
  State& state_;
  const Choices* choices_;
  Evaluator evaluator_;
};

void follow(const Context& context, State state, const Choices* choices, States& out) {
  const ir::Edge& edge = *context.stack.edge;
  context.reporter.fault.reset();
  std::visit(Transfer(context, edge, state, choices), edge.operation);
  if (!state.isBottom()) out.push_back(std::move(state));
}

void followByCases(const Context& context, const State& state, const Choices& choices, States& out) {
  try {
    follow(context, state, &choices, out);
  } catch (const Choices::Request& request) {
    ++context.reporter.outcome.usage.splits;
    context.objects.unsharedWork += 8 * request.count;
    for (unsigned choice = 0; choice < request.count; ++choice) {
      Choices more = choices;
      more.taken.emplace_back(request, choice);
      followByCases(context, state, more, out);
    }
  }
}

} // namespace

void transfer(const Context& context, State state, States& out) {
  if (context.settings.partitioning && context.settings.partitioning->splitsInExpressions)
    followByCases(context, state, {}, out);
  else
    follow(context, std::move(state), nullptr, out);
}

} // namespace kildall::analysis
