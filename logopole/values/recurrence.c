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

/* The rounding of 1/r^2 is the same at each step, and adds up where the covariance assumes that
 * errors average out. */
enum { LONGEST_RUN = 128 };

/* The standard deviation at which a run stops, in units of 2^-53 I_p. */
static const double ERROR_LIMIT = 100;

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
    return s->i > 0x1p-100 && s->i < 0x1p100 && fabs(s->ii) <= square(ERROR_LIMIT * s->i);
}

static inline void store(range *job, int p, double moment, lp_scaled unit)
{
    const lp_scaled value = {moment * unit.mantissa, unit.exponent};
    if (lp_unscale(value, &job->values[p - job->first]) != LP_OK)
        job->status = LP_EOVERFLOW;
}

/* Both runs start from the state at p, and return the last degree that they stored. */
static int run_up(range *job, state s, double c, lp_scaled unit, int p, int last)
{
    const double z = job->at->z, rho2 = square(job->at->rho);
    const int gap = 2 * job->m - 1; /* the step to this p does not determine J */
    for (; p < last && p + 1 != gap; p++) {
        const double inverse = 1.0 / (p + 1 - gap), a = (p + 1) * inverse;
        s = advance(s, (affine_step){z, -1, 0, a * rho2, a * z, -c * inverse});
        if (!trusted(&s))
            break;
        store(job, p + 1, s.i, unit);
    }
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

/* I_0 = 2 atanh(1/xi) and J_0 = eta for m = 0. */
static lp_moments uniform_line(const lp_point *at)
{
    const double excess = lp_xi_minus_one(at), eta = (2 * at->z - 1) / (1 + excess);
    const lp_scaled plain = lp_scale(log1p(2 / excess), 0);
    const double unit = lp_shift(1, -plain.exponent);
    return (lp_moments){plain.mantissa, eta * unit, fabs(eta) * unit, at->r_tip * unit,
                        plain.exponent};
}

/* Fills first..last, starting from an anchor at p. */
static void fill(range *job, int first, int last, int p)
{
    if (first > last)
        return;
    const lp_moments anchor =
        p == 0 && job->m == 0 ? uniform_line(job->at) : lp_impl_panel_moments(p, job->m, job->at);
    const lp_scaled unit = {job->factor.mantissa, job->factor.exponent + anchor.exponent};
    const double error = 6 + abs(job->m) / 4.0;
    const state s = {anchor.plain, anchor.axial, square(error * anchor.plain), 0,
                     square(error * anchor.axial_size)};
    store(job, p, s.i, unit);
    const int top =
        run_up(job, s, anchor.tip, unit, p, last - p < LONGEST_RUN ? last : p + LONGEST_RUN);
    const int bottom =
        run_down(job, s, anchor.tip, unit, p, p - first < LONGEST_RUN ? first : p - LONGEST_RUN);
    fill(job, first, bottom - 1, first + (bottom - first) / 2);
    fill(job, top + 1, last, top + 1 + (last - top - 1) / 2);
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
    const double best = first == last ? first : best_anchor(m, at);
    fill(&job, first, last, best <= first ? first : best >= last ? last : (int)best);
    return job.status;
}
