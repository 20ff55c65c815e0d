#include "kildall/frontend/c/known_functions.hpp"

namespace kildall::frontend::c {

Meaning meaningOf(const Global& function) {
  const std::string& name = function.name;
  if (isListed(name, " reach_error __VERIFIER_error ")) return Meaning::Fails;
  if (function.definition) return Meaning::None;
  if (isListed(name, " __assert_fail __assert_rtn __assert_func __builtin_unreachable ")) return Meaning::Fails;
  if (isListed(name, " assert __kildall_assert __VERIFIER_assert ")) return Meaning::Asserts;
  if (isListed(name, " __VERIFIER_assume __builtin_assume ")) return Meaning::Assumes;
  if (name.starts_with("__VERIFIER_nondet_") && function.type->target->isScalar()) return Meaning::Input;
  if (isListed(name, " exit _exit _Exit quick_exit ")) return Meaning::Exits;
  if (isListed(name, " abort __builtin_trap ")) return Meaning::Aborts;
  if (name == "alloca") return Meaning::Allocates;
  return name == "__kildall_alias" ? Meaning::AsksAlias : Meaning::None;
}

std::string_view hiddenControlFlowOf(const Global& function) {
  const std::string& name = function.name;
  if (function.definition) return {};
  if (isListed(name, " longjmp _longjmp siglongjmp __longjmp_chk setcontext swapcontext ")) return "non-local jumps";
  if (isListed(name, " pthread_create thrd_create clone CreateThread ")) return "threads";
  if (isListed(
          name,
          " signal sigaction sigset bsd_signal sysv_signal __sysv_signal atexit at_quick_exit on_exit __cxa_atexit "))
    return "signal and exit handlers";
  return {};
}

ir::FunctionId addStandIn(ir::ProgramBuilder& builder, const Global& function, Place place) {
  constexpr ir::Type integer = ir::Type::integer(32, true);
  ir::FunctionBuilder code(builder, builder.addFunction(function.name, function.place));
  code.function().isLibrary = true;
  code.function().isExported = false;
  const auto argument = [&] {
    const std::vector<const Type*>& declared = function.type->parameters;
    const ir::Type type = !declared.empty() && declared[0]->isScalar() ? declared[0]->lowered() : integer;
    const ir::VariableId parameter = code.addTemporary(type, place, "argument");
    code.function().parameters.push_back({parameter});
    return builder.variable(parameter, place);
  };
  const auto condition = [&] {
    const ir::Expression* tested = argument();
    return builder.compute(ir::Op::NotEqual, integer, tested, builder.zero(tested->type), place);
  };
  const auto halt = [&](const ir::Expression* status) {
    code.addEdge(code.newPoint(), ir::Halt{status}, place);
    code.stop();
  };
  switch (meaningOf(function)) {
  case Meaning::Fails: code.emit(ir::Assert{builder.zero(integer)}, place); break;
  case Meaning::Asserts: code.emit(ir::Assert{condition()}, place); break;
  case Meaning::Assumes: code.emit(ir::Assume{condition()}, place); break;
  case Meaning::Exits: halt(builder.cast(argument(), integer)); break;
  case Meaning::Aborts: halt(builder.constant(abortStatus, integer)); break;
  case Meaning::Input: {
    const ir::VariableId result = code.addTemporary(function.type->target->lowered(), place, "result");
    code.function().result = result;
    code.emit(ir::Input{result}, place);
    break;
  }
  default: builder.program().sources.fail(place, "'" + function.name + "' can be called, but has no address");
  }
  code.close();
  return code.id();
}

} // namespace kildall::frontend::c
