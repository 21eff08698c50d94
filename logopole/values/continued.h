/* The integral I(s) of v^(s-1) D^-mu over the segment, mu = m + 1/2 > 0, where it diverges at the
 * origin or oscillates. Near the origin, D^-mu = r^(-2 mu) sum_k C_k^mu(u) (v/r)^k is integrated
 * term by term. */
#ifndef LOGOPOLE_VALUES_CONTINUED_H
#define LOGOPOLE_VALUES_CONTINUED_H

#include "logopole/harmonics/coordinates.h"
#include "logopole/series/degree.h"

/* The analytic continuation, for s other than 0, -1, -2, ... */
lp_sum lp_impl_continued(lp_exponent s, int m, const lp_point *at);

/* The integral of v^-j times D^-mu less its first j terms, for j >= 1. */
lp_sum lp_impl_regularised(int j, int m, const lp_point *at);

/* D^-mu less its first j terms, at v = 1, for j >= 0. A negative m needs j <= 1. */
lp_sum lp_impl_remainder(int j, int m, const lp_point *at);

#endif
