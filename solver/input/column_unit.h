/* The unit that a file states for a column. Readers convert nothing: their caller knows the units
 * of the run, and must convert or refuse a column that states another. */
#ifndef SOLVER_INPUT_COLUMN_UNIT_H
#define SOLVER_INPUT_COLUMN_UNIT_H

#include "solver/input/slice.h"

enum { UNIT_NAME_SIZE = 48 };

/* Other spellings of a config's units come in the config's: µm and micron as "um", Å as "angstrom",
 * D as "debye". Any other unit stays as written. */
typedef struct {
    char name[UNIT_NAME_SIZE]; /* empty if none is stated */
    size_t line;               /* where it is stated; 0 for the file as a whole */
} column_unit;

column_unit column_unit_from(slice text, size_t line);
/* Whether it is a unit of length, charge, dipole moment, potential or energy that we know. */
bool column_unit_is_known(slice text);

#endif
