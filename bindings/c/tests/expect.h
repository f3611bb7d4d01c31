// Assertions that need no C library, so that a test runs on a board as on a host.
#include <minplus.h>

#if __STDC_HOSTED__
#include <stdio.h>
#include <stdlib.h>
#define board_print(text) fputs(text, stderr)
#define board_exit(is_success) exit(!(is_success))
#else
#include "../examples/shuttle/board.h"
#endif

#define QUOTE(text) #text
#define PLACE(line) __FILE__ ":" QUOTE(line) ": "
#define EXPECT(condition) expect(condition, PLACE(__LINE__) #condition, "false")
#define GIVES(status, call) gives(MINPLUS_##status, call, PLACE(__LINE__) #call)
#define OK(call) GIVES(OK, call)
#define COUNT(array) (sizeof(array) / sizeof *(array))

static inline void expect(bool holds, const char *what, const char *instead) {
    if (holds) return;
    board_print(what);
    board_print(": ");
    board_print(instead);
    board_print("\n");
    board_exit(false);
}

static inline void gives(minplus_status expected, minplus_status found, const char *what) {
    expect(found == expected, what, minplus_status_message(found));
}

static inline bool is_same(const char *left, const char *right) {
    while (*left && *left == *right) left++, right++;
    return *left == *right;
}
