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

/* Adds one pair's value, with the errors of its potential and of its field. `length` is its l. */
static inline void add_pair(tally *sum, const field_value *pair, const double error[2],
                            double length)
{
    sum->value.potential += pair->potential;
    for (int k = 0; k < 3; k++)
        sum->value.field[k] += pair->field[k];
    const double field_size = length_of(pair->field, 3);
    const double size = length_of(&pair->potential, 1) + length * field_size;
    sum->size += size;
    sum->field_size += field_size;
    sum->error += error[0] + length * error[1] + DBL_EPSILON * size;
    sum->field_error += error[1] + DBL_EPSILON * field_size;
}

/* The length l of the error's definition, in radii: the distance to the source plus its gap, but at
 * most the larger of one and the distance to the centre. */
static inline double local_length(const ball_point *point, const ball_point *source)
{
    const double p = sqrt(point->square), q = sqrt(source->square);
    const double squared = folded_distance_squared(point, source) +
                           (point->inside == source->inside ? 0 : point->room * source->room);
    const double reach = point->inside ? 1 : 1 / p;
    const double length =
        (sqrt(fabs(squared)) * reach + source->room / (1 + q)) / (source->inside ? 1 : q);
    return length < reach ? length : reach;
}

#endif
