/* NumPy's format (numpy.lib.format): one structured array in this machine's byte order. */
#include "solver/base/unicode.h"
#include "solver/output/format.h"

#include <inttypes.h>
#include <string.h>

static outcome check(const table *shape, place at, fault *why)
{
    for (size_t c = 0; c < shape->column_count; c++)
        if (table_find_column(shape, shape->columns[c].name) != c)
            return fault_input(why, at, "a .npy file cannot hold the column '%s' twice; drop one",
                               shape->columns[c].name);
    return OUTCOME_OK;
}

/* The header holds the number of rows. If that is not known, it is written again at the end. */
static bool seeks(const table *shape)
{
    return shape->rows_per_step == 0;
}

/* UTF-32, padded with zeros. */
static void encode_label(const char *label, size_t longest, buffer *to)
{
    for (size_t k = 0; k < longest; k++) {
        const uint32_t code = *label ? unicode_next(&label) : 0;
        buffer_add(to, &code, sizeof code);
    }
}

/* The entry of `descr`, as a Python literal in ASCII. */
static void add_field(const table_column *column, buffer *to)
{
    buffer_add_text(to, "('");
    for (const char *name = column->name; *name;) {
        const uint32_t code = unicode_next(&name);
        if (code >= ' ' && code <= '~' && code != '\'' && code != '\\')
            buffer_printf(to, "%c", (int)code);
        else
            buffer_printf(to, "\\U%08" PRIx32, code);
    }
    const char order = is_little_endian() ? '<' : '>';
    if (column->labels)
        buffer_printf(to, "', '%cU%zu')", order, longest_label(column));
    else
        buffer_printf(to, "', '%cf8')", order);
}

/* Its size does not depend on `rows`, and is a multiple of 64. */
static buffer make_header(const table *shape, uint64_t rows)
{
    buffer fields = {0}, header = {0};
    buffer_add_text(&fields, "{'descr': [");
    for (size_t c = 0; c < shape->column_count; c++) {
        buffer_add_text(&fields, c > 0 ? ", " : "");
        add_field(&shape->columns[c], &fields);
    }
    buffer_add_text(&fields, "], 'fortran_order': False, 'shape': (");
    enum { ROOM_FOR_ROWS = 32, ALIGNMENT = 64, LONGEST_PREFIX = 12 };
    const size_t size =
        (LONGEST_PREFIX + fields.size + ROOM_FOR_ROWS + ALIGNMENT) / ALIGNMENT * ALIGNMENT;
    buffer_printf(&fields, "%" PRIu64 ",), }", rows);

    const unsigned char version = size > UINT16_MAX ? 2 : 1;
    const size_t length_bytes = 2 * (size_t)version, length = size - 8 - length_bytes;
    buffer_add(&header, (unsigned char[]){0x93, 'N', 'U', 'M', 'P', 'Y', version, 0}, 8);
    for (size_t k = 0; k < length_bytes; k++)
        buffer_add(&header, &(unsigned char){(unsigned char)(length >> 8 * k)}, 1);
    if (fields.failed)
        header.failed = true;
    else
        buffer_printf(&header, "%-*s\n", (int)length - 1, fields.bytes);
    buffer_free(&fields);
    return header;
}

static outcome begin(table_writer *writer, fault *why)
{
    const table *shape = writer->shape;
    buffer header = make_header(shape, shape->rows_per_step * shape->step_count);
    return writer_send(writer, &header, why);
}

/* Without text, the cells are the bytes already. */
static void encode(const table_writer *writer, const double *cells, size_t row_count, buffer *to)
{
    for (size_t row = 0; writer->labels && row < row_count; row++) {
        for (size_t c = 0; c < writer->shape->column_count; c++, cells++) {
            const buffer *label = writer_label(writer, c, *cells);
            if (label)
                buffer_add(to, label->bytes, label->size);
            else
                buffer_add(to, cells, sizeof *cells);
        }
    }
}

static outcome write_rows(table_writer *writer, const output_block *block, fault *why)
{
    if (writer->labels)
        return sink_write(writer->to, block->encoded.bytes, block->encoded.size, why);
    const size_t size = block->row_count * writer->shape->column_count * sizeof(double);
    return sink_write(writer->to, block->cells, size, why);
}

static outcome end(table_writer *writer, fault *why)
{
    if (!seeks(writer->shape))
        return OUTCOME_OK;
    buffer header = make_header(writer->shape, writer->rows_written);
    const outcome result = header.failed
                               ? fault_no_memory(why)
                               : sink_write_at(writer->to, 0, header.bytes, header.size, why);
    buffer_free(&header);
    return result;
}

const table_format npy_format = {.ending = ".npy",
                                 .check = check,
                                 .seeks = seeks,
                                 .encode_label = encode_label,
                                 .begin = begin,
                                 .encode = encode,
                                 .write = write_rows,
                                 .end = end};
