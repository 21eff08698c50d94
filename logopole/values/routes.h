/* Single values and gradients of any degree, for arguments that have been checked. */
#ifndef LOGOPOLE_VALUES_ROUTES_H
#define LOGOPOLE_VALUES_ROUTES_H

#include "logopole/harmonics/coordinates.h"
#include "logopole/harmonics/sum.h"

/* At phi = 0. */
typedef struct {
    lp_sum value;
    lp_sum d_rho, d_z;
    lp_sum turning; /* m L / rho, the azimuthal component of the gradient over i */
} lp_jet;

/* (2m-1)!! rho^m, the factor of the integral. */
lp_scaled lp_impl_prefactor(int m, double rho);

/* A negative integer nu + m means the regularised logopole. Both return LP_OK or LP_EPRECISION. */
lp_status lp_impl_value(double complex nu, int m, const lp_point *at, lp_sum *value);
lp_status lp_impl_jet(double complex nu, int m, const lp_point *at, lp_jet *jet);

#endif
