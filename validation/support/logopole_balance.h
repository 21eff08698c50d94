/* Identities between values of the logopole library, written as terms that must add up to zero. */
#ifndef VALIDATION_SUPPORT_LOGOPOLE_BALANCE_H
#define VALIDATION_SUPPORT_LOGOPOLE_BALANCE_H

#include "validation/support/logopole_regions.h"

#include <logopole.h>

typedef lp_status harmonic(int n, int m, double rho, double z, double *value);

/* Both fail the test unless the library returns LP_OK. */
double value_of(harmonic *function, int n, int m, meridian_point at);
double complex complex_logopole(double complex nu, int m, meridian_point at);

/* A point 0.2 or more from the axis and 2 or less from the origin, where few terms are tiny. Its
 * coordinates are multiples of 2^-30, so that shifts along the axis are exact. */
meridian_point random_plain_point(random_stream *stream);

/* The point as the tip z = 1 sees it. */
meridian_point from_tip(meridian_point at);

double factorial(int k);
double binomial(int n, int k);
double sign_of_power(int k);

typedef struct {
    double complex sum;
    double size;
} balance;

void add_term(balance *terms, double complex term);

/* Each term may be off by the 1e-12 that the library promises. */
void check_balance(const char *identity, balance terms, double complex nu, int m,
                   meridian_point at);
void check_terms(const char *identity, const double complex *terms, size_t count, double complex nu,
                 int m, meridian_point at);

#define assert_cancel(identity, nu, m, at, ...)                                                    \
    check_terms(identity, (const double complex[]){__VA_ARGS__},                                   \
                sizeof((const double complex[]){__VA_ARGS__}) / sizeof(double complex), nu, m, at)

#endif
