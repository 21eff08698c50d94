/* A tabulated function of one variable. */
#ifndef SOLVER_INPUT_CURVE_H
#define SOLVER_INPUT_CURVE_H

#include "solver/base/fault.h"

#include <stdbool.h>

typedef struct {
    double x, y;
    double bend; /* the second derivative; zero throughout for straight lines */
} curve_knot;

/* Zeroed, it is empty. */
typedef struct {
    curve_knot *knots;
    size_t count, capacity;
} curve;

outcome curve_add(curve *table, double x, double y, fault *why);

/* Sorts the knots and averages those that share an x. A spline is cubic with not-a-knot ends. */
outcome curve_finish(curve *table, bool is_spline, fault *why);

/* Of a finished curve with a knot. An x beyond the knots counts as the nearest. With `keep_sign`, a
 * spline does not swing below zero between two knots that are not. */
double curve_at(const curve *table, double x, bool keep_sign);

void curve_free(curve *table);

#endif
