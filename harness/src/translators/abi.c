/* Checks the rules of the processor's ABI: the stack's alignment at each call of the library, and the
   registers that `main` must leave as it found them. A broken rule is said on standard error, in a
   line that the harness knows, and the program goes on. */
#define BROKEN "faithful: ABI: "
#define KEPT static __attribute__((used))

/* `faithful_enter` loads each register from `registers`, calls `main`, stores each back there and then
   the stack pointer, and goes on to `faithful_leave` on the stack that it began with. */
#if defined __x86_64__
#define ALIGNMENT 16
#define SAVED_REGISTERS "rbx,rbp,r12,r13,r14,r15"
#define CHECKED_REGISTERS SAVED_REGISTERS ",rsp"
__asm__(".text\nfaithful_stack: lea 8(%rsp), %rax; ret\n"
        "faithful_enter: and $-16, %rsp; mov %rsp, first_stack(%rip); lea registers(%rip), %rcx\n"
        ".irp r," SAVED_REGISTERS "\nmov (%rcx), %\\r; add $8, %rcx\n.endr\n"
        "call main; lea registers(%rip), %rcx\n"
        ".irp r," CHECKED_REGISTERS "\nmov %\\r, (%rcx); add $8, %rcx\n.endr\n"
        "mov first_stack(%rip), %rsp; mov %eax, %edi; call faithful_leave");
#elif defined __aarch64__
#define ALIGNMENT 16
#define SAVED_REGISTERS "x19,x20,x21,x22,x23,x24,x25,x26,x27,x28,x29,d8,d9,d10,d11,d12,d13,d14,d15"
#define CHECKED_REGISTERS SAVED_REGISTERS ",sp"
__asm__(".text\nfaithful_stack: mov x0, sp; ret\n"
        "faithful_enter: ldr x9, =first_stack; mov x10, sp; str x10, [x9]; ldr x9, =registers\n"
        ".irp r," SAVED_REGISTERS "\nldr \\r, [x9], 8\n.endr\n"
        "bl main; ldr x9, =registers; mov x10, sp\n"
        ".irp r," SAVED_REGISTERS ",x10\nstr \\r, [x9], 8\n.endr\n"
        "ldr x9, =first_stack; ldr x10, [x9]; mov sp, x10; bl faithful_leave\n.ltorg");
#elif defined __arm__
#define ALIGNMENT 8
#define WHOLE_REGISTERS "r4,r5,r6,r7,r8,r9,r10,r11"
#define CHECKED_REGISTERS WHOLE_REGISTERS ",d8,d9,d10,d11,d12,d13,d14,d15,sp"
__asm__(".text\n.arm\n.type faithful_stack, %function\nfaithful_stack: mov r0, sp; bx lr\n"
        ".type faithful_enter, %function\nfaithful_enter: ldr r1, =first_stack; str sp, [r1]; ldr r1, =registers\n"
        ".irp r," WHOLE_REGISTERS "\nldr \\r, [r1], #8\n.endr\n"
        "vldm r1, {d8-d15}; bl main; ldr r1, =registers\n"
        ".irp r," WHOLE_REGISTERS "\nstr \\r, [r1], #8\n.endr\n"
        "vstm r1!, {d8-d15}; str sp, [r1]; ldr r1, =first_stack; ldr sp, [r1]; bl faithful_leave\n.ltorg");
#else
#define ALIGNMENT 16
#define WHOLE_REGISTERS "gp,tp,s0,s1,s2,s3,s4,s5,s6,s7,s8,s9,s10,s11"
#define FLOAT_REGISTERS "fs0,fs1,fs2,fs3,fs4,fs5,fs6,fs7,fs8,fs9,fs10,fs11"
#define CHECKED_REGISTERS WHOLE_REGISTERS "," FLOAT_REGISTERS ",sp"
#if __riscv_xlen == 64
#define WORD "d"
#define ARCHITECTURE "rv64gc"
#else
#define WORD "w"
#define ARCHITECTURE "rv32gc"
#endif
#define EACH(move) \
  "lla t0, registers\n.irp r," WHOLE_REGISTERS "\n" move WORD " \\r, 0(t0); addi t0, t0, 8\n.endr\n" \
  ".irp r," FLOAT_REGISTERS "\nf" move "d \\r, 0(t0); addi t0, t0, 8\n.endr\n"
__asm__(".text\n.attribute arch, \"" ARCHITECTURE "\"\nfaithful_stack: mv a0, sp; ret\n"
        "faithful_enter: lla t0, first_stack; s" WORD " sp, 0(t0)\n" EACH("l") "call main\n" EACH("s")
        "s" WORD " sp, 0(t0); lla t0, first_stack; l" WORD " sp, 0(t0); call faithful_leave");
#endif

size faithful_stack(void);
void faithful_enter(void);
static void finish(int status);

KEPT unsigned long long registers[32];
KEPT size first_stack;

/* This function's own frame is a multiple of the alignment, so its stack shows its caller's. */
static void check_stack(const char *callee) {
  static int has_said;
  if (faithful_stack() % ALIGNMENT && !has_said++)
    say(BROKEN "the stack pointer is not aligned to "), say(ALIGNMENT == 8 ? "8" : "16"), say(" bytes at a call of the library ("), say(callee), say(")\n");
}
#define CHECK_STACK check_stack(__func__)

static unsigned long long mark(int nth) { return 0x7a5e7a5e7a5e7a00 + nth; }

static void run_main(void) {
  for (int nth = 0; nth < 32; nth++) registers[nth] = mark(nth);
  faithful_enter();
}

KEPT void faithful_leave(int status) {
  char name[8];
  int length = 0, nth = 0;
  for (const char *next = CHECKED_REGISTERS ","; *next; next++) {
    if (*next != ',') {
      name[length++] = *next;
      continue;
    }
    name[length] = 0, length = 0;
    int is_stack = !next[1], is_reserved = name[1] == 'p' && (name[0] == 'g' || name[0] == 't');
    if (is_stack ? (size)registers[nth] != first_stack : registers[nth] != mark(nth)) {
      say(BROKEN "main changes the "), say(is_stack ? "stack pointer " : is_reserved ? "reserved register " : "callee-saved register ");
      say(name), say("\n");
    }
    nth++;
  }
  finish(status);
}
