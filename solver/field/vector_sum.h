/* Runs the vector kernels over points and folded sources: basis times weights. */
#ifndef SOLVER_FIELD_VECTOR_SUM_H
#define SOLVER_FIELD_VECTOR_SUM_H

#include "solver/field/finish.h"
#include "solver/field/tally.h"

/* Ranks first to end - 1 of the folded sources. */
typedef struct {
    size_t first, end;
} source_range;

/* Sorting points by place costs about as much as three sources. */
enum { FEWEST_FOR_SORTING = 8 };

/* The ranks of `all` that lie on one side. */
source_range range_on_side(const field_solution *solution, source_range all, int side);
charge_sum range_charge(const field_solution *solution, source_range range);

/* `lane[k]` for k < filled; the other lanes repeat the first point. */
void group_load(ball_group *group, const ball_point *const *lane, int filled, int lanes);

/* A basis for the family, with room for its rows, to be freed; those are NULL if memory runs out.
 */
ball_basis basis_create(const field_solution *solution, const step_family *family, bool gradient);

/* The charges' and dipoles' part at a group of points, for one step. */
typedef struct {
    size_t step;
    const size_t *points; /* their indices in the job */
    int count;
    lane_tallies induced, total;
    unsigned flags[BALL_MOST_LANES];
} group_result;

typedef struct {
    const ball_point *points;
    size_t count;
    source_range sources;
    size_t first_own; /* point i is source first_own + i; or NO_SOURCE */
    unsigned want;
    /* With a gradient at the sources: replace the potential by its derivative, in radii, along each
     * one's dipole. */
    bool probing;
    void (*deliver)(void *context, const group_result *found); /* for the steps with a stretch */
    void *context;
} vector_job;

static inline void set_from_lane(field_value *value, const lane_tallies *all, int lane,
                                 unsigned want)
{
    value->potential = make_complex(all->value[0][0][lane], all->value[0][1][lane]);
    for (int k = 0; k < 3 && (want & WANT_GRADIENT); k++)
        value->field[k] = make_complex(all->value[1 + k][0][lane], all->value[1 + k][1][lane]);
}

estimate lane_estimate(const group_result *found, int lane, unsigned want);

/* False if memory runs out. */
bool vector_sum(const field_solution *solution, const vector_job *job);

#endif
