#include "logopole/line/wide.h"

typedef wide real;
typedef long double bound;
#define REAL_EPSILON WIDE_EPSILON
#define SUMMER lp_line_summer_wide
#include "logopole/line/real.h"

static real real_sqrt(real x)
{
    return wide_sqrt(x);
}

/* exp(z) - 1 for |z| <= 1, by Taylor's series: 32! exceeds 2^112. */
static number small_expm1(number z)
{
    number sum = {0, 0};
    for (int k = 32; k >= 1; k--)
        sum = scaled(times(z, (number){1 + sum.re, sum.im}), 1 / (real)k);
    return sum;
}

static number number_exp(number z)
{
    int halvings = 0;
    for (; magnitude(z) > 1; halvings++)
        z = scaled(z, 0.5);
    number power = plus(small_expm1(z), (number){1, 0});
    while (halvings-- > 0)
        power = times(power, power);
    return power;
}

static real real_expm1(real x)
{
    return absolute(x) <= 1 ? small_expm1((number){x, 0}).re : number_exp((number){x, 0}).re - 1;
}

#include "logopole/line/summer_body.h"
