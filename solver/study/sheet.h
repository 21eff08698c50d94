/* One entry of `outputs`, worked out: its quantities, its columns and what a row stands for. */
#ifndef SOLVER_STUDY_SHEET_H
#define SOLVER_STUDY_SHEET_H

#include "solver/study/digest.h"

typedef struct {
    const job_output *asked;
    size_t index;
    bool is_default; /* the config has no outputs, and this one serves the summary alone */
    quantity_scope scope;
    row_layout layout;
    place quantity_at[QUANTITY_COUNT]; /* of each entry of the layout */
    size_t swept_cells;                /* a row starts with these, then `source`, then x, y, z */
    bool has_position;
    comparison compare;
    table shape;

    size_t fewest_rows, most_rows; /* of a step; found by the survey */
    double all_rows;               /* of this share */
    double largest_move;           /* of a point onto the surface; negative without `side` */
    digest kept;                   /* filled by the run */
} sheet;

/* For output `index`, or the default if the job has none. Free it also after a failure. */
outcome sheet_plan(const job *work, const job_step *first, size_t index, sheet *page, fault *why);
void sheet_free(sheet *page);

/* Adds a column, or NAME_re and NAME_im. */
outcome sheet_add_number(table *shape, const char *name, bool split, const char *unit,
                         column_role role, fault *why);

/* NULL unless its rows are points. */
const point_set *sheet_points(const sheet *page, const job_step *step);
/* In one step. Images count as one row. */
size_t sheet_row_count(const sheet *page, const job_step *step);
/* Writes the first cells of a row. */
void sheet_swept_cells(const job *work, size_t step, double *row);

#endif
