#include "logopole/harmonics/scaled.h"

#include <stdlib.h>

lp_scaled lp_impl_power(double x, double power)
{
    if (power == 0 || x == 1)
        return lp_scale(1, 0);
    const double direct = power == 1 ? x : power == -0.5 ? 1 / sqrt(x) : pow(x, power);
    if (x == 0 || (direct > 0x1p-1000 && direct < 0x1p1000))
        return lp_scale(direct, 0);

    /* x = base * 4^k with 1/2 <= base < 2, whose powers up to 1000 are in range. */
    lp_scaled base = lp_scale(x, 0);
    if (base.exponent % 2 != 0)
        base = (lp_scaled){2 * base.mantissa, base.exponent - 1};
    const int thousands = (int)(power / 1000);
    lp_scaled result =
        lp_scale(pow(base.mantissa, power - 1000.0 * thousands), (int)(base.exponent * power));
    if (thousands == 0)
        return result;
    const lp_scaled chunk = lp_scale(pow(base.mantissa, 1000), 0);
    return lp_scaled_product(result,
                             lp_scale(pow(chunk.mantissa, thousands), chunk.exponent * thousands));
}

lp_scaled lp_impl_factorial_ratio(int high, int low)
{
    lp_scaled product = lp_scale(1, 0);
    for (int k = (high < low ? high : low) + 1; k <= high || k <= low; k++)
        product = lp_scaled_times(product, k);
    return high >= low ? product : lp_scale(1 / product.mantissa, -product.exponent);
}

double lp_impl_odd_factorial(int m)
{
    double product = 1;
    for (int k = 2; k <= abs(m); k++)
        product *= 2 * k - 1;
    if (m >= 0)
        return product;
    return (m % 2 == 0 ? 1 : -1) / product;
}
