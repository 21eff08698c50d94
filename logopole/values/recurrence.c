/* A range of degrees, from anchors and the recurrence between neighbours.
 *
 * The published three-term recurrence has a double root on the axis, and loses p^2 ulp there. As
 * a pair of first-order steps, with c = D(1)^(1/2-m), it does not:
 *
 *     I_p = z I_(p-1) - J_(p-1)        (p - 2m + 1) J_p = p (z J_(p-1) + rho^2 I_(p-1)) - c
 *
 * Neither direction is stable everywhere. So each run carries the covariance of its rounding
 * errors along, and stops where that passes a limit; a new anchor then takes over. */
#include "logopole/values/moments.h"

#include <stdbool.h>
#include <stdlib.h>

/* The rounding of 1/r^2 is the same at each step downwards, and adds up where the covariance
 * assumes that errors average out. */
enum { LONGEST_DESCENT = 128 };

/* The standard deviation at which a run stops, in units of 2^-53 I_p. */
static const double ERROR_LIMIT = 56;

typedef struct {
    double i, j;       /* I_p and J_p */
    double ii, ij, jj; /* the covariance of their errors, in units of 2^-106 */
} state;

/* (I, J) -> (ii I + ij J + i0, ji I + jj J + j0) */
typedef struct {
    double ii, ij, i0, ji, jj, j0;
} affine_step;

typedef struct {
    int first, m;
    const lp_point *at;
    lp_scaled factor;
    double *values;
    lp_status status;
} range;

static inline double square(double x)
{
    return x * x;
}

static inline state advance(state s, affine_step a)
{
    const double i_i = a.ii * s.ii + a.ij * s.ij, i_j = a.ii * s.ij + a.ij * s.jj;
    const double j_i = a.ji * s.ii + a.jj * s.ij, j_j = a.ji * s.ij + a.jj * s.jj;
    const double i1 = a.ii * s.i, i2 = a.ij * s.j, j1 = a.ji * s.i, j2 = a.jj * s.j;
    return (state){i1 + (i2 + a.i0), j1 + (j2 + a.j0),
                   i_i * a.ii + i_j * a.ij + (square(i1) + square(i2) + square(a.i0)),
                   i_i * a.ji + i_j * a.jj,
                   j_i * a.ji + j_j * a.jj + (square(j1) + square(j2) + square(a.j0))};
}

/* Also false for NaN, and before the squares in the covariance can leave the range of double. */
static inline bool trusted(const state *s)
{
    return s->i > 0x1p-160 && s->i < 0x1p100 && fabs(s->ii) <= square(ERROR_LIMIT * s->i);
}

static inline void store(range *job, int p, double moment, lp_scaled unit)
{
    const lp_scaled value = {moment * unit.mantissa, unit.exponent};
    if (p >= job->first && lp_unscale(value, &job->values[p - job->first]) != LP_OK)
        job->status = LP_EOVERFLOW;
}

/* Both runs start from the state at p, and return the last degree that they stored. This one
 * leaves its last state behind. */
static int run_up(range *job, state *start, double c, lp_scaled unit, int p, int last)
{
    state s = *start;
    const double z = job->at->z, rho2 = square(job->at->rho);
    const int gap = 2 * job->m - 1; /* the step to this p does not determine J */
    for (; p < last && p + 1 != gap; p++) {
        const double inverse = 1.0 / (p + 1 - gap), a = (p + 1) * inverse;
        s = advance(s, (affine_step){z, -1, 0, a * rho2, a * z, -c * inverse});
        if (!trusted(&s))
            break;
        store(job, p + 1, s.i, unit);
    }
    *start = s;
    return p;
}

static int run_down(range *job, state s, double c, lp_scaled unit, int p, int first)
{
    const double z = job->at->z, rho2 = square(job->at->rho), w = 1 / (rho2 + z * z);
    const int gap = 2 * job->m - 1;
    for (; p > first; p--) {
        const double inverse = w / p, a = (p - gap) * inverse, source = c * inverse;
        s = advance(s, (affine_step){z * w, a, source, -rho2 * w, a * z, source * z});
        if (!trusted(&s))
            break;
        store(job, p - 1, s.i, unit);
    }
    return p;
}

static state anchor_state(const lp_moments *anchor, int m)
{
    const double error = 5 + abs(m) / 5.0;
    return (state){anchor->plain, anchor->axial, square(error * anchor->plain), 0,
                   square(error * anchor->axial_size)};
}

static lp_scaled unit_of(const range *job, const lp_moments *anchor)
{
    return (lp_scaled){job->factor.mantissa, job->factor.exponent + anchor->exponent};
}

/* Fills first..last, starting from an anchor at p. */
static void fill(range *job, int first, int last, int p)
{
    if (first > last)
        return;
    const lp_moments anchor = lp_impl_moments(p, job->m, job->at);
    const lp_scaled unit = unit_of(job, &anchor);
    state s = anchor_state(&anchor, job->m);
    store(job, p, s.i, unit);
    const int bottom = run_down(job, s, anchor.tip, unit, p,
                                p - first < LONGEST_DESCENT ? first : p - LONGEST_DESCENT);
    const int top = run_up(job, &s, anchor.tip, unit, p, last);
    fill(job, first, bottom - 1, first + (bottom - first) / 2);
    fill(job, top + 1, last, top + 1 + (last - top - 1) / 2);
}

/* The step to p = 2m - 1, for m = 1 or 2. By parts, J_p = c/p - I_(p-1) of the order below, and
 * I_2 of the order 1 is I_0 of the order 0 + (z^2 - rho^2) I_0 - 2 z J_0. */
static state bridge(state s, const lp_moments *anchor, int m, const lp_point *at)
{
    const lp_moments zeroth = lp_impl_lowest_moments(0, at);
    double lower = lp_shift(zeroth.plain, zeroth.exponent - anchor->exponent), size = lower;
    if (m == 2) {
        const lp_moments first = lp_impl_lowest_moments(1, at);
        const double unit = lp_shift(1, first.exponent - anchor->exponent), z = at->z;
        lower += unit * ((z - at->rho) * (z + at->rho) * first.plain - 2 * z * first.axial);
        size += unit * (square(at->r) * first.plain + 2 * fabs(z) * first.axial_size);
    }
    const double source = anchor->tip / (2 * m - 1);
    s = advance(s, (affine_step){at->z, -1, 0, 0, 0, source - lower});
    s.jj += square(5 * (source + size));
    return s;
}

/* Runs upwards from the closed forms at p = 0, and returns the last degree reached. */
static int fill_from_lowest(range *job, int last)
{
    const lp_moments anchor = lp_impl_lowest_moments(job->m, job->at);
    const lp_scaled unit = unit_of(job, &anchor);
    state s = anchor_state(&anchor, job->m);
    store(job, 0, s.i, unit);
    const int p = run_up(job, &s, anchor.tip, unit, 0, last);
    if (p == last || p != 2 * job->m - 2)
        return p;
    s = bridge(s, &anchor, job->m, job->at);
    if (!trusted(&s))
        return p;
    store(job, p + 1, s.i, unit);
    return run_up(job, &s, anchor.tip, unit, p + 1, last);
}

/* Whether that run is likely to be stable, and shorter than the panels: those cost some 30 steps,
 * and 12 more for each halving of the distance. */
static bool start_from_lowest(int first, int last, int m, const lp_point *at)
{
    return m >= 0 && m <= 2 && last * (at->r - 1) < 1 &&
           first <= 30 - 12 * lp_scale(at->distance, 0).exponent;
}

/* An error grows as r^p p^(2m) at most, and I_p falls as 1/p, or as r^p while the peak beside the
 * point outweighs the tip. Both directions are stable from the p at which their ratio is largest.
 */
static double best_anchor(int m, const lp_point *at)
{
    if (at->r >= 1)
        return INFINITY;
    if (m <= 0)
        return 0;
    return 2 * m - (2 * m + 1) * fmax(1, log(at->r_tip / at->distance)) / log(at->r);
}

lp_status lp_impl_moment_range(int first, int last, int m, const lp_point *at, lp_scaled factor,
                               double *values)
{
    range job = {first, m, at, factor, NULL, LP_OK};
    job.values = values;
    if (start_from_lowest(first, last, m, at)) {
        const int reached = fill_from_lowest(&job, last);
        first = reached < first ? first : reached + 1;
    }
    const double best = first >= last ? first : best_anchor(m, at);
    fill(&job, first, last, best <= first ? first : best >= last ? last : (int)best);
    return job.status;
}
