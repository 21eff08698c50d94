/* A column's heading, taken apart: "x [nm]", "x (nm)", "x/nm", "x_nm", "Wavelength, µm". */
#ifndef SOLVER_INPUT_HEADING_H
#define SOLVER_INPUT_HEADING_H

#include "solver/input/column_unit.h"

enum { HEADING_SIZE = 160, MAX_COLUMNS = 10000 };

typedef struct {
    char written[HEADING_SIZE];
    char name[HEADING_SIZE]; /* without the unit */
    column_unit unit;
} heading;

void heading_parse(slice text, size_t line, heading *parsed);

/* Takes off a pair of round or square brackets that encloses all of `text`, if there is one. */
bool strip_brackets(slice *text);

#endif
