/* The coefficients between logopoles and offset spheroidal harmonics. */
#include "logopole/harmonics/legendre.h"
#include "logopole/harmonics/sum.h"
#include "logopole/series/degree.h"

/* beta_p = (-1)^m (2p+1) g_p, where g_m = 2 / (m! (nu+m+1)) and
 *
 *     (p+m+1)(p+nu+2) g_(p+1) = (nu+m)(2p+1) g_p + (p-m)(p-nu-1) g_(p-1).
 *
 * For m >= 1, g is the dominant solution. For m = 0 it is the minimal one, and a product:
 * g_(p+1) = g_p (nu-p) / (p+nu+2). */
typedef struct {
    double complex nu;
    int m, p;
    lp_sum previous, current;
} beta_sequence;

static beta_sequence first_beta(double complex nu, int m)
{
    const lp_sum start = lp_sum_from(lp_impl_factorial_ratio(0, m));
    return (beta_sequence){nu, m, m, lp_sum_of(0, 0, 0), lp_sum_times(start, 2 / (nu + (m + 1)))};
}

static lp_status next_beta(beta_sequence *g, double complex *beta)
{
    const int p = g->p++, m = g->m;
    const lp_status status =
        lp_sum_store(lp_sum_times(g->current, (m % 2 == 0 ? 1 : -1) * (2 * p + 1)), beta);
    lp_sum next = lp_sum_times(g->current, m == 0 ? g->nu - p : (g->nu + m) * (2 * p + 1));
    if (m > 0)
        next = lp_sum_add(next, lp_sum_times(g->previous, (p - m) * (p - 1 - g->nu)));
    const double complex value = next.value / ((m == 0 ? 1 : p + m + 1) * (g->nu + (p + 2)));
    g->previous = g->current;
    g->current = lp_sum_of(value, lp_magnitude(value), next.exponent);
    return status;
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
    for (size_t i = 0; i < count; i++) {
        double complex beta = lp_make_complex(NAN, NAN);
        if (checked == LP_OK && next_beta(&g, &beta) != LP_OK)
            status = LP_EOVERFLOW;
        if (reals)
            reals[i] = creal(beta);
        else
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
