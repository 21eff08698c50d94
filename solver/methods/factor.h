/* The sphere's factor f(n) of a degree, taken apart. */
#ifndef SOLVER_METHODS_FACTOR_H
#define SOLVER_METHODS_FACTOR_H

#include "logopole/line/line.h"

/* f(n) = slope n + constant + residue/(n + gamma). The first two are point images, and the last is
 * the line. Only epsilon_s = -epsilon_m has a slope, and then no line. */
typedef struct {
    wide_complex slope, constant, residue, gamma;
} partial_fractions;

partial_fractions factor_fractions(const lp_line_factor *factor);
lp_line_factor factor_of_constant(wide_complex constant);

wide_complex factor_top(const lp_line_factor *factor, long n);
wide_complex factor_bottom(const lp_line_factor *factor, long n);
/* The n >= `lowest` whose divisor is smallest. */
long factor_nearest_pole(const lp_line_factor *factor, long lowest);
/* Whether the divisor vanishes at some n >= 1. */
bool factor_is_resonant(const lp_line_factor *factor);

#endif
