/* The series of the kernel about the origin: (rho^2 + (z-v)^2)^-mu = r^(-2 mu) sum_k C_k^mu(u) q^k,
 * with mu = m + 1/2 > 0 and q = v/r. Its terms are the multipoles of order m. */
#ifndef LOGOPOLE_HARMONICS_GEGENBAUER_H
#define LOGOPOLE_HARMONICS_GEGENBAUER_H

#include "logopole/harmonics/coordinates.h"

#include <math.h>

/* The terms T_k = C_k^mu(|u|) q^k, where q carries the sign of u. Reinsch's form of the
 * recurrence steps by differences, and so keeps its accuracy near the axis. */
typedef struct {
    int k;
    double term, difference;
    double two_mu, q;
    double versine; /* 1 - |u| */
} lp_gegenbauer;

static inline lp_gegenbauer lp_gegenbauer_first(int m, const lp_point *at, double q)
{
    const double versine = lp_gap(at->rho, fabs(at->z), at->r) / at->r;
    return (lp_gegenbauer){0, 1, 0, 2 * m + 1, at->z < 0 ? -q : q, versine};
}

static inline void lp_gegenbauer_next(lp_gegenbauer *c)
{
    const double k = c->k++, scale = c->q / (k + 1);
    c->difference = scale * k * c->difference - scale * (2 * k + c->two_mu) * c->versine * c->term;
    c->term = scale * (k + c->two_mu) * c->term + c->difference;
}

/* |T_k| or more, also where T_k passes through zero. */
static inline double lp_gegenbauer_envelope(const lp_gegenbauer *c)
{
    return fabs(c->term) + fabs(c->difference);
}

#endif
