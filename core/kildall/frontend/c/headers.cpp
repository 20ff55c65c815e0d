#include "kildall/frontend/c/headers.hpp"

#include <array>

namespace kildall::frontend::c {
namespace {

struct Header {
  std::string_view name;
  std::string_view text;
};

constexpr std::string_view assertHeader = R"(#undef assert
#ifdef NDEBUG
#define assert(...) ((void)0)
#else
#define assert(...) __kildall_assert((__VA_ARGS__))
#endif
#define static_assert _Static_assert
)";

constexpr auto headers = std::to_array<Header>({
    {"stddef.h", R"(typedef __SIZE_TYPE__ size_t;
typedef __PTRDIFF_TYPE__ ptrdiff_t;
typedef int wchar_t;
typedef struct { long long __integer; _Alignas(16) long double __real; } max_align_t;
#define NULL ((void *)0)
#define offsetof(type, member) __builtin_offsetof(type, member)
)"},
    {"stdlib.h", R"(#include <stddef.h>
#define EXIT_SUCCESS 0
#define EXIT_FAILURE 1
#define RAND_MAX 2147483647
#define MB_CUR_MAX ((size_t)1)
typedef struct { int quot, rem; } div_t;
typedef struct { long quot, rem; } ldiv_t;
typedef struct { long long quot, rem; } lldiv_t;
void *malloc(size_t), *calloc(size_t, size_t), *realloc(void *, size_t), *aligned_alloc(size_t, size_t);
void *alloca(size_t), free(void *), srand(unsigned), srandom(unsigned);
_Noreturn void exit(int), _Exit(int), quick_exit(int), abort(void);
int atexit(void (*)(void)), at_quick_exit(void (*)(void)), system(const char *), rand(void);
int abs(int), atoi(const char *);
long labs(long), atol(const char *), strtol(const char *, char **, int), random(void);
long long llabs(long long), atoll(const char *), strtoll(const char *, char **, int);
unsigned long strtoul(const char *, char **, int);
unsigned long long strtoull(const char *, char **, int);
double atof(const char *), strtod(const char *, char **);
float strtof(const char *, char **);
long double strtold(const char *, char **);
div_t div(int, int);
ldiv_t ldiv(long, long);
lldiv_t lldiv(long long, long long);
char *getenv(const char *);
void qsort(void *, size_t, size_t, int (*)(const void *, const void *));
void *bsearch(const void *, const void *, size_t, size_t, int (*)(const void *, const void *));
size_t mbstowcs(wchar_t *, const char *, size_t), wcstombs(char *, const wchar_t *, size_t);
)"},
    {"stdio.h", R"(#include <stddef.h>
typedef struct _IO_FILE FILE;
typedef long fpos_t;
extern FILE *stdin, *stdout, *stderr;
#define EOF (-1)
#define BUFSIZ 8192
#define FILENAME_MAX 4096
#define FOPEN_MAX 16
#define L_tmpnam 20
#define SEEK_SET 0
#define SEEK_CUR 1
#define SEEK_END 2
#define _IOFBF 0
#define _IOLBF 1
#define _IONBF 2
int printf(const char *, ...), fprintf(FILE *, const char *, ...);
int sprintf(char *, const char *, ...), snprintf(char *, size_t, const char *, ...);
int vprintf(const char *, __builtin_va_list), vfprintf(FILE *, const char *, __builtin_va_list);
int vsprintf(char *, const char *, __builtin_va_list), vsnprintf(char *, size_t, const char *, __builtin_va_list);
int scanf(const char *, ...), fscanf(FILE *, const char *, ...), sscanf(const char *, const char *, ...);
int puts(const char *), fputs(const char *, FILE *), putchar(int), putc(int, FILE *), fputc(int, FILE *);
int getchar(void), getc(FILE *), fgetc(FILE *), ungetc(int, FILE *);
char *fgets(char *, int, FILE *), *gets(char *), *tmpnam(char *);
FILE *fopen(const char *, const char *), *freopen(const char *, const char *, FILE *), *tmpfile(void);
FILE *fdopen(int, const char *);
int fclose(FILE *), fflush(FILE *), feof(FILE *), ferror(FILE *), fileno(FILE *), fseek(FILE *, long, int);
int fgetpos(FILE *, fpos_t *), fsetpos(FILE *, const fpos_t *), setvbuf(FILE *, char *, int, size_t);
int remove(const char *), rename(const char *, const char *);
long ftell(FILE *);
size_t fread(void *, size_t, size_t, FILE *), fwrite(const void *, size_t, size_t, FILE *);
void rewind(FILE *), clearerr(FILE *), perror(const char *), setbuf(FILE *, char *);
)"},
    {"string.h", R"(#include <stddef.h>
void *memcpy(void *, const void *, size_t), *memmove(void *, const void *, size_t), *memset(void *, int, size_t);
void *memchr(const void *, int, size_t), bzero(void *, size_t);
int memcmp(const void *, const void *, size_t), strcmp(const char *, const char *);
int strncmp(const char *, const char *, size_t), strcoll(const char *, const char *);
int strcasecmp(const char *, const char *), strncasecmp(const char *, const char *, size_t);
size_t strlen(const char *), strnlen(const char *, size_t), strxfrm(char *, const char *, size_t);
size_t strspn(const char *, const char *), strcspn(const char *, const char *);
char *strcpy(char *, const char *), *strncpy(char *, const char *, size_t), *stpcpy(char *, const char *);
char *strcat(char *, const char *), *strncat(char *, const char *, size_t);
char *strchr(const char *, int), *strrchr(const char *, int), *strstr(const char *, const char *);
char *strpbrk(const char *, const char *), *strtok(char *, const char *), *strerror(int);
char *strdup(const char *), *strndup(const char *, size_t);
)"},
    {"strings.h", "#include <string.h>\n"},
    {"memory.h", "#include <string.h>\n"},
    {"malloc.h", "#include <stdlib.h>\n"},
    {"alloca.h", "#include <stdlib.h>\n"},
    {"stdarg.h", R"(typedef __builtin_va_list va_list, __gnuc_va_list;
#define va_start(list, last) __builtin_va_start(list, last)
#define va_arg(list, type) __builtin_va_arg(list, type)
#define va_copy(to, from) __builtin_va_copy(to, from)
#define va_end(list) __builtin_va_end(list)
)"},
    {"stdbool.h", "#define bool _Bool\n#define true 1\n#define false 0\n#define __bool_true_false_are_defined 1\n"},
    {"stdalign.h", "#define alignas _Alignas\n#define alignof _Alignof\n#define __alignas_is_defined 1\n"
                   "#define __alignof_is_defined 1\n"},
    {"stdnoreturn.h", "#define noreturn _Noreturn\n"},
    {"iso646.h",
     "#define and &&\n#define and_eq &=\n#define bitand &\n#define bitor |\n#define compl ~\n#define not !\n"
     "#define not_eq !=\n#define or ||\n#define or_eq |=\n#define xor ^\n#define xor_eq ^=\n"},
    {"limits.h", R"(#define CHAR_BIT 8
#define MB_LEN_MAX 16
#define PATH_MAX 4096
#define SCHAR_MIN (-128)
#define SCHAR_MAX 127
#define UCHAR_MAX 255
#define CHAR_MIN (-128)
#define CHAR_MAX 127
#define SHRT_MIN (-32768)
#define SHRT_MAX 32767
#define USHRT_MAX 65535
#define INT_MIN (-INT_MAX - 1)
#define INT_MAX 2147483647
#define UINT_MAX 4294967295U
#define LONG_MIN (-LONG_MAX - 1)
#define LONG_MAX __LONG_MAX__
#define ULONG_MAX (LONG_MAX * 2UL + 1)
#define LLONG_MIN (-LLONG_MAX - 1)
#define LLONG_MAX 9223372036854775807LL
#define ULLONG_MAX 18446744073709551615ULL
)"},
    {"float.h", R"(#define FLT_RADIX 2
#define FLT_ROUNDS 1
#define FLT_EVAL_METHOD 0
#define DECIMAL_DIG 17
#define FLT_MANT_DIG 24
#define FLT_DIG 6
#define FLT_DECIMAL_DIG 9
#define FLT_MIN_EXP (-125)
#define FLT_MAX_EXP 128
#define FLT_MIN_10_EXP (-37)
#define FLT_MAX_10_EXP 38
#define FLT_EPSILON 0x1p-23F
#define FLT_TRUE_MIN 0x1p-149F
#define FLT_MIN 0x1p-126F
#define FLT_MAX 0x1.fffffep127F
#define DBL_MANT_DIG 53
#define DBL_DIG 15
#define DBL_DECIMAL_DIG 17
#define DBL_MIN_EXP (-1021)
#define DBL_MAX_EXP 1024
#define DBL_MIN_10_EXP (-307)
#define DBL_MAX_10_EXP 308
#define DBL_EPSILON 0x1p-52
#define DBL_TRUE_MIN 0x1p-1074
#define DBL_MIN 0x1p-1022
#define DBL_MAX 0x1.fffffffffffffp1023
#define LDBL_MANT_DIG 53
#define LDBL_DIG 15
#define LDBL_MIN_EXP (-1021)
#define LDBL_MAX_EXP 1024
#define LDBL_MIN_10_EXP (-307)
#define LDBL_MAX_10_EXP 308
#define LDBL_EPSILON 0x1p-52L
#define LDBL_MIN 0x1p-1022L
#define LDBL_MAX 0x1.fffffffffffffp1023L
)"},
    {"ctype.h", R"(int isalnum(int), isalpha(int), isblank(int), iscntrl(int), isdigit(int), isgraph(int), islower(int);
int isprint(int), ispunct(int), isspace(int), isupper(int), isxdigit(int), isascii(int), tolower(int), toupper(int);
)"},
    {"errno.h", R"(extern int errno;
#define errno errno
#define EPERM 1
#define ENOENT 2
#define EINTR 4
#define EIO 5
#define EBADF 9
#define EAGAIN 11
#define ENOMEM 12
#define EACCES 13
#define EFAULT 14
#define EBUSY 16
#define EEXIST 17
#define ENODEV 19
#define EINVAL 22
#define ENOSPC 28
#define EDOM 33
#define ERANGE 34
#define ENOSYS 38
#define EOVERFLOW 75
#define EILSEQ 84
#define ENOTSUP 95
#define ETIMEDOUT 110
)"},
    {"time.h", R"(#include <stddef.h>
typedef long time_t, clock_t;
#define CLOCKS_PER_SEC 1000000L
struct tm { int tm_sec, tm_min, tm_hour, tm_mday, tm_mon, tm_year, tm_wday, tm_yday, tm_isdst; };
struct timespec { time_t tv_sec; long tv_nsec; };
clock_t clock(void);
time_t time(time_t *), mktime(struct tm *);
double difftime(time_t, time_t);
struct tm *gmtime(const time_t *), *localtime(const time_t *);
char *asctime(const struct tm *), *ctime(const time_t *);
size_t strftime(char *, size_t, const char *, const struct tm *);
)"},
    {"wchar.h", R"(#include <stddef.h>
typedef unsigned wint_t;
typedef struct { int __state[2]; } mbstate_t;
#define WEOF 0xFFFFFFFFU
#define WCHAR_MIN (-2147483647 - 1)
#define WCHAR_MAX 2147483647
size_t wcslen(const wchar_t *);
int wcscmp(const wchar_t *, const wchar_t *), wprintf(const wchar_t *, ...);
wchar_t *wcscpy(wchar_t *, const wchar_t *), *wcsncpy(wchar_t *, const wchar_t *, size_t);
wchar_t *wcscat(wchar_t *, const wchar_t *), *wcschr(const wchar_t *, wchar_t);
wchar_t *wmemset(wchar_t *, wchar_t, size_t), *wmemcpy(wchar_t *, const wchar_t *, size_t);
)"},
    {"wctype.h", R"(#include <wchar.h>
int iswalnum(wint_t), iswalpha(wint_t), iswdigit(wint_t), iswlower(wint_t), iswspace(wint_t), iswupper(wint_t);
wint_t towlower(wint_t), towupper(wint_t);
)"},
    {"uchar.h", "#include <wchar.h>\ntypedef unsigned short char16_t;\ntypedef unsigned char32_t;\n"},
    {"locale.h", R"(#include <stddef.h>
enum { LC_CTYPE, LC_NUMERIC, LC_TIME, LC_COLLATE, LC_MONETARY, LC_MESSAGES, LC_ALL };
struct lconv { char *decimal_point, *thousands_sep, *grouping; } *localeconv(void);
char *setlocale(int, const char *);
)"},
    {"signal.h", R"(typedef int sig_atomic_t;
#define SIG_DFL ((void (*)(int))0)
#define SIG_IGN ((void (*)(int))1)
#define SIG_ERR ((void (*)(int))-1)
#define SIGINT 2
#define SIGILL 4
#define SIGABRT 6
#define SIGFPE 8
#define SIGSEGV 11
#define SIGTERM 15
void (*signal(int, void (*)(int)))(int);
int raise(int);
)"},
    {"setjmp.h", "typedef long jmp_buf[25];\nint setjmp(jmp_buf);\n_Noreturn void longjmp(jmp_buf, int);\n"},
    {"stdatomic.h", R"(typedef enum {
  memory_order_relaxed, memory_order_consume, memory_order_acquire,
  memory_order_release, memory_order_acq_rel, memory_order_seq_cst
} memory_order;
typedef _Bool atomic_bool;
typedef char atomic_char;
typedef int atomic_int;
typedef unsigned atomic_uint;
typedef long atomic_long;
typedef unsigned long atomic_ulong;
typedef __SIZE_TYPE__ atomic_size_t;
#define ATOMIC_VAR_INIT(value) (value)
#define atomic_thread_fence(order) ((void)0)
#define atomic_init(p, value) atomic_store(p, value)
#define atomic_load(p) __atomic_load_n(p, 5)
#define atomic_store(p, value) __atomic_store_n(p, value, 5)
#define atomic_exchange(p, value) __atomic_exchange_n(p, value, 5)
#define atomic_fetch_add(p, value) __atomic_fetch_add(p, value, 5)
#define atomic_fetch_sub(p, value) __atomic_fetch_sub(p, value, 5)
#define atomic_fetch_and(p, value) __atomic_fetch_and(p, value, 5)
#define atomic_fetch_or(p, value) __atomic_fetch_or(p, value, 5)
#define atomic_load_explicit __atomic_load_n
#define atomic_store_explicit __atomic_store_n
#define atomic_exchange_explicit __atomic_exchange_n
#define atomic_fetch_add_explicit __atomic_fetch_add
#define atomic_fetch_sub_explicit __atomic_fetch_sub
#define atomic_compare_exchange_strong(p, expected, desired) ({ \
  __auto_type __at = (p); __auto_type __old = (expected); __typeof__(*__at) __new = (desired); \
  (_Bool)(*__at == *__old ? (*__at = __new, 1) : (*__old = *__at, 0)); })
)"},
    {"sys/types.h", R"(#include <stdint.h>
#include <time.h>
typedef __PTRDIFF_TYPE__ ssize_t;
typedef long off_t;
typedef int pid_t;
typedef unsigned mode_t, uid_t, gid_t;
)"},
    {"unistd.h", R"(#include <sys/types.h>
#define STDIN_FILENO 0
#define STDOUT_FILENO 1
#define STDERR_FILENO 2
ssize_t read(int, void *, size_t), write(int, const void *, size_t);
int close(int), unlink(const char *), isatty(int), usleep(unsigned);
unsigned sleep(unsigned);
_Noreturn void _exit(int);
)"},
    {"complex.h", "#error complex numbers are not supported\n"},
    {"threads.h", "#error threads are not supported\n"},
    {"pthread.h", "#error threads are not supported\n"},
    {"tgmath.h", "#error type-generic mathematics is not supported; include <math.h>\n"},
    {"fenv.h", "#error changing the floating-point environment is not supported\n"},
});

/// `pattern` with each "@" replaced by `first` and each "`" by `second`.
std::string filled(std::string_view pattern, std::string_view first, std::string_view second = {}) {
  std::string text;
  for (const char byte : pattern) {
    if (byte == '@' || byte == '`')
      text += byte == '@' ? first : second;
    else
      text += byte;
  }
  return text;
}

std::string stdintHeader() {
  std::string text = R"(#define INT8_MAX 127
#define INT16_MAX 32767
#define INT32_MAX 2147483647
#define INT64_MAX __INT64_C(9223372036854775807)
#define UINT8_MAX 255
#define UINT16_MAX 65535
#define UINT32_MAX 4294967295U
#define UINT64_MAX __UINT64_C(18446744073709551615)
#define INT8_C(n) n
#define INT16_C(n) n
#define INT32_C(n) n
#define INT64_C(n) __INT64_C(n)
#define UINT8_C(n) n
#define UINT16_C(n) n
#define UINT32_C(n) n##U
#define UINT64_C(n) __UINT64_C(n)
#define INTMAX_C(n) __INT64_C(n)
#define UINTMAX_C(n) __UINT64_C(n)
#define SIZE_MAX __SIZE_MAX__
#define PTRDIFF_MAX __PTRDIFF_MAX__
#define PTRDIFF_MIN (-PTRDIFF_MAX - 1)
#define INTPTR_MAX PTRDIFF_MAX
#define INTPTR_MIN PTRDIFF_MIN
#define UINTPTR_MAX SIZE_MAX
#define INTMAX_MAX INT64_MAX
#define INTMAX_MIN INT64_MIN
#define UINTMAX_MAX UINT64_MAX
typedef __INTPTR_TYPE__ intptr_t;
typedef __UINTPTR_TYPE__ uintptr_t;
typedef __INT64_TYPE__ intmax_t;
typedef __UINT64_TYPE__ uintmax_t;
)";
  for (const std::string_view bits : {"8", "16", "32", "64"})
    text += filled(R"(typedef __INT@_TYPE__ int@_t, int_least@_t;
typedef __UINT@_TYPE__ uint@_t, uint_least@_t;
#define INT@_MIN (-INT@_MAX - 1)
#define INT_LEAST@_MIN INT@_MIN
#define INT_LEAST@_MAX INT@_MAX
#define UINT_LEAST@_MAX UINT@_MAX
typedef __INT`_TYPE__ int_fast@_t;
typedef __UINT`_TYPE__ uint_fast@_t;
)",
                   bits, bits == "16" || bits == "32" ? "PTR" : bits) +
            filled("#define INT_FAST@_MIN INT`_MIN\n#define INT_FAST@_MAX INT`_MAX\n#define UINT_FAST@_MAX UINT`_MAX\n",
                   bits, bits == "16" || bits == "32" ? "PTR" : bits);
  return text;
}

std::string inttypesHeader() {
  std::string text = "#include <stdint.h>\nintmax_t imaxabs(intmax_t), strtoimax(const char *, char **, int);\n"
                     "uintmax_t strtoumax(const char *, char **, int);\n";
  constexpr auto widths = std::to_array<Header>({{"8", "hh"},
                                                 {"16", "h"},
                                                 {"32", ""},
                                                 {"64", "ll"},
                                                 {"MAX", "ll"},
                                                 {"PTR", "l"},
                                                 {"LEAST8", "hh"},
                                                 {"LEAST16", "h"},
                                                 {"LEAST32", ""},
                                                 {"LEAST64", "ll"},
                                                 {"FAST8", "hh"},
                                                 {"FAST16", "l"},
                                                 {"FAST32", "l"},
                                                 {"FAST64", "ll"}});
  for (const auto& [width, modifier] : widths)
    for (const char letter : std::string_view("diouxX"))
      text += filled("#define PRI@ \"`\"\n#define SCN@ \"`\"\n", letter + std::string(width),
                     std::string(modifier) + letter);
  return text;
}

std::string mathHeader() {
  std::string text = R"(typedef float float_t;
typedef double double_t;
#define HUGE_VAL __builtin_inf()
#define HUGE_VALF __builtin_inff()
#define HUGE_VALL __builtin_infl()
#define INFINITY __builtin_inff()
#define NAN __builtin_nanf("")
#define M_E 2.718281828459045
#define M_LOG2E 1.4426950408889634
#define M_LOG10E 0.4342944819032518
#define M_LN2 0.6931471805599453
#define M_LN10 2.302585092994046
#define M_PI 3.141592653589793
#define M_PI_2 1.5707963267948966
#define M_PI_4 0.7853981633974483
#define M_1_PI 0.3183098861837907
#define M_2_PI 0.6366197723675814
#define M_SQRT2 1.4142135623730951
#define M_SQRT1_2 0.7071067811865476
#define isgreater(a, b) ((a) > (b))
#define isgreaterequal(a, b) ((a) >= (b))
#define isless(a, b) ((a) < (b))
#define islessequal(a, b) ((a) <= (b))
#define isunordered(a, b) (isnan(a) | isnan(b))
int isnan(double), isinf(double), isfinite(double), signbit(double);
)";
  for (const auto& [type, suffix] : {Header{"double", ""}, Header{"float", "f"}, Header{"long double", "l"}})
    text += filled(R"(@ sin`(@), cos`(@), tan`(@), asin`(@), acos`(@), atan`(@), atan2`(@, @);
@ sinh`(@), cosh`(@), tanh`(@), asinh`(@), acosh`(@), atanh`(@), erf`(@), erfc`(@), tgamma`(@), lgamma`(@);
@ exp`(@), exp2`(@), expm1`(@), log`(@), log2`(@), log10`(@), log1p`(@), pow`(@, @), sqrt`(@), cbrt`(@);
@ fabs`(@), floor`(@), ceil`(@), round`(@), trunc`(@), rint`(@), nearbyint`(@), hypot`(@, @), fma`(@, @, @);
@ fmod`(@, @), remainder`(@, @), fmin`(@, @), fmax`(@, @), fdim`(@, @), copysign`(@, @), nextafter`(@, @);
@ frexp`(@, int *), ldexp`(@, int), scalbn`(@, int), modf`(@, @ *);
long lround`(@), lrint`(@);
long long llround`(@), llrint`(@);
)",
                   type, suffix);
  return text;
}

std::optional<std::string> unguarded(std::string_view name) {
  if (name == "stdint.h") return stdintHeader();
  if (name == "inttypes.h") return inttypesHeader();
  if (name == "math.h") return mathHeader();
  for (const Header& header : headers)
    if (header.name == name) return std::string(header.text);
  return std::nullopt;
}

} // namespace

std::optional<std::string> builtinHeader(std::string_view name) {
  if (name == "assert.h") return std::string(assertHeader);
  const std::optional<std::string> text = unguarded(name);
  return text ? std::optional("#pragma once\n" + *text) : std::nullopt;
}

} // namespace kildall::frontend::c
