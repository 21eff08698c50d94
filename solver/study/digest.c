#include "solver/study/digest.h"

#include "solver/base/numbers.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

outcome digest_start(digest *kept, const table *shape, bool is_curve, fault *why)
{
    kept->width = shape->column_count;
    kept->is_curve = is_curve;
    kept->first_rows = calloc(DIGEST_ROWS * kept->width, sizeof *kept->first_rows);
    kept->columns = calloc(kept->width, sizeof *kept->columns);
    if (!kept->first_rows || !kept->columns)
        return fault_no_memory(why);
    for (size_t c = 0; c < kept->width; c++)
        kept->columns[c] = (column_digest){.lowest = INFINITY, .highest = -INFINITY};
    return OUTCOME_OK;
}

static void follow_sign(column_digest *column, double parameter, double value)
{
    if (value == 0 || isnan(value))
        return;
    const double last = column->last, from = column->last_parameter;
    if (last != 0 && (value < 0) != (last < 0) && column->sign_changes++ == 0) {
        column->before = from;
        column->after = parameter;
        column->zero = from + (parameter - from) * (last / (last - value));
    }
    column->last = value;
    column->last_parameter = parameter;
}

static void add_column(digest *kept, size_t c, const double *rows, size_t count)
{
    column_digest column = kept->columns[c];
    for (size_t i = 0; i < count; i++) {
        const double *row = &rows[i * kept->width];
        if (row[c] < column.lowest)
            column.lowest = row[c];
        if (row[c] > column.highest) {
            column.highest = row[c];
            column.highest_row = kept->row_count + i;
        }
        if (kept->is_curve)
            follow_sign(&column, row[0], row[c]);
    }
    kept->columns[c] = column;
}

void digest_add_rows(digest *kept, const table *shape, const double *rows, size_t count)
{
    if (kept->row_count < DIGEST_ROWS && count > 0)
        memcpy(&kept->first_rows[kept->row_count * kept->width], rows,
               smaller_count(count, DIGEST_ROWS - kept->row_count) * kept->width * sizeof *rows);
    for (size_t c = 0; c < kept->width; c++)
        if (table_is_result(&shape->columns[c]))
            add_column(kept, c, rows, count);
    kept->row_count += count;
}

void digest_add_comparison(digest *kept, const comparison_result *result)
{
    const double worst = kept->worst_comparison.max_error;
    if (kept->comparison_count == 0 || isnan(worst) || result->max_error > worst)
        kept->worst_comparison = *result;
    if (kept->comparison_count < DIGEST_COMPARISONS)
        kept->comparisons[kept->comparison_count] = *result;
    kept->comparison_count++;
}

void digest_free(digest *kept)
{
    free(kept->first_rows);
    free(kept->columns);
}
