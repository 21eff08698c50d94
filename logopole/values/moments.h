/* The ordinary logopoles, p = n + m >= 0, as moments of the positive function
 * f(v) = v^p D^(-m-1/2), with D = rho^2 + (z-v)^2. */
#ifndef LOGOPOLE_VALUES_MOMENTS_H
#define LOGOPOLE_VALUES_MOMENTS_H

#include "logopole/harmonics/coordinates.h"
#include "logopole/harmonics/scaled.h"

/* All in units of 2^exponent. */
typedef struct {
    double plain;      /* I_p, the integral of f */
    double axial;      /* J_p, the integral of (z-v) f */
    double axial_size; /* the integral of |z-v| f, or a bound: the scale of the error in J_p */
    double tip;        /* D^(1/2-m) at v = 1, the source term of the recurrence in p */
    int exponent;
} lp_moments;

/* The same in units that bring `plain` between 1/2 and 1. */
static inline lp_moments lp_normal_moments(lp_moments raw)
{
    const lp_scaled plain = lp_scale(raw.plain, 0);
    const double unit = lp_shift(1, -plain.exponent);
    return (lp_moments){plain.mantissa, raw.axial * unit, raw.axial_size * unit, raw.tip * unit,
                        raw.exponent + plain.exponent};
}

/* By Gauss panels, for any p >= 0 and either sign of m. */
lp_moments lp_impl_panel_moments(int p, int m, const lp_point *at);

/* By the series about the origin far away, and by panels elsewhere. */
lp_moments lp_impl_moments(int p, int m, const lp_point *at);

/* In closed form, for p = 0 and m = 0, 1 or 2. */
lp_moments lp_impl_lowest_moments(int m, const lp_point *at);

/* values[p - first] = factor * I_p for p = first..last, or NaN where that overflows. */
lp_status lp_impl_moment_range(int first, int last, int m, const lp_point *at, lp_scaled factor,
                               double *values);

#endif
