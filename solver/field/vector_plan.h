/* The weights that turn the basis of the vector kernels into results, for all steps at once. */
#ifndef SOLVER_FIELD_VECTOR_PLAN_H
#define SOLVER_FIELD_VECTOR_PLAN_H

#include "solver/field/solution.h"

/* A pair's |V| + l |E| is seldom below this share of its Kelvin image at the weaker of f(1) and A.
 */
#define LEAST_SHARE 0.25
#define MONOPOLE_ROUNDING (4 * DBL_EPSILON)

/* Bounds for one step. Errors and sizes are per unit of the matching row of sizes. */
typedef struct {
    size_t step;
    double image_error[RESPONSE_COUNT]; /* of the Kelvin image and the line */
    double result_error; /* per unit of the result, which one resonant degree may make up */
    double degree_error[LP_MOST_DERIVATIVES + 1]; /* by derivatives, per unit of strength */
    double monopole_size[RESPONSE_COUNT];         /* |f(0)| */
    double incident_size[SIDES];                  /* |1/epsilon| */
    double end_size[RESPONSE_COUNT];              /* |A| */
    double least_size[RESPONSE_COUNT];            /* a cautious figure for a pair's |V| + l |E| */
} step_bounds;

/* The steps of one stretch share a basis. */
typedef struct {
    lp_line_plan *plan;
    bool has_line;
    int parts;         /* columns of weights for each step: 1 if all are real, else 2 */
    size_t step_count; /* 0 if the family is not in use */
    step_bounds *steps;
    double *weights; /* [step][part][row], times B */
} step_family;

enum { FAMILY_COUNT = 7 }; /* stretches 1, 2, 4, ... LP_PLAN_MOST_STRETCH */

struct vector_plan {
    double rounding; /* of a point image or an incident term, per unit of its size */
    step_family families[FAMILY_COUNT];
};

/* The solution's plan, made now if no thread has made it. NULL if memory runs out. */
const vector_plan *vector_plan_of(const field_solution *solution, int point_derivatives);
void vector_plan_free(vector_plan *plan);

#endif
