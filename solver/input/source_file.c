#include "solver/input/source_file.h"

#include "solver/input/coordinates.h"
#include "solver/input/pqr.h"

#include <stdlib.h>

static const char *const charge_names[] = {"q", "charge", NULL};

#define NAMES_OF(axis, index)                                                                      \
    {                                                                                              \
        "p" axis, "p_" axis, "mu" axis, "mu_" axis, "moment_" axis, "dipole_" axis, "p:" index,    \
            "moment:" index, NULL                                                                  \
    }
static const char *const moment_names[3][9] = {NAMES_OF("x", "0"), NAMES_OF("y", "1"),
                                               NAMES_OF("z", "2")};

typedef struct {
    size_t position[3], charge, moment[3];
} source_columns;

static outcome find_by_position(const data_table *table, source_columns *columns, fault *why)
{
    if (table->width != 4 && table->width != 7)
        return fault_input(why, (place){table->path, table->first_line},
                           "with no header, a row must be x y z q or x y z q px py pz, but the "
                           "first has %zu cells; name the columns in a header",
                           table->width);
    columns->charge = 3;
    for (size_t axis = 0; axis < 3; axis++)
        columns->moment[axis] = table->width == 7 ? 4 + axis : NO_COLUMN;
    return OUTCOME_OK;
}

/* A table of dipoles needs no q. A moment needs all its components, lest one be misspelt. */
static outcome find_by_name(const data_table *table, source_columns *columns, fault *why)
{
    outcome result = data_table_find(table, charge_names, &columns->charge, why);
    const char *missing = NULL;
    bool has_moment = false;
    for (size_t axis = 0; axis < 3 && result == OUTCOME_OK; axis++) {
        result = data_table_find(table, moment_names[axis], &columns->moment[axis], why);
        if (columns->moment[axis] == NO_COLUMN)
            missing = moment_names[axis][0];
        else
            has_moment = true;
    }
    if (!has_moment)
        missing = columns->charge == NO_COLUMN ? charge_names[0] : NULL;
    return result == OUTCOME_OK && missing ? data_table_refuse_missing(table, missing, why)
                                           : result;
}

static outcome find_columns(const data_table *table, source_columns *columns, source_file *file,
                            fault *why)
{
    outcome result = coordinates_find(table, columns->position, &file->length_unit, why);
    if (result == OUTCOME_OK)
        result = (table->headings ? find_by_name : find_by_position)(table, columns, why);
    if (result == OUTCOME_OK)
        result = data_table_unit(table, &columns->charge, 1, &file->charge_unit, why);
    if (result == OUTCOME_OK)
        result = data_table_unit(table, columns->moment, 3, &file->dipole_unit, why);
    return result;
}

static outcome read_rows(data_table *table, const source_columns *columns, source_file *file,
                         fault *why)
{
    for (;; file->count++) {
        bool found;
        outcome result = data_table_next(table, &found, why);
        if (result != OUTCOME_OK || !found)
            return result;
        file_source *source = &file->sources[file->count];
        source->line = data_table_place(table).line;
        result = data_table_reals(table, columns->position, 3, source->position, why);
        if (result == OUTCOME_OK)
            result = data_table_reals(table, &columns->charge, 1, &source->charge, why);
        if (result == OUTCOME_OK)
            result = data_table_reals(table, columns->moment, 3, source->moment, why);
        if (result != OUTCOME_OK)
            return result;
    }
}

static outcome parse_table(file_content *content, const char *path, source_file *file, fault *why)
{
    const column_names known[] = {coordinate_names[0], coordinate_names[1],     coordinate_names[2],
                                  charge_names,        moment_names[0],         moment_names[1],
                                  moment_names[2],     curved_coordinate_names, NULL};
    data_table table;
    source_columns columns = {0};
    size_t capacity;
    outcome result = data_table_open(content, path, known, &table, why);
    if (result == OUTCOME_OK)
        result = data_table_count(&table, MAX_FILE_SOURCES, "sources", &capacity, why);
    if (result == OUTCOME_OK)
        result = find_columns(&table, &columns, file, why);
    if (result == OUTCOME_OK) {
        file->sources = malloc(capacity * sizeof *file->sources);
        result = file->sources ? read_rows(&table, &columns, file, why) : fault_no_memory(why);
    }
    data_table_close(&table);
    return result;
}

outcome source_file_parse(file_content *content, const char *path, source_file *file, fault *why)
{
    *file = (source_file){0};
    const bool is_array = npy_array_is(content);
    outcome result = is_array ? OUTCOME_OK : text_decode(content, path, why);
    if (result != OUTCOME_OK)
        return result;
    const slice text = {content->data, content->data + content->size};
    result = !is_array && pqr_is(text, path) ? pqr_parse(text, path, file, why)
                                             : parse_table(content, path, file, why);
    if (result == OUTCOME_OK)
        result = check_row_count(path, file->count, MAX_FILE_SOURCES, "sources", why);
    if (result != OUTCOME_OK)
        source_file_free(file);
    return result;
}

outcome source_file_read(const char *path, place named_at, source_file *file, fault *why)
{
    file_content content;
    *file = (source_file){0};
    outcome result = file_content_read(path, named_at, MAX_DATA_FILE_BYTES, &content, why);
    if (result == OUTCOME_OK)
        result = source_file_parse(&content, path, file, why);
    file_content_free(&content);
    return result;
}

void source_file_free(source_file *file)
{
    free(file->sources);
    *file = (source_file){0};
}
