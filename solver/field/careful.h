/* The route for everything that the vector kernels do not serve, or serve too roughly: each pair of
 * source and place is a line for the chosen method, in doubles or a wider type. */
#ifndef SOLVER_FIELD_CAREFUL_H
#define SOLVER_FIELD_CAREFUL_H

#include "solver/field/tally.h"

/* The tries at a value. Under TRY_VECTOR the vector kernels have the charges and dipoles, and this
 * route the rest, in doubles. */
typedef enum { TRY_VECTOR, TRY_DOUBLE, TRY_EXTENDED, TRY_WIDE, TRY_NOTHING } attempt;

/* A step's factors in the wide type. */
typedef struct {
    const step_state *step;
    lp_line_factor factor[RESPONSE_COUNT];
    wide_complex monopole[RESPONSE_COUNT], incident[SIDES];
} wide_step;

/* One thread's scratch. Start from {.solution = ...}; memory is taken on first use. */
typedef struct {
    const field_solution *solution;
    bool failed; /* memory ran out; results are then meaningless */
    lp_line *line;
    lp_line_workspace *workspace;
    void *method_state;
    wide_step held;
    /* The term whose potential and gradient `line` holds, and its part of degree 0. */
    size_t line_source;
    term_kind line_term;
    wide line_monopole;
} careful;

/* Readies the scratch for a step. False if memory has run out. */
bool careful_begin(careful *with, const step_state *step);
/* Frees the scratch, and reports whether memory ran out. */
outcome careful_close(careful *with, fault *why);

/* The first try at a step without the vector kernels, and with them if they serve it. */
attempt first_careful_attempt(const field_solution *solution);
attempt first_attempt(const field_solution *solution, const step_state *step);
/* Moves on to the next try, if a value with this relative error needs one and there is one. */
bool try_again(const field_solution *solution, double relative_error, attempt *effort);

/* A source's degrees about the centre converge on the other side of the surface. So the line is
 * that of the place itself if it lies there, and else that of its inversion. A place nearer to the
 * centre than this is taken at this distance, so that its inversion is finite. */
#define CAREFUL_CENTRE 1e-40

/* Sets the geometry of with->line, and `natural` to where the line is taken. Returns the relative
 * error of the line's end. */
double careful_aim(careful *with, const ball_point *source, const ball_point *point,
                   wide natural[3]);
/* The power of v that goes with a source's degree and a derivative's. */
int careful_power(const ball_point *source, int source_degree, int derivative_degree);

/* The method's sum over the degrees n >= 1 of with->line. */
lp_line_sum careful_respond(careful *with, response which, attempt effort, int first_degree,
                            const double output_weight[LP_LINE_MAX_OUTPUTS], double end_error);
/* `weight` times the outputs of with->line at r = apart, as if there were no sphere. */
lp_line_sum careful_direct(careful *with, const wide apart[3], wide_complex weight, attempt effort);

/* K_0 of a term: the potential that it gives at the centre, or its charge if it is inside. It
 * overwrites with->line. */
wide careful_monopole(careful *with, const ball_point *source, const lp_multipole *term);

/* Gives with->line four outputs: the potential of a source's term, and its gradient. False if that
 * term is zero. */
bool careful_load_term(careful *with, size_t source, term_kind kind);

/* place - source in radii; false if the place is on that source. */
bool careful_apart(const careful *with, size_t source, const ball_point *point, wide apart[3]);

typedef struct {
    const ball_point *point;
    size_t own; /* the source whose place this is, or NO_SOURCE */
    estimate sum;
} field_query;

/* Adds the field of every source to the query's sum, from TRY_EXTENDED on. */
void careful_add_field(careful *with, const step_state *step, unsigned want, attempt effort,
                       field_query *query);

#endif
