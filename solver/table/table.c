#include "solver/table/table.h"

#include <stdlib.h>
#include <string.h>

outcome table_add_column(table *shape, const char *name, const char *unit, column_role role,
                         fault *why)
{
    table_column *columns = realloc(shape->columns, (shape->column_count + 1) * sizeof *columns);
    if (!columns)
        return fault_no_memory(why);
    shape->columns = columns;
    const bool has_unit = unit && *unit;
    table_column *added = &columns[shape->column_count++];
    *added =
        (table_column){.name = strdup(name), .unit = has_unit ? strdup(unit) : NULL, .role = role};
    return added->name && (added->unit || !has_unit) ? OUTCOME_OK : fault_no_memory(why);
}

outcome table_add_text_column(table *shape, const char *name, const char *const *labels,
                              size_t label_count, column_role role, fault *why)
{
    const outcome result = table_add_column(shape, name, NULL, role, why);
    if (result != OUTCOME_OK)
        return result;
    table_column *added = &shape->columns[shape->column_count - 1];
    added->labels = calloc(label_count + 1, sizeof *added->labels);
    if (!added->labels)
        return fault_no_memory(why);
    for (; added->label_count < label_count; added->label_count++) {
        added->labels[added->label_count] = strdup(labels[added->label_count]);
        if (!added->labels[added->label_count])
            return fault_no_memory(why);
    }
    return OUTCOME_OK;
}

outcome table_add_sweep(table *shape, table_sweep sweep, fault *why)
{
    table_sweep *sweeps = realloc(shape->sweeps, (shape->sweep_count + 1) * sizeof *sweeps);
    if (!sweeps)
        return fault_no_memory(why);
    shape->sweeps = sweeps;
    sweeps[shape->sweep_count++] = sweep;
    return OUTCOME_OK;
}

void table_free(table *shape)
{
    for (size_t c = 0; c < shape->column_count; c++) {
        table_column *column = &shape->columns[c];
        for (size_t k = 0; k < column->label_count; k++)
            free(column->labels[k]);
        free(column->labels);
        free(column->name);
        free(column->unit);
    }
    free(shape->columns);
    free(shape->sweeps);
    *shape = (table){0};
}

size_t table_find_column(const table *shape, const char *name)
{
    size_t c = 0;
    while (c < shape->column_count && strcmp(shape->columns[c].name, name) != 0)
        c++;
    return c;
}

const char *table_label(const table_column *column, double cell)
{
    return cell >= 0 && cell < (double)column->label_count ? column->labels[(size_t)cell] : "";
}
