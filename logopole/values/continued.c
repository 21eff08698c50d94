#include "logopole/values/continued.h"

#include "logopole/values/contour.h"

/* The terms T_k = C_k^mu(|u|) q^k, where q carries the sign of u. Reinsch's form of the
 * recurrence steps by differences, and so keeps its accuracy near the axis. */
typedef struct {
    int k;
    double term, difference;
    double two_mu, q;
    double versine; /* 1 - |u| */
} gegenbauer;

static gegenbauer first_term(int m, const lp_point *at, double q)
{
    const double versine = lp_gap(at->rho, fabs(at->z), at->r) / at->r;
    return (gegenbauer){0, 1, 0, 2 * m + 1, at->z < 0 ? -q : q, versine};
}

static inline void next_term(gegenbauer *c)
{
    const double k = c->k++, scale = c->q / (k + 1);
    c->difference = scale * k * c->difference - scale * (2 * k + c->two_mu) * c->versine * c->term;
    c->term = scale * (k + c->two_mu) * c->term + c->difference;
}

/* |T_k| or more, also where T_k passes through zero. */
static inline double envelope(const gegenbauer *c)
{
    return fabs(c->term) + fabs(c->difference);
}

/* The sum of T_k / (s + k) from the present term on. */
static lp_sum sum_tail(gegenbauer c, lp_exponent s)
{
    const double pole = fmax(c.k, rint(-s.re.hi));
    const double complex nearest = lp_exponent_plus(s, (int)pole);
    /* In these units no weight exceeds 1, however near the pole is. */
    const lp_scaled least = lp_scale(lp_magnitude(nearest), 0);
    const double unit = lp_shift(1, least.exponent);
    double complex value = 0;
    double size = 0;
    for (;; next_term(&c)) {
        const double complex x = lp_exponent_plus(s, c.k);
        const double complex weight = c.k == pole ? 1 / lp_shift_complex(x, -least.exponent)
                                                  : conj(x) * (unit / creal(x * conj(x)));
        value += c.term * weight;
        size += fabs(c.term) * lp_magnitude(weight);
        const double largest_weight = c.k < pole ? 2 : lp_magnitude(weight);
        if (envelope(&c) * largest_weight <= 0x1p-58 * (1 - fabs(c.q)) * size)
            return lp_sum_of(value, size, -least.exponent);
    }
}

static lp_sum with_radial_factor(lp_sum sum, int m, const lp_point *at)
{
    return lp_sum_scaled(sum, lp_impl_power(at->rho * at->rho + at->z * at->z, -m - 0.5));
}

/* The path, and the series from its end to the origin. */
static lp_sum along_path(lp_exponent s, int m, const lp_point *at)
{
    const lp_plane plane = lp_impl_plane(s, m, at);
    const lp_path path = lp_impl_find_path(&plane);
    const lp_sum integral = lp_impl_path_integral(&plane, path);
    const lp_sum density = lp_impl_density(&plane, dd_of(path.column), path.top);
    const double q = exp(-path.column);
    /* The terms of the series add up to (1 - q)^(-2 mu) at most, and |s + k| >= |Im s|. */
    const int bound = density.exponent + lp_impl_power(1 - q, -2 * m - 1).exponent;
    if (path.top != 0 && bound < integral.exponent - 60)
        return integral;
    const lp_sum series = sum_tail(first_term(m, at, path.top != 0 ? -q : q), s);
    return lp_sum_add(integral, lp_sum_product(density, series));
}

lp_sum lp_impl_continued(lp_exponent s, int m, const lp_point *at)
{
    if (at->r > 1.1) {
        const lp_sum series = sum_tail(first_term(m, at, 1 / at->r), s);
        if (series.size <= 32 * lp_magnitude(series.value))
            return with_radial_factor(series, m, at);
    }
    const bool mirrored = s.im > 0;
    lp_sum sum = along_path((lp_exponent){s.re, -fabs(s.im)}, m, at);
    if (mirrored)
        sum.value = conj(sum.value);
    return with_radial_factor(sum, m, at);
}

/* The q for which T_k is the largest term: the saddle point of Cauchy's integral for C_k^mu(u),
 * the smaller root of (k + 2 mu) q^2 - 2 |u| (k + mu) q + k = 0. */
static double saddle_radius(double k, double mu, double u)
{
    const double discriminant = u * u * (k + mu) * (k + mu) - k * (k + 2 * mu);
    return discriminant < 0 ? sqrt(k / (k + 2 * mu))
                            : k / (fabs(u) * (k + mu) + sqrt(discriminant));
}

/* The series alone, where its terms fall from the first one on. */
static lp_sum regularised_far(int j, int m, const lp_point *at)
{
    gegenbauer c = first_term(m, at, 1);
    while (c.k < j)
        next_term(&c);
    c.q /= at->r;
    const lp_sum series = sum_tail(c, (lp_exponent){dd_of(1 - j), 0});
    return lp_sum_scaled(series, lp_impl_power(at->r, -j));
}

/* The integral down to v = a = r e^-column, the series below that, and the integrals of the first
 * j terms above it. With e = k - j + 1, T_k has the weight a^(1-j) times 1/e for e > 0, ln a for
 * e = 0 and (1 - a^-e)/e for e < 0. */
static lp_sum regularised_split(int j, int m, const lp_point *at, double column)
{
    const lp_exponent s = {dd_of(1 - j), 0};
    const lp_plane plane = lp_impl_plane(s, m, at);
    const double log_a = dd_subtract(plane.start, dd_of(column)).hi;
    gegenbauer c = first_term(m, at, exp(-column));
    double value = 0, size = 0;
    for (; c.k < j; next_term(&c)) {
        const int e = c.k - j + 1;
        const double term = c.term * (e == 0 ? log_a : -expm1(-e * log_a) / e);
        value += term;
        size += fabs(term);
    }
    const lp_sum series = lp_sum_add(lp_sum_of(value, size, 0), sum_tail(c, s));
    return lp_sum_add(lp_impl_path_integral(&plane, (lp_path){0, column, 0}),
                      lp_sum_product(lp_impl_density(&plane, dd_of(column), 0), series));
}

lp_sum lp_impl_regularised(int j, int m, const lp_point *at)
{
    /* A little inside the saddle point: that costs a factor e^1.5 at most, and shortens the tail.
     */
    const double column = 1.5 / (j + 1) - log(saddle_radius(j - 0.5, m + 0.5, at->z / at->r));
    return with_radial_factor(log(at->r) >= column ? regularised_far(j, m, at)
                                                   : regularised_split(j, m, at, column),
                              m, at);
}

lp_sum lp_impl_first_terms(int j, int m, const lp_point *at)
{
    /* Inside the unit sphere the sum runs in units of its last power of r. */
    const double inner = fmin(at->r, 1);
    double value = 0, size = 0;
    for (gegenbauer c = first_term(m, at, inner / at->r); c.k < j; next_term(&c)) {
        value = value * inner + c.term;
        size = size * inner + fabs(c.term);
    }
    return with_radial_factor(lp_sum_scaled(lp_sum_of(value, size, 0), lp_impl_power(inner, 1 - j)),
                              m, at);
}
