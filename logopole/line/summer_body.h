/* The routes of route.h in the including file's type `real`, exported under the name SUMMER. */
#ifndef LOGOPOLE_LINE_SUMMER_BODY_H
#define LOGOPOLE_LINE_SUMMER_BODY_H

#include "logopole/line/panels_body.h"
#include "logopole/line/summer.h"
#include "logopole/line/taylor_body.h"

enum { KEPT_RULES = 6 };

typedef struct {
    taylor_sum sum;
    quadrature rules[KEPT_RULES]; /* by degree, so that sources of several degrees can take turns */
    lp_line_shape shape;
    const lp_line_factor *factor;
    number slope, residue;                 /* bottom[1], and B times its square */
    number end_weight, line_weight, gamma; /* A, B and gamma, where the slope is not zero */
    number charge; /* the weight that K_0 has had so far, to be taken back */
} summer;

static double depth(void)
{
    return -log((double)REAL_EPSILON);
}

static void *create(void)
{
    summer *state = malloc(sizeof *state);
    for (int k = 0; state && k < KEPT_RULES; k++)
        state->rules[k].rule_size = 0;
    return state;
}

static void destroy(void *state)
{
    for (int k = 0; k < KEPT_RULES; k++)
        forget_panels(&((summer *)state)->rules[k]);
    free(state);
}

static void begin(summer *state, const lp_line *line, const lp_line_factor *factor)
{
    taylor_begin(&state->sum, line);
    state->shape = lp_line_shape_of(line);
    state->factor = factor;
    state->slope = narrowed(factor->bottom[1]);
    state->residue = narrowed(lp_line_factor_residue(factor));
    state->end_weight = over(narrowed(factor->top[1]), state->slope);
    state->line_weight = over(state->residue, times(state->slope, state->slope));
    state->gamma = over(narrowed(factor->bottom[0]), state->slope);
    state->charge = (number){0, 0};
}

/* bottom[1] n + bottom[0]. It cancels at a pole, so the degrees beside one take the wide type. */
static number divisor(const summer *state, long n)
{
    const wide_complex *bottom = state->factor->bottom;
    if (absolute(state->gamma.re + (real)n) < 1 + 0.1 * (bound)n)
        return narrowed(wide_complex_add(bottom[0], wide_complex_scale(bottom[1], (wide)n)));
    return times(state->slope, (number){state->gamma.re + (real)n, state->gamma.im});
}

static number factor_at(const summer *state, long n)
{
    const lp_line_factor *factor = state->factor;
    const number top = plus_scaled(narrowed(factor->top[0]), narrowed(factor->top[1]), (real)n);
    return over(top, magnitude(state->slope) > 0 ? divisor(state, n) : narrowed(factor->bottom[0]));
}

/* B / (n + gamma) */
static number pole_at(const summer *state, long n)
{
    return over(state->residue, times(state->slope, divisor(state, n)));
}

static void add_point(summer *state, real v, real rest, number weight, bound roundings)
{
    add_value(&state->sum, v, rest, weight, roundings);
    state->charge = plus(state->charge, weight);
}

static void finish(summer *state, lp_line_sum *out)
{
    if (magnitude(state->charge) > 0)
        add_value(&state->sum, 0, 1, scaled(state->charge, -1), 8);
    taylor_finish(&state->sum, out);
}

/* The rounding of an exponent shows in the density in proportion to its size. */
static bound density_roundings(const summer *state, double sigma)
{
    return 2 * magnitude(state->gamma) * sigma;
}

/* Adds sum_n weights[n] v0^n K_n over first <= n < count. */
static void add_degrees(summer *state, real v0, const number *weights, long first, long count,
                        bound roundings)
{
    taylor_sum *sum = &state->sum;
    const expansion at = expansion_at(sum->start, sum->step, v0);
    const double sine = sin(state->shape.angle);
    real part_scale[LP_LINE_MAX_PARTS];
    for (int j = 0; j < sum->part_count; j++)
        part_scale[j] = whole_power(v0, sum->parts[j].power);
    for (long i = 0; i < count; i++) {
        const harmonics *table = taylor_coefficients(sum, &at, i);
        for (int j = 0; j < sum->part_count; j++) {
            const long n = i + sum->parts[j].power;
            if (n >= first && n < count)
                add_part(sum, table, j, scaled(weights[n], part_scale[j]),
                         roundings + coefficient_roundings(sum, i, sine));
        }
    }
}

/* The whole factor if cut = 0; else the line beyond the cut, with weights B v0^gamma/(n + gamma).
 */
static bool add_inner_degrees(summer *state, lp_route route, int first_degree)
{
    const long count = route.terms + state->sum.parts[state->sum.part_count - 1].power;
    number *weights = malloc((size_t)count * sizeof *weights);
    if (!weights)
        return false;
    const bool whole = route.kind == LP_ROUTE_DEGREES;
    const number at_cut = whole ? (number){1, 0} : number_exp(scaled(state->gamma, -route.cut));
    for (long n = 1; n < count; n++)
        weights[n] = whole ? factor_at(state, n) : times(at_cut, pole_at(state, n));
    add_degrees(state, number_exp((number){-route.cut, 0}).re, weights, whole ? first_degree : 1,
                count, density_roundings(state, route.cut));
    free(weights);
    return true;
}

/* With x = 1 - v/v0, the integral of v^(g-1) x^j up to v0 is v0^g j! / (g)_(j+1). At v0 = 1 the
 * term j = 0 joins the end in f itself, which spares their cancellation. */
static void add_large_gamma_series(summer *state, lp_route route)
{
    taylor_sum *sum = &state->sum;
    const bool at_end = route.kind == LP_ROUTE_LARGE;
    const real rest = -real_expm1(-route.cut), v0 = 1 - rest;
    const real unit = fmax(fmin(state->shape.distance, 1), route.cut); /* of x, against overflow */
    const number at_cut = at_end ? (number){1, 0} : number_exp(scaled(state->gamma, -route.cut));
    const number offset = narrowed(state->factor->bottom[0]);
    real origin[3];
    position_at(sum, v0, rest, origin);
    const expansion at = expansion_at(origin, sum->step, -v0 * unit);
    number carried[LP_LINE_MAX_PARTS]; /* the weight of the last index, times the slope */
    for (long i = 0; i < route.terms; i++) {
        const harmonics *table = taylor_coefficients(sum, &at, i);
        for (int j = 0; j < sum->part_count; j++) {
            const int power = sum->parts[j].power;
            const number bottom = plus_scaled(offset, state->slope, (real)(power + i));
            number weight;
            if (i == 0) {
                const number scale = scaled(at_cut, whole_power(v0, power));
                carried[j] = over(times(scale, state->residue), bottom);
                weight = at_end ? factor_at(state, power) : over(carried[j], state->slope);
            } else {
                weight = scaled(over(carried[j], bottom), (real)i / unit);
                carried[j] = times(weight, state->slope);
            }
            add_part(sum, table, j, weight,
                     density_roundings(state, route.cut) + coefficient_roundings(sum, i, 0));
        }
    }
    state->charge =
        plus(state->charge, at_end ? factor_at(state, 0) : times(at_cut, pole_at(state, 0)));
}

static bool adds_nothing(const taylor_sum *sum, const bound *size_before)
{
    for (int k = 0; k < sum->output_count; k++) {
        const bound size = sum->real_size[k] + sum->imaginary_size[k];
        if (size - size_before[k] > REAL_EPSILON * size)
            return false;
    }
    return true;
}

/* The end, and the line from there to the cut. From degree 2 on, each panel gives less than the
 * one before, so the walk can stop early and its length has a bound that is free of the distance.
 */
static bool add_end_and_panels(summer *state, double cut, long last)
{
    taylor_sum *sum = &state->sum;
    quadrature *rule = &state->rules[state->shape.highest % KEPT_RULES];
    set_density(rule,
                (density){state->gamma, last, cut, lp_route_panel_nodes(state->shape, depth())});
    add_point(state, 1, 0, state->end_weight, 2);
    int nearest = 0;
    while (nearest + 1 < MOST_LEVELS && panel_top(rule, nearest) > 1.5 * state->shape.distance)
        nearest++;
    for (int level = nearest; level >= 0; level--) {
        const panel *current = panel_at(rule, level, level == nearest);
        if (!current)
            return false;
        bound size_before[LP_LINE_MAX_OUTPUTS];
        for (int k = 0; k < LP_LINE_MAX_OUTPUTS; k++)
            size_before[k] = sum->real_size[k] + sum->imaginary_size[k];
        const bound roundings = 8 + density_roundings(state, panel_top(rule, level));
        for (const node *at = current->nodes; at < current->nodes + current->count; at++)
            add_point(state, at->v, at->rest, times(state->line_weight, at->weight), roundings);
        if (state->shape.lowest >= 2 && level + 4 < nearest && adds_nothing(sum, size_before))
            break;
    }
    return true;
}

static bool follow_route(summer *state, lp_route route, int first_degree)
{
    switch (route.kind) {
    case LP_ROUTE_DEGREES:
        return add_inner_degrees(state, route, first_degree);
    case LP_ROUTE_CUT:
        return add_end_and_panels(state, route.cut, -1) &&
               add_inner_degrees(state, route, first_degree);
    case LP_ROUTE_END_ONLY:
        add_point(state, 1, 0, factor_at(state, 1), 2);
        return true;
    case LP_ROUTE_LARGE_CUT:
        if (!add_end_and_panels(state, route.cut, -1))
            return false;
        add_large_gamma_series(state, route);
        return true;
    case LP_ROUTE_LARGE:
        add_large_gamma_series(state, route);
        return true;
    case LP_ROUTE_NONE:
        break;
    }
    for (int k = 0; k < LP_LINE_MAX_OUTPUTS; k++) {
        state->sum.total[k] = (number){NAN, NAN};
        state->sum.real_size[k] = state->sum.imaginary_size[k] = INFINITY;
    }
    return true;
}

static bool sum_degrees(void *opaque, const lp_line *line, const lp_line_factor *factor,
                        int first_degree, lp_line_sum *out)
{
    summer *state = opaque;
    begin(state, line, factor);
    if (!follow_route(state, lp_route_choose(state->shape, factor, first_degree, depth()),
                      first_degree))
        return false;
    finish(state, out);
    return true;
}

/* 1/(n + gamma) = sum_(j<N) c_j n! j!/(n+j+1)! + c_N / ((n + gamma) C(N + n, n)), for N = last + 1.
 * The first sum is the line with a polynomial density, which is a sum of flipped logopoles. */
static bool sum_series(void *opaque, const lp_line *line, const lp_line_factor *factor, long last,
                       lp_line_sum *out)
{
    summer *state = opaque;
    begin(state, line, factor);
    number *weights = malloc((size_t)(last + 1) * sizeof *weights);
    if (!weights || !add_end_and_panels(state, ceil(depth()) + 20, last)) {
        free(weights);
        return false;
    }
    number remainder = {1, 0};
    for (long j = 0; j <= last; j++)
        remainder = next_flipped_coefficient(remainder, state->gamma, j, 1);
    for (long n = 1; n <= last; n++) {
        remainder = scaled(remainder, (real)n / (real)(last + 1 + n));
        weights[n] = times(remainder, pole_at(state, n));
    }
    add_degrees(state, 1, weights, 1, last + 1, (bound)last);
    free(weights);
    finish(state, out);
    return true;
}

static void sum_points(void *opaque, const lp_line *line, const wide *nodes,
                       const wide_complex *weights, int count, lp_line_sum *out)
{
    taylor_sum *sum = &((summer *)opaque)->sum;
    taylor_begin(sum, line);
    for (int i = 0; i < count; i++)
        add_value(sum, (real)nodes[i], (real)(1 - nodes[i]), narrowed(weights[i]), 2);
    taylor_finish(sum, out);
}

const lp_line_summer SUMMER = {create, destroy, sum_degrees, sum_series, sum_points};

#endif
