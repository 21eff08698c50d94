/* The sums of one line in the including file's type `real`, exported under the name SUMMER. */
#ifndef LOGOPOLE_LINE_SUMMER_BODY_H
#define LOGOPOLE_LINE_SUMMER_BODY_H

#include "logopole/line/summer.h"

typedef real lanes;
typedef bound lane_bounds;
#define spread(x) ((real)(x))
#define lane_sizes absolute
#define lane_roots real_sqrt
#define any_lane_above(a, b) ((a) > (b))

#include "logopole/line/routes_body.h"

static void load_line(taylor_sum *sum, const lp_line *line)
{
    taylor_load(sum, line);
    for (int k = 0; k < 3; k++) {
        sum->start[k] = (real)line->start[k];
        sum->step[k] = (real)line->step[k];
        sum->end[k] = (real)line->end[k];
    }
}

static void begin_line(summer *state, const lp_line *line, const lp_line_factor *factor)
{
    load_line(&state->sum, line);
    set_factor(state, factor);
    const lp_line_course course = lp_line_course_of(line);
    begin(state, lp_line_shape_of(&course));
}

static void finish_line(const taylor_sum *sum, lp_line_sum *out)
{
    const bool in_range = taylor_in_range(sum, dot(sum->start, sum->start));
    for (int k = 0; k < sum->output_count; k++) {
        out->value[k] = (wide_complex){sum->total[k].re, sum->total[k].im};
        out->real_error[k] =
            in_range ? REAL_EPSILON * (sum->real_size[k] + sum->imaginary_size[k]) : INFINITY;
        out->imaginary_error[k] = REAL_EPSILON * sum->imaginary_size[k];
    }
}

static bool sum_degrees(void *opaque, const lp_line *line, const lp_line_factor *factor,
                        int first_degree, lp_line_sum *out)
{
    summer *state = opaque;
    begin_line(state, line, factor);
    const lp_route_map map = lp_route_map_of(line, factor, first_degree, depth());
    if (!follow_route(state, lp_route_choose(&map, state->shape), first_degree))
        return false;
    if (first_degree > 0)
        take_back_charge(state);
    finish_line(&state->sum, out);
    return true;
}

/* 1/(n + gamma) = sum_(j<N) c_j n! j!/(n+j+1)! + c_N / ((n + gamma) C(N + n, n)), for N = last + 1.
 * The first sum is the line with a polynomial density, which is a sum of flipped logopoles. */
static bool sum_series(void *opaque, const lp_line *line, const lp_line_factor *factor, long last,
                       lp_line_sum *out)
{
    summer *state = opaque;
    begin_line(state, line, factor);
    if (!make_room_for_weights(state, last + 1) ||
        !add_end_and_panels(state, ceil(depth()) + 20, last))
        return false;
    number remainder = {1, 0};
    for (long j = 0; j <= last; j++)
        remainder = next_flipped_coefficient(remainder, state->gamma, j, 1);
    for (long n = 1; n <= last; n++) {
        remainder = scaled(remainder, (real)n / (real)(last + 1 + n));
        state->weights[n] = times(remainder, pole_at(state, n));
    }
    add_degrees(state, 1, state->weights, 1, last + 1, (bound)last);
    take_back_charge(state);
    finish_line(&state->sum, out);
    return true;
}

static void sum_points(void *opaque, const lp_line *line, const wide *nodes,
                       const wide_complex *weights, int count, lp_line_sum *out)
{
    taylor_sum *sum = &((summer *)opaque)->sum;
    load_line(sum, line);
    taylor_clear(sum);
    for (int i = 0; i < count; i++)
        add_value(sum, (real)nodes[i], (real)(1 - nodes[i]),
                  with_roundings(narrowed(weights[i]), 2));
    finish_line(sum, out);
}

const lp_line_summer SUMMER = {create, destroy, sum_degrees, sum_series, sum_points};

#endif
