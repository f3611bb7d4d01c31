// All that the program needs of its board.
#ifndef BOARD_H
#define BOARD_H

#include <stdbool.h>
#include <stdint.h>

void board_print(const char *text);
void board_print_number(uint32_t number);
void board_exit(bool is_success);

// What the board runs once it is ready. 0 is success.
int main(void);

#endif
