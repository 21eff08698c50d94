/* A field with its absolute errors and its sizes. Both add when contributions do. */
#ifndef SOLVER_FIELD_TALLY_H
#define SOLVER_FIELD_TALLY_H

#include "solver/base/numbers.h"
#include "solver/field/solution.h"

typedef struct {
    field_value value;
    double error, size;             /* of |V| + l |E| */
    double field_error, field_size; /* of |E| alone */
} tally;

typedef struct {
    tally induced, total;
    unsigned flags;
} estimate;

/* No error at all is no failure, even where the size is zero. A NaN is one. */
static inline double relative_to(double error, double size)
{
    const double ratio = error == 0 ? 0 : error / size;
    return isnan(ratio) || isinf(size) ? INFINITY : ratio;
}

/* The length of `count` complex numbers, safe from overflow but quick in the ordinary range. */
static inline double length_of(const double complex *z, int count)
{
    double squared = 0;
    for (int k = 0; k < count; k++)
        squared += squared_modulus(z[k]);
    if (squared > 1e-290 && squared < 1e290)
        return sqrt(squared);
    double length = 0;
    for (int k = 0; k < count; k++)
        length = z[k] == 0 ? length : hypot(length, cabs(z[k]));
    return length;
}

/* The length l of the error's definition, in radii: the distance to the source plus its gap, but at
 * most the larger of one and the distance to the centre. */
static inline double local_length(const ball_point *point, const ball_point *source)
{
    const double p = sqrt(point->square), q = sqrt(source->square);
    double squared = point->inside == source->inside ? 0 : point->room * source->room;
    for (int k = 0; k < 3; k++) {
        const double apart = (point->high[k] - source->high[k]) + (point->low[k] - source->low[k]);
        squared += apart * apart;
    }
    const double reach = point->inside ? 1 : 1 / p;
    const double length =
        (sqrt(fabs(squared)) * reach + source->room / (1 + q)) / (source->inside ? 1 : q);
    return length < reach ? length : reach;
}

#endif
