/* The vector form of the logopole method, for charges and dipoles.
 *
 * Inversion folds the outside into the unit ball: a position u, in radii, becomes p = u inside and
 * p = u/|u|^2 outside, where potentials gain a factor |p|. A point p and a source q then meet in
 *     D^2 = 1 - 2 v p.q + v^2 p^2 q^2,      and at v = 1,  D^2 = |p - q|^2 + (1 - p^2)(1 - q^2),
 * on whichever sides they stand. The Kelvin image is 1/D at v = 1, the line image is the integral
 * of v^(gamma-1)/D, and on one side the incident potential is 1/|p - q|. */
#ifndef SOLVER_METHODS_BALL_H
#define SOLVER_METHODS_BALL_H

#include "logopole/series/line_plan.h"

#include <stdbool.h>
#include <stddef.h>

enum { BALL_MOST_LANES = 8 };

/* Sums are taken over this many sources at a time, which bounds their rounding. */
enum { BALL_MOST_SOURCES = 1024 };

/* The low parts keep p - q and 1 - p^2 exact near contact. */
typedef struct {
    double high[3], low[3];
    double room, room_low; /* 1 - p^2 */
    double square;         /* p^2 */
    bool inside;
} ball_point;

typedef struct {
    double center[3], radius;
    double surface_blur; /* |u|^2 - 1 down to minus this counts as outside */
    bool project;        /* move every point onto the surface, on the side `inside` */
    bool inside;
} ball_frame;

/* A charge and a dipole at q, as folded. */
typedef struct {
    ball_point at;
    double decay; /* -ln |q| */
    double touch; /* a point with |p - q|^2 up to this is on the source */
    double charge, moment[3];
    double charge_size, moment_size; /* bounds on the two, before they cancel in the folding */
    double radius;                   /* |q| */
} ball_source;

/* Points that share a vector: all with |p| < LP_PLAN_DEEP, or none. */
typedef struct {
    double high[3][BALL_MOST_LANES], low[3][BALL_MOST_LANES];
    double room[BALL_MOST_LANES], square[BALL_MOST_LANES];
    double decay; /* the least -ln |p| */
    bool inside;
    double probe[3][BALL_MOST_LANES]; /* unit vectors, for a basis that probes */
} ball_group;

/* A row holds the potential and, with a gradient, its three derivatives in p: each as many doubles
 * as the kernel has lanes. In the rows of sizes the second component is that of the gradient. Only
 * the degrees n >= 1 are summed, and their size in the potential lacks its factor |p|. */
enum {
    BALL_ROW_KELVIN,
    BALL_ROW_KELVIN_SIZE,
    BALL_ROW_CHARGE_SIZE, /* |Q q| and |m|, each times lp_degree_exposure */
    BALL_ROW_MOMENT_SIZE,
    BALL_ROW_INCIDENT,
    BALL_ROW_INCIDENT_SIZE,
    BALL_ROW_TOUCHES, /* how many sources the point is on; these add no incident term */
    BALL_ROW_LINE     /* the plan's rows start here */
};

typedef struct {
    const lp_line_plan *plan;
    /* Their sum is the plan's number of derivatives. Probing needs the other two, and puts the
     * derivative of the unfolded potential along each point's probe in the place of the potential.
     */
    bool dipoles, gradient, probing;
    bool line, incident;
    double *rows;
    int used[LP_BLOCK_COUNT]; /* the rows of each block that were set; the others are zero */
} ball_basis;

typedef struct {
    int lanes;
    void (*place)(const ball_frame *frame, const double *positions, size_t count, ball_point *out);
    /* Sets the basis to the sum over at most BALL_MOST_SOURCES sources. */
    void (*sum)(const ball_group *group, const ball_source *sources, size_t count,
                ball_basis *basis);
    /* out[column] += the sum over the line's rows of weights[column][row] times that row. */
    void (*apply)(const ball_basis *basis, const double *weights, int columns, double *out);
} ball_kernel;

extern const ball_kernel ball_kernel_portable, ball_kernel_avx2, ball_kernel_avx512;

#endif
