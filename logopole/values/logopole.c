/* The public logopoles: checks of the arguments, and the forms of the result. routes.c has the
 * map of the methods. */
#include "logopole/harmonics/legendre.h"
#include "logopole/series/degree.h"
#include "logopole/values/moments.h"
#include "logopole/values/routes.h"

static lp_status first_failure(lp_status earlier, lp_status later)
{
    return earlier != LP_OK ? earlier : later;
}

static lp_status check_integer(int n, int m)
{
    return lp_impl_check_indices(n, m < 0 ? lp_lowest_degree(m) : LP_MIN_DEGREE, m);
}

static lp_status check_complex(lp_complex nu, int m)
{
    const lp_status status = lp_impl_check_complex_degree(nu, m);
    return status == LP_OK && lp_is_integer(nu) && creal(nu) < -m ? LP_EPOLE : status;
}

static lp_status locate(int m, double rho, double z, lp_point *at)
{
    const lp_status status = lp_impl_locate(rho, z, at);
    return status == LP_OK && m < 0 && rho == 0 ? LP_ESINGULAR : status;
}

static void void_outputs(lp_complex *outputs, int count)
{
    for (int k = 0; outputs && k < count; k++)
        outputs[k] = make_complex(NAN, NAN);
}

/* In what follows, `checked` is the status of the degree and the order. */
static lp_status single_value(lp_status checked, lp_complex nu, int m, double rho, double z,
                              lp_complex *value)
{
    lp_point at;
    lp_sum sum;
    void_outputs(value, 1);
    lp_status status = first_failure(checked, locate(m, rho, z, &at));
    if (status == LP_OK)
        status = lp_impl_value(nu, m, &at, &sum);
    return status == LP_OK ? lp_sum_store(sum, value) : status;
}

static lp_status jet_at(lp_status checked, lp_complex nu, int m, double rho, double z, lp_jet *jet)
{
    lp_point at;
    const lp_status status = first_failure(checked, locate(m, rho, z, &at));
    return status == LP_OK ? lp_impl_jet(nu, m, &at, jet) : status;
}

/* Stores all of the sums or none. */
static lp_status store_all(lp_status status, const lp_sum *sums, int count, lp_complex *outputs)
{
    for (int k = 0; k < count && status == LP_OK; k++)
        status = lp_sum_store(sums[k], &outputs[k]);
    if (status != LP_OK)
        void_outputs(outputs, count);
    return status;
}

static lp_status meridian_gradient(lp_status checked, lp_complex nu, int m, double rho, double z,
                                   lp_complex gradient[2])
{
    lp_jet jet = {0};
    const lp_status status = jet_at(checked, nu, m, rho, z, &jet);
    return store_all(status, (const lp_sum[]){jet.d_rho, jet.d_z}, 2, gradient);
}

/* turn^m for |turn| = 1. Products are exact on the axes, where an angle is not. */
static lp_complex azimuthal_factor(lp_complex turn, int m)
{
    lp_complex factor = 1;
    for (int k = 0; k < m || k < -m; k++)
        factor *= turn;
    return (m < 0 ? conj(factor) : factor) / cabs(factor);
}

static lp_status check_length(double length)
{
    if (isnan(length))
        return LP_ENAN;
    return length > 0 && isfinite(length) ? LP_OK : LP_EDOM;
}

/* The Cartesian gradient at the azimuth e^(i phi) = turn, before the factor e^(i m phi). */
static void cartesian_gradient(const lp_jet *jet, lp_complex turn, lp_sum gradient[3])
{
    const lp_sum d_phi = lp_sum_times(jet->turning, make_complex(0, 1));
    gradient[0] =
        lp_sum_add(lp_sum_times(jet->d_rho, creal(turn)), lp_sum_times(d_phi, -cimag(turn)));
    gradient[1] =
        lp_sum_add(lp_sum_times(jet->d_rho, cimag(turn)), lp_sum_times(d_phi, creal(turn)));
    gradient[2] = jet->d_z;
}

static lp_status at_point(lp_status checked, lp_complex nu, int m, double length,
                          const double point[3], lp_complex *value, lp_complex gradient[3])
{
    void_outputs(value, 1);
    void_outputs(gradient, 3);
    const double across = isnan(point[0]) || isnan(point[1]) ? NAN : hypot(point[0], point[1]);
    lp_point at;
    lp_status status = first_failure(first_failure(checked, check_length(length)),
                                     locate(m, across / length, point[2] / length, &at));
    lp_jet jet = {0};
    if (status == LP_OK)
        status = gradient ? lp_impl_jet(nu, m, &at, &jet) : lp_impl_value(nu, m, &at, &jet.value);
    if (status != LP_OK)
        return status;

    const lp_complex turn = across > 0 ? make_complex(point[0] / across, point[1] / across) : 1;
    const lp_complex factor = azimuthal_factor(turn, m);
    if (gradient) {
        lp_sum components[3];
        cartesian_gradient(&jet, turn, components);
        for (int k = 0; k < 3; k++)
            components[k] =
                lp_sum_scaled(lp_sum_times(components[k], factor), lp_impl_power(length, -1));
        status = store_all(status, components, 3, gradient);
    }
    if (value && status == LP_OK)
        status = lp_sum_store(lp_sum_times(jet.value, factor), value);
    if (status != LP_OK)
        void_outputs(gradient, 3);
    return status;
}

lp_status lp_logopole(int n, int m, double rho, double z, double *value)
{
    return lp_logopole_range(n, 1, m, rho, z, value);
}

lp_status lp_logopole_range(int n, size_t count, int m, double rho, double z, double *values)
{
    lp_point at;
    const lp_status located = locate(m, rho, z, &at);
    lp_status status = LP_OK;
    for (size_t i = 0; i < count;) {
        /* Every degree beyond the domain fails alike, so the count need not fit an int. */
        const int degree = (int)fmin((double)n + (double)i, LP_MAX_DEGREE + 1);
        const lp_status checked = check_integer(degree, m);
        if (checked == LP_OK && located == LP_OK && degree >= -m) {
            const size_t room = (size_t)(LP_MAX_DEGREE + 1 - degree);
            const size_t run = count - i < room ? count - i : room;
            status = first_failure(
                status, lp_impl_moment_range(degree + m, degree + m + (int)run - 1, m, &at,
                                             lp_impl_prefactor(m, rho), values + i));
            i += run;
        } else {
            lp_complex value;
            status = first_failure(status, single_value(checked, degree, m, rho, z, &value));
            values[i++] = creal(value);
        }
    }
    return status;
}

lp_status lp_logopole_points(int n, size_t count, int m, size_t points, const double *rho,
                             const double *z, double *values, lp_status *statuses)
{
    lp_status status = LP_OK;
    for (size_t j = 0; j < points; j++) {
        const lp_status own = lp_logopole_range(n, count, m, rho[j], z[j], values + j * count);
        status = first_failure(status, own);
        if (statuses)
            statuses[j] = own;
    }
    return status;
}

lp_status lp_logopole_gradient(int n, int m, double rho, double z, double gradient[2])
{
    lp_complex components[2];
    const lp_status status = meridian_gradient(check_integer(n, m), n, m, rho, z, components);
    gradient[0] = creal(components[0]);
    gradient[1] = creal(components[1]);
    return status;
}

lp_status lp_logopole_at(int n, int m, double length, const double point[3], lp_complex *value,
                         lp_complex gradient[3])
{
    return at_point(check_integer(n, m), n, m, length, point, value, gradient);
}

lp_status lp_logopole_complex(lp_complex nu, int m, double rho, double z, lp_complex *value)
{
    return single_value(check_complex(nu, m), nu, m, rho, z, value);
}

lp_status lp_logopole_complex_range(lp_complex nu, size_t count, int m, double rho, double z,
                                    lp_complex *values)
{
    lp_status status = LP_OK;
    for (size_t i = 0; i < count; i++)
        status = first_failure(status, lp_logopole_complex(nu + (double)i, m, rho, z, values + i));
    return status;
}

lp_status lp_logopole_complex_points(lp_complex nu, size_t count, int m, size_t points,
                                     const double *rho, const double *z, lp_complex *values,
                                     lp_status *statuses)
{
    lp_status status = LP_OK;
    for (size_t j = 0; j < points; j++) {
        const lp_status own =
            lp_logopole_complex_range(nu, count, m, rho[j], z[j], values + j * count);
        status = first_failure(status, own);
        if (statuses)
            statuses[j] = own;
    }
    return status;
}

lp_status lp_logopole_complex_gradient(lp_complex nu, int m, double rho, double z,
                                       lp_complex gradient[2])
{
    return meridian_gradient(check_complex(nu, m), nu, m, rho, z, gradient);
}

lp_status lp_logopole_complex_at(lp_complex nu, int m, double length, const double point[3],
                                 lp_complex *value, lp_complex gradient[3])
{
    return at_point(check_complex(nu, m), nu, m, length, point, value, gradient);
}
