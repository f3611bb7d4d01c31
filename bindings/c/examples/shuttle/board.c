// A Cortex-M under QEMU or a debugger, with no C library.

#include "board.h"

extern char data_in_flash[], data_start[], data_end[], bss_start[], bss_end[];

static void semihost(uint32_t operation, uintptr_t argument) {
    register uint32_t r0 __asm__("r0") = operation;
    register uintptr_t r1 __asm__("r1") = argument;
    __asm__ volatile("bkpt 0xab" : "+r"(r0) : "r"(r1) : "memory");
}

void board_print(const char *text) {
    enum { SYS_WRITE0 = 0x04 };
    semihost(SYS_WRITE0, (uintptr_t)text);
}

void board_print_number(uint32_t number) {
    char digits[11], *first = &digits[10];
    *first = '\0';
    do *--first = (char)('0' + number % 10);
    while (number /= 10);
    board_print(first);
}

void board_exit(bool is_success) {
    enum { SYS_EXIT = 0x18, APPLICATION_EXIT = 0x20026, RUN_TIME_ERROR = 0x20023 };
    for (;;) semihost(SYS_EXIT, is_success ? APPLICATION_EXIT : RUN_TIME_ERROR);
}

static void fault(void) {
    board_print("a hard fault\n");
    board_exit(false);
}

void reset(void) {
#ifdef __ARM_FP
    *(volatile uint32_t *)0xe000ed88 |= 0xfu << 20; // CPACR: turns the floating-point unit on.
    __asm__ volatile("dsb; isb" ::: "memory");
#endif
    for (char *from = data_in_flash, *to = data_start; to != data_end;) *to++ = *from++;
    for (char *to = bss_start; to != bss_end;) *to++ = 0;
    board_exit(main() == 0);
}

__attribute__((section(".vectors"), used)) static void (*const vectors[])(void) = {
    reset, fault, fault};
