/* The elementary functions of a type `real` that libm knows; LIBM(name) gives their names. */
#ifndef LOGOPOLE_LINE_LIBM_BODY_H
#define LOGOPOLE_LINE_LIBM_BODY_H

#include "logopole/line/real.h"

static inline real real_sqrt(real x)
{
    return LIBM(sqrt)(x);
}

static inline real real_expm1(real x)
{
    return LIBM(expm1)(x);
}

static inline number number_exp(number z)
{
    const real size = LIBM(exp)(z.re);
    return z.im == 0 ? (number){size, 0} : (number){size * LIBM(cos)(z.im), size * LIBM(sin)(z.im)};
}

#endif
