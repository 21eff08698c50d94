#include "solver/input/curve.h"

#include <math.h>
#include <stdlib.h>

outcome curve_add(curve *table, double x, double y, fault *why)
{
    if (table->count == table->capacity) {
        const size_t capacity = table->capacity ? 2 * table->capacity : 64;
        curve_knot *knots = realloc(table->knots, capacity * sizeof *knots);
        if (!knots)
            return fault_no_memory(why);
        table->knots = knots;
        table->capacity = capacity;
    }
    table->knots[table->count++] = (curve_knot){x, y, 0};
    return OUTCOME_OK;
}

/* Ties go by y, so that a mean does not depend on the order of the rows. */
static int compare_knots(const void *first, const void *second)
{
    const curve_knot *a = first, *b = second;
    return a->x != b->x ? (a->x > b->x) - (a->x < b->x) : (a->y > b->y) - (a->y < b->y);
}

static void average_repeats(curve *table)
{
    curve_knot *knots = table->knots;
    size_t kept = 0;
    for (size_t first = 0, end = 0; first < table->count; first = end) {
        double sum = 0;
        for (; end < table->count && knots[end].x == knots[first].x; end++)
            sum += knots[end].y;
        knots[kept++] = (curve_knot){knots[first].x, sum / (double)(end - first), 0};
    }
    table->count = kept;
}

static double step_after(const curve_knot *knot)
{
    return knot[1].x - knot[0].x;
}

static double change_of_slope(const curve_knot *knot)
{
    return (knot[1].y - knot[0].y) / step_after(knot) -
           (knot[0].y - knot[-1].y) / step_after(knot - 1);
}

/* With steps h and second derivatives M, a smooth slope at an inner knot means
 *   h_{i-1} M_{i-1} + 2 (h_{i-1} + h_i) M_i + h_i M_{i+1} = 6 (change of slope).
 * Not-a-knot: M is linear over the two outer steps, which takes the ends out of the system. What is
 * left is diagonally dominant, so it needs no pivots. */
static void solve_bends(curve_knot *knots, size_t last, double *upper)
{
    for (size_t i = 1; i < last; i++) {
        const double before = step_after(&knots[i - 1]), after = step_after(&knots[i]);
        double below = before, diagonal = 2 * (before + after), above = after;
        if (i == 1) {
            diagonal += before * (1 + before / after);
            above -= before * before / after;
            below = 0;
        } else if (i == last - 1) {
            diagonal += after * (1 + after / before);
            below -= after * after / before;
            above = 0;
        }
        diagonal -= below * upper[i - 1];
        upper[i] = above / diagonal;
        knots[i].bend = (6 * change_of_slope(&knots[i]) - below * knots[i - 1].bend) / diagonal;
    }
    for (size_t i = last - 2; i > 0; i--)
        knots[i].bend -= upper[i] * knots[i + 1].bend;
}

static void extend_bend(curve_knot *end, const curve_knot *near, const curve_knot *far)
{
    end->bend = near->bend + (near->bend - far->bend) * (end->x - near->x) / (near->x - far->x);
}

static outcome fit_spline(curve *table, fault *why)
{
    curve_knot *knots = table->knots;
    const size_t last = table->count - 1;
    if (last == 2) {
        const double bend = 2 * change_of_slope(&knots[1]) / (knots[2].x - knots[0].x);
        knots[0].bend = knots[1].bend = knots[2].bend = bend;
        return OUTCOME_OK;
    }
    double *upper = calloc(last, sizeof *upper);
    if (!upper)
        return fault_no_memory(why);
    solve_bends(knots, last, upper);
    free(upper);
    extend_bend(&knots[0], &knots[1], &knots[2]);
    extend_bend(&knots[last], &knots[last - 1], &knots[last - 2]);
    return OUTCOME_OK;
}

outcome curve_finish(curve *table, bool is_spline, fault *why)
{
    if (table->count == 0)
        return OUTCOME_OK;
    qsort(table->knots, table->count, sizeof *table->knots, compare_knots);
    average_repeats(table);
    return is_spline && table->count > 2 ? fit_spline(table, why) : OUTCOME_OK;
}

double curve_at(const curve *table, double x, bool keep_sign)
{
    const curve_knot *left = table->knots, *right = left + table->count - 1;
    if (x <= left->x || x >= right->x)
        return x <= left->x ? left->y : right->y;
    while (right - left > 1) {
        const curve_knot *middle = left + (right - left) / 2;
        *(middle->x <= x ? &left : &right) = middle;
    }
    const double step = step_after(left), t = (x - left->x) / step, s = 1 - t;
    const double sag = step * step / 6 * s * t * ((1 + s) * left->bend + (1 + t) * right->bend);
    const double y = left->y + t * (right->y - left->y) - sag;
    return keep_sign && y < 0 && fmin(left->y, right->y) >= 0 ? 0 : y;
}

void curve_free(curve *table)
{
    free(table->knots);
    *table = (curve){0};
}
