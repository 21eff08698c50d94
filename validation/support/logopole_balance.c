#include "validation/support/logopole_balance.h"

double value_of(harmonic *function, int n, int m, meridian_point at)
{
    double value;
    assert_int_equal(function(n, m, at.rho, at.z, &value), LP_OK);
    return value;
}

double complex complex_logopole(double complex nu, int m, meridian_point at)
{
    double complex value;
    assert_int_equal(lp_logopole_complex(nu, m, at.rho, at.z, &value), LP_OK);
    return value;
}

meridian_point random_plain_point(random_stream *stream)
{
    const double rho = random_uniform(stream, 0.2, 1.2), z = random_uniform(stream, -1, 1.6);
    return (meridian_point){ldexp(rint(ldexp(rho, 30)), -30), ldexp(rint(ldexp(z, 30)), -30)};
}

meridian_point from_tip(meridian_point at)
{
    return (meridian_point){at.rho, at.z - 1};
}

double factorial(int k)
{
    return tgamma(k + 1);
}

double binomial(int n, int k)
{
    return factorial(n) / (factorial(k) * factorial(n - k));
}

double sign_of_power(int k)
{
    return k % 2 == 0 ? 1 : -1;
}

void add_term(balance *terms, double complex term)
{
    terms->sum += term;
    terms->size += cabs(term);
}

void check_balance(const char *identity, balance terms, double complex nu, int m, meridian_point at)
{
    assert_true(terms.size > 0 && isfinite(terms.size));
    assert_close(terms.sum, 0, 1e-12 * terms.size, "%s: nu=%a%+ai m=%d rho=%a z=%a", identity,
                 creal(nu), cimag(nu), m, at.rho, at.z);
}

void check_terms(const char *identity, const double complex *terms, size_t count, double complex nu,
                 int m, meridian_point at)
{
    balance total = {0, 0};
    for (size_t k = 0; k < count; k++)
        add_term(&total, terms[k]);
    check_balance(identity, total, nu, m, at);
}
