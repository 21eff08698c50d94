/* Weighted sums of a line's outputs and of their Taylor coefficients, in the type `real`.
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
    number theta[DEGREES][DEGREES]; /* [M][L] */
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
    real start[3], step[3], end[3];
    int part_count, output_count, lowest_order, highest_order, highest_degree;
    bool in_range; /* no factor of a term comes near underflow */
    part parts[LP_LINE_MAX_PARTS];
    entry entries[MOST_ENTRIES];
    harmonics history[3];
    number total[LP_LINE_MAX_OUTPUTS];
    bound real_size[LP_LINE_MAX_OUTPUTS], imaginary_size[LP_LINE_MAX_OUTPUTS];
} taylor_sum;

static real dot(const real a[3], const real b[3])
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
    sum->highest_degree = to->degree > sum->highest_degree ? to->degree : sum->highest_degree;
}

static void taylor_begin(taylor_sum *sum, const lp_line *line)
{
    for (int k = 0; k < 3; k++) {
        sum->start[k] = (real)line->start[k];
        sum->step[k] = (real)line->step[k];
        sum->end[k] = (real)line->end[k];
    }
    sum->part_count = line->part_count;
    sum->output_count = line->output_count;
    sum->in_range = true;
    sum->lowest_order = DEGREES;
    sum->highest_order = sum->highest_degree = 0;
    for (int j = 0, count = 0; j < line->part_count; j++)
        load_part(sum, &line->parts[j], &sum->parts[j], &count);
    const real smallest =
        whole_power(1 / (1 + dot(sum->start, sum->start)), 1 + sum->highest_degree / 2);
    sum->in_range &= absolute(smallest) * 0x1p-400 > 0;
    for (int k = 0; k < LP_LINE_MAX_OUTPUTS; k++) {
        sum->total[k] = (number){0, 0};
        sum->real_size[k] = sum->imaginary_size[k] = 0;
    }
}

static void taylor_finish(const taylor_sum *sum, lp_line_sum *out)
{
    for (int k = 0; k < sum->output_count; k++) {
        out->value[k] = (wide_complex){sum->total[k].re, sum->total[k].im};
        out->real_error[k] =
            sum->in_range ? REAL_EPSILON * (sum->real_size[k] + sum->imaginary_size[k]) : INFINITY;
        out->imaginary_error[k] = REAL_EPSILON * sum->imaginary_size[k];
    }
}

/* Adds weight times part j. `roundings` bounds the relative error of the two, in epsilons. */
static void add_part(taylor_sum *sum, const harmonics *table, int j, number weight, bound roundings)
{
    const part *current = &sum->parts[j];
    const bound real_share = roundings * absolute(weight.re),
                imaginary_share = roundings * absolute(weight.im);
    int e = j ? current[-1].end[sum->output_count - 1] : 0;
    for (int k = 0; k < sum->output_count; k++) {
        if (e == current->end[k])
            continue;
        real value = 0;
        bound size = 0;
        for (; e < current->end[k]; e++) {
            const number a = sum->entries[e].a;
            const number theta = table->theta[sum->entries[e].order][current->degree];
            const real first = a.re * theta.re, second = a.im * theta.im;
            value += first - second;
            size += absolute(first) + absolute(second);
        }
        sum->total[k] = plus_scaled(sum->total[k], weight, value);
        sum->real_size[k] += real_share * size;
        sum->imaginary_size[k] += imaginary_share * size;
    }
}

typedef struct {
    real origin[3], step[3];
    real inverse, linear, square; /* r^2 = (1 + linear x + square x^2) / inverse */
} expansion;

static expansion expansion_at(const real origin[3], const real step[3], real scale)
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
static inline number divided(const expansion *at, number numerator, const harmonics *last,
                             const harmonics *older, int m, int l)
{
    number value = scaled(numerator, at->inverse);
    if (last)
        value = plus_scaled(value, last->theta[m][l], -at->linear);
    return older ? plus_scaled(value, older->theta[m][l], -at->square) : value;
}

static inline number monopole_coefficient(const expansion *at, long index, const harmonics *last,
                                          const harmonics *older)
{
    if (!last)
        return (number){real_sqrt(at->inverse), 0};
    const real i = (real)index, before = older ? older->theta[0][0].re : 0;
    return (number){
        -((i - (real)0.5) * at->linear * last->theta[0][0].re + (i - 1) * at->square * before) / i,
        0};
}

/* `last` and `older` hold the two indices before, and are NULL where there is none. */
static inline void next_coefficients(const taylor_sum *sum, const expansion *at, long index,
                                     const harmonics *last, const harmonics *older, harmonics *now)
{
    const number across = {at->origin[0], at->origin[1]}, across_step = {at->step[0], at->step[1]};
    now->theta[0][0] = monopole_coefficient(at, index, last, older);
    for (int m = 1; m <= sum->highest_order; m++) {
        number top = times(across, now->theta[m - 1][m - 1]);
        if (last)
            top = plus(top, times(across_step, last->theta[m - 1][m - 1]));
        now->theta[m][m] = divided(at, scaled(top, 2 * m - 1), last, older, m, m);
    }
    for (int m = sum->lowest_order; m <= sum->highest_order; m++)
        for (int l = m + 1; l <= sum->highest_degree; l++) {
            number top = scaled(now->theta[m][l - 1], at->origin[2]);
            if (last)
                top = plus_scaled(top, last->theta[m][l - 1], at->step[2]);
            top = scaled(top, 2 * l - 1);
            if (l > m + 1)
                top = plus_scaled(top, now->theta[m][l - 2], m * m - (l - 1) * (l - 1));
            now->theta[m][l] = divided(at, top, last, older, m, l);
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

static bound value_roundings(const taylor_sum *sum)
{
    return 8 + 3 * sum->highest_degree;
}

/* r(v), with rest = 1 - v. */
static void position_at(const taylor_sum *sum, real v, real rest, real position[3])
{
    for (int k = 0; k < 3; k++)
        position[k] =
            v < rest ? sum->start[k] + v * sum->step[k] : sum->end[k] - rest * sum->step[k];
}

/* Adds weight g(v). `roundings` is that of the weight. */
static void add_value(taylor_sum *sum, real v, real rest, number weight, bound roundings)
{
    expansion at;
    position_at(sum, v, rest, at.origin);
    at.inverse = 1 / dot(at.origin, at.origin);
    at.step[0] = at.step[1] = at.step[2] = at.linear = at.square = 0;
    next_coefficients(sum, &at, 0, NULL, NULL, sum->history);
    for (int j = 0; j < sum->part_count; j++)
        add_part(sum, sum->history, j, scaled(weight, whole_power(v, sum->parts[j].power)),
                 roundings + value_roundings(sum));
}

/* Near the axis the recurrence has a double root, and its errors grow as the square of the index.
 */
static bound coefficient_roundings(const taylor_sum *sum, long index, double sine)
{
    const double steps = (double)index;
    return value_roundings(sum) + steps * (1 + (steps * sine < 1 ? steps : 1 / sine) / 2);
}

#endif
