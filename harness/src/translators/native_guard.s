# Stands between the files of a C program on x86-64, and between them and the C library.
# The linker sends each call of `f` from one file to another through `__wrap_f`.

.macro guard name
    .section .rodata
1:  .ascii "\name\n"
2:  .text
    .weak __real_\name
    .globl __wrap_\name
__wrap_\name:
    mov faithful.top(%rip), %r10
    lea 1b(%rip), %r11
    mov %r11, 56(%r10)
    movq $(2b - 1b), 64(%r10)
    mov __real_\name@GOTPCREL(%rip), %r11
    jmp faithful.call
.endm

# Writes a line to standard error that ends with the function's name. Only the flags change.
.macro complain text
    .section .rodata
3:  .ascii "faithful: ABI: \text "
4:  .text
    .irp register, rax, rcx, rdx, rsi, rdi, r11
    push %\register
    .endr
    lea 3b(%rip), %rsi
    mov $(4b - 3b), %edx
    call faithful.write
    mov 56(%r10), %rsi
    mov 64(%r10), %rdx
    call faithful.write
    .irp register, r11, rdi, rsi, rdx, rcx, rax
    pop %\register
    .endr
.endm

# A call's record has its return address, the caller's six registers, and the function's name.
# Records have a stack of their own, so that arguments on the real one stay where they are.
.set RECORD, 72
.set MAX_DEPTH, 1 << 20
.set MARK, 0x5a17c0de

    .local faithful.records
    .comm faithful.records, RECORD * MAX_DEPTH, 16
    .data
faithful.top: .quad faithful.records

    .text
faithful.write:
    mov $1, %eax
    mov $2, %edi
    syscall
    ret

faithful.call:
    pop (%r10)
    test $15, %rsp
    jz 5f
    complain "the stack is not aligned to 16 bytes at a call of"
5:  .set slot, 8
    .irp saved, rbx, rbp, r12, r13, r14, r15
    mov %\saved, slot(%r10)
    mov $(MARK + slot), %\saved
    .set slot, slot + 8
    .endr
    addq $RECORD, faithful.top(%rip)
    call *%r11
    subq $RECORD, faithful.top(%rip)
    mov faithful.top(%rip), %r10
    .set slot, 8
    .irp saved, rbx, rbp, r12, r13, r14, r15
    cmp $(MARK + slot), %\saved
    je 6f
    complain "the callee-saved register \saved is changed by"
6:  mov slot(%r10), %\saved
    .set slot, slot + 8
    .endr
    push (%r10)
    # Any function may change these, so a caller that counts on them must not be lucky.
    .irp scratch, rcx, rsi, rdi, r8, r9, r10, r11
    mov $MARK, %\scratch
    .endr
    .irp number, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15
    movq %rcx, %xmm\number
    .endr
    ret

    .section .note.GNU-stack, "", @progbits
