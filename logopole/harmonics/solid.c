/* Solid harmonics, spherical and spheroidal. The coordinates are formed in double-double
 * arithmetic, since a harmonic of degree n magnifies their rounding at least n-fold. */
#include "logopole/harmonics/coordinates.h"
#include "logopole/harmonics/legendre.h"

typedef enum { FIRST_KIND, SECOND_KIND } kind;
typedef enum { INTERIOR, EXTERIOR } side;

/* The distance from the point z = centre of the axis. */
static dd distance_from(double centre, double rho, double z)
{
    const dd axial = dd_sum(z, -centre);
    return dd_sqrt(dd_add(dd_product(rho, rho), dd_multiply(axial, axial)));
}

static lp_status check_call(int n, int lowest, int m, double rho, double z, double *value)
{
    *value = NAN;
    const lp_status status = lp_impl_check_coordinates(rho, z);
    return status != LP_OK ? status : lp_impl_check_indices(n, lowest, m);
}

/* The singular set is the axis for Q, half of it for P of an order below -n, else the origin. */
static lp_status check_spherical(kind which, int n, int m, double rho, double z)
{
    const lp_status status = lp_impl_check_distance(rho, z);
    if (status != LP_OK || !(which == SECOND_KIND || (n < -m && z < 0)))
        return status;
    return lp_impl_check_distance(rho, 0);
}

static lp_status spherical(kind which, side where, int n, int m, double rho, double z,
                           double *value)
{
    lp_status status =
        check_call(n, which == FIRST_KIND ? 0 : lp_lowest_degree(m), m, rho, z, value);
    if (status != LP_OK)
        return status;
    if (which == FIRST_KIND && where == INTERIOR && n >= -m && rho == 0 && z == 0) {
        *value = n == 0 && m == 0;
        return LP_OK;
    }
    status = check_spherical(which, n, m, rho, z);
    if (status != LP_OK)
        return status;

    const dd r = distance_from(0, rho, z);
    const lp_argument u = {dd_divide(dd_of(z), r), rho / r.hi, false};
    const int power = where == INTERIOR ? n : -n - 1;
    const lp_scaled radial = lp_scaled_times(lp_impl_power(r.hi, power), 1 + power * r.lo / r.hi);
    const lp_scaled angular =
        which == FIRST_KIND ? lp_impl_legendre_p(n, m, u) : lp_impl_legendre_q(n, m, u);
    return lp_unscale(lp_scaled_product(radial, angular), value);
}

lp_status lp_solid_regular(int n, int m, double rho, double z, double *value)
{
    return spherical(FIRST_KIND, INTERIOR, n, m, rho, z, value);
}

lp_status lp_solid_multipole(int n, int m, double rho, double z, double *value)
{
    return spherical(FIRST_KIND, EXTERIOR, n, m, rho, z, value);
}

lp_status lp_solid_second_interior(int n, int m, double rho, double z, double *value)
{
    return spherical(SECOND_KIND, INTERIOR, n, m, rho, z, value);
}

lp_status lp_solid_second_exterior(int n, int m, double rho, double z, double *value)
{
    return spherical(SECOND_KIND, EXTERIOR, n, m, rho, z, value);
}

/* Q_n^m(xi) P_n^(sign m)(eta), for the foci z = low and z = 1. */
static lp_status spheroidal(double low, int sign, int n, int m, double rho, double z, double *value)
{
    lp_status status = check_call(n, m, m, rho, z, value);
    if (status == LP_OK)
        status = m < 0 ? LP_EDOM : lp_impl_check_distance(rho, z - fmin(fmax(z, low), 1));
    if (status != LP_OK)
        return status;

    const double length = 1 - low;
    const dd r_low = distance_from(low, rho, z), r_high = distance_from(1, rho, z);
    const dd sum = dd_add(r_low, r_high);
    const double excess = (lp_gap(rho, z - low, r_low.hi) + lp_gap(rho, 1 - z, r_high.hi)) / length;
    const lp_argument xi = {dd_scale(sum, 1 / length), sqrt(excess * (2 + excess)), true};
    const lp_argument eta = {dd_divide(dd_sum(2 * z, -low - 1), sum), 2 * rho / (length * xi.sigma),
                             false};
    return lp_unscale(
        lp_scaled_product(lp_impl_legendre_q(n, m, xi), lp_impl_legendre_p(n, sign * m, eta)),
        value);
}

lp_status lp_spheroidal_offset(int n, int m, double rho, double z, double *value)
{
    return spheroidal(0, 1, n, m, rho, z, value);
}

lp_status lp_spheroidal_centred(int n, int m, double rho, double z, double *value)
{
    return spheroidal(-1, -1, n, m, rho, z, value);
}
