/* One row of a text table, cut into cells. */
#ifndef SOLVER_INPUT_ROW_H
#define SOLVER_INPUT_ROW_H

#include "solver/input/slice.h"

typedef enum {
    BY_SEMICOLON,
    BY_TAB,
    BY_COMMA,
    BY_BLANKS,
    /* For headers alone: blanks, but "(nm)" or "in nm" stays with its name; two blanks or more. */
    BY_BLANKS_BETWEEN_NAMES,
    BY_WIDE_BLANKS,
    SEPARATOR_COUNT
} cell_separator;

typedef struct {
    slice text; /* without outer blanks and quotes; a quote within is still doubled */
    bool is_quoted;
} row_cell;

typedef struct {
    row_cell *cells; /* room for MAX_COLUMNS, from the caller */
    size_t count;
    size_t filled;      /* up to the last cell that is not empty */
    size_t inner_lines; /* line ends within quotes */
    enum { ROW_SOUND, ROW_TOO_WIDE, ROW_BAD_QUOTE } state;
} text_row;

/* Takes the row and its line end off the front of `rest`. A comment may follow the last number. */
void row_split(slice *rest, cell_separator separator, text_row *row);

/* An empty line has at most separators and quotes, or is a code fence. */
typedef enum { LINE_EMPTY, LINE_COMMENT, LINE_CONTENT } line_kind;
line_kind line_classify(slice line);

/* Whether the text starts as a number does, be it one or not. */
bool starts_like_number(slice text);

#endif
