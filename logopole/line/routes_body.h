/* The routes of route.h, in the including file's types: see taylor_body.h. */
#ifndef LOGOPOLE_LINE_ROUTES_BODY_H
#define LOGOPOLE_LINE_ROUTES_BODY_H

#include "logopole/line/panels_body.h"
#include "logopole/line/taylor_body.h"

enum { KEPT_RULES = 6 };

typedef struct {
    taylor_sum sum;
    quadrature rules[KEPT_RULES]; /* by degree, so that sources of several degrees can take turns */
    lp_line_shape shape;
    const lp_line_factor *factor;
    number top[2];
    number slope, residue;                 /* bottom[1], and B times its square */
    number end_weight, line_weight, gamma; /* A, B and gamma, where the slope is not zero */
    number *weights; /* of the degrees, on the route `weights_route` with this factor */
    long weight_count;
    lp_route_kind weights_route;
    rounded charge; /* minus the weight that K_0 has had so far, to take it back */
} summer;

static double depth(void)
{
    return -log((double)REAL_EPSILON);
}

static void *create(void)
{
    summer *state = aligned_alloc(_Alignof(summer), sizeof *state);
    if (!state)
        return NULL;
    for (int k = 0; k < KEPT_RULES; k++)
        state->rules[k].rule_size = 0;
    state->weights = NULL;
    return state;
}

static void destroy(void *state)
{
    for (int k = 0; k < KEPT_RULES; k++)
        forget_panels(&((summer *)state)->rules[k]);
    free(((summer *)state)->weights);
    free(state);
}

static void set_factor(summer *state, const lp_line_factor *factor)
{
    state->weight_count = 0;
    state->weights_route = LP_ROUTE_NONE;
    state->factor = factor;
    state->slope = narrowed(factor->bottom[1]);
    state->residue = narrowed(lp_line_factor_residue(factor));
    state->top[0] = narrowed(factor->top[0]);
    state->top[1] = narrowed(factor->top[1]);
    state->end_weight = over(state->top[1], state->slope);
    state->line_weight = over(state->residue, times(state->slope, state->slope));
    state->gamma = over(narrowed(factor->bottom[0]), state->slope);
}

static void begin(summer *state, lp_line_shape shape)
{
    taylor_clear(&state->sum);
    state->shape = shape;
    state->charge = (rounded){{0, 0}, 0, 0};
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
    const number top = plus_scaled(state->top[0], state->top[1], (real)n);
    return over(top, magnitude(state->slope) > 0 ? divisor(state, n) : narrowed(factor->bottom[0]));
}

/* B / (n + gamma) */
static number pole_at(const summer *state, long n)
{
    return over(state->residue, times(state->slope, divisor(state, n)));
}

/* These weights can cancel while K_0 is far larger than g near the end, so their errors are kept.
 */
static void owe_charge(summer *state, number weight, bound roundings)
{
    const rounded owed = with_roundings(weight, roundings + 2);
    state->charge.value = plus_scaled(state->charge.value, weight, -1);
    state->charge.real_error += owed.real_error;
    state->charge.imaginary_error += owed.imaginary_error;
}

static void take_back_charge(summer *state)
{
    if (state->charge.real_error + state->charge.imaginary_error > 0)
        add_start(&state->sum, state->charge);
}

static void add_point(summer *state, real v, real rest, number weight, bound roundings)
{
    add_value(&state->sum, v, rest, with_roundings(weight, roundings));
    owe_charge(state, weight, roundings);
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
    const double sine = state->shape.sine;
    real part_scale[LP_LINE_MAX_PARTS];
    for (int j = 0; j < sum->part_count; j++)
        part_scale[j] = whole_power(v0, sum->parts[j].power);
    for (long i = 0; i < count; i++) {
        const harmonics *table = taylor_coefficients(sum, &at, i);
        for (int j = 0; j < sum->part_count; j++) {
            const long n = i + sum->parts[j].power;
            if (n >= first && n < count)
                add_part(sum, table, j,
                         with_roundings(scaled(weights[n], part_scale[j]),
                                        roundings + coefficient_roundings(sum, i, sine)));
        }
    }
}

static bool make_room_for_weights(summer *state, long count)
{
    number *grown = realloc(state->weights, (size_t)count * sizeof *grown);
    state->weights = grown ? grown : state->weights;
    return grown != NULL;
}

/* The whole factor if cut = 0; else the line beyond the cut, with weights B v0^gamma/(n + gamma).
 */
static bool add_inner_degrees(summer *state, lp_route route, int first_degree)
{
    const long count = route.terms + state->sum.parts[state->sum.part_count - 1].power;
    const long known = route.kind == state->weights_route ? state->weight_count : 1;
    const bool whole = route.kind == LP_ROUTE_DEGREES;
    if (count > known) {
        if (!make_room_for_weights(state, count))
            return false;
        const number at_cut = number_exp(scaled(state->gamma, -route.cut));
        for (long n = known; n < count; n++)
            state->weights[n] = whole ? factor_at(state, n) : times(at_cut, pole_at(state, n));
        state->weights_route = route.kind;
        state->weight_count = count;
    }
    add_degrees(state, number_exp((number){-route.cut, 0}).re, state->weights,
                whole ? first_degree : 1, count, density_roundings(state, route.cut));
    return true;
}

/* With x = 1 - v/v0, the integral of v^(g-1) x^j up to v0 is v0^g j! / (g)_(j+1). At v0 = 1 the
 * term j = 0 joins the end in f itself, which spares their cancellation. The series is
 * asymptotic, so all of its last term counts as error. */
static void add_large_gamma_series(summer *state, lp_route route)
{
    taylor_sum *sum = &state->sum;
    const bool at_end = route.kind == LP_ROUTE_LARGE;
    const real rest = -real_expm1(-route.cut), v0 = 1 - rest;
    const real unit = fmax(fmin(state->shape.distance, 1), route.cut); /* of x, against overflow */
    const number at_cut = at_end ? (number){1, 0} : number_exp(scaled(state->gamma, -route.cut));
    const number offset = narrowed(state->factor->bottom[0]);
    lanes origin[3];
    position_at(sum, v0, rest, origin);
    const expansion at = expansion_at(origin, sum->step, -v0 * unit);
    number carried[LP_LINE_MAX_PARTS]; /* the weight of the last index, times the slope */
    for (long i = 0; i < route.terms; i++) {
        const harmonics *table = taylor_coefficients(sum, &at, i);
        const bound roundings = i + 1 < route.terms ? density_roundings(state, route.cut) +
                                                          coefficient_roundings(sum, i, 0)
                                                    : 1 / REAL_EPSILON;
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
            add_part(sum, table, j, with_roundings(weight, roundings));
        }
    }
    owe_charge(state, at_end ? factor_at(state, 0) : times(at_cut, pole_at(state, 0)),
               6 + density_roundings(state, route.cut));
}

static bool adds_nothing(const taylor_sum *sum, const lane_bounds *size_before)
{
    for (int k = 0; k < sum->output_count; k++) {
        const lane_bounds size = sum->real_size[k] + sum->imaginary_size[k];
        if (any_lane_above(size - size_before[k], REAL_EPSILON * size))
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
    quadrature *rule = &state->rules[sum->highest_degree % KEPT_RULES];
    set_density(rule, (density){state->gamma, last, cut,
                                lp_route_panel_nodes(sum->highest_degree, depth())});
    add_point(state, 1, 0, state->end_weight, 2);
    int nearest = 0;
    while (nearest + 1 < MOST_LEVELS && panel_top(rule, nearest) > 1.5 * state->shape.distance)
        nearest++;
    for (int level = nearest; level >= 0; level--) {
        const panel *current = panel_at(rule, level, level == nearest);
        if (!current)
            return false;
        lane_bounds size_before[LP_LINE_MAX_OUTPUTS];
        for (int k = 0; k < LP_LINE_MAX_OUTPUTS; k++)
            size_before[k] = sum->real_size[k] + sum->imaginary_size[k];
        const bound roundings = 8 + density_roundings(state, panel_top(rule, level));
        for (const node *at = current->nodes; at < current->nodes + current->count; at++)
            add_point(state, at->v, at->rest, times(state->line_weight, at->weight), roundings);
        if (sum->lowest_degree >= 2 && level + 4 < nearest && adds_nothing(sum, size_before))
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
        /* The series may be long, and each of its terms would be rounded against the end's. */
        return add_inner_degrees(state, route, first_degree) &&
               add_end_and_panels(state, route.cut, -1);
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
    default:
        break;
    }
    for (int k = 0; k < LP_LINE_MAX_OUTPUTS; k++) {
        state->sum.total[k] = (phasor){spread(NAN), spread(NAN)};
        state->sum.real_size[k] += INFINITY;
        state->sum.imaginary_size[k] += INFINITY;
    }
    return true;
}

#endif
