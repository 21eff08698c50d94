/* PQR: a PDB file whose atom records end in x, y, z, charge and radius, in any columns. */
#ifndef SOLVER_INPUT_PQR_H
#define SOLVER_INPUT_PQR_H

#include "solver/input/source_file.h"

bool pqr_is(slice text, const char *path);

/* The caller frees `file`, also after a failure. */
outcome pqr_parse(slice text, const char *path, source_file *file, fault *why);

#endif
