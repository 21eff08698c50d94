/* A multipole along a ray, as polynomials over a power of the distance. */
#include "validation/support/ray_sum.h"

#include <stdlib.h>

/* A vector d = end + u step from the source, as polynomials in u. */
typedef struct {
    acb_poly_t across, height, square; /* x + iy, z and |d|^2 */
} ray_offset;

static void offset_open(ray_offset *d, arb_srcptr end, arb_srcptr step, slong precision)
{
    acb_t term;
    acb_init(term);
    acb_poly_init(d->across);
    acb_poly_init(d->height);
    acb_poly_init(d->square);
    for (slong k = 0; k < 2; k++) {
        arb_srcptr vector = k ? step : end;
        acb_set_arb_arb(term, vector, vector + 1);
        acb_poly_set_coeff_acb(d->across, k, term);
        acb_set_arb(term, vector + 2);
        acb_poly_set_coeff_acb(d->height, k, term);
    }
    for (slong k = 0; k < 3; k++) {
        arb_dot(acb_realref(term), NULL, 0, k ? step : end, 1, k == 2 ? step : end, 1, 3,
                precision);
        acb_mul_2exp_si(term, term, k == 1);
        acb_poly_set_coeff_acb(d->square, k, term);
    }
    acb_clear(term);
}

static void offset_close(ray_offset *d)
{
    acb_poly_clear(d->across);
    acb_poly_clear(d->height);
    acb_poly_clear(d->square);
}

static void scale_by_integer(acb_poly_t polynomial, slong factor, slong precision)
{
    for (slong k = 0; k < polynomial->length; k++)
        acb_mul_si(polynomial->coeffs + k, polynomial->coeffs + k, factor, precision);
}

/* |d|^(2l+1) T_l^m, where T_l^m = (l-m)! P_l^m exp(i m phi) / |d|^(l+1). */
static void harmonic_numerator(acb_poly_t out, const ray_offset *d, int degree, int order,
                               slong precision)
{
    acb_poly_t below, next;
    acb_poly_init(below);
    acb_poly_init(next);
    acb_poly_one(out);
    for (int l = 0; l < degree; l++) {
        acb_poly_mullow_classical(next, out, l < order ? d->across : d->height, l + 2, precision);
        scale_by_integer(next, 2 * l + 1, precision);
        if (l > order) {
            acb_poly_mullow_classical(below, below, d->square, l + 2, precision);
            scale_by_integer(below, l * l - order * order, precision);
            acb_poly_sub(next, next, below, precision);
        }
        acb_poly_swap(below, out);
        acb_poly_swap(out, next);
    }
    acb_poly_clear(below);
    acb_poly_clear(next);
}

static void take_part(arb_poly_t out, const acb_poly_t from, bool imaginary, slong sign)
{
    arb_poly_init(out);
    for (slong k = 0; k < from->length; k++)
        arb_poly_set_coeff_arb(
            out, k, imaginary ? acb_imagref(from->coeffs + k) : acb_realref(from->coeffs + k));
    if (sign < 0)
        arb_poly_neg(out, out);
}

/* The gradient comes from the ladders d/dz T_l^m = -T_(l+1)^m,
 * (d/dx + i d/dy) T_l^m = -T_(l+1)^(m+1) and (d/dx - i d/dy) T_l^m = T_(l+1)^(m-1). */
void ray_open(ray_function *ray, arb_srcptr end, arb_srcptr step, int degree, int order,
              slong precision)
{
    ray_offset offset, *d = &offset;
    offset_open(d, end, step, precision);
    const int m = abs(order);
    const bool sine = order < 0;
    acb_poly_t up, down, part;
    acb_poly_init(up);
    acb_poly_init(down);
    acb_poly_init(part);
    ray->degree = degree;
    take_part(ray->square, d->square, false, 1);
    harmonic_numerator(part, d, degree, m, precision);
    acb_poly_mullow_classical(part, part, d->square, degree + 3, precision);
    take_part(ray->numerator[0], part, sine, 1);
    harmonic_numerator(part, d, degree + 1, m, precision);
    take_part(ray->numerator[3], part, sine, -1);
    harmonic_numerator(up, d, degree + 1, m + 1, precision);
    if (m > 0) {
        harmonic_numerator(down, d, degree + 1, m - 1, precision);
        acb_poly_scalar_mul_2exp_si(up, up, -1);
        acb_poly_scalar_mul_2exp_si(down, down, -1);
    }
    acb_poly_sub(part, down, up, precision);
    take_part(ray->numerator[1], part, sine, 1);
    acb_poly_add(part, down, up, precision);
    take_part(ray->numerator[2], part, !sine, sine ? 1 : -1);
    acb_poly_clear(up);
    acb_poly_clear(down);
    acb_poly_clear(part);
    offset_close(d);
}

void ray_close(ray_function *ray)
{
    for (int part = 0; part < RAY_PARTS; part++)
        arb_poly_clear(ray->numerator[part]);
    arb_poly_clear(ray->square);
}
