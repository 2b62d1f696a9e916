/* SysY's run-time library, as a C or C++ compiler needs it declared. */
#ifdef __cplusplus
extern "C" {
#endif
int getint(void), getch(void), getarray(int[]), getfarray(float[]);
float getfloat(void);
void putint(int), putch(int), putfloat(float), putarray(int, const int[]), putfarray(int, const float[]);
void putf(const char *, ...), starttime(void), stoptime(void);
#ifdef __cplusplus
}
#endif
