/* The unit that a file states for a column. Readers convert nothing: their caller knows the units
 * of the run, and must convert or refuse a column that states another. */
#ifndef SOLVER_INPUT_COLUMN_UNIT_H
#define SOLVER_INPUT_COLUMN_UNIT_H

#include <stddef.h>

enum { UNIT_NAME_SIZE = 48 };

/* Other spellings of a config's units come in the config's: µm and micron as "um", Å as "angstrom",
 * D as "debye". Any other unit stays as written. */
typedef struct {
    char name[UNIT_NAME_SIZE]; /* empty if none is stated */
    size_t line;               /* where it is stated; 0 for the file as a whole */
} column_unit;

void column_unit_set(column_unit *unit, const char *text, size_t length, size_t line);

#endif
