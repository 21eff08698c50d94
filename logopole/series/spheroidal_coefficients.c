/* The coefficients between logopoles and offset spheroidal harmonics. */
#include "logopole/harmonics/legendre.h"
#include "logopole/harmonics/sum.h"
#include "logopole/series/degree.h"

typedef struct {
    dd re, im;
} wide_complex;

/* (nu + shift) factor, exactly or nearly so. */
static wide_complex shifted_degree(double complex nu, int shift, double factor)
{
    return (wide_complex){dd_scale(dd_sum(creal(nu), shift), factor),
                          dd_product(cimag(nu), factor)};
}

static wide_complex wide_product(wide_complex a, wide_complex b)
{
    return (wide_complex){dd_subtract(dd_multiply(a.re, b.re), dd_multiply(a.im, b.im)),
                          dd_add(dd_multiply(a.re, b.im), dd_multiply(a.im, b.re))};
}

static wide_complex wide_shift(wide_complex a, int exponent)
{
    return (wide_complex){lp_shift_dd(a.re, exponent), lp_shift_dd(a.im, exponent)};
}

static double complex narrowed(wide_complex a)
{
    return make_complex(a.re.hi, a.im.hi);
}

/* beta_p = (-1)^m (2p+1) g_p, where g_m = 2 / (m! (nu+m+1)) and
 *
 *     (p+m+1)(p+nu+2) g_(p+1) = (nu+m)(2p+1) g_p + (p-m)(p-nu-1) g_(p-1).
 *
 * For m = 0, g is the minimal solution, and a product: g_(p+1) = g_p (nu-p) / (p+nu+2). For m >= 1
 * it is dominant, unless Re nu is far below -m and Im nu is large. So the recurrence runs in
 * double-double arithmetic, beside a copy that is rounded to double at each step and shows the
 * loss. */
typedef struct {
    double complex nu;
    int m, p;
    wide_complex previous[2], current[2]; /* m! g, and its rounded copy */
    int exponent;
} beta_sequence;

/* Divides the current terms by (nu + shift) factor, and brings all near 1. */
static void divide(beta_sequence *g, int shift, double factor)
{
    wide_complex divisor = shifted_degree(g->nu, shift, factor);
    const int own = lp_scale(lp_magnitude(narrowed(divisor)), 0).exponent;
    divisor = wide_shift(divisor, -own);
    const dd norm =
        dd_add(dd_multiply(divisor.re, divisor.re), dd_multiply(divisor.im, divisor.im));
    const wide_complex inverse = {dd_divide(divisor.re, norm),
                                  dd_divide(dd_negate(divisor.im), norm)};
    const int of_current = lp_scale(lp_magnitude(narrowed(g->current[0])), -own).exponent;
    const int of_previous = lp_scale(lp_magnitude(narrowed(g->previous[0])), 0).exponent;
    const int largest = of_current > of_previous ? of_current : of_previous;
    const int exponent = largest == LP_ZERO_EXPONENT ? 0 : largest;
    for (int k = 0; k < 2; k++) {
        g->current[k] = wide_shift(wide_product(g->current[k], inverse), -own - exponent);
        g->previous[k] = wide_shift(g->previous[k], -exponent);
    }
    g->current[1].re.lo = g->current[1].im.lo = 0;
    g->exponent += exponent;
}

static beta_sequence first_beta(double complex nu, int m)
{
    const wide_complex zero = {dd_of(0), dd_of(0)}, two = {dd_of(2), dd_of(0)};
    beta_sequence g = {nu, m, m, {zero, zero}, {two, two}, 0};
    divide(&g, m + 1, 1);
    return g;
}

static void advance(beta_sequence *g)
{
    const int p = g->p++, m = g->m;
    const wide_complex a =
        m == 0 ? shifted_degree(g->nu, -p, 1) : shifted_degree(g->nu, m, 2 * p + 1);
    const wide_complex b = shifted_degree(g->nu, 1 - p, m == 0 ? 0 : m - p);
    for (int k = 0; k < 2; k++) {
        const wide_complex near = wide_product(a, g->current[k]),
                           far = wide_product(b, g->previous[k]);
        g->previous[k] = g->current[k];
        g->current[k] = (wide_complex){dd_add(near.re, far.re), dd_add(near.im, far.im)};
    }
    divide(g, p + 2, m == 0 ? 1 : p + m + 1);
}

/* `unit` is (-1)^m / m!. The wide terms are some 2^50 times as good as the rounded ones. */
static lp_status current_beta(const beta_sequence *g, lp_scaled unit, double complex *beta)
{
    const double complex value = narrowed(g->current[0]);
    const double size = fmax(lp_magnitude(value), lp_magnitude(narrowed(g->previous[0])));
    if (!(lp_magnitude(narrowed(g->current[1]) - value) <= 16 * size))
        return LP_EPRECISION;
    const lp_sum sum = lp_sum_of(value, lp_magnitude(value), g->exponent);
    return lp_sum_store(lp_sum_scaled(sum, lp_scaled_times(unit, 2 * g->p + 1)), beta);
}

/* Exactly one of the two arrays is given. */
static lp_status fill_betas(lp_status checked, double complex nu, int m, size_t count,
                            double *reals, double complex *complexes)
{
    if (checked == LP_OK && (m < 0 || count > LP_MAX_DEGREE + 1 - (size_t)m))
        checked = LP_EDOM;
    if (checked == LP_OK && lp_is_integer(nu) && creal(nu) < -m)
        checked = LP_EPOLE;
    lp_status status = checked;
    beta_sequence g = checked == LP_OK ? first_beta(nu, m) : first_beta(0, 0);
    const lp_scaled unit = lp_scaled_times(lp_impl_factorial_ratio(0, g.m), m % 2 == 0 ? 1 : -1);
    for (size_t i = 0; i < count; i++) {
        double complex beta = make_complex(NAN, NAN);
        if (checked == LP_OK) {
            const lp_status own = current_beta(&g, unit, &beta);
            status = status == LP_OK ? own : status;
            checked = own == LP_EPRECISION ? own : LP_OK;
            advance(&g);
        }
        if (reals)
            reals[i] = creal(beta);
        if (complexes)
            complexes[i] = beta;
    }
    return status;
}

lp_status lp_logopole_in_spheroidals(int n, int m, size_t count, double *beta)
{
    return fill_betas(lp_impl_check_indices(n, LP_MIN_DEGREE, m), n, m, count, beta, NULL);
}

lp_status lp_logopole_complex_in_spheroidals(lp_complex nu, int m, size_t count, lp_complex *beta)
{
    return fill_betas(lp_impl_check_complex_degree(nu, m), nu, m, count, NULL, beta);
}

/* alpha_k = (-1)^(n+k) (n+m)! (n+k)! / (2 (n-m)! k! (k+m)! (n-k)!) */
lp_status lp_spheroidal_in_logopoles(int n, int m, double *alpha)
{
    if (m < 0 || lp_impl_check_indices(n, m, m) != LP_OK) {
        for (int k = 0; k <= n && n <= LP_MAX_DEGREE; k++)
            alpha[k] = NAN;
        return LP_EDOM;
    }
    lp_scaled term =
        lp_scaled_product(lp_impl_factorial_ratio(n + m, n - m), lp_impl_factorial_ratio(0, m));
    term = lp_scaled_times(term, n % 2 == 0 ? 0.5 : -0.5);
    lp_status status = LP_OK;
    for (int k = 0; k <= n; k++) {
        if (lp_unscale(term, &alpha[k]) != LP_OK)
            status = LP_EOVERFLOW;
        const double product = term.mantissa * ((double)(k - n) * (n + k + 1));
        term = lp_scale(product / ((k + 1.0) * (k + m + 1)), term.exponent);
    }
    return status;
}
