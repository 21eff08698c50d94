/* Logopoles and Legendre functions from Arb, correctly rounded or nearly so. None of the routes is
 * the library's: they are unstable ones, at whatever precision they need. */
#ifndef VALIDATION_SUPPORT_LOGOPOLE_REFERENCE_H
#define VALIDATION_SUPPORT_LOGOPOLE_REFERENCE_H

#include <complex.h>

/* An integer nu below -m means the regularised logopole; rho = 0 needs m = 0. A value beyond the
 * range of double is infinite or zero. */
typedef struct {
    double complex nu;
    int m;
    double rho, z;
} logopole_case;

double complex reference_logopole(logopole_case c);

/* (dL/drho, dL/dz), for rho > 0. */
void reference_logopole_gradient(logopole_case c, double complex gradient[2]);

/* max(|L|, h rho^m |grad(L / rho^m)|), the size of L around the point, where h is the length on
 * which L varies. */
double reference_logopole_size(logopole_case c);

/* In the conventions of <logopole.h>, for |x| other than 1. */
double reference_legendre_p(int n, int m, double x);
double reference_legendre_q(int n, int m, double x);

#endif
