/* A running sum by degrees, as degree_sum.c shares it with its inner loops. */
#ifndef SOLVER_METHODS_DEGREE_SERIES_H
#define SOLVER_METHODS_DEGREE_SERIES_H

#include "solver/methods/degree_sum.h"

enum { DEGREE_BLOCK = 256 };

typedef struct {
    degree_workspace *work;
    const lp_line_factor *factor;
    wide ratio;
    long pole;
    wide_complex pole_bottom;
    wide loss[3];         /* Im(top conj(bottom)), by powers of n */
    long double epsilon;  /* of the type that the terms have */
    long double nearness; /* |end|/|start|, or about 1 */
} degree_series;

/* Each adds up to DEGREE_BLOCK degrees, from `from` on, to every strand. */
void degree_advance_extended(const degree_series *series, long from, int count);
void degree_advance_wide(const degree_series *series, long from, int count);

#endif
