/* The x, y and z of a table of points or sources. */
#ifndef SOLVER_INPUT_COORDINATES_H
#define SOLVER_INPUT_COORDINATES_H

#include "solver/input/data_table.h"

extern const char *const coordinate_names[3][12];

/* By name, or the first three of a table with no header. */
outcome coordinates_find(const data_table *table, size_t columns[3], column_unit *unit, fault *why);

#endif
