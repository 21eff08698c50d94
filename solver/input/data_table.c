#include "solver/input/data_table.h"

#include "solver/base/numbers.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

static bool knows_name(const char *name, const void *context)
{
    for (const column_names *names = context; *names; names++)
        if (slice_is_any(slice_of(name), *names))
            return true;
    return false;
}

outcome data_table_open_text(line_cursor text, const char *path, const column_names *known,
                             data_table *table, fault *why)
{
    const header_rule rule = {.knows = knows_name, .context = known, .needed = 2};
    *table = (data_table){.path = path};
    const outcome result = text_table_open(text, path, known ? &rule : NULL, &table->text, why);
    table->width = table->text.layout.width;
    table->headings = table->text.headings;
    table->first_line = table->text.first_line;
    return result;
}

outcome data_table_open(file_content *content, const char *path, const column_names *known,
                        data_table *table, fault *why)
{
    *table = (data_table){.path = path, .is_array = npy_array_is(content)};
    if (table->is_array) {
        const outcome result = npy_array_open(content, path, &table->array, why);
        table->width = table->array.width;
        table->headings = table->array.headings;
        return result;
    }
    const outcome result = text_decode(content, path, why);
    if (result != OUTCOME_OK)
        return result;
    const line_cursor text = {{content->data, content->data + content->size}, 1};
    return data_table_open_text(text, path, known, table, why);
}

void data_table_close(data_table *table)
{
    text_table_close(&table->text);
    npy_array_close(&table->array);
}

outcome data_table_count(const data_table *table, size_t limit, const char *what, size_t *count,
                         fault *why)
{
    *count = table->is_array ? table->array.rows : text_table_most_rows(&table->text, limit);
    return check_row_count(table->path, *count, limit, what, why);
}

typedef enum { AS_WRITTEN, EXACT_NAME, WRITTEN_IN_ANY_CASE, NAME_IN_ANY_CASE, MATCH_COUNT } match;

static bool matches(const heading *title, const char *name, match how)
{
    const char *text =
        how == AS_WRITTEN || how == WRITTEN_IN_ANY_CASE ? title->written : title->name;
    return how <= EXACT_NAME ? strcmp(text, name) == 0 : slice_is(slice_of(text), name);
}

static outcome find_match(const data_table *table, const char *name, match how, size_t *column,
                          fault *why)
{
    for (size_t i = 0; i < table->width; i++) {
        if (!matches(&table->headings[i], name, how))
            continue;
        if (*column != NO_COLUMN)
            return fault_input(why, (place){table->path, table->first_line},
                               "columns %zu and %zu are both named \"%s\"; rename one", *column + 1,
                               i + 1, name);
        *column = i;
    }
    return OUTCOME_OK;
}

outcome data_table_find(const data_table *table, column_names names, size_t *column, fault *why)
{
    *column = NO_COLUMN;
    for (; table->headings && *names; names++) {
        for (match how = AS_WRITTEN; how < MATCH_COUNT; how++) {
            const outcome result = find_match(table, *names, how, column, why);
            if (result != OUTCOME_OK || *column != NO_COLUMN)
                return result;
        }
    }
    return OUTCOME_OK;
}

outcome data_table_refuse_missing(const data_table *table, const char *name, fault *why)
{
    enum { MOST_SHOWN = 12 };
    const place at = {table->path, table->first_line};
    if (!table->headings)
        return fault_input(why, at,
                           "no column is named \"%s\", since the table has no header; add one, or "
                           "give the column's position, from \"1\" to \"%zu\"",
                           name, table->width);
    char list[MOST_SHOWN * (sizeof(excerpt) + 4)] = "";
    size_t used = 0;
    for (size_t i = 0; i < table->width && i < MOST_SHOWN; i++)
        used += (size_t)snprintf(list + used, sizeof list - used, "%s\"%s\"", i ? ", " : "",
                                 slice_excerpt(slice_of(table->headings[i].name)).text);
    return fault_input(why, at, "no column is named \"%s\" among %s%s; name the columns so%s", name,
                       list, table->width > MOST_SHOWN ? " and more" : "",
                       table->is_array ? "" : ", or delete this line if it is no header");
}

outcome data_table_unit(const data_table *table, const size_t *columns, size_t count,
                        column_unit *unit, fault *why)
{
    *unit = (column_unit){0};
    for (size_t i = 0; i < count && table->headings; i++) {
        if (columns[i] == NO_COLUMN || table->headings[columns[i]].unit.name[0] == '\0')
            continue;
        const column_unit *stated = &table->headings[columns[i]].unit;
        if (unit->name[0] != '\0' && strcmp(unit->name, stated->name) != 0)
            return fault_input(why, (place){table->path, stated->line},
                               "the components of one vector are in both %s and %s; give them one "
                               "unit",
                               unit->name, stated->name);
        *unit = *stated;
    }
    return OUTCOME_OK;
}

/* pandas names the columns of a bare array 0,1,2 and writes every float with a point. */
static bool numbers_the_columns(const text_table *text)
{
    for (size_t i = 0; i < text->layout.width; i++) {
        char number[24];
        snprintf(number, sizeof number, "%zu", i);
        if (!slice_is(text->row.cells[i].text, number))
            return false;
    }
    line_cursor ahead = text->ahead;
    const slice below = cursor_seek_content(&ahead).text;
    size_t points = 0;
    for (const char *at = below.start; at < below.end; at++)
        points += *at == '.';
    return points == text->layout.width;
}

/* Refuses the rows of numbers that programs add to the data. */
static outcome check_is_data(const data_table *table, fault *why)
{
    static const char *const totals[] = {"total", "sum", NULL};
    if (!table->headings && table->rows_read == 1 && numbers_the_columns(&table->text))
        return fault_input(why, data_table_place(table),
                           "this row looks like the numbers that pandas gives to columns; replace "
                           "it by their names, or if it is data, write its 0 as 0.0");
    if (table->headings && slice_is_any(table->text.row.cells[0].text, totals))
        return fault_input(why, data_table_place(table),
                           "this row is a total of the others; delete it, or put # before it");
    return OUTCOME_OK;
}

outcome data_table_next(data_table *table, bool *found, fault *why)
{
    *found = table->rows_read < table->array.rows;
    const outcome result = table->is_array ? OUTCOME_OK : text_table_next(&table->text, found, why);
    table->rows_read += *found;
    return result == OUTCOME_OK && *found && !table->is_array ? check_is_data(table, why) : result;
}

place data_table_place(const data_table *table)
{
    return table->is_array ? (place){table->path, 0} : text_table_place(&table->text);
}

static outcome array_value(const data_table *table, size_t column, double complex *value,
                           bool *is_complex, fault *why)
{
    const npy_column type = table->array.columns[column];
    if (!npy_column_is_numeric(type))
        return fault_input(why, data_table_place(table),
                           "column %zu is not of a type that holds float32, float64 or whole "
                           "numbers; convert it with astype(float)",
                           column + 1);
    *value = npy_array_cell(&table->array, table->rows_read - 1, column);
    *is_complex = type.kind == 'c';
    if (!isfinite(creal(*value)) || !isfinite(cimag(*value)))
        *value = make_complex(NAN, NAN);
    return OUTCOME_OK;
}

outcome data_table_value(data_table *table, size_t column, double complex *value, bool *is_complex,
                         fault *why)
{
    static const char *const singular[] = {
        "nan",       "-nan",     "+nan",     "inf",        "-inf",     "+inf", "infinity",
        "-infinity", "nan+nani", "nan+nanj", "(nan+nanj)", "(nan+0j)", NULL};
    if (table->is_array)
        return array_value(table, column, value, is_complex, why);
    bool is_number;
    const outcome result =
        text_table_try_number(&table->text, column, &is_number, value, is_complex, why);
    if (result != OUTCOME_OK || is_number)
        return result;
    if (!slice_is_any(table->text.row.cells[column].text, singular))
        return text_table_refuse_cell(&table->text, column, why);
    *value = make_complex(NAN, NAN);
    *is_complex = false;
    return OUTCOME_OK;
}

static outcome refuse_cell(const data_table *table, size_t column, bool is_complex, fault *why)
{
    if (!table->is_array)
        return text_table_refuse_cell(&table->text, column, why);
    return fault_input(why, data_table_place(table),
                       "column %zu is %s at row index %zu; it needs finite real numbers",
                       column + 1, is_complex ? "complex" : "nan or inf", table->rows_read - 1);
}

outcome data_table_reals(data_table *table, const size_t *columns, size_t count, double *values,
                         fault *why)
{
    for (size_t i = 0; i < count; i++) {
        double complex value = 0;
        bool is_complex = false;
        if (columns[i] != NO_COLUMN) {
            const outcome result = data_table_value(table, columns[i], &value, &is_complex, why);
            if (result != OUTCOME_OK)
                return result;
        }
        if (is_complex || isnan(creal(value)))
            return refuse_cell(table, columns[i], is_complex, why);
        values[i] = creal(value);
    }
    return OUTCOME_OK;
}
