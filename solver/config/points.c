#include "solver/config/points.h"

#include <math.h>
#include <string.h>

range range_make(double from, double to, size_t steps)
{
    /* Below this bound, the numerator and denominator in range_value are exact. */
    const double bound = 0x1p52 / (double)steps, reach = fmax(1, fmax(fabs(from), fabs(to)));
    range values = {.from = from, .to = to, .steps = steps};
    double scale = 1;
    while (reach * scale < bound && values.scale == 0) {
        if (rint(from * scale) / scale == from && rint(to * scale) / scale == to)
            values = (range){from, to, steps, scale, rint(from * scale), rint(to * scale)};
        scale *= 10;
    }
    return values;
}

typedef struct {
    double cosine, sine;
} unit_circle_point;

/* The angle is reduced in degrees, where that is exact, so multiples of 90 give 0 and 1. */
static unit_circle_point at_degrees(double angle)
{
    int quarter_turns;
    const double rest = remquo(angle, 90, &quarter_turns) * (M_PI / 180);
    const double c = cos(rest), s = sin(rest);
    const unit_circle_point turned[] = {{c, s}, {-s, c}, {-c, -s}, {s, -c}};
    return turned[(unsigned)quarter_turns % 4];
}

static void fetch_line(const range axes[3], size_t first, size_t count, double *xyz)
{
    for (size_t i = 0; i < count; i++)
        for (int k = 0; k < 3; k++)
            xyz[3 * i + k] = range_value(axes[k], first + i);
}

static void fetch_grid(const range axes[3], size_t first, size_t count, double *xyz)
{
    size_t column = first % axes[0].steps, row = first / axes[0].steps;
    for (size_t i = 0; i < count; row++, column = 0) {
        const double y = range_value(axes[1], row % axes[1].steps);
        const double z = range_value(axes[2], row / axes[1].steps);
        for (; i < count && column < axes[0].steps; i++, column++) {
            xyz[3 * i] =
                i < axes[0].steps ? range_value(axes[0], column) : xyz[3 * (i - axes[0].steps)];
            xyz[3 * i + 1] = y;
            xyz[3 * i + 2] = z;
        }
    }
}

static void fetch_surface(const point_set *points, size_t first, size_t count, double *xyz)
{
    const range polar = points->axes[0];
    size_t column = first % polar.steps, row = first / polar.steps;
    for (size_t i = 0; i < count; row++, column = 0) {
        const unit_circle_point phi = at_degrees(range_value(points->axes[1], row));
        for (; i < count && column < polar.steps; i++, column++) {
            const unit_circle_point theta = at_degrees(range_value(polar, column));
            const double from_axis = points->radius * theta.sine;
            xyz[3 * i] = points->center[0] + from_axis * phi.cosine;
            xyz[3 * i + 1] = points->center[1] + from_axis * phi.sine;
            xyz[3 * i + 2] = points->center[2] + points->radius * theta.cosine;
        }
    }
}

void points_fetch(const point_set *points, size_t first, size_t count, double *xyz)
{
    if (points->kind == POINTS_LINE)
        fetch_line(points->axes, first, count, xyz);
    else if (points->kind == POINTS_GRID)
        fetch_grid(points->axes, first, count, xyz);
    else if (points->kind == POINTS_SURFACE)
        fetch_surface(points, first, count, xyz);
    else
        memcpy(xyz, points->listed + 3 * first, 3 * count * sizeof *xyz);
}
