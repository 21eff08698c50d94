/* What the summary keeps of a table while its rows stream past. */
#ifndef SOLVER_STUDY_DIGEST_H
#define SOLVER_STUDY_DIGEST_H

#include "solver/study/compare.h"

enum { DIGEST_ROWS = 8, DIGEST_COMPARISONS = 40 };

/* NaN is passed over. */
typedef struct {
    double lowest, highest; /* lowest > highest while there is no number */
    size_t highest_row;
    /* Along a curve: how often the sign changes, the two values of the parameter between which it
     * first does, and the zero of the straight line between them. */
    size_t sign_changes;
    double before, after, zero;
    double last, last_parameter; /* of the latest value that is not 0 */
} column_digest;

typedef struct {
    size_t width, row_count;
    bool is_curve; /* one row a step, along one real parameter, which is the first column */
    double *first_rows;
    column_digest *columns;
    comparison_result comparisons[DIGEST_COMPARISONS], worst_comparison; /* the first steps */
    size_t comparison_count;
} digest;

outcome digest_start(digest *kept, const table *shape, bool is_curve, fault *why);
void digest_add_rows(digest *kept, const table *shape, const double *rows, size_t count);
void digest_add_comparison(digest *kept, const comparison_result *result);
void digest_free(digest *kept);

#endif
