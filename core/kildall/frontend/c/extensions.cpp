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
/// The rest of those that GCC 12 has on x86.
constexpr std::string_view assumedAttributes = " interrupt naked optimize signed_bool_precision symver target "
                                               "target_clones transaction_pure vector_mask volatile ";

/// These exist only after `__builtin_`.
constexpr std::string_view compilerBuiltins =
    " FILE FUNCTION LINE add_overflow add_overflow_p alloca_with_align assoc_barrier assume_aligned bswap128 bswap16"
    " bswap32 bswap64 choose_expr classify_type clear_padding clrsb clrsbl clrsbll clz clzl clzll constant_p"
    " convertvector cpu_init cpu_is cpu_supports ctz ctzl ctzll dynamic_object_size expect expect_with_probability"
    " extract_return_addr fpclassify frame_address has_attribute huge_val huge_valf huge_vall inf inff infl isfinite"
    " isgreater isgreaterequal isinf_sign isless islessequal islessgreater isnormal isunordered longjmp mul_overflow"
    " mul_overflow_p object_size offsetof parity parityl parityll popcount popcountl popcountll powi prefetch"
    " return_address sadd_overflow saddl_overflow saddll_overflow setjmp shuffle shufflevector smul_overflow"
    " smull_overflow smulll_overflow speculation_safe_value ssub_overflow ssubl_overflow ssubll_overflow sub_overflow"
    " sub_overflow_p trap types_compatible_p uadd_overflow uaddl_overflow uaddll_overflow umul_overflow umull_overflow"
    " umulll_overflow unreachable usub_overflow usubl_overflow usubll_overflow va_arg_pack va_arg_pack_len va_copy"
    " va_end va_start ";
/// These exist with and without it.
constexpr std::string_view libraryBuiltins =
    " abort abs alloca bcmp bzero calloc ceil copysign cos exit exp fabs fabsf fabsl ffs ffsl ffsll floor fmax fmin "
    "fmod"
    " fprintf free isinf isnan labs llabs log malloc memchr memcmp memcpy memmove mempcpy memset nan nanf nanl pow "
    "printf"
    " putchar puts realloc round signbit sin snprintf sprintf sqrt sqrtf stpcpy strcat strchr strcmp strcpy strcspn"
    " strdup strlen strncat strncmp strncpy strnlen strpbrk strrchr strspn strstr tan trunc vsnprintf ";
constexpr std::string_view atomicBuiltins =
    " __atomic_add_fetch __atomic_and_fetch __atomic_compare_exchange_n __atomic_exchange_n __atomic_fetch_add"
    " __atomic_fetch_and __atomic_fetch_or __atomic_fetch_sub __atomic_fetch_xor __atomic_load_n __atomic_or_fetch"
    " __atomic_signal_fence __atomic_store_n __atomic_sub_fetch __atomic_thread_fence __atomic_xor_fetch"
    " __sync_add_and_fetch __sync_bool_compare_and_swap __sync_fetch_and_add __sync_fetch_and_sub __sync_lock_release"
    " __sync_lock_test_and_set __sync_sub_and_fetch __sync_synchronize __sync_val_compare_and_swap ";

} // namespace

std::string_view withoutUnderscores(std::string_view word) {
  return word.size() > 4 && word.starts_with("__") && word.ends_with("__") ? word.substr(2, word.size() - 4) : word;
}

Treatment treatmentOfAttribute(std::string_view name) {
  if (isListed(name, harmlessAttributes)) return Treatment::Harmless;
  if (isListed(name, modelledAttributes)) return Treatment::Modelled;
  return isListed(name, refusedAttributes) ? Treatment::Refused : Treatment::Assumed;
}

unsigned attributeVersion(std::string_view name, bool isBracketed) {
  const std::size_t colons = name.find("::");
  if (colons == std::string_view::npos) {
    name = withoutUnderscores(name);
    if (name == "nodiscard") return 202003;
    if (isListed(name, " deprecated fallthrough maybe_unused ")) return 201904;
    if (isBracketed) return 0;
  } else {
    if (withoutUnderscores(name.substr(0, colons)) != "gnu") return 0;
    name = withoutUnderscores(name.substr(colons + 2));
    if (isListed(name, " maybe_unused nodiscard ")) return 0;
  }
  return treatmentOfAttribute(name) != Treatment::Assumed || isListed(name, assumedAttributes) ? 1 : 0;
}

bool isBuiltin(std::string_view name) {
  constexpr std::string_view prefix = "__builtin_";
  if (!name.starts_with(prefix)) return isListed(name, libraryBuiltins) || isListed(name, atomicBuiltins);
  name.remove_prefix(prefix.size());
  return isListed(name, compilerBuiltins) || isListed(name, libraryBuiltins);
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
