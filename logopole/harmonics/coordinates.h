/* A point of the half plane phi = 0, with its distances from the segment 0 <= z <= 1. */
#ifndef LOGOPOLE_HARMONICS_COORDINATES_H
#define LOGOPOLE_HARMONICS_COORDINATES_H

#include <logopole.h>

typedef struct {
    double rho, z;
    double r;        /* from z = 0 */
    double r_tip;    /* from z = 1 */
    double distance; /* from the segment */
} lp_point;

/* Checks that rho >= 0 and that no coordinate is NaN or beyond LP_MAX_DISTANCE. */
lp_status lp_impl_check_coordinates(double rho, double z);

/* Checks the distance, sqrt(rho^2 + axial^2), from a singular set. */
lp_status lp_impl_check_distance(double rho, double axial);

/* Checks the point, which must lie off the segment, and measures it. */
lp_status lp_impl_locate(double rho, double z, lp_point *point);

/* r - z for r^2 = rho^2 + z^2, without cancellation near the axis. */
static inline double lp_gap(double rho, double z, double r)
{
    return z > 0 ? rho * rho / (r + z) : r - z;
}

/* xi - 1 = r + r_tip - 1, which vanishes on the segment. */
static inline double lp_xi_minus_one(const lp_point *at)
{
    return lp_gap(at->rho, at->z, at->r) + lp_gap(at->rho, 1 - at->z, at->r_tip);
}

#endif
