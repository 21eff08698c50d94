/* The factor by which the sphere multiplies each degree of an incident potential. */
#include "solver/methods/method.h"

static lp_line_factor constant_factor(wide_complex top, wide_complex bottom)
{
    if (wide_complex_is_zero(bottom))
        return (lp_line_factor){.bottom = {{0, 0}, {1, 0}}};
    return (lp_line_factor){.top = {{0, 0}, top}, .bottom = {{0, 0}, bottom}};
}

/* With s and m for the two permittivities, over the common divisor (s + m) n + m:
 *     to a source inside  (s - m)(n + 1)/s,     outside  -(s - m) n/m,     total  2n + 1. */
lp_line_factor response_factor(const problem *setup, permittivities epsilon, response which)
{
    const wide_complex zero = {0, 0}, minus_one = {-1, 0};
    const wide_complex s = setup->sphere_conductor ? zero : wide_complex_of(epsilon.sphere);
    const wide_complex m = setup->medium_is_conductor ? zero : wide_complex_of(epsilon.medium);
    const wide_complex own = which == RESPONSE_TO_INSIDE ? s : m;
    if (setup->sphere_conductor || setup->medium_is_conductor)
        return constant_factor(minus_one, which == RESPONSE_TOTAL ? zero : own);

    lp_line_factor factor = {.top = {{1, 0}, {2, 0}}, .bottom = {m, wide_complex_add(s, m)}};
    if (which == RESPONSE_TOTAL)
        return factor;
    if (wide_complex_is_zero(own))
        return constant_factor(zero, zero);
    const wide_complex slope = wide_complex_divide(wide_complex_subtract(s, m), own);
    factor.top[0] = which == RESPONSE_TO_INSIDE ? slope : zero;
    factor.top[1] = which == RESPONSE_TO_INSIDE ? slope : wide_complex_scale(slope, -1);
    return factor;
}
