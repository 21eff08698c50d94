#include "solver/methods/factor.h"

partial_fractions factor_fractions(const lp_line_factor *factor)
{
    const wide_complex *top = factor->top, *bottom = factor->bottom;
    if (wide_complex_is_zero(bottom[1]))
        return (partial_fractions){.slope = wide_complex_divide(top[1], bottom[0]),
                                   .constant = wide_complex_divide(top[0], bottom[0])};
    const wide_complex cross = wide_complex_subtract(wide_complex_multiply(top[0], bottom[1]),
                                                     wide_complex_multiply(top[1], bottom[0]));
    return (partial_fractions){
        .constant = wide_complex_divide(top[1], bottom[1]),
        .residue = wide_complex_divide(cross, wide_complex_multiply(bottom[1], bottom[1])),
        .gamma = wide_complex_divide(bottom[0], bottom[1])};
}

lp_line_factor factor_of_constant(wide_complex constant)
{
    return (lp_line_factor){.top = {constant, {0, 0}}, .bottom = {{1, 0}, {0, 0}}};
}

wide_complex factor_top(const lp_line_factor *factor, long n)
{
    return wide_complex_add(wide_complex_scale(factor->top[1], (wide)n), factor->top[0]);
}

wide_complex factor_bottom(const lp_line_factor *factor, long n)
{
    return wide_complex_add(wide_complex_scale(factor->bottom[1], (wide)n), factor->bottom[0]);
}

long factor_nearest_pole(const lp_line_factor *factor, long lowest)
{
    if (wide_complex_is_zero(factor->bottom[1]))
        return lowest;
    const long double pole =
        -(long double)wide_complex_divide(factor->bottom[0], factor->bottom[1]).re;
    return lroundl(fminl(fmaxl(pole, (long double)lowest), 0x1p60L));
}

bool factor_is_resonant(const lp_line_factor *factor)
{
    return wide_complex_is_zero(factor_bottom(factor, factor_nearest_pole(factor, 1)));
}
