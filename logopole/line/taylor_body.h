/* Weighted sums of a line's outputs and of their Taylor coefficients. Weights have the including
 * file's type `real`. What depends on the line's course has its type `lanes`, which is either
 * `real` or a vector of them, one for each line of a fan.
 *
 * Along r = origin + x step, the recurrences
 *     r^2 Theta_M^M = (2M - 1)(r_x + i r_y) Theta_(M-1)^(M-1)
 *     r^2 Theta_L^M = (2L - 1) r_z Theta_(L-1)^M - ((L - 1)^2 - M^2) Theta_(L-2)^M
 * multiply by polynomials of degree one in x and divide by one of degree two. So each Taylor
 * coefficient follows from the two before it, and that of index 0 is the value at the origin. */
#ifndef LOGOPOLE_LINE_TAYLOR_BODY_H
#define LOGOPOLE_LINE_TAYLOR_BODY_H

#include "logopole/line/route.h"

enum {
    DEGREES = LP_MULTIPOLE_MAX_DEGREE + 1,
    MOST_ENTRIES = LP_LINE_MAX_PARTS * LP_LINE_MAX_OUTPUTS * DEGREES
};

typedef struct {
    lanes re, im;
} phasor;

typedef struct {
    phasor theta[DEGREES][DEGREES]; /* [M][L] */
} harmonics;

/* A non-zero coefficient: the output gains the real part of a Theta_L^M. */
typedef struct {
    number a;
    int order;
} entry;

typedef struct {
    int degree, power;
    int end[LP_LINE_MAX_OUTPUTS]; /* of each output's run of entries */
} part;

typedef struct {
    lanes start[3], step[3], end[3];
    int part_count, output_count, lowest_order, highest_order, lowest_degree, highest_degree;
    bool in_range; /* no coefficient comes near underflow */
    part parts[LP_LINE_MAX_PARTS];
    entry entries[MOST_ENTRIES];
    harmonics history[3];
    phasor total[LP_LINE_MAX_OUTPUTS];
    lane_bounds real_size[LP_LINE_MAX_OUTPUTS], imaginary_size[LP_LINE_MAX_OUTPUTS];
} taylor_sum;

static inline phasor stretched(phasor a, lanes x)
{
    return (phasor){a.re * x, a.im * x};
}

/* a + b x */
static inline phasor plus_stretched(phasor a, phasor b, lanes x)
{
    return (phasor){a.re + b.re * x, a.im + b.im * x};
}

/* a + b (x + i y) */
static inline phasor plus_turned(phasor a, phasor b, const lanes xy[2])
{
    return (phasor){a.re + (b.re * xy[0] - b.im * xy[1]), a.im + (b.re * xy[1] + b.im * xy[0])};
}

static inline lanes dot(const lanes a[3], const lanes b[3])
{
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

static real whole_power(real x, int power)
{
    real product = 1;
    for (int k = 0; k < power; k++)
        product *= x;
    return product;
}

static void load_part(taylor_sum *sum, const lp_line_part *from, part *to, int *count)
{
    to->degree = from->output[0].degree;
    to->power = from->power;
    for (int k = 0; k < sum->output_count; k++) {
        for (int m = 0; m <= to->degree; m++) {
            if (wide_complex_is_zero(from->output[k].a[m]))
                continue;
            sum->entries[(*count)++] =
                (entry){scaled(narrowed(from->output[k].a[m]), m ? 2 : 1), m};
            sum->in_range &= magnitude(sum->entries[*count - 1].a) * 0x1p-500 > 0;
            sum->lowest_order = m < sum->lowest_order ? m : sum->lowest_order;
            sum->highest_order = m > sum->highest_order ? m : sum->highest_order;
        }
        to->end[k] = *count;
    }
    sum->lowest_degree = to->degree < sum->lowest_degree ? to->degree : sum->lowest_degree;
    sum->highest_degree = to->degree > sum->highest_degree ? to->degree : sum->highest_degree;
}

static void taylor_load(taylor_sum *sum, const lp_line *line)
{
    sum->part_count = line->part_count;
    sum->output_count = line->output_count;
    sum->in_range = true;
    sum->lowest_order = sum->lowest_degree = DEGREES;
    sum->highest_order = sum->highest_degree = 0;
    for (int j = 0, count = 0; j < line->part_count; j++)
        load_part(sum, &line->parts[j], &sum->parts[j], &count);
}

static void taylor_clear(taylor_sum *sum)
{
    for (int k = 0; k < LP_LINE_MAX_OUTPUTS; k++) {
        sum->total[k] = (phasor){spread(0), spread(0)};
        sum->real_size[k] = sum->imaginary_size[k] = (lane_bounds){0};
    }
}

/* Whether no factor of a term comes near underflow, on a line with this |start|^2. */
static bool taylor_in_range(const taylor_sum *sum, real start_squared)
{
    const real smallest = whole_power(1 / (1 + start_squared), 1 + sum->highest_degree / 2);
    return sum->in_range && absolute(smallest) * 0x1p-400 > 0;
}

/* A weight, with bounds on the errors of its two parts in units of REAL_EPSILON. */
typedef struct {
    number value;
    bound real_error, imaginary_error;
} rounded;

static inline rounded with_roundings(number value, bound roundings)
{
    return (rounded){value, roundings * absolute(value.re), roundings * absolute(value.im)};
}

/* Adds weight times part j. The weight's errors must cover those of the table too. */
static void add_part(taylor_sum *sum, const harmonics *table, int j, rounded weight)
{
    const part *current = &sum->parts[j];
    int e = j ? current[-1].end[sum->output_count - 1] : 0;
    for (int k = 0; k < sum->output_count; k++) {
        if (e == current->end[k])
            continue;
        lanes value = {0};
        lane_bounds size = {0};
        for (; e < current->end[k]; e++) {
            const number a = sum->entries[e].a;
            const phasor theta = table->theta[sum->entries[e].order][current->degree];
            const lanes first = a.re * theta.re, second = a.im * theta.im;
            value += first - second;
            size += lane_sizes(first) + lane_sizes(second);
        }
        sum->total[k].re += weight.value.re * value;
        sum->total[k].im += weight.value.im * value;
        sum->real_size[k] += weight.real_error * size;
        sum->imaginary_size[k] += weight.imaginary_error * size;
    }
}

typedef struct {
    lanes origin[3], step[3];
    lanes inverse, linear, square; /* r^2 = (1 + linear x + square x^2) / inverse */
} expansion;

static expansion expansion_at(const lanes origin[3], const lanes step[3], real scale)
{
    expansion at;
    for (int k = 0; k < 3; k++) {
        at.origin[k] = origin[k];
        at.step[k] = scale * step[k];
    }
    at.inverse = 1 / dot(origin, origin);
    at.linear = 2 * dot(origin, at.step) * at.inverse;
    at.square = dot(at.step, at.step) * at.inverse;
    return at;
}

/* Divides by r^2: the coefficient of index i, from the numerator's and the two before it. */
static inline phasor divided(const expansion *at, phasor numerator, const harmonics *last,
                             const harmonics *older, int m, int l)
{
    phasor value = stretched(numerator, at->inverse);
    if (last)
        value = plus_stretched(value, last->theta[m][l], -at->linear);
    return older ? plus_stretched(value, older->theta[m][l], -at->square) : value;
}

static inline lanes monopole_coefficient(const expansion *at, long index, const harmonics *last,
                                         const harmonics *older)
{
    if (!last)
        return lane_roots(at->inverse);
    const real i = (real)index;
    const lanes before = older ? older->theta[0][0].re : spread(0);
    return -((i - (real)0.5) * at->linear * last->theta[0][0].re + (i - 1) * at->square * before) /
           i;
}

/* `last` and `older` hold the two indices before, and are NULL where there is none. The orders of a
 * degree do not depend on each other, so they form the inner loop. */
__attribute__((always_inline)) static inline void
next_coefficients(const taylor_sum *sum, const expansion *at, long index, const harmonics *last,
                  const harmonics *older, harmonics *now)
{
    const phasor zero = {spread(0), spread(0)};
    now->theta[0][0] = (phasor){monopole_coefficient(at, index, last, older), zero.im};
    for (int m = 1; m <= sum->highest_order; m++) {
        const phasor moved = last ? plus_turned(zero, last->theta[m - 1][m - 1], at->step) : zero;
        const phasor top = plus_turned(moved, now->theta[m - 1][m - 1], at->origin);
        now->theta[m][m] = divided(at, stretched(top, spread(2 * m - 1)), last, older, m, m);
    }
    for (int l = sum->lowest_order + 1; l <= sum->highest_degree; l++) {
        const lanes odd = spread(2 * l - 1), height = odd * at->origin[2], rise = odd * at->step[2];
        for (int m = sum->lowest_order; m <= sum->highest_order && m < l; m++) {
            phasor top = stretched(now->theta[m][l - 1], height);
            if (last)
                top = plus_stretched(top, last->theta[m][l - 1], rise);
            if (l > m + 1)
                top = plus_stretched(top, now->theta[m][l - 2], spread(m * m - (l - 1) * (l - 1)));
            now->theta[m][l] = divided(at, top, last, older, m, l);
        }
    }
}

/* The coefficients of `index`. Call for 0, 1, 2, ... in turn. */
static const harmonics *taylor_coefficients(taylor_sum *sum, const expansion *at, long index)
{
    harmonics *now = &sum->history[index % 3];
    next_coefficients(sum, at, index, index > 0 ? &sum->history[(index + 2) % 3] : NULL,
                      index > 1 ? &sum->history[(index + 1) % 3] : NULL, now);
    return now;
}

/* Beside its axis, a harmonic's error grows as the square of its degree. */
static bound value_roundings(const taylor_sum *sum)
{
    return 8 + sum->highest_degree * (3 + 0.125 * sum->highest_degree);
}

/* r(v), with rest = 1 - v. */
static void position_at(const taylor_sum *sum, real v, real rest, lanes position[3])
{
    for (int k = 0; k < 3; k++)
        position[k] =
            v < rest ? sum->start[k] + v * sum->step[k] : sum->end[k] - rest * sum->step[k];
}

/* Adds weight g(v). */
static void add_value(taylor_sum *sum, real v, real rest, rounded weight)
{
    expansion at;
    position_at(sum, v, rest, at.origin);
    at.inverse = 1 / dot(at.origin, at.origin);
    at.step[0] = at.step[1] = at.step[2] = at.linear = at.square = spread(0);
    next_coefficients(sum, &at, 0, NULL, NULL, sum->history);
    for (int j = 0; j < sum->part_count; j++) {
        const real scale = whole_power(v, sum->parts[j].power);
        rounded share = with_roundings(scaled(weight.value, scale), value_roundings(sum));
        share.real_error += (bound)scale * weight.real_error;
        share.imaginary_error += (bound)scale * weight.imaginary_error;
        add_part(sum, sum->history, j, share);
    }
}

/* Adds weight g(0). That may be far above the sum, and lie beside a zero of the harmonic, so its
 * rounding is counted again on the terms that cancel there. */
static void add_start(taylor_sum *sum, rounded weight)
{
    add_value(sum, 0, 1, weight);
    harmonics *table = sum->history;
    const lanes rise = sum->start[2] / dot(sum->start, sum->start);
    for (int m = sum->lowest_order; m <= sum->highest_order; m++)
        for (int l = sum->highest_degree; l >= m && l >= sum->lowest_degree; l--) {
            const phasor own = table->theta[m][l];
            lane_bounds size = lane_sizes(own.re) + lane_sizes(own.im);
            if (l > m) {
                const phasor below = stretched(table->theta[m][l - 1], spread(l) * rise);
                size += lane_sizes(below.re) + lane_sizes(below.im);
            }
            table->theta[m][l] = (phasor){size, size};
        }
    rounded doubt = with_roundings(weight.value, sum->highest_degree);
    doubt.value = (number){0, 0};
    for (int j = 0; j < sum->part_count; j++)
        if (sum->parts[j].power == 0)
            add_part(sum, table, j, doubt);
}

/* Near the axis the recurrence has a double root, and its errors grow as the square of the index.
 */
static bound coefficient_roundings(const taylor_sum *sum, long index, double sine)
{
    const double steps = (double)index;
    return value_roundings(sum) + steps * (1 + (steps * sine < 1 ? steps : 1 / sine) / 2);
}

#endif
