/* Point sources from a PQR file, or from a table or .npy array of x, y, z, q and px, py, pz. */
#ifndef SOLVER_INPUT_SOURCE_FILE_H
#define SOLVER_INPUT_SOURCE_FILE_H

#include "solver/input/column_unit.h"
#include "solver/input/text_file.h"

#include <stdbool.h>

enum { MAX_FILE_SOURCES = 10000000 };

/* Finite, and as the file gives them. What it leaves out is zero. */
typedef struct {
    double position[3];
    double charge;
    double moment[3];
    size_t line; /* 0 in a .npy file */
} file_source;

typedef struct {
    file_source *sources;
    size_t count; /* at least 1 */
    bool is_pqr;  /* then the units are "angstrom" and "e" */
    column_unit length_unit, charge_unit, dipole_unit;
} source_file;

/* The format is told by the content and the ending. On failure there is nothing to free. */
outcome source_file_read(const char *path, place named_at, source_file *file, fault *why);
/* The same from memory. It may rewrite `content`, which the caller frees. */
outcome source_file_parse(file_content *content, const char *path, source_file *file, fault *why);
void source_file_free(source_file *file);

#endif
