#include "solver/problem/problem.h"

#include "logopole/harmonics/double_double.h"
#include "solver/base/numbers.h"

const char *method_name(method_kind kind)
{
    static const char *const names[METHOD_COUNT] = {"logopole", "multipole", "spheroidal",
                                                    "point_images"};
    return names[kind];
}

double problem_source_gap(const problem *setup, const point_source *source)
{
    if (source->by_gap)
        return source->gap;
    /* A power of two takes the squares out of reach of overflow, and rounds nothing. */
    dd offset[3];
    double largest = setup->radius;
    for (int k = 0; k < 3; k++) {
        offset[k] = dd_sum(source->position[k], -setup->center[k]);
        largest = fmax(largest, fabs(offset[k].hi));
    }
    const double scale = ldexp(1, -ilogb(largest)), radius = setup->radius * scale;
    for (int k = 0; k < 3; k++)
        offset[k] = (dd){offset[k].hi * scale, offset[k].lo * scale};
    const dd squared = dd_norm_squared(offset);
    return dd_subtract(squared, dd_product(radius, radius)).hi / (sqrt(squared.hi) + radius) /
           scale;
}

void problem_source_position(const problem *setup, const point_source *source, double position[3])
{
    if (!source->by_gap) {
        for (int k = 0; k < 3; k++)
            position[k] = source->position[k];
        return;
    }
    const double *direction = source->direction;
    const double length = vector_length(direction);
    for (int k = 0; k < 3; k++)
        position[k] = setup->center[k] + (setup->radius + source->gap) * (direction[k] / length);
}

double problem_source_net_charge(const point_source *source)
{
    return source->charge + (source->degree == 0 ? source->strength : 0);
}
