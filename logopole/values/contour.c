#include "logopole/values/contour.h"

#include "logopole/series/gauss_rule.h"

enum { BITS = 60 }; /* a part below 2^-BITS of the largest is dropped */

static const dd LN_2 = {0x1.62e42fefa39efp-1, 0x1.abc9e3b39803fp-56};

/* An end of a panel. */
typedef struct {
    dd a;
    double b;
    double complex inverse[2]; /* of the two factors of Delta */
    lp_sum integrand;
} mark;

typedef struct {
    const lp_plane *plane;
    int floor; /* the exponent of the largest panel known */
    lp_sum sum;
} integration;

/* To about an ulp of 1, or of the distance from the tip where that is smaller. */
static dd log_radius(const lp_point *at)
{
    const dd r2 = dd_add(dd_product(at->rho, at->rho), dd_product(at->z, at->z));
    if (at->r > 0.75 && at->r < 1.25)
        return dd_of(log1p(at->rho * at->rho + (at->z - 1) * (at->z + 1)) / 2);
    const lp_scaled parts = lp_scale(r2.hi, 0);
    return dd_scale(
        dd_add(dd_scale(LN_2, parts.exponent), dd_sum(log(parts.mantissa), r2.lo / r2.hi)), 0.5);
}

lp_plane lp_impl_plane(lp_exponent s, int m, const lp_point *at)
{
    return (lp_plane){s, m, atan2(at->rho, at->z), log_radius(at)};
}

static double complex unit_circle(double angle)
{
    return make_complex(cos(angle), sin(angle));
}

static double complex reciprocal(double complex x)
{
    return conj(x) * (1 / squared_modulus(x));
}

/* The exponent reaches 1e5 in size, so it needs double-double arithmetic. */
lp_sum lp_impl_density(const lp_plane *plane, dd a, double b)
{
    const lp_exponent s = plane->s;
    const dd depth = dd_subtract(a, plane->start);
    const dd growth = dd_subtract(dd_product(s.im, b), dd_multiply(s.re, depth));
    const dd lag = dd_add(dd_scale(s.re, b), dd_scale(depth, s.im));
    const double doublings = rint(growth.hi / LN_2.hi);
    const double size = exp(dd_subtract(growth, dd_scale(LN_2, doublings)).hi);
    return lp_sum_of(size * unit_circle(-lag.hi) * make_complex(1, -lag.lo), size, (int)doublings);
}

/* e^(i angle) - 1 */
static double complex chord(double angle)
{
    const double complex half = unit_circle(angle / 2);
    return 2 * cimag(half) * make_complex(-cimag(half), creal(half));
}

static mark mark_at(const lp_plane *plane, dd a, double b)
{
    const double radius = exp(-a.hi) * (1 - a.lo), on_axis = radius * a.lo - expm1(-a.hi);
    const double complex upper = on_axis - radius * chord(plane->theta - b);
    const double complex lower = on_axis - radius * chord(-plane->theta - b);
    const double complex delta = upper * lower;
    /* On the left it is Delta e^y that keeps off the negative axis. */
    const double argument = a.hi > 0 ? carg(delta) : carg(delta * unit_circle(b)) - b;
    const double mu = plane->m + 0.5;
    const lp_scaled size = lp_impl_power(sqrt(squared_modulus(delta)), -mu);
    const lp_sum kernel = {size.mantissa * unit_circle(-mu * argument), size.mantissa,
                           size.exponent};
    return (mark){a,
                  b,
                  {reciprocal(upper), reciprocal(lower)},
                  lp_sum_product(lp_impl_density(plane, a, b), kernel)};
}

/* x^(m + 1/2), for x off the negative axis. */
static double complex half_power(double complex x, int m)
{
    const double larger = sqrt((sqrt(squared_modulus(x)) + fabs(creal(x))) / 2);
    const double smaller = cimag(x) / (2 * larger);
    double complex power = creal(x) >= 0 ? make_complex(larger, smaller)
                                         : make_complex(fabs(smaller), copysign(larger, smaller));
    for (; m > 0; m /= 2) {
        if (m % 2 != 0)
            power *= x;
        x *= x;
    }
    return power;
}

/* The integrand at a real or imaginary offset from the mark, over that at the mark. */
static double complex relative_integrand(const lp_plane *plane, const mark *from,
                                         double complex offset)
{
    double complex factor, change; /* e^-offset, and that less 1 */
    if (cimag(offset) != 0) {
        change = chord(-cimag(offset));
        factor = 1 + change;
    } else {
        change = expm1(-creal(offset));
        factor = creal(offset) < 0.7 ? 1 + change : exp(-creal(offset));
    }
    const double complex delta =
        (factor - change * from->inverse[0]) * (factor - change * from->inverse[1]);
    const double complex exponent = -lp_exponent_plus(plane->s, 0) * offset;
    return exp(creal(exponent)) * unit_circle(cimag(exponent)) *
           half_power(reciprocal(delta), plane->m);
}

static void add_panel(integration *job, const mark *from, double complex step)
{
    double complex value = 0;
    double size = 0;
    for (int i = 0; i < LP_GAUSS_NODES; i++) {
        const double complex term =
            lp_impl_gauss_weights[i] *
            relative_integrand(job->plane, from, step * lp_impl_gauss_nodes[i]);
        value += term;
        size += lp_magnitude(term);
    }
    const lp_sum panel = lp_sum_of(value * step, size * lp_magnitude(step), 0);
    job->sum = lp_sum_add(job->sum, lp_sum_product(from->integrand, panel));
    if (job->sum.exponent > job->floor)
        job->floor = job->sum.exponent;
}

/* The offsets of the mark from the branch points that can be nearest for 0 <= b <= pi. */
static void branch_offsets(const lp_plane *plane, const mark *from, double complex offsets[3])
{
    const double heights[3] = {plane->theta, -plane->theta, 2 * M_PI - plane->theta};
    for (int k = 0; k < 3; k++)
        offsets[k] = make_complex(from->a.hi, from->b - heights[k]);
}

/* As on the real line, but 24 nodes follow only 30 radians of an oscillation. The caps keep
 * Delta's change off the negative axis, and the two terms of that change from cancelling. */
static double panel_length(const lp_plane *plane, const mark *from, double complex direction)
{
    double complex offsets[3];
    branch_offsets(plane, from, offsets);
    double reach = INFINITY;
    for (int k = 0; k < 3; k++)
        reach =
            fmin(reach, lp_panel_reach(sqrt(squared_modulus(offsets[k])),
                                       creal(offsets[k] * conj(direction)), 1.5 + plane->m / 7.0));
    const double rate = sqrt(fmax(squared_modulus(lp_exponent_plus(plane->s, 0)),
                                  squared_modulus(lp_exponent_plus(plane->s, -2 * plane->m - 1))));
    return fmin(1 / (1 / reach + rate / 30), creal(direction) > 0 ? 6 : 1);
}

/* How far the integrand certainly stays below 2^bits times its value at the mark. */
static double quiet_length(const lp_plane *plane, const mark *from, int bits)
{
    double complex offsets[3];
    branch_offsets(plane, from, offsets);
    const double distance = sqrt(squared_modulus(offsets[0]));
    const double slope =
        lp_magnitude(lp_exponent_plus(plane->s, 0)) + (2 * plane->m + 1) * (2 + 2 / distance);
    return fmin(bits * LN_2.hi / slope, distance / 2);
}

static int panel_exponent(const mark *end, double length)
{
    return lp_scale(length, end->integrand.exponent).exponent;
}

/* Adds the straight leg between two marks that share a or b. */
static void add_leg(integration *job, mark from, const mark *to)
{
    const bool upwards = to->b != from.b;
    for (bool last = false; !last;) {
        const double signed_rest = upwards ? to->b - from.b : dd_subtract(to->a, from.a).hi;
        const double sign = signed_rest < 0 ? -1 : 1, rest = fabs(signed_rest);
        if (rest == 0)
            return;
        const double complex direction = upwards ? make_complex(0, sign) : sign;
        double length = fmin(rest, panel_length(job->plane, &from, direction));
        const int margin = job->floor - BITS - panel_exponent(&from, length);
        const double quiet = margin > 0 ? quiet_length(job->plane, &from, margin) : 0;
        const bool skip = quiet >= length;
        length = fmax(length, quiet);
        last = length >= rest;
        const mark next = last ? *to
                          : upwards
                              ? mark_at(job->plane, from.a, from.b + length)
                              : mark_at(job->plane, dd_add(from.a, dd_of(sign * length)), from.b);
        if (!skip && (margin <= 0 || panel_exponent(&next, length) > job->floor - BITS))
            add_panel(job, &from, upwards ? make_complex(0, next.b - from.b) : sign * length);
        from = next;
    }
}

lp_sum lp_impl_path_integral(const lp_plane *plane, lp_path path)
{
    enum { CORNERS = 5 };
    const dd launch = dd_subtract(plane->start, dd_of(path.retreat)), column = dd_of(path.column);
    const dd a[CORNERS] = {plane->start, launch, launch, column, column};
    const double b[CORNERS] = {0, 0, path.crossing, path.crossing, path.top};
    mark corners[CORNERS];
    integration job = {plane, LP_ZERO_EXPONENT, lp_sum_of(0, 0, 0)};
    for (int k = 0; k < CORNERS; k++) {
        const bool repeated =
            k > 0 && a[k].hi == a[k - 1].hi && a[k].lo == a[k - 1].lo && b[k] == b[k - 1];
        corners[k] = repeated ? corners[k - 1] : mark_at(plane, a[k], b[k]);
        /* A panel falls by e^-30 at most, so it holds at least 1/32 of its first value. */
        const int exponent = panel_exponent(&corners[k], panel_length(plane, &corners[k], 1) / 32);
        job.floor = exponent > job.floor ? exponent : job.floor;
    }
    for (int k = 0; k + 1 < CORNERS; k++)
        add_leg(&job, corners[k], &corners[k + 1]);
    return job.sum;
}
