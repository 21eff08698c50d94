/* The potential that stands without point sources: that of the uniform field, and of the sphere's
 * charge or fixed potential. It has the degrees 0 and 1 alone. */
#ifndef SOLVER_FIELD_BACKGROUND_H
#define SOLVER_FIELD_BACKGROUND_H

#include "solver/field/tally.h"

void background_add(const field_solution *solution, const step_state *step, const ball_point *point,
                    estimate *sum);

#endif
