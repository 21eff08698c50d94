/* The integral of v^(s-1) D^-mu, mu = m + 1/2, along paths in the complex plane.
 *
 * With v = r e^-y and y = a + i b, the segment is the half line from y = ln r to the right, and
 *
 *     v^(s-1) D^-mu dv = -r^(-2 mu) v^s Delta^-mu dy,
 *     Delta = (1 - e^(-y + i theta)) (1 - e^(-y - i theta)).
 *
 * The branch points lie on a = 0, at b = +-theta modulo 2 pi. A path may cross a = 0 only between
 * the nearest two. Everything here leaves out the factor r^(-2 mu). */
#ifndef LOGOPOLE_VALUES_CONTOUR_H
#define LOGOPOLE_VALUES_CONTOUR_H

#include "logopole/harmonics/coordinates.h"
#include "logopole/series/degree.h"

typedef struct {
    lp_exponent s; /* Im s <= 0, so that v^s falls upwards */
    int m;
    double theta;
    dd start; /* ln r */
} lp_plane;

/* Left from the start by `retreat`, up to b = crossing, along to a = column > 0, and up to
 * b = top. */
typedef struct {
    double retreat, crossing, column, top;
} lp_path;

lp_plane lp_impl_plane(lp_exponent s, int m, const lp_point *at);

/* v^s at y = a + i b. */
lp_sum lp_impl_density(const lp_plane *plane, dd a, double b);

/* The integral of v^s Delta^-mu dy along the path. */
lp_sum lp_impl_path_integral(const lp_plane *plane, lp_path path);

/* A path, with its top at 0 or pi, along which neither the integrand nor the series that
 * continues it rises needlessly above the result. */
lp_path lp_impl_find_path(const lp_plane *plane);

#endif
