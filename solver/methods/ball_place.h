/* Folds positions into the unit ball, in double-double. A part of ball_kernel.c. */
#ifndef SOLVER_METHODS_BALL_PLACE_H
#define SOLVER_METHODS_BALL_PLACE_H

#include "logopole/kernels/simd.h"
#include "solver/methods/ball.h"

#define DD_REAL vec
#define DD_SPLAT vec_splat
#define DD_SQRT vec_sqrt
#if SIMD_LANES == 8
#define DD_FMA _mm512_fmadd_pd
#elif SIMD_LANES == 4
#define DD_FMA _mm256_fmadd_pd
#elif defined(FP_FAST_FMA)
#define DD_FMA(a, b, c) ((vec){fma((a)[0], (b)[0], (c)[0]), fma((a)[1], (b)[1], (c)[1])})
#endif
#include "logopole/harmonics/double_double.h"

SIMD_INLINE dd dd_select(vec_mask condition, dd yes, dd no)
{
    return (dd){vec_select(condition, yes.hi, no.hi), vec_select(condition, yes.lo, no.lo)};
}

typedef struct {
    dd p[3], room;
    vec square;
    vec_mask inside;
} folded;

SIMD_INLINE folded fold(const ball_frame *frame, dd u[3])
{
    const dd one = dd_of(vec_splat(1)), squared = dd_norm_squared(u);
    folded out;
    dd scale;
    if (frame->project) {
        const vec_mask at_centre = squared.hi < 1e-290;
        u[2] = dd_select(at_centre, one, u[2]);
        scale = dd_divide(one, dd_sqrt(dd_select(at_centre, one, squared)));
        out.room = dd_of(vec_splat(0));
        out.square = one.hi;
        out.inside = (vec_mask){0} - (int64_t)frame->inside;
    } else {
        const dd excess = dd_subtract(squared, one);
        out.inside = excess.hi < -frame->surface_blur;
        scale = dd_divide(one, dd_select(out.inside, one, squared));
        out.room = dd_select(out.inside, dd_negate(excess), dd_multiply(excess, scale));
        out.square = vec_select(out.inside, squared.hi, scale.hi);
    }
    for (int k = 0; k < 3; k++)
        out.p[k] = dd_multiply(u[k], scale);
    return out;
}

static void place(const ball_frame *frame, const double *positions, size_t count, ball_point *out)
{
    const dd inverse_radius = dd_divide(dd_of(vec_splat(1)), dd_of(vec_splat(frame->radius)));
    for (size_t first = 0; first < count; first += SIMD_LANES) {
        const size_t filled = count - first < SIMD_LANES ? count - first : SIMD_LANES;
        dd u[3];
        for (int k = 0; k < 3; k++) {
            vec x = {0};
            for (size_t lane = 0; lane < SIMD_LANES; lane++)
                x[lane] = positions[3 * (first + (lane < filled ? lane : 0)) + k];
            u[k] = dd_multiply(dd_sum(x, vec_splat(-frame->center[k])), inverse_radius);
        }
        const folded all = fold(frame, u);
        for (size_t lane = 0; lane < filled; lane++)
            out[first + lane] =
                (ball_point){{all.p[0].hi[lane], all.p[1].hi[lane], all.p[2].hi[lane]},
                             {all.p[0].lo[lane], all.p[1].lo[lane], all.p[2].lo[lane]},
                             all.room.hi[lane],
                             all.room.lo[lane],
                             all.square[lane],
                             all.inside[lane] != 0};
    }
}

#endif
