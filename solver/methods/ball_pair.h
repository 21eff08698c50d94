/* The geometry of one source and a vector of points, and what it makes of a row's moments. A part
 * of ball_kernel.c. */
#ifndef SOLVER_METHODS_BALL_PAIR_H
#define SOLVER_METHODS_BALL_PAIR_H

#include "logopole/kernels/line_basis.h"
#include "solver/methods/ball.h"

/* As in ball_basis, but a constant in each copy of the loop. */
typedef struct {
    bool dipoles, gradient, probing;
} kind;

SIMD_INLINE int derivatives_of(kind is)
{
    return is.dipoles + is.gradient + is.probing;
}

SIMD_INLINE int components_of(kind is)
{
    return is.gradient ? 4 : 1;
}

/* Outside, a derivative along e in the unfolded point is -(e.p) + (p^2 e - 2 (e.p) p) . d/dp. */
typedef struct {
    vec p[3], low[3], room, square;
    vec probe[3];                   /* the direction in p */
    vec outer_probe[3];             /* e outside, and zero inside */
    vec probe_radial, outer_radial; /* the dot products of the two with p */
    vec probe_size;
    double decay;
} points;

/* The derivatives of 1/D in p and q are v (pull + tau q^2 p)/D^3 and v (push + tau p^2 q)/D^3,
 * with pull = q - q^2 p and push = p - p^2 q. */
typedef struct {
    lp_lines lines;
    vec share; /* 1, or 0 in the lanes that another region serves */
    vec pull[3];
    vec moment_push, moment_rest; /* m.push and p^2 m.q */
    double moment_radial, square; /* m.q and q^2 */
    const ball_source *source;
} pair;

SIMD_INLINE vec dot(const vec a[3], const double b[3])
{
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

SIMD_INLINE vec dot_lanes(const vec a[3], const vec b[3])
{
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

SIMD_INLINE void load_points(kind is, const ball_group *group, points *at)
{
    at->decay = group->decay;
    at->room = vec_load(group->room);
    at->square = vec_load(group->square);
    for (int k = 0; k < 3; k++) {
        at->p[k] = vec_load(group->high[k]);
        at->low[k] = vec_load(group->low[k]);
    }
    if (!is.probing)
        return;
    for (int k = 0; k < 3; k++)
        at->outer_probe[k] = group->inside ? vec_splat(0) : vec_load(group->probe[k]);
    at->outer_radial = dot_lanes(at->outer_probe, at->p);
    for (int k = 0; k < 3; k++)
        at->probe[k] = group->inside
                           ? vec_load(group->probe[k])
                           : at->square * at->outer_probe[k] - 2.0 * at->outer_radial * at->p[k];
    at->probe_radial = dot_lanes(at->probe, at->p);
    at->probe_size = group->inside ? vec_splat(1) : vec_sqrt(at->square);
}

/* Sets p - q, and returns its square. */
SIMD_INLINE vec separation(const points *at, const ball_source *source, vec apart[3])
{
    SIMD_UNROLLED
    for (int k = 0; k < 3; k++)
        apart[k] = (at->p[k] - source->at.high[k]) + (at->low[k] - source->at.low[k]);
    return dot_lanes(apart, apart);
}

/* Near contact everything comes from p - q and the rooms; deep in the ball, from p and q. */
SIMD_INLINE void measure(const points *at, const ball_source *source, bool deep, pair *with)
{
    vec apart[3];
    const ball_point *q = &source->at;
    const vec T = at->square * q->square, end = separation(at, source, apart) + at->room * q->room;
    with->source = source;
    with->square = q->square;
    with->lines.twice_w = 2.0 * dot(at->p, q->high);
    with->lines.T = T;
    with->lines.end = end;
    with->lines.fall = at->room + at->square * q->room;
    vec push[3];
    SIMD_UNROLLED
    for (int k = 0; k < 3; k++) {
        with->pull[k] = deep ? q->high[k] - q->square * at->p[k] : q->room * at->p[k] - apart[k];
        push[k] = deep ? at->p[k] - at->square * q->high[k] : at->room * q->high[k] + apart[k];
    }
    const double *m = source->moment;
    with->moment_radial = m[0] * q->high[0] + m[1] * q->high[1] + m[2] * q->high[2];
    with->moment_push = dot(push, m);
    with->moment_rest = at->square * with->moment_radial;
}

/* The moment of (a + tau b) v^j tau^k / D^(2j+1). */
SIMD_INLINE vec linear_moment(const lp_moments *moments, int j, int k, vec a, vec b)
{
    return a * moments->of[j][k] + b * moments->of[j][k + 1];
}

/* The potential and its gradient. Without dipoles the charge is in the moments. */
SIMD_INLINE void pair_value(kind is, const points *at, const pair *with, const lp_moments *moments,
                            vec value[4])
{
    const ball_source *source = with->source;
    const vec push = with->moment_push, rest = with->moment_rest, *third = moments->of[1];
    value[0] = moments->of[0][0];
    if (is.dipoles)
        value[0] = source->charge * value[0] + linear_moment(moments, 1, 0, push, rest);
    if (!is.gradient)
        return;
    vec along[2]; /* pull, and q^2 p */
    SIMD_UNROLLED
    for (int k = 0; k < 2; k++)
        along[k] = is.dipoles
                       ? source->charge * third[k] + 3.0 * linear_moment(moments, 2, k, push, rest)
                       : third[k];
    vec along_p = along[1] * with->square;
    if (is.dipoles)
        along_p -= (2 * with->moment_radial) * (third[0] - third[1]);
    SIMD_UNROLLED
    for (int k = 0; k < 3; k++) {
        value[1 + k] = along[0] * with->pull[k] + along_p * at->p[k];
        if (is.dipoles)
            value[1 + k] += source->moment[k] * third[0];
    }
}

/* The gradient of n . gradient, for the probe n held fixed. With P = pull + tau q^2 p and the
 * dipole's M = m . (push + tau p^2 q), it follows from dP/dp = -v q^2 and dM/dp = m - 2 v (m.q) p.
 */
SIMD_INLINE void pair_curvature(const points *at, const pair *with, const lp_moments *moments,
                                vec curvature[3])
{
    const ball_source *source = with->source;
    const double radial = 2 * with->moment_radial;
    const vec push = with->moment_push, rest = with->moment_rest;
    const vec pull = dot_lanes(at->probe, with->pull), pull_rest = with->square * at->probe_radial;
    const vec turn_rest = radial * at->probe_radial,
              turn = dot(at->probe, source->moment) - turn_rest;
    vec pulled[2], along[2];
    SIMD_UNROLLED
    for (int k = 0; k < 2; k++) {
        pulled[k] = 3.0 * linear_moment(moments, 2, k, pull, pull_rest);
        along[k] = source->charge * pulled[k] +
                   3.0 * linear_moment(moments, 2, k, turn, turn_rest) +
                   15.0 * (push * linear_moment(moments, 3, k, pull, pull_rest) +
                           rest * linear_moment(moments, 3, k + 1, pull, pull_rest));
    }
    const vec along_p = with->square * along[1] - radial * (pulled[0] - pulled[1]);
    const vec along_probe =
        (source->charge * with->square + radial) * (moments->of[1][0] - moments->of[1][1]) +
        3 * with->square *
            (linear_moment(moments, 2, 0, push, rest) - linear_moment(moments, 2, 1, push, rest));
    SIMD_UNROLLED
    for (int k = 0; k < 3; k++)
        curvature[k] = along[0] * with->pull[k] + along_p * at->p[k] +
                       pulled[0] * source->moment[k] - along_probe * at->probe[k];
}

/* Turns a value into its derivative along the probes; outside, the probe varies with p. */
SIMD_INLINE void probe_value(const points *at, const vec curvature[3], vec value[4])
{
    const vec *slope = value + 1;
    const vec probed = dot_lanes(at->probe, slope) - at->outer_radial * value[0];
    const vec along_outer = value[0] + 2.0 * dot_lanes(at->p, slope);
    const vec along_p = 2.0 * dot_lanes(at->outer_probe, slope);
    SIMD_UNROLLED
    for (int k = 0; k < 3; k++)
        value[1 + k] = curvature[k] - along_outer * at->outer_probe[k] + along_p * at->p[k] -
                       3.0 * at->outer_radial * slope[k];
    value[0] = probed;
}

SIMD_INLINE void add_moments(kind is, const points *at, const pair *with, const lp_moments *moments,
                             vec *row)
{
    vec value[4], curvature[3];
    pair_value(is, at, with, moments, value);
    if (is.probing) {
        pair_curvature(at, with, moments, curvature);
        probe_value(at, curvature, value);
    }
    SIMD_UNROLLED
    for (int c = 0; c < components_of(is); c++)
        row[c] += value[c];
}

#endif
