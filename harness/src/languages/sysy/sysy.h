/* SysY's run-time library, for a C or C++ compiler. It includes nothing, so that it takes few
   names away from a program. */
#ifdef __cplusplus
extern "C" {
#endif
int getchar(void), putchar(int), printf(const char *, ...), scanf(const char *, ...);
#define putf(...) ((void)printf(__VA_ARGS__))
void starttime(void) {}
void stoptime(void) {}
int getch(void) { return getchar(); }
void putch(int c) { putchar(c); }
int getint(void) { int n = 0; scanf("%d", &n); return n; }
float getfloat(void) { float x = 0; scanf("%a", &x); return x; }
void putint(int n) { printf("%d", n); }
void putfloat(float x) { printf("%a", x); }
int getarray(int a[]) { int n = getint(); for (int i = 0; i < n; i++) a[i] = getint(); return n; }
int getfarray(float a[]) { int n = getint(); for (int i = 0; i < n; i++) a[i] = getfloat(); return n; }
void putarray(int n, const int a[]) {
  printf("%d:", n);
  for (int i = 0; i < n; i++) printf(" %d", a[i]);
  putchar('\n');
}
void putfarray(int n, const float a[]) {
  printf("%d:", n);
  for (int i = 0; i < n; i++) printf(" %a", a[i]);
  putchar('\n');
}
#ifdef __cplusplus
}
#endif
