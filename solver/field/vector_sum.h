/* Runs the vector kernels over points and folded sources: basis times weights. */
#ifndef SOLVER_FIELD_VECTOR_SUM_H
#define SOLVER_FIELD_VECTOR_SUM_H

#include "solver/field/tally.h"
#include "solver/field/vector_plan.h"

/* Ranks first to end - 1 of the folded sources. */
typedef struct {
    size_t first, end;
} source_range;

/* Sums are taken over this many sources at a time, which bounds their rounding. */
enum { VECTOR_CHUNK = 1024 };

/* The ranks of `all` that lie on one side. */
source_range range_on_side(const field_solution *solution, source_range all, int side);
running_sums range_sums(const field_solution *solution, source_range range);

/* `lane[k]` for k < filled; the other lanes repeat the first point. */
void group_load(ball_group *group, const ball_point *const *lane, int filled, int lanes);

/* A basis for the family, with room for its rows, to be freed; those are NULL if memory runs out.
 */
ball_basis basis_create(const field_solution *solution, const step_family *family, bool gradient);

typedef struct {
    const ball_point *points;
    size_t count;
    source_range sources;
    size_t first_own; /* point i is source first_own + i; or NO_SOURCE */
    unsigned want;
    /* Gets the charges' and dipoles' part at each point, for each step that has a stretch. */
    void (*deliver)(void *context, size_t step, size_t point, estimate *sum);
    void *context;
} vector_job;

/* False if memory runs out. */
bool vector_sum(const field_solution *solution, const vector_job *job);

#endif
