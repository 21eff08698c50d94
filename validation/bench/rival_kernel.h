/* The inner loops of the rival methods: the potential that sources outside a unit sphere induce at
 * points of its surface. They leave out all that a product must add: other places, estimates of
 * the error, and the set-up for each gap and permittivity. */
#ifndef VALIDATION_BENCH_RIVAL_KERNEL_H
#define VALIDATION_BENCH_RIVAL_KERNEL_H

#include <stdbool.h>
#include <stddef.h>

enum { RIVAL_POINTS = 64 }; /* in a block */

typedef struct {
    double position[3][RIVAL_POINTS];
    double potential[2][RIVAL_POINTS]; /* real and imaginary part, added to */
} rival_block;

typedef struct {
    double position[3], axis[3];
    double shift;                         /* from the source to Kelvin's image */
    double charge, moment[3];             /* its own */
    double image_charge, image_moment[3]; /* those that inversion gives */
} rival_source;

/* An image `depth` behind Kelvin's, with these complex multiples of its charge and moment. */
typedef struct {
    double depth, charge[2], moment[2];
} rival_image;

/* Degree n of the line: the complex weights of P_n and, for a dipole, of its derivative. */
typedef struct {
    double value[2], slope[2];
    double odd, next, inverse; /* 2n + 1, n + 1 and 1/(n + 1) */
} rival_degree;

typedef struct {
    bool is_complex, is_dipole;
    rival_image *images;
    rival_degree *degrees;
    size_t image_count, degree_count;
} rival_plan;

typedef struct {
    /* The unit of cost: q/d for each source and point. */
    void (*coulomb)(const rival_source *sources, size_t count, rival_block *block);
    void (*induced)(const rival_plan *plan, const rival_source *sources, size_t count,
                    rival_block *block);
} rival_kernels;

extern const rival_kernels rivals_portable, rivals_avx2, rivals_avx512;

#endif
