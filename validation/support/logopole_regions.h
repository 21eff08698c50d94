/* Seeded points of the half plane, in the regions where a logopole is hard in different ways. */
#ifndef VALIDATION_SUPPORT_LOGOPOLE_REGIONS_H
#define VALIDATION_SUPPORT_LOGOPOLE_REGIONS_H

#include "validation/support/testing.h"

typedef enum {
    REGION_INSIDE,
    REGION_OUTSIDE,
    REGION_SPHERE,
    REGION_SEGMENT,
    REGION_ORIGIN,
    REGION_TIP,
    REGION_AXIS,
    REGION_FAR,
    REGION_COUNT
} region;

typedef struct {
    double rho, z;
} meridian_point;

const char *region_name(region where);

/* As near as 1e-9 to the segment, the axis and the sphere r = 1, and as far as 1e6. */
meridian_point random_point_in(random_stream *stream, region where);

/* The count, times the whole number in $LOGOPOLE_TEST_EFFORT if that is set. */
int test_cases(int count);

#endif
