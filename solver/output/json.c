/* One JSON object: what was solved, the columns, and the rows as arrays. */
#include "solver/base/unicode.h"
#include "solver/output/format.h"

#include <jansson.h>

static int add_piece(const char *piece, size_t size, void *to)
{
    buffer_add(to, piece, size);
    return 0;
}

/* A string, or null for NULL. */
static void add_string(const char *text, size_t longest, buffer *to)
{
    (void)longest;
    buffer valid = {0};
    if (text)
        unicode_add_valid(&valid, text);
    json_t *value = text ? json_string(valid.bytes) : json_null();
    if (valid.failed || json_dump_callback(value, add_piece, to, JSON_ENCODE_ANY) != 0)
        to->failed = true;
    json_decref(value);
    buffer_free(&valid);
}

static void add_columns(const table *shape, bool units, buffer *to)
{
    buffer_printf(to, "\"%s\": [", units ? "column_units" : "columns");
    for (size_t c = 0; c < shape->column_count; c++) {
        buffer_add_text(to, c > 0 ? ", " : "");
        add_string(units ? shape->columns[c].unit : shape->columns[c].name, 0, to);
    }
    buffer_add_text(to, "],\n");
}

static outcome begin(table_writer *writer, fault *why)
{
    const output_plan *plan = writer->plan;
    buffer header = {0};
    buffer_printf(&header,
                  "{\n\"program\": \"sphere_solver\",\n\"version\": \"%s\",\n"
                  "\"units\": %s,\n\"problem\": %s,\n",
                  SPHERE_SOLVER_VERSION, plan->units_json ? plan->units_json : "null",
                  plan->problem_json ? plan->problem_json : "null");
    add_columns(writer->shape, false, &header);
    add_columns(writer->shape, true, &header);
    buffer_add_text(&header, "\"rows\": [");
    return writer_send(writer, &header, why);
}

/* A block does not know whether it is the first, so every row starts with a comma. */
static void encode(const table_writer *writer, const double *cells, size_t row_count, buffer *to)
{
    writer_encode_text(writer, (row_style){",\n[", "]", "null"}, cells, row_count, to);
}

static outcome write_rows(table_writer *writer, const output_block *block, fault *why)
{
    const size_t comma = writer->rows_written == 0;
    return sink_write(writer->to, block->encoded.bytes + comma, block->encoded.size - comma, why);
}

static outcome end(table_writer *writer, fault *why)
{
    static const char closing[] = "\n]\n}\n";
    return sink_write(writer->to, closing, sizeof closing - 1, why);
}

const table_format json_format = {.ending = ".json",
                                  .encode_label = add_string,
                                  .begin = begin,
                                  .encode = encode,
                                  .write = write_rows,
                                  .end = end};
