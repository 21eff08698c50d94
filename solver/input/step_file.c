#include "solver/input/step_file.h"

#include "solver/base/numbers.h"
#include "solver/input/number.h"
#include "solver/input/text_table.h"

#include <stdlib.h>
#include <string.h>

typedef struct {
    text_table table;
    char *free_storage;
} step_reader;

static void copy_in_lower_case(const char *name, char copy[HEADING_SIZE])
{
    while ((*copy++ = ascii_lower(*name++)) != '\0') {
    }
}

static bool knows_parameter(const char *name, const void *context)
{
    const parameter_test *test = context;
    char lower[HEADING_SIZE];
    copy_in_lower_case(name, lower);
    return test->is_parameter(lower, test->context);
}

/* A cell and its NUL are no longer than the cell and its separator in the file, so every cell of a
 * sound table takes a byte of it, and that bounds their number. */
static bool allocate(step_reader *reader, size_t rows, step_file *steps)
{
    const size_t width = reader->table.layout.width;
    const size_t bytes = slice_length(reader->table.ahead.rest) + 1;
    const size_t cells = rows < bytes / width ? rows * width : bytes;
    steps->column_count = width;
    steps->columns = calloc(width, sizeof *steps->columns);
    steps->cells = calloc(cells, sizeof *steps->cells);
    steps->lines = calloc(rows, sizeof *steps->lines);
    steps->storage = reader->free_storage = malloc(width * HEADING_SIZE + bytes);
    return steps->columns && steps->cells && steps->lines && steps->storage;
}

static outcome read_header(step_reader *reader, parameter_test test, step_file *steps, fault *why)
{
    steps->header_line = reader->table.first_line;
    for (size_t i = 0; i < steps->column_count; i++) {
        const heading *title = &reader->table.headings[i];
        char *name = reader->free_storage;
        reader->free_storage += HEADING_SIZE;
        copy_in_lower_case(title->name, name);
        steps->columns[i] = (step_column){name, test.is_parameter(name, test.context), title->unit};
        for (size_t other = 0; other < i && steps->columns[i].is_parameter; other++)
            if (strcmp(steps->columns[other].name, name) == 0)
                return fault_input(why, (place){reader->table.path, steps->header_line},
                                   "columns %zu and %zu both set %s; delete one", other + 1, i + 1,
                                   name);
    }
    return OUTCOME_OK;
}

static const char *store_text(step_reader *reader, row_cell cell)
{
    const char *text = reader->free_storage;
    for (const char *at = cell.text.start; at < cell.text.end; at++) {
        *reader->free_storage++ = *at;
        at += cell.is_quoted && *at == '"';
    }
    *reader->free_storage++ = '\0';
    return text;
}

/* [re, im], as in a config. */
static bool parse_pair(slice text, double complex *value)
{
    if (!slice_starts_with(text, "[") || !strip_brackets(&text))
        return false;
    const char *comma = slice_find(text, ',');
    if (comma == text.end)
        return false;
    const slice first = slice_trim((slice){text.start, comma});
    const slice second = slice_trim((slice){comma + 1, text.end});
    double real, imaginary;
    if (!number_parse(first.start, slice_length(first), &real) ||
        !number_parse(second.start, slice_length(second), &imaginary))
        return false;
    *value = make_complex(real, imaginary);
    return true;
}

static outcome read_cell(step_reader *reader, size_t column, bool is_parameter, step_cell *cell,
                         fault *why)
{
    const row_cell written = reader->table.row.cells[column];
    *cell = (step_cell){.kind = STEP_CELL_TEXT, .text = store_text(reader, written)};
    if (!is_parameter)
        return OUTCOME_OK;
    if (slice_is_empty(written.text))
        return text_table_refuse_cell(&reader->table, column, why);
    bool is_number, is_complex;
    const outcome result =
        text_table_try_number(&reader->table, column, &is_number, &cell->value, &is_complex, why);
    if (is_number)
        cell->kind = is_complex ? STEP_CELL_COMPLEX : STEP_CELL_REAL;
    else if (parse_pair(written.text, &cell->value))
        cell->kind = STEP_CELL_COMPLEX;
    return result;
}

static outcome read_rows(step_reader *reader, step_file *steps, fault *why)
{
    for (;; steps->row_count++) {
        bool found;
        outcome result = text_table_next(&reader->table, &found, why);
        if (result != OUTCOME_OK || !found)
            return result;
        steps->lines[steps->row_count] = text_table_place(&reader->table).line;
        step_cell *cells = steps->cells + steps->row_count * steps->column_count;
        for (size_t i = 0; i < steps->column_count && result == OUTCOME_OK; i++)
            result = read_cell(reader, i, steps->columns[i].is_parameter, &cells[i], why);
        if (result != OUTCOME_OK)
            return result;
    }
}

static outcome read_table(step_reader *reader, parameter_test test, step_file *steps, fault *why)
{
    const text_table *table = &reader->table;
    const size_t rows = text_table_most_rows(table, MAX_FILE_STEPS);
    outcome result = check_row_count(table->path, rows, MAX_FILE_STEPS, "steps", why);
    if (result != OUTCOME_OK)
        return result;
    if (!table->headings)
        return fault_input(why, (place){table->path, table->first_line},
                           "a file of steps needs a header; start it with the path of each column, "
                           "such as sphere.radius");
    if (!allocate(reader, rows, steps))
        return fault_no_memory(why);
    result = read_header(reader, test, steps, why);
    if (result == OUTCOME_OK)
        result = read_rows(reader, steps, why);
    if (result == OUTCOME_OK)
        result = check_row_count(table->path, steps->row_count, MAX_FILE_STEPS, "steps", why);
    return result;
}

outcome step_file_parse(file_content *content, const char *path, parameter_test test,
                        step_file *steps, fault *why)
{
    const header_rule rule = {knows_parameter, &test, .needed = 1, .rows_may_be_text = true};
    step_reader reader = {0};
    *steps = (step_file){0};
    outcome result = text_decode(content, path, why);
    if (result != OUTCOME_OK)
        return result;
    const line_cursor text = {{content->data, content->data + content->size}, 1};
    result = text_table_open(text, path, &rule, &reader.table, why);
    if (result == OUTCOME_OK)
        result = read_table(&reader, test, steps, why);
    text_table_close(&reader.table);
    if (result != OUTCOME_OK)
        step_file_free(steps);
    return result;
}

outcome step_file_read(const char *path, place named_at, parameter_test test, step_file *steps,
                       fault *why)
{
    file_content content;
    *steps = (step_file){0};
    outcome result = file_content_read(path, named_at, MAX_DATA_FILE_BYTES, &content, why);
    if (result == OUTCOME_OK)
        result = step_file_parse(&content, path, test, steps, why);
    file_content_free(&content);
    return result;
}

void step_file_free(step_file *steps)
{
    free(steps->columns);
    free(steps->cells);
    free(steps->lines);
    free(steps->storage);
    *steps = (step_file){0};
}
