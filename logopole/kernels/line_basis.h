/* The rows of series/line_plan.h for a vector of lines. For *_kernel.c files alone.
 *
 * `derivatives` must be a constant at each call, so that the compiler drops what is not needed. */
#ifndef LOGOPOLE_KERNELS_LINE_BASIS_H
#define LOGOPOLE_KERNELS_LINE_BASIS_H

#include "logopole/kernels/simd.h"
#include "logopole/series/line_plan.h"

/* D^2 = 1 - 2 w v + T v^2 = end + tau (fall - end) + T tau^2, with tau = 1 - v. */
typedef struct {
    vec scale; /* multiplies every row */
    vec twice_w, T;
    vec end, fall; /* D^2 at v = 1, and 1 - T: each must be accurate when it is tiny */
} lp_lines;

/* What a row makes of each function of v that the derivatives of 1/D are built from. */
typedef struct {
    vec first;    /* 1/D */
    vec third[2]; /* v tau^k / D^3, for one derivative */
    vec fifth[3]; /* v^2 tau^k / D^5, for two */
} lp_moments;

/* From scale/D and 1/D at one point, with v taken as 1. */
SIMD_INLINE lp_moments lp_point_moments(vec scaled, vec inverse, double rest)
{
    const vec squared = inverse * inverse, third = scaled * squared, fifth = third * squared;
    return (lp_moments){
        scaled, {third, third * rest}, {fifth, fifth * rest, fifth * (rest * rest)}};
}

/* D^2/v = end + tau fall + tau^2/v has no term that cancels. */
SIMD_INLINE lp_moments lp_node_moments(const lp_lines *lines, const lp_plan_node *node)
{
    const vec inverse =
        vec_inverse_root_moderate(lines->fall * node->rest + (lines->end + node->offset));
    return lp_point_moments(lines->scale * inverse, inverse, node->rest);
}

/* The Taylor coefficients of 1/D, 1/D^3 and 1/D^5 in v are Gegenbauer polynomials, linked by
 *     C3_n = w C3_(n-1) + (n + 1) C1_n,      C5_n = w C5_(n-1) + (n + 3)/3 C3_n. */
typedef struct {
    vec now, before;
    vec third[2], fifth[4]; /* from index n - 1 downwards */
} lp_degree_state;

SIMD_INLINE lp_degree_state lp_degrees_begin(const lp_lines *lines)
{
    const vec zero = vec_splat(0);
    return (lp_degree_state){lines->scale, zero, {zero, zero}, {zero, zero, zero, zero}};
}

SIMD_INLINE lp_moments lp_degrees_next(int derivatives, const lp_lines *lines,
                                       const lp_plan_degree *degree, int n, lp_degree_state *state)
{
    const vec *third = state->third, *fifth = state->fifth;
    const vec first = derivatives ? state->now * degree->norm : state->now;
    const vec fifth_change = fifth[1] - fifth[2];
    const lp_moments moments = {first,
                                {third[0], third[0] - third[1]},
                                {fifth[1], fifth_change, fifth_change - (fifth[2] - fifth[3])}};
    const vec w = 0.5 * lines->twice_w, new_third = w * third[0] + (n + 1.0) * first;
    const vec new_fifth = w * fifth[0] + ((n + 3) * (1.0 / 3)) * new_third;
    const vec next = lines->twice_w * state->now - (degree->link * lines->T) * state->before;
    *state = (lp_degree_state){
        next, state->now, {new_third, third[0]}, {new_fifth, fifth[0], fifth[1], fifth[2]}};
    return moments;
}

/* The share of lp_line_bounds.degree_size that a line can feel. The long series of a stretched plan
 * are at their worst only within 1/stretch of the axis, and of T = 1. */
SIMD_INLINE vec lp_degree_exposure(const lp_lines *lines, int stretch)
{
    if (stretch == 1)
        return vec_splat(1);
    const vec across = 4.0 * lines->T - lines->twice_w * lines->twice_w;
    const vec spread = (double)(stretch * stretch) * (across + lines->fall * lines->fall);
    return vec_inverse_root_moderate(1.0 + spread + spread * spread * (1.0 / 64));
}

/* With D^2 = T R^2 and R^2 = tau^2 + 2 b tau + c, the integrals I_j of tau^j/R over [0, h] obey
 *     (j + 1) I_(j+1) = h^j R_h - (2j + 1) b I_j - j c I_(j-1),
 * and those of a higher power of 1/R follow by multiplying through by R^2. The roots of R have the
 * size sqrt(c), so errors do not outgrow h^j while sqrt(c) stays near or below h. */
typedef struct {
    vec b, c, inverse_T, far_end;
    vec first[2], third[2], fifth[2]; /* of indices j and j + 1 */
} lp_flipped_state;

/* The starting values are free of cancellation as long as b > -c/2, which T < 1 ensures. */
SIMD_INLINE lp_flipped_state lp_flipped_begin(const lp_lines *lines, double h)
{
    const vec inverse_t = vec_inverse_root(lines->T), inverse_T = inverse_t * inverse_t;
    const vec b = 0.5 * (lines->fall - lines->end) * inverse_T, c = lines->end * inverse_T;
    const vec far_squared = c + h * (h + 2.0 * b);
    const vec over_near = vec_inverse_root(c), over_far = vec_inverse_root(far_squared);
    const vec near = c * over_near, far = far_squared * over_far;
    const vec near_pole = 1.0 / (near + b), far_pole = 1.0 / (far + b + h);
    const vec near_tail = near_pole * over_near, far_tail = far_pole * over_far; /* of 1/R^3 */
    const vec first = vec_log((far + b + h) * near_pole);
    const vec fifth = (near_tail * near_tail * (2.0 + b * over_near) -
                       far_tail * far_tail * (2.0 + (b + h) * over_far)) *
                      (1.0 / 3);
    const vec cubes = over_near * over_near * over_near - over_far * over_far * over_far;
    const vec scale1 = lines->scale * inverse_t, scale3 = scale1 * inverse_T,
              scale5 = scale3 * inverse_T;
    return (lp_flipped_state){
        b,
        c,
        inverse_T,
        scale1 * far,
        {scale1 * first, scale1 * (far - near - b * first)},
        {scale3 * (near_tail - far_tail), scale3 * (near_pole - (far + h) * far_tail)},
        {scale5 * fifth, scale5 * (cubes * (1.0 / 3) - b * fifth)}};
}

/* The row of index j; `flip` is the plan's entry j + 1. */
SIMD_INLINE lp_moments lp_flipped_next(const lp_plan_flip *flip, lp_flipped_state *state)
{
    const vec b = state->b, c = state->c;
    const vec *first = state->first, *third = state->third, *fifth = state->fifth;
    const vec first2 =
        flip->rise * state->far_end - (flip->back * c) * first[0] - (flip->slope * b) * first[1];
    const vec third2 = state->inverse_T * first[0] - c * third[0] - 2.0 * b * third[1];
    const vec fifth2 = state->inverse_T * third[0] - c * fifth[0] - 2.0 * b * fifth[1];
    const vec fifth3 = state->inverse_T * third[1] - c * fifth[1] - 2.0 * b * fifth2;
    const vec fifth4 = state->inverse_T * third2 - c * fifth2 - 2.0 * b * fifth3;
    const lp_moments moments = {first[0],
                                {third[0] - third[1], third[1] - third2},
                                {fifth[0] - 2.0 * fifth[1] + fifth2,
                                 fifth[1] - 2.0 * fifth2 + fifth3, fifth2 - 2.0 * fifth3 + fifth4}};
    *state = (lp_flipped_state){b,
                                c,
                                state->inverse_T,
                                state->far_end,
                                {first[1], first2},
                                {third[1], third2},
                                {fifth[1], fifth2}};
    return moments;
}

#endif
