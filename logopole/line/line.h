/* Multipoles that slide along a line, and weighted sums of their Taylor terms.
 *
 * A line defines up to four real functions of v (its "outputs"),
 *     g(v) = sum over parts of v^power sum_M a_M Theta_L^M(r(v)),      r(v) = start + v step,
 * with Theta as in multipole.h. They are analytic for |v| < |start|/|step|, which exceeds 1, and
 * g(v) = sum_n K_n v^n. The task is the sum of f(n) K_n for a factor with one pole,
 *     f(n) = A + B/(n + gamma):      A g(1) + B integral_0^1 v^(gamma-1) g(v) dv,
 * that is, point multipoles at the end of the line, and derivatives of a complex logopole. */
#ifndef LOGOPOLE_LINE_LINE_H
#define LOGOPOLE_LINE_LINE_H

#include "logopole/line/multipole.h"

#include <stddef.h>

enum { LP_LINE_MAX_OUTPUTS = 4, LP_LINE_MAX_PARTS = 22 };

typedef struct {
    int power;
    lp_multipole output[LP_LINE_MAX_OUTPUTS]; /* all of one degree L */
} lp_line_part;

/* Large: keep it off the stack. */
typedef struct {
    wide start[3], step[3];
    wide end[3]; /* r(1), accurate relative to its own length, which may be tiny */
    int part_count, output_count;
    lp_line_part parts[LP_LINE_MAX_PARTS];
} lp_line;

/* The same course in doubles. Each component should be accurate relative to itself. */
typedef struct {
    double start[3], step[3], end[3];
} lp_line_course;

/* f(n) = (top[1] n + top[0]) / (bottom[1] n + bottom[0]). This form stays finite at gamma = 0 and
 * gamma = infinity. Where f(n) has a pole at a whole n >= 0, that degree is left out. */
typedef struct {
    wide_complex top[2], bottom[2];
} lp_line_factor;

/* B bottom[1]^2: zero if the factor is constant. */
static inline wide_complex lp_line_factor_residue(const lp_line_factor *factor)
{
    return wide_complex_subtract(wide_complex_multiply(factor->top[0], factor->bottom[1]),
                                 wide_complex_multiply(factor->top[1], factor->bottom[0]));
}

static inline bool lp_line_factor_has_pole(const lp_line_factor *factor)
{
    return !wide_complex_is_zero(factor->bottom[1]) &&
           !wide_complex_is_zero(lp_line_factor_residue(factor));
}

/* Bounds on the absolute errors of the real and imaginary parts stand beside each value. */
typedef struct {
    wide_complex value[LP_LINE_MAX_OUTPUTS];
    long double real_error[LP_LINE_MAX_OUTPUTS], imaginary_error[LP_LINE_MAX_OUTPUTS];
} lp_line_sum;

typedef enum {
    LP_LINE_DOUBLE,   /* the error is infinite where its range is too small */
    LP_LINE_EXTENDED, /* long double: some five times slower */
    LP_LINE_WIDE,     /* and ten times slower again */
    LP_LINE_PRECISION_COUNT
} lp_line_precision;

/* Keeps quadrature rules and weights from one call to the next. One for each thread. */
typedef struct lp_line_workspace lp_line_workspace;

/* NULL if memory runs out. */
lp_line_workspace *lp_line_workspace_create(void);
void lp_line_workspace_free(lp_line_workspace *workspace);

/* Each function sets *sum, and returns false only if memory runs out. */

/* The sum over n >= 1, to the rounding level of `precision`. The caller may promise that the K_n
 * below `first_degree` vanish but for rounding; they are then skipped where that gains digits.
 * A factor without a pole also allows first_degree = 0, which takes n = 0 into the sum. The error
 * is infinite if no route converges. */
bool lp_line_sum_degrees(lp_line_workspace *workspace, lp_line_precision precision,
                         const lp_line *line, const lp_line_factor *factor, int first_degree,
                         lp_line_sum *sum);

/* The same sum with the logopole replaced by its series in flipped logopoles and multipoles, both
 * cut after index `last`. The error covers rounding alone. Needs a finite gamma. */
bool lp_line_sum_series(lp_line_workspace *workspace, lp_line_precision precision,
                        const lp_line *line, const lp_line_factor *factor, long last,
                        lp_line_sum *sum);

/* sum_i weights[i] g(nodes[i]) for 0 <= nodes[i] <= 1: point images. */
bool lp_line_sum_points(lp_line_workspace *workspace, lp_line_precision precision,
                        const lp_line *line, const wide *nodes, const wide_complex *weights,
                        int count, lp_line_sum *sum);

typedef struct {
    double complex value[LP_LINE_MAX_OUTPUTS];
    double error[LP_LINE_MAX_OUTPUTS];
} lp_fan_sum;

/* A fan is the parts of `line` on many courses, which take the place of its own. Sets sums[i] as
 * lp_line_sum_degrees would in doubles, or to g(1) if `factor` is NULL, on the vector units. */
bool lp_line_sum_fan(lp_line_workspace *workspace, const lp_line *line,
                     const lp_line_factor *factor, const lp_line_course *courses, size_t count,
                     lp_fan_sum *sums);

#endif
