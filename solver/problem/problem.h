/* A problem as plain data. Units are reduced: a charge q gives q/(epsilon d), in any length unit.
 * Lengths stay as the user gave them, since scaling them would round a small gap away. */
#ifndef SOLVER_PROBLEM_PROBLEM_H
#define SOLVER_PROBLEM_PROBLEM_H

#include "solver/base/fault.h"

#include <complex.h>
#include <stdbool.h>
#include <stddef.h>

enum { MAX_DEGREE = 20, MAX_TERMS = 10000000, MAX_POINT_IMAGES = 4000 };

/* A point source is the sum of a charge, a dipole and one multipole; any of them may be zero. */
typedef struct {
    double charge;
    double moment[3];
    double strength; /* of the real Racah-normalised multipole (degree, order) */
    int degree, order;
    bool by_gap;         /* placed by `gap` and `direction`, not by `position` */
    double position[3];  /* global coordinates */
    double gap;          /* from the surface; negative inside */
    double direction[3]; /* from the centre; any non-zero length */
} point_source;

typedef enum { CONDUCTOR_NONE, CONDUCTOR_ISOLATED, CONDUCTOR_GROUNDED } conductor_kind;

/* Everything but the permittivities, so that the steps of a study over them share one problem. */
typedef struct {
    double radius;
    double center[3];
    conductor_kind sphere_conductor;
    bool medium_is_conductor; /* a cavity in a grounded conductor */
    double sphere_charge;     /* free charge, spread evenly over the surface */
    double sphere_potential;  /* of a grounded sphere */
    double uniform_field[3];  /* the sum of all; its potential is zero at the centre */
    const point_source *sources;
    size_t source_count;
} problem;

/* That of a conductor is ignored. */
typedef struct {
    double complex sphere, medium;
} permittivities;

typedef enum {
    METHOD_LOGOPOLE,
    METHOD_MULTIPOLE,
    METHOD_SPHEROIDAL,
    METHOD_POINT_IMAGES,
    METHOD_COUNT
} method_kind;

typedef struct {
    method_kind kind;
    double tolerance;
    long terms; /* fixes the series; negative: chosen to meet `tolerance` */
} method_choice;

/* The name that a config uses. */
const char *method_name(method_kind kind);

/* Signed distance from the surface, negative inside, correct to rounding. */
double problem_source_gap(const problem *setup, const point_source *source);
/* Global position; that of a source placed by its gap is rounded. */
void problem_source_position(const problem *setup, const point_source *source, double position[3]);
double problem_source_net_charge(const point_source *source);

/* What a refusal is about, so that the caller can name the line. */
typedef struct {
    enum { ABOUT_SPHERE, ABOUT_MEDIUM, ABOUT_SOURCE, ABOUT_UNIFORM_FIELD, ABOUT_METHOD } subject;
    size_t source; /* for ABOUT_SOURCE */
} problem_flaw;

/* Refuses, with cause and remedy but no place, what has no solution: a value that is not finite or
 * out of range, a source on the surface, in a conductor or in epsilon = 0, a net charge in a medium
 * of epsilon = 0, and a method that does not exist for these permittivities. */
outcome problem_check(const problem *setup, permittivities epsilon, method_choice method,
                      problem_flaw *flaw, fault *why);
/* The part of problem_check that depends on epsilon, for further steps of a checked problem. Its
 * cost does not grow with the number of sources unless a permittivity is zero. */
outcome problem_check_permittivities(const problem *setup, permittivities epsilon,
                                     method_choice method, problem_flaw *flaw, fault *why);

#endif
