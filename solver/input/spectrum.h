/* The optical data of a material's file. */
#ifndef SOLVER_INPUT_SPECTRUM_H
#define SOLVER_INPUT_SPECTRUM_H

#include "solver/input/curve.h"
#include "solver/input/data_table.h"
#include "solver/input/dispersion.h"
#include "solver/input/material.h"

typedef struct {
    spectrum_unit unit;       /* of the curves' x */
    spectrum_columns columns; /* whether the parts are n and k, or those of epsilon */
    curve parts[2];           /* either may be empty */
    index_formula formula;    /* n, in the place of parts[0] */
} spectrum;

/* Each fills a zeroed spectrum, whose curves the caller finishes and frees. */
outcome spectrum_parse_yaml(slice text, const char *path, spectrum *data, fault *why);
outcome spectrum_parse_table(file_content *content, const char *path, material_options options,
                             spectrum *data, fault *why);

/* Adds the current row, whose `columns` are the variable and the two parts, or NO_COLUMN. */
outcome spectrum_add_row(spectrum *data, data_table *table, const size_t columns[3], fault *why);

#endif
