/* The routes, with t = exp(-decay) the radius of the line over that of the singularity:
 *
 *   t small         DEGREES. It is short, and the end would cancel against the line.
 *   gamma ordinary  CUT. A Taylor series up to v0 cancels by ((1 + v0)/(1 - v0))^(L+1), so v0 is
 *                   small. For Re gamma < 0 the two pieces cancel by v0^gamma, so v0 moves to
 *                   the saddle point of the product. It moves up with |gamma| too, since
 *                   the line then cancels against the end.
 *   gamma large     LARGE, once the density dies or oscillates away before it feels the
 *                   singularity, and no pole n = -gamma lies among the degrees that matter.
 *                   Nearer than that, LARGE_CUT steps back from the end until this holds.
 *
 * What is left, a huge negative gamma at a tiny distance, is a thicket of resonances: no route. */
#include "logopole/line/route.h"

enum { MOST_TERMS = 2000000 };

lp_line_course lp_line_course_of(const lp_line *line)
{
    lp_line_course course;
    for (int k = 0; k < 3; k++) {
        course.start[k] = (double)line->start[k];
        course.step[k] = (double)line->step[k];
        course.end[k] = (double)line->end[k];
    }
    return course;
}

lp_line_shape lp_line_shape_of(const lp_line_course *course)
{
    double start = 0, step = 0, end = 0, along = 0;
    for (int k = 0; k < 3; k++) {
        const double a = course->start[k], b = course->step[k], c = course->end[k];
        start += a * a;
        step += b * b;
        end += c * c;
        along += b * c;
    }
    /* start^2 - step^2 = end^2 - 2 step.end, which does not cancel near the end. */
    const double t = sqrt(step / start), radial = (end - 2 * along) / start / (1 + t);
    const double across = fmax(0, end / start - radial * radial);
    const double half_sine = t > 0 ? fmin(1, sqrt(across / t) / 2) : 0;
    lp_line_shape shape = {.decay = t < 0.5 ? -log(t) : -log1p(-radial),
                           .angle = 2 * asin(half_sine),
                           .sine = 2 * half_sine * sqrt(1 - half_sine * half_sine)};
    shape.distance = sqrt(fmin(shape.decay * shape.decay + shape.angle * shape.angle, end / step));
    return shape;
}

/* The x at which x^order exp(-x) / order! has fallen to exp(-depth). */
static double beyond_power(double depth, int order)
{
    double x = depth + order;
    const double log_factorial = order * log(order + 0.5) - order;
    for (int round = 0; round < 3; round++)
        x = depth + order * log(x) - log_factorial;
    return x;
}

/* Terms go as C(n + L, L) exp(-n decay). Symmetry may wipe out the first L of them. */
static lp_route degree_route(const lp_route_map *map, lp_route_kind kind, double cut, double decay)
{
    const double terms = map->series_span / (decay + cut) + map->degree + map->first_degree + 2;
    if (!(terms > 0 && terms <= MOST_TERMS))
        return (lp_route){LP_ROUTE_NONE, 0, 0};
    return (lp_route){kind, cut, (long)terms};
}

/* Terms go as (j + L)! / reach^j, and that of j = 1 may be the first that counts. Beside a
 * multipole's axis, up to L more of them vanish. */
static lp_route large_route(lp_route_kind kind, double cut, double reach, int degree, double depth)
{
    long terms = 2;
    const double smallest = exp(-depth);
    for (double size = 1; size > smallest && (double)(terms + degree) < reach; terms++)
        size *= (double)(terms + degree) / reach;
    return (lp_route){kind, cut,
                      (long)fmax((double)terms, fmin((double)terms + degree, reach - degree))};
}

static lp_route route_for_pole(const lp_route_map *map, lp_line_shape shape)
{
    const int degree = map->degree;
    const double size = map->size, needed = map->needed, depth = map->depth;
    const double damping = map->growth > 0 ? map->swing : size;
    const double pole_exponent =
        map->growth * shape.decay + map->swing * shape.angle - map->near_pole;
    if (size >= 2 * needed && size * shape.distance >= needed &&
        (damping * shape.distance >= needed ||
         pole_exponent >= depth + (degree + 2) * log(size * shape.distance)))
        return large_route(LP_ROUTE_LARGE, 0, size * fmin(shape.distance, 0.5), degree, depth);
    if (damping >= 2 * needed && map->growth <= 0.2 * damping)
        return large_route(LP_ROUTE_LARGE_CUT, needed / damping, needed, degree, depth);
    if (shape.decay >= map->cut)
        return degree_route(map, LP_ROUTE_DEGREES, 0, shape.decay);
    return degree_route(map, LP_ROUTE_CUT, map->cut, shape.decay);
}

/* -ln of the distance from -gamma to the nearest degree, if that is less than one. */
static double pole_nearness(const lp_line_factor *factor, double complex gamma)
{
    if (creal(gamma) > -0.5 || fabs(cimag(gamma)) > 1)
        return 0;
    const wide_complex divisor = wide_complex_add(
        factor->bottom[0], wide_complex_scale(factor->bottom[1], round(-creal(gamma))));
    const double distance =
        (double)(wide_complex_abs(divisor) / wide_complex_abs(factor->bottom[1]));
    return distance > 0 ? fmax(0, -log(distance)) : 0;
}

lp_route_map lp_route_map_of(const lp_line *line, const lp_line_factor *factor, int first_degree,
                             double depth)
{
    const double complex slope = wide_complex_round(factor->bottom[1]);
    const double complex gamma =
        slope == 0 ? INFINITY : wide_complex_round(factor->bottom[0]) / slope;
    int degree = 0;
    for (int j = 0; j < line->part_count; j++)
        if (line->parts[j].output[0].degree > degree)
            degree = line->parts[j].output[0].degree;
    const double near_pole = pole_nearness(factor, gamma), growth = fmax(0, -creal(gamma));
    const double steepness = fmax(growth, cabs(gamma) / 3);
    return (lp_route_map){.degree = degree,
                          .first_degree = first_degree,
                          .has_line = !wide_complex_is_zero(lp_line_factor_residue(factor)),
                          .depth = depth,
                          .near_pole = near_pole,
                          .size = cabs(gamma),
                          .growth = growth,
                          .swing = fabs(cimag(gamma)),
                          .short_decay = first_degree > 1 ? 1 : log(2.5 + 0.6 * degree),
                          .cut = fmin(log(3 + 0.6 * degree), log1p((degree + 1) / steepness)),
                          .needed = beyond_power(depth, degree + 1),
                          .series_span = beyond_power(depth + near_pole, degree)};
}

lp_route lp_route_choose(const lp_route_map *map, lp_line_shape shape)
{
    if (!(shape.decay > -1e-6 && shape.distance > 0))
        return (lp_route){LP_ROUTE_NONE, 0, 0};
    if (shape.decay >= map->short_decay && map->first_degree > 0)
        return degree_route(map, LP_ROUTE_DEGREES, 0, shape.decay);
    return map->has_line ? route_for_pole(map, shape) : (lp_route){LP_ROUTE_END_ONLY, 0, 0};
}

/* The error is about C(2N + L, L) 3^(-2N); the few more nodes pay for the density's swing. */
int lp_route_panel_nodes(int degree, double depth)
{
    return (int)(beyond_power(depth, degree) / (2 * log(3))) + 3;
}
