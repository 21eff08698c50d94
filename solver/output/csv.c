/* Comma-separated values as in RFC 4180, with Unix line ends. */
#include "solver/output/format.h"

#include <string.h>

/* Beyond the RFC, the marks that readers take for a comment or a separator are quoted too. */
static void add_field(const char *text, size_t longest, buffer *to)
{
    (void)longest;
    if (*text && !strpbrk(text, ",\"\r\n\t;#%")) {
        buffer_add_text(to, text);
        return;
    }
    buffer_add_text(to, "\"");
    for (; *text; text++) {
        if (*text == '"')
            buffer_add_text(to, "\"");
        buffer_add(to, text, 1);
    }
    buffer_add_text(to, "\"");
}

static outcome begin(table_writer *writer, fault *why)
{
    buffer header = {0};
    for (size_t c = 0; c < writer->shape->column_count; c++) {
        const table_column *column = &writer->shape->columns[c];
        buffer title = {0};
        buffer_add_text(&title, column->name);
        if (column->unit)
            buffer_printf(&title, " [%s]", column->unit);
        buffer_add_text(&header, c > 0 ? "," : "");
        if (title.failed)
            header.failed = true;
        else
            add_field(title.bytes, 0, &header);
        buffer_free(&title);
    }
    buffer_add_text(&header, "\n");
    return writer_send(writer, &header, why);
}

static void encode(const table_writer *writer, const double *cells, size_t row_count, buffer *to)
{
    writer_encode_text(writer, (row_style){"", "\n", NULL}, cells, row_count, to);
}

static outcome write_rows(table_writer *writer, const output_block *block, fault *why)
{
    return sink_write(writer->to, block->encoded.bytes, block->encoded.size, why);
}

const table_format csv_format = {.ending = ".csv",
                                 .encode_label = add_field,
                                 .begin = begin,
                                 .encode = encode,
                                 .write = write_rows};
