/* The moments where something quicker than panels is safe. */
#include "logopole/values/moments.h"

#include "logopole/harmonics/gegenbauer.h"

/* J_p = z I_p - I_(p+1). No term is larger than the one before it. */
static lp_moments far_moments(int p, int m, const lp_point *at)
{
    double plain = 0, next = 0, kernel = 0, weight = 1.0 / (p + 1);
    for (lp_gegenbauer c = lp_gegenbauer_first(m, at, 1 / at->r);
         lp_gegenbauer_envelope(&c) > 0x1p-56; lp_gegenbauer_next(&c)) {
        plain += c.term * weight;
        weight = 1.0 / (p + c.k + 2);
        next += c.term * weight;
        kernel += c.term;
    }
    const lp_scaled unit = lp_impl_power(at->rho * at->rho + at->z * at->z, -m - 0.5);
    plain *= unit.mantissa;
    next *= unit.mantissa;
    return lp_normal_moments((lp_moments){plain, at->z * plain - next, fabs(at->z) * plain + next,
                                          kernel * unit.mantissa * at->r_tip * at->r_tip,
                                          unit.exponent});
}

lp_moments lp_impl_moments(int p, int m, const lp_point *at)
{
    return m >= 0 && at->r > 2 * m + 3 ? far_moments(p, m, at) : lp_impl_panel_moments(p, m, at);
}

/* The mean of (1 - t^2) / rho^2 between t = u' and t = u, the cosines at the two ends, as a sum of
 * positive terms. It is even about z = 1/2, so the farther end plays the origin. */
static double mean_sine_squared(const lp_point *at)
{
    const double r = fmax(at->r, at->r_tip), z = fmax(at->z, 1 - at->z);
    const double r_near = fmin(at->r, at->r_tip), short_of = fmin(at->z, 1 - at->z);
    const double gap = lp_gap(at->rho, short_of, r_near);
    const double below = 1 / (r * (r + z)), below_near = 1 / (r_near * gap); /* (1 - t) / rho^2 */
    const double above = 1 + z / r, above_near = gap / r_near;               /* 1 + t */
    return (below * (2 * above + above_near) + below_near * (above + 2 * above_near)) / 6;
}

/* For m = 0, I_0 = 2 atanh(1/xi) and J_0 = eta. Above, I_0 = rho^(-2m) times the integral of
 * (1 - t^2)^(m-1) from u' to u, and u - u' = 2 xi rho^2 / ((xi^2 - 1) r r'). */
lp_moments lp_impl_lowest_moments(int m, const lp_point *at)
{
    const double excess = lp_xi_minus_one(at), eta = (2 * at->z - 1) / (1 + excess);
    if (m == 0)
        return lp_normal_moments((lp_moments){log1p(2 / excess), eta, fabs(eta), at->r_tip, 0});
    const double a = 1 / at->r, b = 1 / at->r_tip;
    double plain = 2 * (1 + excess) / (excess * (2 + excess)) * a * b, axial = eta * a * b, tip = b;
    if (m == 2) {
        plain *= mean_sine_squared(at);
        axial *= (a * a + a * b + b * b) / 3;
        tip *= b * b;
    }
    return lp_normal_moments((lp_moments){plain, axial, fabs(axial), tip, 0});
}
