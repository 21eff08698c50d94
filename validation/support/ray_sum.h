/* The one hard sum of the high-precision sphere reference. It uses no image formula. */
#ifndef VALIDATION_SUPPORT_RAY_SUM_H
#define VALIDATION_SUPPORT_RAY_SUM_H

/* GCC 11 and 12 misjudge the size of Arb's one-element array parameters. */
#if !defined(__clang__) && __GNUC__ >= 11
#pragma GCC diagnostic ignored "-Wstringop-overread"
#pragma GCC diagnostic ignored "-Wstringop-overflow"
#endif

#if __has_include(<flint/acb_poly.h>)
#include <flint/acb.h>
#include <flint/acb_poly.h>
#include <flint/arb_hypgeom.h>
#include <flint/arb_poly.h>
#else
#include <acb_poly.h>
#include <arb_hypgeom.h>
#endif
#include <stdbool.h>

enum { RAY_PARTS = 4 }; /* a potential and its gradient */

/* K(v) = numerator(u) / square(u)^(degree + 3/2) = sum of K_n v^n, with u = v - 1. The quadratic
 * `square` is a squared distance, and has no zero in |v| <= 1. */
typedef struct {
    arb_poly_t numerator[RAY_PARTS], square;
    slong degree;
} ray_function;

double midpoint(const arb_t x);

/* The cosine (order >= 0) or sine part of T_l^m = (l-m)! P_l^m exp(i m phi) / d^(l+1) and its
 * gradient, at the offset d = end + u step from the source. */
void ray_open(ray_function *ray, arb_srcptr end, arb_srcptr step, int degree, int order,
              slong precision);
void ray_close(ray_function *ray);

/* Each writes RAY_PARTS numbers: K(1), K'(1) and K_0. */
void ray_end_value(acb_ptr out, const ray_function *ray, slong precision);
void ray_end_slope(acb_ptr out, const ray_function *ray, slong precision);
void ray_start_value(acb_ptr out, const ray_function *ray, slong precision);

/* The sum over n >= 1 of K_n / (n + gamma), to 30 digits or more, without a term whose denominator
 * is zero. False if that takes over a million terms: gamma below about -1e5, nearly real, at a gap
 * under about 200/|gamma|. */
bool ray_sum(acb_ptr out, const ray_function *ray, const acb_t gamma, slong precision);

#endif
