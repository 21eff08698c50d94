/* The three best known ways to do the solver's job, each cut to the fewest terms that suffice. */
#ifndef VALIDATION_BENCH_RIVALS_H
#define VALIDATION_BENCH_RIVALS_H

#include "validation/bench/scene.h"

/* Each has Kelvin's image, and differs in what it makes of the line. */
typedef enum {
    RIVAL_SERIES, /* solid spherical harmonics */
    RIVAL_GAUSS,  /* point images: a Gauss-Jacobi rule or, for a complex gamma, a product rule */
    RIVAL_GRADED, /* that on the inner half, and a Gauss rule in ln(distance) on the outer half */
    RIVAL_COUNT
} rival_kind;

enum { MOST_DEGREES = 500000, MOST_IMAGES = 1500 };

typedef struct {
    size_t terms; /* 0 if no affordable number comes near the tolerance */
    double error; /* above the tolerance where rounding allows no better */
    double time;  /* nanoseconds for a source and a point */
} rival_result;

rival_result rival_measure(rival_kind kind, const scene *view, const probe *at);
/* The nanoseconds of a bare Coulomb pair. */
double coulomb_time(void);

#endif
