/* The complex logopole as a real basis times weights. With D^2 = 1 - 2 w v + T v^2 and T < 1,
 *     integral_0^1 v^(gamma-1) (1/D - 1) dv = sum over rows of weight(gamma) basis(w, T),
 * and likewise for up to three derivatives. The rows of a region are
 *     flipped logopoles  integral_0^h tau^j / D dtau, with tau = 1 - v    (near the end alone)
 *     point images       sqrt(v) / D at the nodes of a rule
 *     multipoles         the Taylor coefficients of 1/D in v.
 * Where T is small, the multipoles serve alone. kernels/line_basis.h computes the rows. */
#ifndef LOGOPOLE_SERIES_LINE_PLAN_H
#define LOGOPOLE_SERIES_LINE_PLAN_H

#include "logopole/series/line_rules.h"

#include <complex.h>

enum {
    LP_PLAN_MOST_STRETCH = 64,
    LP_PLAN_MOST_FLIPPED = 24,
    LP_BLOCK_DEGREES = LP_REGION_COUNT, /* the block of rows after those of the regions */
    LP_BLOCK_COUNT
};

/* The multipoles alone must serve whenever sqrt(T) is below this. */
#define LP_PLAN_DEEP 0.4

typedef struct {
    double v, rest; /* rest = 1 - v */
    double offset;  /* rest^2 / v */
    double sigma, weight;
} lp_plan_node;

typedef struct {
    int first_row, flipped, nodes, degrees;
    lp_plan_node node[LP_RULE_MOST_NODES];
} lp_plan_block;

/* The multipoles recur as x_(n+1) = 2 w x_n - link T x_(n-1); the true coefficient is norm x_n. */
typedef struct {
    double link, norm;
} lp_plan_degree;

/* I_(j+1) = rise R_h - slope b I_j - back c I_(j-1) */
typedef struct {
    double rise, slope, back;
} lp_plan_flip;

typedef struct {
    int derivatives, stretch, row_count;
    double segment;                 /* h = 1 - 2^(-1/stretch) */
    double near_border, far_border; /* r'^2 */
    double depth;                   /* multipoles alone take depth / -ln sqrt(T) degrees */
    double truncation;              /* of the rules, relative to the size of the end's own term */
    lp_plan_block block[LP_BLOCK_COUNT];
    lp_plan_flip flip[LP_PLAN_MOST_FLIPPED + 1];
    lp_plan_degree degree[];
} lp_line_plan;

/* The least power of two that is at least |gamma|; 0 beyond LP_PLAN_MOST_STRETCH. */
int lp_line_stretch(double complex gamma);

/* A plan for |gamma| <= stretch and |1/(n + gamma)| <= largest_pole, with a truncation error of
 * `target` if the rules reach it. The caller frees it. NULL if memory runs out. */
lp_line_plan *lp_line_plan_create(int derivatives, int stretch, double largest_pole, double target);

/* Rounding in the basis is amplified by these sums of the sizes of the weights. */
typedef struct {
    double truncation;
    double image_size; /* of the rows that peak near the end */
    double
        degree_size[LP_MOST_DERIVATIVES + 1]; /* of the multipoles, times n^k for k derivatives */
} lp_line_bounds;

/* poles[n] = 1/(n + gamma) for 1 <= n < block[LP_BLOCK_DEGREES].degrees: the caller can form it
 * without cancellation. Sets weights[row_count]. */
lp_line_bounds lp_line_weights(const lp_line_plan *plan, double complex gamma,
                               const double complex *poles, double complex *weights);

#endif
