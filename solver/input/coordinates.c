#include "solver/input/coordinates.h"

/* Also as ParaView, Fluent and Ansys name them, and as a vector field of a .npy array. */
#define NAMES_OF(axis, index)                                                                      \
    {                                                                                              \
        axis, "points:" index, "points_" index, "position:" index, axis "-coordinate",             \
            axis " coordinate", axis " location", axis "_coord", axis "coord", "pos_" axis,        \
            "position_" axis, NULL                                                                 \
    }

const char *const coordinate_names[3][12] = {NAMES_OF("x", "0"), NAMES_OF("y", "1"),
                                             NAMES_OF("z", "2")};

const char *const curved_coordinate_names[] = {"r", "rho", "theta", "\u03C1", "\u03B8", NULL};

outcome coordinates_find(const data_table *table, size_t columns[3], column_unit *unit, fault *why)
{
    if (!table->headings && table->width < 3)
        return fault_input(why, (place){table->path, table->first_line},
                           "a row needs x, y and z, but the first has %zu cell%s; %s", table->width,
                           table->width == 1 ? "" : "s",
                           table->is_array ? "save an array of N rows and 3 columns"
                                           : "separate them by commas, semicolons, tabs or spaces, "
                                             "or put # before a line that is not a row");
    for (size_t axis = 0; axis < 3; axis++) {
        columns[axis] = axis;
        if (!table->headings)
            continue;
        const outcome result = data_table_find(table, coordinate_names[axis], &columns[axis], why);
        if (result != OUTCOME_OK)
            return result;
        if (columns[axis] == NO_COLUMN)
            return data_table_refuse_missing(table, coordinate_names[axis][0], why);
    }
    const outcome result = data_table_unit(table, columns, 3, unit, why);
    if (unit->name[0] == '\0')
        *unit = table->text.layout.length_unit;
    return result;
}
