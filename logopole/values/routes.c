/* The map of the routes. Each computes I(s), the integral of v^(s-1) D^-mu over the segment, with
 * s = nu + m + 1, mu = m + 1/2 and D = rho^2 + (z-v)^2. Then L = (2m-1)!! rho^m I.
 *
 * s = 1, 2, ...: ordinary degrees, of either sign of m
 *   m >= 0 and r > 2m + 3: the series in v/r (moments.c). Its terms add up to (1 - 1/r)^(-2 mu)
 *     at most, which is below e there, so it loses three bits at most.
 *   Elsewhere: Gauss panels on the real line (panels.c). The integrand is positive, so this holds
 *     everywhere, and the cost grows only with the logarithm of the distance from the segment.
 *   A range: one such anchor, and a recurrence both ways (recurrence.c). Errors grow as r^s s^(2m)
 *     against I, so the anchor is the top degree for r >= 1, and for r < 1 the degree where that
 *     growth turns. A run ends where its own error estimate says so.
 *   0 <= m <= 2 and r^s < e: first, the recurrence upwards from closed forms. It is stable close
 *     to the segment, just where the panels are many.
 *
 * s = 0, -1, ...: regularised degrees (continued.c)
 *   The series in v/r has its largest term at k = -s on one circle |v| = a, and none of its terms
 *   is then much above the result. Other circles lose up to (1 - a/r)^(-2 mu).
 *   a >= 1: the series alone.
 *   a < 1:  the series up to v = a, and panels from there to the tip.
 *
 * Any other s: complex degrees (continued.c)
 *   r > 1.1: the series alone, if it loses under 5 bits. Nearer, it takes over 400 terms.
 *   Elsewhere: panels along a path in the plane of ln v (contour.c), and the series from its end.
 *     On the real line, v^(i Im s) would cancel up to e^(pi |Im s|). path.c chooses the path.
 *
 * The last two kinds sum the magnitudes of their terms too, and refuse a value that has lost more
 * than is promised. */
#include "logopole/values/routes.h"

#include "logopole/values/continued.h"
#include "logopole/values/moments.h"

#include <stdlib.h>

/* The most by which the terms of a sum may exceed the size of the function around the point. */
static const double MOST_CANCELLATION = 1000;

static bool is_whole(lp_exponent s)
{
    return s.re.lo == 0 && lp_is_integer(lp_exponent_plus(s, 0));
}

static lp_exponent exponent_of(double complex nu, int offset)
{
    return (lp_exponent){dd_sum(creal(nu), offset), cimag(nu)};
}

static lp_sum integral(lp_exponent s, int m, const lp_point *at)
{
    if (!is_whole(s))
        return lp_impl_continued(s, m, at);
    const int p = (int)s.re.hi - 1;
    if (p < 0)
        return lp_impl_regularised(-p, m, at);
    const lp_moments moments = lp_impl_moments(p, m, at);
    return (lp_sum){moments.plain, moments.plain, moments.exponent};
}

static double ratio(double a, int a_exponent, double b, int b_exponent)
{
    return lp_shift(a / b, a_exponent - b_exponent);
}

/* By parts, dI/dz = (s-1) I(s-1) - D(1)^-mu. For s = 1, 0, -1, ..., the last lacks the terms
 * that the regularised I(s-1) lacks. */
static lp_sum axial_ladder(double complex nu, int m, const lp_point *at)
{
    const lp_exponent lower = exponent_of(nu, m);
    const double complex p = lp_exponent_plus(lower, 0);
    const int left_out = is_whole(lower) && creal(p) <= 0 ? 1 - (int)creal(p) : 0;
    const lp_sum tip = lp_sum_times(lp_impl_remainder(left_out, m, at), -1);
    return p == 0 ? tip : lp_sum_add(tip, lp_sum_times(integral(lower, m, at), p));
}

typedef struct {
    lp_sum d_rho, d_z;
} slopes;

/* With I' for the order m + 1: dI/drho = -2 mu rho I'(s) and dI/dz = -2 mu (z I'(s) - I'(s+1)).
 * The latter cancels near the segment, and the ladder does far away or at a high degree. */
static slopes slopes_of(double complex nu, int m, const lp_point *at)
{
    const lp_sum raised = lp_sum_times(integral(exponent_of(nu, m + 1), m + 1, at), -2 * m - 1);
    const lp_sum next = lp_sum_times(integral(exponent_of(nu, m + 2), m + 1, at), 2 * m + 1);
    slopes result = {lp_sum_times(raised, at->rho), lp_sum_add(lp_sum_times(raised, at->z), next)};
    if (result.d_z.size > 8 * lp_magnitude(result.d_z.value)) {
        const lp_sum ladder = axial_ladder(nu, m, at);
        if (ladder.exponent < result.d_z.exponent)
            result.d_z = ladder;
    }
    return result;
}

/* Whether the rounding errors of `sum` are small against `weight` times `against`. */
static bool small_against(lp_sum sum, lp_sum against, double weight)
{
    return sum.size == 0 || ratio(weight * lp_magnitude(against.value), against.exponent, sum.size,
                                  sum.exponent) >= 1 / MOST_CANCELLATION;
}

/* Near a zero, the size of I around the point is its slope times the length on which it varies. */
static bool near_a_zero(lp_sum value, const slopes *slope, double complex nu, int m,
                        const lp_point *at)
{
    const double length =
        fmin(at->distance / (2 * abs(m) + 2), at->r / (2 * abs(m) + 2 + cabs(nu)));
    return (small_against(value, slope->d_rho, length) &&
            small_against(slope->d_rho, slope->d_rho, 1e9)) ||
           (small_against(value, slope->d_z, length) && small_against(slope->d_z, slope->d_z, 1e9));
}

lp_scaled lp_impl_prefactor(int m, double rho)
{
    return lp_scaled_times(lp_impl_power(rho, m), lp_impl_odd_factorial(m));
}

lp_status lp_impl_value(double complex nu, int m, const lp_point *at, lp_sum *value)
{
    const lp_sum sum = integral(exponent_of(nu, m + 1), m, at);
    *value = lp_sum_scaled(sum, lp_impl_prefactor(m, at->rho));
    if (value->size == 0 || small_against(sum, sum, 1))
        return LP_OK;
    const slopes slope = slopes_of(nu, m, at);
    return near_a_zero(sum, &slope, nu, m, at) ? LP_OK : LP_EPRECISION;
}

lp_status lp_impl_jet(double complex nu, int m, const lp_point *at, lp_jet *jet)
{
    const lp_sum sum = integral(exponent_of(nu, m + 1), m, at);
    const slopes slope = slopes_of(nu, m, at);
    const lp_scaled factor = lp_impl_prefactor(m, at->rho);
    const lp_scaled factor_slope =
        lp_scaled_times(lp_impl_power(at->rho, m == 0 ? 0 : m - 1), m * lp_impl_odd_factorial(m));
    jet->value = lp_sum_scaled(sum, factor);
    jet->turning = lp_sum_scaled(sum, factor_slope);
    jet->d_rho = lp_sum_add(jet->turning, lp_sum_scaled(slope.d_rho, factor));
    jet->d_z = lp_sum_scaled(slope.d_z, factor);

    const lp_sum errors = lp_sum_add(jet->d_rho, jet->d_z);
    const bool sound = small_against(errors, jet->d_rho, 1) || small_against(errors, jet->d_z, 1) ||
                       small_against(errors, jet->turning, 1) ||
                       small_against(errors, jet->value, 1 / at->distance);
    return sound && (small_against(sum, sum, 1) || near_a_zero(sum, &slope, nu, m, at))
               ? LP_OK
               : LP_EPRECISION;
}
