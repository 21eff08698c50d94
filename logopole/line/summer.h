/* The sums of line.h in one precision. summer_body.h is compiled once for each. */
#ifndef LOGOPOLE_LINE_SUMMER_H
#define LOGOPOLE_LINE_SUMMER_H

#include "logopole/line/line.h"

typedef struct {
    void *(*create)(void);
    void (*destroy)(void *state);
    bool (*degrees)(void *state, const lp_line *line, const lp_line_factor *factor,
                    int first_degree, lp_line_sum *sum);
    bool (*series)(void *state, const lp_line *line, const lp_line_factor *factor, long last,
                   lp_line_sum *sum);
    void (*points)(void *state, const lp_line *line, const wide *nodes, const wide_complex *weights,
                   int count, lp_line_sum *sum);
} lp_line_summer;

extern const lp_line_summer lp_line_summer_double, lp_line_summer_extended, lp_line_summer_wide;

/* fan_kernel.c is compiled once for each instruction set. */
typedef struct {
    void *(*create)(void);
    void (*destroy)(void *state);
    bool (*fan)(void *state, const lp_line *line, const lp_line_factor *factor,
                const lp_line_course *courses, size_t count, lp_fan_sum *sums);
} lp_fan_summer;

extern const lp_fan_summer lp_fan_summer_portable, lp_fan_summer_avx2, lp_fan_summer_avx512;

#endif
