/* Doubles as the shortest decimal text that reads back to the same bits. */
#ifndef SOLVER_OUTPUT_DECIMAL_H
#define SOLVER_OUTPUT_DECIMAL_H

#include <stdint.h>

enum {
    DECIMAL_LONGEST = 24, /* -2.2250738585072014e-308 */
    DECIMAL_LOWEST_POWER = -292,
    DECIMAL_HIGHEST_POWER = 324
};

/* The leading 128 bits of each power of ten, rounded up. */
typedef struct {
    struct decimal_power {
        uint64_t high, low;
    } of_ten[DECIMAL_HIGHEST_POWER - DECIMAL_LOWEST_POWER + 1];
} decimal_powers;

/* Takes some tens of microseconds. */
void decimal_prepare(decimal_powers *powers);

/* Writes at most DECIMAL_LONGEST characters and no NUL, and returns their end. The forms are
 * 3, 0.0001, 1e-05, 1.5e+16, -0, nan, inf and -inf, whatever the locale. */
char *decimal_write(const decimal_powers *powers, double value, char *text);

#endif
