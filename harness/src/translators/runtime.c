/* SysY's run-time library for Linux, without a C library. Everything is weak, so that a compiler
   may bring its own, and a program may use these names for other things. */
#define API __attribute__((weak))
typedef __SIZE_TYPE__ size;

#if defined __x86_64__
enum { READ = 0, WRITE = 1, EXIT = 60 };
#define TRAP "syscall"
#define REGISTERS(n, a, b, c, r) long n __asm__("rax"), a __asm__("rdi"), b __asm__("rsi"), c __asm__("rdx"), r __asm__("rax")
#define LOST , "rcx", "r11"
#elif defined __aarch64__
enum { READ = 63, WRITE = 64, EXIT = 93 };
#define TRAP "svc 0"
#define REGISTERS(n, a, b, c, r) long n __asm__("x8"), a __asm__("x0"), b __asm__("x1"), c __asm__("x2"), r __asm__("x0")
#elif defined __arm__
enum { READ = 3, WRITE = 4, EXIT = 1 };
#define TRAP "svc 0"
#define REGISTERS(n, a, b, c, r) long n __asm__("r7"), a __asm__("r0"), b __asm__("r1"), c __asm__("r2"), r __asm__("r0")
#else
enum { READ = 63, WRITE = 64, EXIT = 93 };
#define TRAP "ecall"
#define REGISTERS(n, a, b, c, r) long n __asm__("a7"), a __asm__("a0"), b __asm__("a1"), c __asm__("a2"), r __asm__("a0")
#endif
#ifndef LOST
#define LOST
#endif

static long kernel(long number, long first, const void *second, long third) {
  register REGISTERS(n, a, b, c, result);
  n = number, a = first, b = (long)second, c = third;
  __asm__ volatile(TRAP : "=r"(result) : "r"(n), "r"(a), "r"(b), "r"(c) : "memory" LOST);
  return result;
}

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

API int getint(void) { return get_int(); }
API float getfloat(void) { return get_float(); }
API int getch(void) { return peek() < 0 ? -1 : input[next++]; }
API void putint(int n) { put_int(n), flush(); }
API void putfloat(float x) { put_float(x), flush(); }
API void putch(int c) { put(c), flush(); }
API void starttime(void) {}
API void stoptime(void) {}
API void _sysy_starttime(int line) {}
API void _sysy_stoptime(int line) {}

API int getarray(int a[]) {
  int n = get_int();
  for (int i = 0; i < n; i++) a[i] = get_int();
  return n;
}

API int getfarray(float a[]) {
  int n = get_int();
  for (int i = 0; i < n; i++) a[i] = get_float();
  return n;
}

API void putarray(int n, int a[]) {
  put_int(n), put(':');
  for (int i = 0; i < n; i++) put(' '), put_int(a[i]);
  put('\n'), flush();
}

API void putfarray(int n, float a[]) {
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
      default: flush(), kernel(WRITE, 2, "faithful: putf has only %d, %c, %f and %a\n", 42), kernel(EXIT, 125, 0, 0);
    }
  flush();
}

#define WITH_VALUES(statement) \
  __builtin_va_list values; \
  __builtin_va_start(values, format); \
  statement; \
  __builtin_va_end(values)

API void putf(const char *format, ...) { WITH_VALUES(put_formatted(format, values)); }

/* As much of the C library as `sysy.h` needs, for a compiler that brings SysY's library itself. */
static void get_formatted(const char *format, __builtin_va_list values) {
  for (; *format; format++)
    if (*format == 'd') *__builtin_va_arg(values, int *) = get_int();
    else if (*format == 'a' || *format == 'f') *__builtin_va_arg(values, float *) = get_float();
    else if (*format == 'c') *__builtin_va_arg(values, char *) = peek(), next++;
}

API int printf(const char *format, ...) { WITH_VALUES(put_formatted(format, values)); return 0; }
API int scanf(const char *format, ...) { WITH_VALUES(get_formatted(format, values)); return 1; }
API int getchar(void) { return peek() < 0 ? -1 : input[next++]; }
API int putchar(int c) { return put(c), flush(), c; }
API int puts(const char *text) { return put_text(text), put('\n'), flush(), 0; }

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

API void *memset(void *to, int byte, size count) { return fill(to, byte, count); }
API void *memcpy(void *to, const void *from, size count) { return copy(to, from, count); }
API void *memmove(void *to, const void *from, size count) { return copy(to, from, count); }

/* A thread runs to its end when it is made, which does for loops that were split among threads. */
API int pthread_create(void *thread, void *attributes, void *(*run)(void *), void *argument) { return run(argument), 0; }
API int pthread_join(size thread, void **result) { return 0; }
API void exit(int status) { kernel(EXIT, status, 0, 0); }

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
HELPER void __aeabi_unwind_cpp_pr0(void) {}
HELPER void __aeabi_unwind_cpp_pr1(void) {}
#endif

int main(void);

#ifdef __x86_64__
__attribute__((force_align_arg_pointer))
#endif
API void _start(void) { kernel(EXIT, main(), 0, 0); }
