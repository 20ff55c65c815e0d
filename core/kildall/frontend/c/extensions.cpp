#include "kildall/frontend/c/extensions.hpp"

#include "kildall/frontend/c/token.hpp"

namespace kildall::frontend::c {
namespace {

constexpr std::string_view modelledAttributes =
    " aligned gnu_inline mode noinit noreturn packed persistent section transparent_union vector_size weak ";
constexpr std::string_view refusedAttributes =
    " alias cleanup constructor copy destructor ifunc ms_struct scalar_storage_order weakref ";
/// Warnings, choices of code generation, and promises on which Kildall does not rely.
constexpr std::string_view harmlessAttributes =
    " access alloc_align alloc_size always_inline artificial assume_aligned callee_pop_aggregate_return cdecl cf_check"
    " cold common const deprecated designated_init error externally_visible fallthrough fastcall fentry_name"
    " fentry_section flatten force_align_arg_pointer format format_arg function_return gcc_struct hot indirect_branch"
    " indirect_return leaf malloc may_alias maybe_unused ms_abi ms_hook_prologue no_address_safety_analysis"
    " no_caller_saved_registers no_icf no_instrument_function no_profile_instrument_function no_reorder no_sanitize"
    " no_sanitize_address no_sanitize_coverage no_sanitize_thread no_sanitize_undefined no_split_stack no_stack_limit"
    " no_stack_protector nocf_check noclone nocommon nodirect_extern_access nodiscard noinline noipa nonnull nonstring"
    " noplt nothrow patchable_function_entry pure regparm retain returns_nonnull returns_twice sentinel simd sseregparm"
    " stack_protect stdcall sysv_abi tainted_args thiscall tls_model unavailable uninitialized unused used visibility"
    " warn_if_not_aligned warn_unused warn_unused_result warning zero_call_used_regs ";

} // namespace

std::string_view withoutUnderscores(std::string_view word) {
  return word.size() > 4 && word.starts_with("__") && word.ends_with("__") ? word.substr(2, word.size() - 4) : word;
}

Treatment treatmentOfAttribute(std::string_view name) {
  if (isListed(name, harmlessAttributes)) return Treatment::Harmless;
  if (isListed(name, modelledAttributes)) return Treatment::Modelled;
  return isListed(name, refusedAttributes) ? Treatment::Refused : Treatment::Assumed;
}

Treatment treatmentOfSection(std::string_view name) {
  // `.init_array.00100`, `.init3` and `.CRT$XCU` belong to the section that their names start with.
  const std::string_view stem = name.substr(0, name.find_first_of(".$0123456789", 1));
  if (isListed(stem, " .preinit_array .init_array .fini_array .ctors .dtors .init .fini .CRT ") ||
      name.find("__mod_init_func") != std::string_view::npos || name.find("__mod_term_func") != std::string_view::npos)
    return Treatment::Refused;
  if (isListed(stem, " .noinit .persistent ")) return Treatment::Modelled;
  return isListed(stem, " .text .data .bss .sdata .sbss ") ? Treatment::Harmless : Treatment::Assumed;
}

} // namespace kildall::frontend::c
