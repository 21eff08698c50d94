/* The recurrences run in double-double arithmetic, since they lose n^2 ulp near x = +-1.
 *
 *   P, n >= |m|        upwards in degree, where P is never the minimal solution.
 *   P, order < -n      a hypergeometric polynomial, in the form whose terms are positive.
 *   Q, order 0 and 1   upwards in degree on the cut. Off it, with x = cosh(t), that amplifies
 *                      errors by exp(2 n t), so for n t > 1 ratios run downwards.
 *   Q, higher orders   upwards in order, where Q is dominant. In degree it is not: P^m / Q^m
 *                      grows like n^(2m) near the axis.
 *   Q, n < 0           by reflection to the degree -n-1. */
#include "logopole/harmonics/legendre.h"

#include "logopole/harmonics/coordinates.h"

#include <stdlib.h>

/* Two neighbours of a recurrence, in units of 2^exponent. */
typedef struct {
    dd previous, current;
    int exponent;
} neighbours;

static void push(neighbours *pair, dd next)
{
    pair->previous = pair->current;
    pair->current = next;
    if (fabs(next.hi) > 0x1p200) {
        pair->previous = lp_shift_dd(pair->previous, -200);
        pair->current = lp_shift_dd(next, -200);
        pair->exponent += 200;
    }
}

/* From the degree k to k + 1, at the order m. */
static void raise_degree(neighbours *pair, int k, int m, dd x)
{
    const dd sum = dd_subtract(dd_scale(dd_multiply(x, pair->current), 2 * k + 1),
                               dd_scale(pair->previous, k + m));
    push(pair, dd_divide(sum, dd_of(k - m + 1)));
}

static double parity(int k)
{
    return k % 2 == 0 ? 1 : -1;
}

/* X_n^m from X_n^|m|, for n >= |m|. */
static lp_scaled with_sign_of_order(lp_scaled value, int n, int m)
{
    if (m >= 0)
        return value;
    return lp_scaled_product(lp_scaled_times(value, parity(m)),
                             lp_impl_factorial_ratio(n + m, n - m));
}

/* P_n^-m for 0 <= n < m and x > -1. With t = |1-x| / (1+x), it is (-1)^m t^(m/2) / m! times
 * F(-n, n+1; m+1; (1-x)/2) off the cut, and ((1+x)/2)^n F(-n, m-n; m+1; -t) on it. */
static lp_scaled ferrers(int n, int m, lp_argument argument)
{
    const double x = argument.x.hi, far = 1 + fabs(x);
    const double near = argument.sigma * argument.sigma / far;
    const double root_t = x >= 0 ? argument.sigma / far : far / argument.sigma;
    const double w = argument.off_cut ? near / 2 : root_t * root_t;
    const int b = argument.off_cut ? n + 1 : m - n;
    double term = 1, sum = 1; /* over w^n if w > 1 */
    for (int k = 0; k < n; k++) {
        term *= fmin(w, 1) * (n - k) * (b + k) / ((m + 1.0 + k) * (k + 1));
        sum = sum / fmax(w, 1) + term;
    }
    const double base = fmax(w, 1) * (argument.off_cut ? 1 : (x >= 0 ? far : near) / 2);
    const lp_scaled powers = lp_scaled_product(lp_impl_power(base, n), lp_impl_power(root_t, m));
    return lp_scaled_times(lp_scaled_product(powers, lp_impl_factorial_ratio(0, m)),
                           parity(m) * sum);
}

lp_scaled lp_impl_legendre_p(int n, int m, lp_argument argument)
{
    const int order = abs(m);
    if (n < order)
        return m < 0 ? ferrers(n, order, argument) : lp_scale(0, 0);
    neighbours p = {dd_of(0), dd_of(1), 0};
    for (int k = order; k < n; k++)
        raise_degree(&p, k, order, argument.x);
    const lp_scaled diagonal =
        lp_scaled_times(lp_impl_power(argument.sigma, order), lp_impl_odd_factorial(order));
    return with_sign_of_order(lp_scaled_product(diagonal, lp_scale(p.current.hi, p.exponent)), n,
                              m);
}

/* Q_(n-1) and Q_n for x = cosh(t) and n >= 1. The arbitrary start fades by exp(-44). */
static neighbours second_kind_by_ratios(int n, dd x, double t, double q0)
{
    dd ratio = dd_of(0), last = ratio; /* Q_k / Q_(k-1) */
    lp_scaled previous = lp_scale(q0, 0);
    for (int k = n + (int)ceil(22 / t); k >= 1; k--) {
        ratio = dd_divide(dd_of(k), dd_subtract(dd_scale(x, 2 * k + 1), dd_scale(ratio, k + 1)));
        if (k == n)
            last = ratio;
        else if (k < n)
            previous = lp_scaled_times(previous, ratio.hi);
    }
    return (neighbours){dd_of(previous.mantissa), dd_scale(last, previous.mantissa),
                        previous.exponent};
}

/* Q_n and (1-x^2) Q_n', for x >= 0. */
static neighbours second_kind_first_orders(int n, lp_argument argument)
{
    const dd x = argument.x;
    const double near = argument.sigma * argument.sigma / (1 + x.hi); /* |1 - x| */
    const double q0 = log1p(2 * fmin(x.hi, 1) / near) / 2;
    if (n == 0)
        return (neighbours){dd_of(q0), dd_of(1), 0};
    const double t = argument.off_cut ? asinh(argument.sigma) : 0;
    neighbours q = {dd_of(q0), dd_subtract(dd_scale(x, q0), dd_of(1)), 0};
    if (n * t > 1) {
        q = second_kind_by_ratios(n, x, t, q0);
    } else {
        for (int k = 1; k < n; k++)
            raise_degree(&q, k, 0, x);
    }
    return (neighbours){q.current, dd_scale(dd_subtract(q.previous, dd_multiply(x, q.current)), n),
                        q.exponent};
}

/* n, m, x >= 0. The recurrence runs on (1-x^2)^k d^k Q_n / dx^k. */
static lp_scaled second_kind(int n, int m, lp_argument argument)
{
    const double sign = argument.off_cut ? -1 : 1, w = sign * argument.sigma * argument.sigma;
    neighbours y = second_kind_first_orders(n, argument);
    if (m == 0)
        return lp_scale(y.previous.hi, y.exponent);
    for (int k = 1; k < m; k++)
        push(&y, dd_subtract(dd_scale(dd_multiply(argument.x, y.current), 2 * k),
                             dd_scale(y.previous, w * (n - k + 1) * (n + k))));
    return lp_scaled_product(lp_scale(y.current.hi * (m % 2 == 0 ? 1 : sign), y.exponent),
                             lp_impl_power(argument.sigma, -m));
}

/* Q_(-n-1)^m = Q_n^m + (-1)^n (m+n)! (m-n-1)! P_n^-m, for 0 <= n < m. */
static lp_scaled second_kind_reflected(int n, int m, lp_argument argument)
{
    const lp_scaled q = second_kind(n, m, argument);
    const lp_scaled p = lp_scaled_product(lp_scaled_times(ferrers(n, m, argument), parity(n)),
                                          lp_scaled_product(lp_impl_factorial_ratio(m + n, 0),
                                                            lp_impl_factorial_ratio(m - n - 1, 0)));
    const int exponent = q.exponent > p.exponent ? q.exponent : p.exponent;
    return lp_scale(lp_shift(q.mantissa, q.exponent - exponent) +
                        lp_shift(p.mantissa, p.exponent - exponent),
                    exponent);
}

lp_scaled lp_impl_legendre_q(int n, int m, lp_argument argument)
{
    const double sign = argument.x.hi < 0 ? -1 : 1;
    argument.x = dd_scale(argument.x, sign);
    const lp_scaled value = n < 0 ? second_kind_reflected(-n - 1, m, argument)
                                  : with_sign_of_order(second_kind(n, abs(m), argument), n, m);
    return lp_scaled_times(value, (n + m) % 2 == 0 ? sign : 1);
}

lp_status lp_impl_check_indices(int n, int lowest, int m)
{
    const bool fits = n >= lowest && n <= LP_MAX_DEGREE && m >= -LP_MAX_ORDER && m <= LP_MAX_ORDER;
    return fits ? LP_OK : LP_EDOM;
}

static lp_status check_call(int n, int lowest, int m, double x, double *value)
{
    *value = NAN;
    const lp_status status = lp_impl_check_coordinates(0, x);
    return status != LP_OK ? status : lp_impl_check_indices(n, lowest, m);
}

static lp_argument plain_argument(double x)
{
    return (lp_argument){dd_of(x), sqrt(fabs((1 - x) * (1 + x))), fabs(x) > 1};
}

lp_status lp_legendre_p(int n, int m, double x, double *value)
{
    const lp_status status = check_call(n, -LP_MAX_DEGREE - 1, m, x, value);
    if (status != LP_OK)
        return status;
    const int degree = n < 0 ? -n - 1 : n;
    if (degree < -m && x <= -1)
        return x == -1 ? LP_ESINGULAR : LP_EDOM;
    return lp_unscale(lp_impl_legendre_p(degree, m, plain_argument(x)), value);
}

lp_status lp_legendre_q(int n, int m, double x, double *value)
{
    const lp_status status = check_call(n, lp_lowest_degree(m), m, x, value);
    if (status != LP_OK)
        return status;
    if (fabs(x) == 1)
        return LP_ESINGULAR;
    return lp_unscale(lp_impl_legendre_q(n, m, plain_argument(x)), value);
}
