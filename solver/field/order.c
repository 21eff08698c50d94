/* A counting sort of points by zone and, on request, by shell and direction. */
#include "solver/field/solution.h"

#include <math.h>
#include <string.h>

enum { SHELLS = 4, EDGE = 4, CELLS = 6 * EDGE * EDGE, PLACES = SHELLS * CELLS };

static int zone_of(const ball_point *point)
{
    return 2 * side_of(point) + !(point->square < LP_PLAN_DEEP * LP_PLAN_DEEP);
}

/* Which of `count` equal parts of [0, 1] holds x; 0 for NaN. */
static int part_of(double x, int count)
{
    return x >= 1 ? count - 1 : x > 0 ? (int)(x * count) : 0;
}

/* The cells are squares on the faces of a cube, walked to and fro. */
static int place_of(const ball_point *point)
{
    const double *p = point->high;
    int axis = fabs(p[1]) > fabs(p[0]);
    axis = fabs(p[2]) > fabs(p[axis]) ? 2 : axis;
    const double scale = 0.5 / fabs(p[axis]);
    const int row = part_of(0.5 + scale * p[(axis + 1) % 3], EDGE);
    const int column = part_of(0.5 + scale * p[(axis + 2) % 3], EDGE);
    const int face = axis + 3 * (p[axis] < 0);
    return part_of(point->square, SHELLS) * CELLS + (face * EDGE + row) * EDGE +
           (row % 2 ? EDGE - 1 - column : column);
}

static int bin_of(const ball_point *point, bool by_place)
{
    return by_place ? zone_of(point) * PLACES + place_of(point) : zone_of(point);
}

void order_by_zone(const ball_point *points, size_t count, bool by_place, size_t *order,
                   size_t zone_start[ZONE_COUNT + 1])
{
    by_place = by_place && count >= CELLS;
    const int per_zone = by_place ? PLACES : 1, bins = ZONE_COUNT * per_zone;
    size_t next[ZONE_COUNT * PLACES + 1];
    memset(next, 0, (size_t)(bins + 1) * sizeof *next);
    for (size_t i = 0; i < count; i++)
        next[bin_of(&points[i], by_place) + 1]++;
    for (int bin = 0; bin < bins; bin++)
        next[bin + 1] += next[bin];
    for (int zone = 0; zone <= ZONE_COUNT; zone++)
        zone_start[zone] = next[zone * per_zone];
    for (size_t i = 0; i < count; i++)
        order[next[bin_of(&points[i], by_place)]++] = i;
}
