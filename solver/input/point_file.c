#include "solver/input/point_file.h"

#include "solver/input/coordinates.h"
#include "solver/input/number.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
    size_t parts[2]; /* the second is NO_COLUMN unless the parts have a column each */
} further_column;

typedef struct {
    data_table table;
    size_t capacity;
    size_t coordinates[3];
    further_column *further;
} point_reader;

static size_t position_named(const char *name, size_t width)
{
    double position;
    if (!number_parse(name, strlen(name), &position) || position != floor(position) ||
        position < 1 || position > (double)width)
        return NO_COLUMN;
    return (size_t)position - 1;
}

static outcome find_with_suffix(const data_table *table, const char *name, const char *suffix,
                                size_t *column, fault *why)
{
    char full[HEADING_SIZE];
    snprintf(full, sizeof full, "%s%s", name, suffix);
    const char *const names[] = {full, NULL};
    return data_table_find(table, names, column, why);
}

static outcome find_further(const data_table *table, const char *name, size_t parts[2], fault *why)
{
    parts[1] = NO_COLUMN;
    outcome result = find_with_suffix(table, name, "", &parts[0], why);
    if (result == OUTCOME_OK && parts[0] == NO_COLUMN)
        parts[0] = position_named(name, table->width);
    if (result != OUTCOME_OK || parts[0] != NO_COLUMN)
        return result;
    result = find_with_suffix(table, name, "_re", &parts[0], why);
    if (result == OUTCOME_OK)
        result = find_with_suffix(table, name, "_im", &parts[1], why);
    if (result == OUTCOME_OK && (parts[0] == NO_COLUMN || parts[1] == NO_COLUMN))
        return data_table_refuse_missing(table, name, why);
    return result;
}

static outcome prepare_further(point_reader *reader, const char *const *names, size_t name_count,
                               point_file *points, fault *why)
{
    if (name_count == 0)
        return OUTCOME_OK;
    reader->further = calloc(name_count, sizeof *reader->further);
    points->columns = calloc(name_count, sizeof *points->columns);
    if (!reader->further || !points->columns)
        return fault_no_memory(why);
    points->column_count = name_count;
    for (size_t i = 0; i < name_count; i++) {
        size_t *parts = reader->further[i].parts;
        outcome result = find_further(&reader->table, names[i], parts, why);
        if (result == OUTCOME_OK)
            result = data_table_unit(&reader->table, parts, 2, &points->columns[i].unit, why);
        if (result != OUTCOME_OK)
            return result;
    }
    return OUTCOME_OK;
}

static outcome read_further(point_reader *reader, const size_t parts[2], size_t row,
                            point_column *column, fault *why)
{
    double complex value, second;
    bool is_complex;
    outcome result = data_table_value(&reader->table, parts[0], &value, &is_complex, why);
    if (result != OUTCOME_OK)
        return result;
    double imaginary = cimag(value);
    if (parts[1] != NO_COLUMN) {
        result = data_table_value(&reader->table, parts[1], &second, &is_complex, why);
        if (result != OUTCOME_OK)
            return result;
        imaginary = creal(second);
        is_complex = true;
    }
    if (is_complex && !column->imaginary) {
        column->imaginary = calloc(reader->capacity, sizeof(double));
        if (!column->imaginary)
            return fault_no_memory(why);
    }
    column->real[row] = creal(value);
    if (column->imaginary)
        column->imaginary[row] = imaginary;
    return OUTCOME_OK;
}

static outcome read_rows(point_reader *reader, point_file *points, fault *why)
{
    points->positions = malloc(reader->capacity * sizeof *points->positions);
    if (!points->positions)
        return fault_no_memory(why);
    for (size_t i = 0; i < points->column_count; i++) {
        points->columns[i].real = malloc(reader->capacity * sizeof(double));
        if (!points->columns[i].real)
            return fault_no_memory(why);
    }
    for (;; points->count++) {
        bool found;
        outcome result = data_table_next(&reader->table, &found, why);
        if (result != OUTCOME_OK || !found)
            return result;
        result = data_table_reals(&reader->table, reader->coordinates, 3,
                                  points->positions[points->count], why);
        for (size_t i = 0; i < points->column_count && result == OUTCOME_OK; i++)
            result = read_further(reader, reader->further[i].parts, points->count,
                                  &points->columns[i], why);
        if (result != OUTCOME_OK)
            return result;
    }
}

/* Three long rows with no names are likelier x, y and z than three points. */
static outcome check_not_transposed(const point_reader *reader, size_t name_count, fault *why)
{
    const data_table *table = &reader->table;
    const size_t usual_width = table->is_array ? 3 : 9;
    if (table->headings || name_count > 0 || reader->capacity != 3 || table->width <= usual_width)
        return OUTCOME_OK;
    return fault_input(why, (place){table->path, table->first_line},
                       "3 rows of %zu numbers look like x, y and z in rows; transpose them to a "
                       "row per point, or name the columns",
                       table->width);
}

outcome point_file_parse(file_content *content, const char *path, const char *const *names,
                         size_t name_count, point_file *points, fault *why)
{
    const column_names known[] = {coordinate_names[0], coordinate_names[1], coordinate_names[2],
                                  curved_coordinate_names, NULL};
    point_reader reader = {0};
    *points = (point_file){0};
    outcome result = data_table_open(content, path, known, &reader.table, why);
    if (result == OUTCOME_OK)
        result = data_table_count(&reader.table, MAX_FILE_POINTS, "points", &reader.capacity, why);
    if (result == OUTCOME_OK)
        result = coordinates_find(&reader.table, reader.coordinates, &points->length_unit, why);
    if (result == OUTCOME_OK)
        result = check_not_transposed(&reader, name_count, why);
    if (result == OUTCOME_OK)
        result = prepare_further(&reader, names, name_count, points, why);
    if (result == OUTCOME_OK)
        result = read_rows(&reader, points, why);
    if (result == OUTCOME_OK)
        result = check_row_count(path, points->count, MAX_FILE_POINTS, "points", why);
    data_table_close(&reader.table);
    free(reader.further);
    if (result != OUTCOME_OK)
        point_file_free(points);
    return result;
}

outcome point_file_read(const char *path, place named_at, const char *const *names,
                        size_t name_count, point_file *points, fault *why)
{
    file_content content;
    *points = (point_file){0};
    outcome result = file_content_read(path, named_at, MAX_DATA_FILE_BYTES, &content, why);
    if (result == OUTCOME_OK)
        result = point_file_parse(&content, path, names, name_count, points, why);
    file_content_free(&content);
    return result;
}

void point_file_free(point_file *points)
{
    for (size_t i = 0; i < points->column_count; i++) {
        free(points->columns[i].real);
        free(points->columns[i].imaginary);
    }
    free(points->columns);
    free(points->positions);
    *points = (point_file){0};
}
