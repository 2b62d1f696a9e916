/* SysY's run-time library for Linux, without a C library. Everything is weak, so that a compiler
   may bring its own, and a program may use these names for other things. */
#define API __attribute__((weak))
typedef __SIZE_TYPE__ size;

#if defined __x86_64__
enum { READ = 0, WRITE = 1, EXIT = 231, ARCH_PRCTL = 158 };
#define TRAP "syscall"
#define NUMBER "rax"
#define RESULT "rax"
#define ARGUMENTS(a, b, c, d, e, f) a __asm__("rdi"), b __asm__("rsi"), c __asm__("rdx"), d __asm__("r10"), e __asm__("r8"), f __asm__("r9")
#define LOST , "rcx", "r11"
#elif defined __aarch64__
enum { READ = 63, WRITE = 64, EXIT = 94 };
#define TRAP "svc 0"
#define NUMBER "x8"
#define PREFIX "x"
#elif defined __arm__
enum { READ = 3, WRITE = 4, EXIT = 248 };
#define TRAP "svc 0"
#define NUMBER "r7"
#define PREFIX "r"
#else
enum { READ = 63, WRITE = 64, EXIT = 94 };
#define TRAP "ecall"
#define NUMBER "a7"
#define PREFIX "a"
#endif
#ifdef PREFIX
#define RESULT PREFIX "0"
#define ARGUMENTS(a, b, c, d, e, f) a __asm__(PREFIX "0"), b __asm__(PREFIX "1"), c __asm__(PREFIX "2"), d __asm__(PREFIX "3"), e __asm__(PREFIX "4"), f __asm__(PREFIX "5")
#define LOST
#endif

static long trap(long number, long first, long second, long third, long fourth, long fifth, long sixth) {
  register long n __asm__(NUMBER), result __asm__(RESULT), ARGUMENTS(a, b, c, d, e, f);
  n = number, a = first, b = second, c = third, d = fourth, e = fifth, f = sixth;
  __asm__ volatile(TRAP : "=r"(result) : "r"(n), "r"(a), "r"(b), "r"(c), "r"(d), "r"(e), "r"(f) : "memory" LOST);
  return result;
}

static long kernel(long number, long first, const void *second, long third) { return trap(number, first, (long)second, third, 0, 0, 0); }

static size length_of(const char *text) {
  size length = 0;
  while (((const volatile char *)text)[length]) length++;
  return length;
}

static void say(const char *text) { kernel(WRITE, 2, text, length_of(text)); }

#include "abi.c"

/* Output is written at the end of each call, so that a crash loses none. */
static char output[4096];
static long waiting;

static void flush(void) {
  for (long done = 0, count; done < waiting; done += count)
    if ((count = kernel(WRITE, 1, output + done, waiting - done)) <= 0) break;
  waiting = 0;
}

static void put(int c) {
  if (waiting == sizeof output) flush();
  output[waiting++] = c;
}

static void put_text(const char *text) {
  while (*text) put(*text++);
}

static void put_int(int n) {
  char digits[10];
  int count = 0;
  unsigned rest = n < 0 ? put('-'), -(unsigned)n : n;
  do digits[count++] = '0' + rest % 10;
  while (rest /= 10);
  while (count) put(digits[--count]);
}

/* Puts the sign, and gives the other bits; or puts all of what is not finite, and gives -1. */
static int put_sign(float x) {
  union { float x; unsigned bits; } both = {x};
  int rest = both.bits & 0x7fffffff;
  if (rest > 0x7f800000) return put_text("nan"), -1;
  if (both.bits >> 31) put('-');
  return rest == 0x7f800000 ? put_text("inf"), -1 : rest;
}

/* As `%a`. */
static void put_float(float x) {
  int bits = put_sign(x), power = (bits >> 23) - 127, fraction = bits & 0x7fffff;
  if (bits <= 0) return put_text(bits ? "" : "0x0p+0");
  if (power == -127)
    for (power++; !(fraction >> 23); power--) fraction <<= 1;
  fraction = fraction << 1 & 0xffffff;
  put_text(fraction ? "0x1." : "0x1");
  for (; fraction; fraction = fraction << 4 & 0xffffff) put("0123456789abcdef"[fraction >> 20]);
  put_text(power < 0 ? "p" : "p+");
  put_int(power);
}

/* As `%f`: the exact decimal digits, rounded to even. */
static void put_fixed(float x) {
  enum { WHOLE = 40, SHOWN = WHOLE + 6, ALL = WHOLE + 150 };
  int bits = put_sign(x), power = (bits >> 23 ? bits >> 23 : 1) - 150, carry = 0, first = 0;
  if (bits < 0) return;
  char digits[ALL];
  for (int at = ALL - 1, rest = (bits & 0x7fffff) | (bits >> 23 ? 1 << 23 : 0); at >= 0; at--)
    digits[at] = at < WHOLE ? rest % 10 : 0, rest /= at < WHOLE ? 10 : 1;
  for (; power > 0; power--)
    for (int at = ALL - 1; at >= 0; at--) carry += 2 * digits[at], digits[at] = carry % 10, carry /= 10;
  for (; power < 0; power++)
    for (int at = 0; at < ALL; at++) carry = 10 * carry + digits[at], digits[at] = carry / 2, carry %= 2;
  int breaks_tie = digits[SHOWN - 1] % 2;
  for (int at = SHOWN + 1; at < ALL; at++) breaks_tie |= digits[at];
  carry = digits[SHOWN] > 5 || (digits[SHOWN] == 5 && breaks_tie);
  for (int at = SHOWN - 1; carry; at--) carry += digits[at], digits[at] = carry % 10, carry /= 10;
  while (first < WHOLE - 1 && !digits[first]) first++;
  for (int at = first; at < SHOWN; at++) put_text(at == WHOLE ? "." : ""), put('0' + digits[at]);
}

static unsigned char input[4096];
static long next, filled;

static int peek(void) {
  if (next >= filled) next = 0, filled = kernel(READ, 0, input, sizeof input);
  return next < filled ? input[next] : -1;
}

/* Takes the next character if it is this one, or this letter's capital. */
static int eat(int c) { return (c >= 'a' ? peek() | 32 : peek()) == c ? ++next : 0; }

static int digit(int base) {
  int c = peek(), letter = c | 32;
  int value = c >= '0' && c <= '9' ? c - '0' : letter >= 'a' && letter <= 'f' ? letter - 'a' + 10 : base;
  return value < base ? next++, value : -1;
}

static int get_sign(void) {
  while (peek() == ' ' || (peek() >= '\t' && peek() <= '\r')) next++;
  return eat('-') ? -1 : (eat('+'), 1);
}

static int get_int(void) {
  unsigned sign = get_sign(), n = 0;
  for (int d; (d = digit(10)) >= 0;) n = 10 * n + d;
  return sign * n;
}

static float get_float(void) {
  double sign = get_sign(), digits = 0, scale = 1;
  if (eat('i')) return eat('n'), eat('f'), sign * __builtin_inf();
  if (eat('n')) return eat('a'), eat('n'), __builtin_nan("");
  int base = eat('0') && eat('x') ? 16 : 10, power = 0;
  for (int d; (d = digit(base)) >= 0;) digits = base * digits + d;
  if (eat('.'))
    for (int d; (d = digit(base)) >= 0; power -= base == 16 ? 4 : 1) digits = base * digits + d;
  if (eat(base == 16 ? 'p' : 'e')) power += get_int();
  for (int left = power < 0 ? -power : power; left && scale < 1e300; left--) scale *= base == 16 ? 2 : 10;
  return sign * (power < 0 ? digits / scale : digits * scale);
}

API int getint(void) { CHECK_STACK; return get_int(); }
API float getfloat(void) { CHECK_STACK; return get_float(); }
API int getch(void) { CHECK_STACK; return peek() < 0 ? -1 : input[next++]; }
API void putint(int n) { CHECK_STACK; put_int(n), flush(); }
API void putfloat(float x) { CHECK_STACK; put_float(x), flush(); }
API void putch(int c) { CHECK_STACK; put(c), flush(); }
API void starttime(void) { CHECK_STACK; }
API void stoptime(void) { CHECK_STACK; }
API void _sysy_starttime(int line) { CHECK_STACK; }
API void _sysy_stoptime(int line) { CHECK_STACK; }

API int getarray(int a[]) {
  CHECK_STACK;
  int n = get_int();
  for (int i = 0; i < n; i++) a[i] = get_int();
  return n;
}

API int getfarray(float a[]) {
  CHECK_STACK;
  int n = get_int();
  for (int i = 0; i < n; i++) a[i] = get_float();
  return n;
}

API void putarray(int n, int a[]) {
  CHECK_STACK;
  put_int(n), put(':');
  for (int i = 0; i < n; i++) put(' '), put_int(a[i]);
  put('\n'), flush();
}

API void putfarray(int n, float a[]) {
  CHECK_STACK;
  put_int(n), put(':');
  for (int i = 0; i < n; i++) put(' '), put_float(a[i]);
  put('\n'), flush();
}

/* The contest's conversions, and `%a`. Any other stops the program, rather than print wrongly. */
static void put_formatted(const char *format, __builtin_va_list values) {
  for (; *format; format++) switch (*format == '%' ? *++format : -1) {
      case 'd': put_int(__builtin_va_arg(values, int)); break;
      case 'c': put(__builtin_va_arg(values, int)); break;
      case 'a': put_float(__builtin_va_arg(values, double)); break;
      case 'f': put_fixed(__builtin_va_arg(values, double)); break;
      case '%': case -1: put(*format); break;
      default: flush(), say("faithful: putf has only %d, %c, %f and %a\n"), kernel(EXIT, 125, 0, 0);
    }
  flush();
}

#define WITH_VALUES(statement) \
  __builtin_va_list values; \
  __builtin_va_start(values, format); \
  statement; \
  __builtin_va_end(values)

API void putf(const char *format, ...) { CHECK_STACK; WITH_VALUES(put_formatted(format, values)); }

/* As much of the C library as `sysy.h` needs, for a compiler that brings SysY's library itself. */
static void get_formatted(const char *format, __builtin_va_list values) {
  for (; *format; format++)
    if (*format == 'd') *__builtin_va_arg(values, int *) = get_int();
    else if (*format == 'a' || *format == 'f') *__builtin_va_arg(values, float *) = get_float();
    else if (*format == 'c') *__builtin_va_arg(values, char *) = peek(), next++;
}

API int printf(const char *format, ...) { CHECK_STACK; WITH_VALUES(put_formatted(format, values)); return 0; }
API int scanf(const char *format, ...) { CHECK_STACK; WITH_VALUES(get_formatted(format, values)); return 1; }
API int getchar(void) { CHECK_STACK; return peek() < 0 ? -1 : input[next++]; }
API int putchar(int c) { CHECK_STACK; return put(c), flush(), c; }
API int puts(const char *text) { CHECK_STACK; return put_text(text), put('\n'), flush(), 0; }

/* What compilers call of their own accord. */
static void *fill(void *to, int byte, size count) {
  for (size at = 0; at < count; at++) ((volatile char *)to)[at] = byte;
  return to;
}

static void *copy(void *to, const void *from, size count) {
  for (size done = 0; done < count; done++) {
    size at = to < from ? done : count - 1 - done;
    ((volatile char *)to)[at] = ((const char *)from)[at];
  }
  return to;
}

API void *memset(void *to, int byte, size count) { CHECK_STACK; return fill(to, byte, count); }
API void *memcpy(void *to, const void *from, size count) { CHECK_STACK; return copy(to, from, count); }
API void *memmove(void *to, const void *from, size count) { CHECK_STACK; return copy(to, from, count); }

/* A thread runs to its end when it is made, which does for loops that were split among threads. */
API int pthread_create(void *thread, void *attributes, void *(*run)(void *), void *argument) { return run(argument), 0; }
API int pthread_join(size thread, void **result) { return 0; }

typedef void (*Routine)(void);
extern Routine __preinit_array_start[], __preinit_array_end[], __init_array_start[], __init_array_end[], __fini_array_start[], __fini_array_end[];

static void finish(int status) {
  for (Routine *next = __fini_array_end; next > __fini_array_start;) (*--next)();
  kernel(EXIT, status, 0, 0);
}

static void stop(void) { __builtin_trap(); }

API void exit(int status) { finish(status); }
API void _exit(int status) { kernel(EXIT, status, 0, 0); }
API void abort(void) { stop(); }
API long syscall(long n, long a, long b, long c, long d, long e, long f) {
  long result = trap(n, a, b, c, d, e, f);
  return result < 0 && result > -4096 ? -1 : result;
}

API size strlen(const char *text) { return length_of(text); }
API int memcmp(const unsigned char *a, const unsigned char *b, size count) {
  for (; count && *a == *b; count--) a++, b++;
  return count ? *a - *b : 0;
}

/* What gcc's own code refers to. */
API size __stack_chk_guard = 0x5a17c0de;
API void __stack_chk_fail(void) { say("stack smashing detected\n"), stop(); }
API void __gxx_personality_v0(void) {}
API void _Unwind_Resume(void) { stop(); }
API int __isoc99_scanf(const char *format, ...) { WITH_VALUES(get_formatted(format, values)); return 1; }
API int __printf_chk(int flag, const char *format, ...) { WITH_VALUES(put_formatted(format, values)); return 0; }

#if __SIZEOF_POINTER__ == 4
typedef unsigned long long wide;

static wide divide(wide a, wide b, wide *remainder) {
  wide rest = 0;
  for (int bit = 0; bit < 64; bit++) {
    int carry = rest >> 63;
    rest = rest << 1 | a >> 63, a <<= 1;
    if (carry || rest >= b) rest -= b, a |= 1;
  }
  return *remainder = rest, a;
}

static long long divide_signed(long long a, long long b, wide *remainder) {
  wide quotient = divide(a < 0 ? -(wide)a : a, b < 0 ? -(wide)b : b, remainder);
  if (a < 0) *remainder = -*remainder;
  return (a < 0) != (b < 0) ? -quotient : quotient;
}

API wide __udivdi3(wide a, wide b) { wide rest; return divide(a, b, &rest); }
API wide __umoddi3(wide a, wide b) { wide rest; return divide(a, b, &rest), rest; }
API long long __divdi3(long long a, long long b) { wide rest; return divide_signed(a, b, &rest); }
API long long __moddi3(long long a, long long b) { wide rest; return divide_signed(a, b, &rest), rest; }
API wide __udivmoddi4(wide a, wide b, wide *rest) { return divide(a, b, rest); }
API long long __divmoddi4(long long a, long long b, wide *rest) { return divide_signed(a, b, rest); }
#endif

static _Alignas(16) char heap[1 << 28];
static size taken;

static void *take(size count) {
  count = (count + 15) & -16;
  return count > sizeof heap - taken ? 0 : heap + (taken += count) - count;
}

API void *malloc(size count) { return take(count); }
API void *calloc(size count, size each) { return take(count * each); }
API void free(void *memory) {}

#ifdef __arm__
#define HELPER API __attribute__((pcs("aapcs")))
#define MEMORY(alignment) \
  HELPER void __aeabi_memclr##alignment(void *to, size count) { fill(to, 0, count); } \
  HELPER void __aeabi_memset##alignment(void *to, size count, int byte) { fill(to, byte, count); } \
  HELPER void __aeabi_memcpy##alignment(void *to, const void *from, size count) { copy(to, from, count); } \
  HELPER void __aeabi_memmove##alignment(void *to, const void *from, size count) { copy(to, from, count); }
MEMORY() MEMORY(4) MEMORY(8)
typedef unsigned long long pair;
HELPER int __aeabi_idiv(int a, int b) { return a / b; }
HELPER unsigned __aeabi_uidiv(unsigned a, unsigned b) { return a / b; }
HELPER pair __aeabi_idivmod(int a, int b) { return (pair)(a % b) << 32 | (unsigned)(a / b); }
HELPER pair __aeabi_uidivmod(unsigned a, unsigned b) { return (pair)(a % b) << 32 | a / b; }
HELPER float __aeabi_i2f(int n) { return n; }
HELPER int __aeabi_f2iz(float x) { return x; }
HELPER double __aeabi_f2d(float x) { return x; }
HELPER float __aeabi_d2f(double x) { return x; }
/* These give the quotient in r0 and r1, and the remainder in r2 and r3, which C cannot say. */
#define DIVISION(name, by) \
  __asm__(".weak " name "\n.type " name ", %function\n" name ": push {r4, lr}; sub sp, #16; add r4, sp, #8; str r4, [sp]; bl " by \
          "; ldrd r2, r3, [sp, #8]; add sp, #16; pop {r4, pc}");
DIVISION("__aeabi_ldivmod", "__divmoddi4")
DIVISION("__aeabi_uldivmod", "__udivmoddi4")
HELPER void __aeabi_unwind_cpp_pr0(void) {}
HELPER void __aeabi_unwind_cpp_pr1(void) {}
#endif

#ifdef __x86_64__
__attribute__((force_align_arg_pointer))
#endif
API void _start(void) {
#ifdef __x86_64__
  /* gcc's stack protector reads its canary through this segment. */
  static long thread[16];
  kernel(ARCH_PRCTL, 0x1002, thread, 0);
#endif
  for (Routine *next = __preinit_array_start; next < __preinit_array_end; next++) (*next)();
  for (Routine *next = __init_array_start; next < __init_array_end; next++) (*next)();
  run_main();
}
