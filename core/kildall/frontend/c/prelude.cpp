#include "kildall/frontend/c/headers.hpp"

namespace kildall::frontend::c {
namespace {

constexpr std::string_view lp64 = R"(#define __LP64__ 1
#define _LP64 1
#define __SIZEOF_POINTER__ 8
#define __SIZEOF_LONG__ 8
#define __SIZEOF_SIZE_T__ 8
#define __SIZEOF_INT128__ 16
#define __LONG_MAX__ 9223372036854775807L
#define __SIZE_MAX__ 18446744073709551615UL
#define __PTRDIFF_MAX__ __LONG_MAX__
#define __PTRDIFF_TYPE__ long
#define __INT64_TYPE__ long
#define __INT64_C(n) n##L
#define __UINT64_C(n) n##UL
)";

constexpr std::string_view ilp32 = R"(#define __ILP32__ 1
#define _ILP32 1
#define __SIZEOF_POINTER__ 4
#define __SIZEOF_LONG__ 4
#define __SIZEOF_SIZE_T__ 4
#define __LONG_MAX__ 2147483647L
#define __SIZE_MAX__ 4294967295U
#define __PTRDIFF_MAX__ __INT_MAX__
#define __PTRDIFF_TYPE__ int
#define __INT64_TYPE__ long long
#define __INT64_C(n) n##LL
#define __UINT64_C(n) n##ULL
)";

// The date is fixed, so that results are too.
constexpr std::string_view common = R"(#define __KILDALL__ 1
#define __STDC__ 1
#define __STDC_VERSION__ 201112L
#define __STDC_HOSTED__ 1
#define __STDC_UTF_16__ 1
#define __STDC_UTF_32__ 1
#define __STDC_NO_COMPLEX__ 1
#define __STDC_NO_THREADS__ 1
#define __GNUC__ 4
#define __GNUC_MINOR__ 2
#define __GNUC_PATCHLEVEL__ 1
#define __GNUC_STDC_INLINE__ 1
#define __USER_LABEL_PREFIX__
#define __VERSION__ "Kildall"
#define __DATE__ "Jan  1 1970"
#define __TIME__ "00:00:00"
#define __CHAR_BIT__ 8
#define __SCHAR_MAX__ 127
#define __SHRT_MAX__ 32767
#define __INT_MAX__ 2147483647
#define __WCHAR_MAX__ 2147483647
#define __LONG_LONG_MAX__ 9223372036854775807LL
#define __SIZEOF_SHORT__ 2
#define __SIZEOF_INT__ 4
#define __SIZEOF_LONG_LONG__ 8
#define __SIZEOF_FLOAT__ 4
#define __SIZEOF_DOUBLE__ 8
#define __ORDER_LITTLE_ENDIAN__ 1234
#define __ORDER_BIG_ENDIAN__ 4321
#define __BYTE_ORDER__ 1234
#define __SIZE_TYPE__ unsigned __PTRDIFF_TYPE__
#define __INTPTR_TYPE__ __PTRDIFF_TYPE__
#define __UINTPTR_TYPE__ __SIZE_TYPE__
#define __WCHAR_TYPE__ int
#define __INT8_TYPE__ signed char
#define __INT16_TYPE__ short
#define __INT32_TYPE__ int
#define __UINT8_TYPE__ unsigned char
#define __UINT16_TYPE__ unsigned short
#define __UINT32_TYPE__ unsigned
#define __UINT64_TYPE__ unsigned __INT64_TYPE__
#define __ATOMIC_RELAXED 0
#define __ATOMIC_CONSUME 1
#define __ATOMIC_ACQUIRE 2
#define __ATOMIC_RELEASE 3
#define __ATOMIC_ACQ_REL 4
#define __ATOMIC_SEQ_CST 5
typedef char *__builtin_va_list;
typedef __int128 __int128_t;
typedef unsigned __int128 __uint128_t;
typedef float _Float32;
typedef double _Float64, _Float32x;
typedef long double _Float64x, _Float128, __float128;
)";

constexpr std::string_view qsortDefinition = R"(static void exchange(char *a, char *b, __SIZE_TYPE__ size) {
  char held[size];
  __builtin_memcpy(held, a, size);
  __builtin_memmove(a, b, size);
  __builtin_memcpy(b, held, size);
}
void qsort(void *base, __SIZE_TYPE__ count, __SIZE_TYPE__ size, int (*compare)(const void *, const void *)) {
  char *items = base;
  for (__SIZE_TYPE__ gap = count / 2; gap > 0; gap = gap == 2 ? 1 : gap * 5 / 11)
    for (__SIZE_TYPE__ i = gap; i < count; i++)
      for (__SIZE_TYPE__ j = i; j >= gap && compare(items + (j - gap) * size, items + j * size) > 0; j -= gap)
        exchange(items + (j - gap) * size, items + j * size, size);
}
)";

constexpr std::string_view bsearchDefinition =
    R"(void *bsearch(const void *key, const void *base, __SIZE_TYPE__ count, __SIZE_TYPE__ size,
              int (*compare)(const void *, const void *)) {
  for (__SIZE_TYPE__ low = 0, high = count; low < high;) {
    __SIZE_TYPE__ middle = low + (high - low) / 2;
    char *item = (char *)base + middle * size;
    int order = compare(key, item);
    if (order == 0) return item;
    if (order < 0) high = middle; else low = middle + 1;
  }
  return 0;
}
)";

constexpr std::string_view strtokDefinition = R"(char *strtok(char *text, const char *separators) {
  static char *rest;
  if (!text) text = rest;
  while (*text && __builtin_strchr(separators, *text)) text++;
  rest = text;
  if (!*text) return 0;
  while (*rest && !__builtin_strchr(separators, *rest)) rest++;
  if (*rest) *rest++ = 0;
  return text;
}
)";

} // namespace

std::string preludeFor(DataModel model) { return std::string(model == DataModel::Lp64 ? lp64 : ilp32).append(common); }

std::optional<std::string> builtinDefinition(std::string_view name) {
  if (name == "qsort") return std::string(qsortDefinition);
  if (name == "bsearch") return std::string(bsearchDefinition);
  if (name == "strtok") return std::string(strtokDefinition);
  return std::nullopt;
}

} // namespace kildall::frontend::c
