/* Permittivities in closed form. */
#ifndef SOLVER_INPUT_DISPERSION_H
#define SOLVER_INPUT_DISPERSION_H

#include <complex.h>
#include <stddef.h>

enum { FORMULA_COUNT = 9, MAX_COEFFICIENTS = 41 };

/* One of the formulas of refractiveindex.info. */
typedef struct {
    int number;                     /* from 1; 0 for none */
    double c[MAX_COEFFICIENTS + 1]; /* from c[1], as that database counts; the rest are zero */
    double shortest, longest;       /* um */
} index_formula;

size_t formula_coefficient_limit(int number);
double formula_index_squared(const index_formula *formula, double wavelength_um);

double complex gold_epsilon(double wavelength_nm);
double complex silver_epsilon(double wavelength_nm);

#endif
