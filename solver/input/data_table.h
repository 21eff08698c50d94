/* Columns of numbers, found by name, from a text table or a .npy array alike. */
#ifndef SOLVER_INPUT_DATA_TABLE_H
#define SOLVER_INPUT_DATA_TABLE_H

#include "solver/input/npy_array.h"
#include "solver/input/text_table.h"

#include <stdint.h>

#define NO_COLUMN SIZE_MAX

typedef struct {
    const char *path;
    size_t width;
    const heading *headings; /* NULL if the columns have no names */
    size_t first_line;
    bool is_array;
    text_table text;
    npy_array array;
    size_t rows_read;
} data_table;

/* The names that a column may have: lists that end in NULL, the usual name first. A header is a
 * line with two names of a list of such lists, which ends in NULL too. */
typedef const char *const *column_names;

/* May rewrite `content`, which must outlive the table. Close it, also after a failure. */
outcome data_table_open(file_content *content, const char *path, const column_names *known,
                        data_table *table, fault *why);
/* The same on clean text. Without `known` there is no title or header. */
outcome data_table_open_text(line_cursor text, const char *path, const column_names *known,
                             data_table *table, fault *why);
void data_table_close(data_table *table);

/* No fewer than the rows, and not 0. Refuses no rows, or more than `limit`, as `what` ("points").
 */
outcome data_table_count(const data_table *table, size_t limit, const char *what, size_t *count,
                         fault *why);

/* The column with the first of `names` that any has, or NO_COLUMN. Fails if two have it. */
outcome data_table_find(const data_table *table, column_names names, size_t *column, fault *why);
/* Says that the header lacks `name`, and what it has. */
outcome data_table_refuse_missing(const data_table *table, const char *name, fault *why);

/* The unit that those of `columns` that exist state. Fails if they differ. */
outcome data_table_unit(const data_table *table, const size_t *columns, size_t count,
                        column_unit *unit, fault *why);

outcome data_table_next(data_table *table, bool *found, fault *why);
/* Of the current row. */
place data_table_place(const data_table *table);

/* Finite real numbers from the current row; zero for NO_COLUMN. */
outcome data_table_reals(data_table *table, const size_t *columns, size_t count, double *values,
                         fault *why);
/* A real or complex number, or NaN where the file has nan or inf. */
outcome data_table_value(data_table *table, size_t column, double complex *value, bool *is_complex,
                         fault *why);

#endif
