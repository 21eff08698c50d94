/* The careful route's first try at fields, in doubles: one source's lines to many points are a fan,
 * which the vector units sum. */
#ifndef SOLVER_FIELD_FAN_FIELD_H
#define SOLVER_FIELD_FAN_FIELD_H

#include "solver/field/careful.h"

/* Adds to each query's sum the terms from `first_kind` on, of every source. */
void fan_add_fields(careful *with, const step_state *step, term_kind first_kind, unsigned want,
                    field_query *queries, size_t count);

#endif
