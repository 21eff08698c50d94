#include "validation/support/logopole_regions.h"

#include <stdlib.h>

const char *region_name(region where)
{
    static const char *const names[REGION_COUNT] = {"r < 1",  "1 < r < 4", "r near 1", "segment",
                                                    "origin", "tip",       "axis",     "far"};
    return names[where];
}

static meridian_point around(double centre, double radius, double angle)
{
    return (meridian_point){radius * sin(angle), centre + radius * cos(angle)};
}

meridian_point random_point_in(random_stream *stream, region where)
{
    const double angle = random_uniform(stream, 0, M_PI), share = random_uniform(stream, 0, 1);
    const double small = random_log_uniform(stream, 1e-9, 0.1);
    const double sign = random_integer(stream, 0, 1) ? 1 : -1;
    switch (where) {
    case REGION_INSIDE:
        return around(0, sqrt(share), angle);
    case REGION_OUTSIDE:
        return around(0, 1 + 3 * share * share, angle);
    case REGION_SPHERE:
        return around(0, 1 + sign * small, angle);
    case REGION_SEGMENT:
        return (meridian_point){small, share};
    case REGION_ORIGIN:
        return around(0, small, angle);
    case REGION_TIP:
        return around(1, small, angle);
    case REGION_AXIS: {
        const double beyond = random_log_uniform(stream, 1e-4, 10);
        return (meridian_point){small * beyond, sign > 0 ? 1 + beyond : -beyond};
    }
    default:
        return around(0, 4 * pow(2.5e5, share), angle);
    }
}

int test_cases(int count)
{
    const char *text = getenv("LOGOPOLE_TEST_EFFORT");
    const long effort = text ? strtol(text, NULL, 10) : 1;
    return effort >= 1 && effort <= 10000 ? count * (int)effort : count;
}
