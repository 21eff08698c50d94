#include "logopole/line/wide.h"

typedef long double real;
#define REAL_EPSILON LDBL_EPSILON
#define SUMMER lp_line_summer_extended
#include "logopole/line/real.h"

static real real_sqrt(real x)
{
    return sqrtl(x);
}

static real real_expm1(real x)
{
    return expm1l(x);
}

static number number_exp(number z)
{
    const real size = expl(z.re);
    return z.im == 0 ? (number){size, 0} : (number){size * cosl(z.im), size * sinl(z.im)};
}

#include "logopole/line/summer_body.h"
