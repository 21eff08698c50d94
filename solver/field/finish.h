/* From the rows of a group of points to its potentials and fields, with errors and sizes. */
#ifndef SOLVER_FIELD_FINISH_H
#define SOLVER_FIELD_FINISH_H

#include "solver/field/vector_plan.h"

/* A tally for each lane. Without a gradient, the field and its two figures are not set. */
typedef struct {
    double value[4][2][BALL_MOST_LANES]; /* V, Ex, Ey, Ez; real and imaginary */
    double error[BALL_MOST_LANES], size[BALL_MOST_LANES];
    double relative_error[BALL_MOST_LANES]; /* their ratio, or NaN where relative_to must judge */
    double field_error[BALL_MOST_LANES], field_size[BALL_MOST_LANES];
} lane_tallies;

typedef struct {
    const ball_group *group;
    int side; /* of the points */
    bool gradient, dipoles, probing, complex_line;
    double radius, rounding;
    const ball_source *only;    /* if there is just one source */
    const double *fixed[SIDES]; /* the rows before the line's; NULL for a side without sources */
    charge_sum charges[SIDES];
    const double *line; /* the line's rows times the step's weights: [part][component][lane] */
    const response_summary *response;
    const step_bounds *bounds;
} finish_task;

typedef void finisher(const finish_task *task, bool total, lane_tallies *out);

finisher finish_portable, finish_avx2, finish_avx512;

#endif
