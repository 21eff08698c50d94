/* Which way to sum a line, and with how many terms. The choice needs no precision of its own. */
#ifndef LOGOPOLE_LINE_ROUTE_H
#define LOGOPOLE_LINE_ROUTE_H

#include "logopole/line/line.h"

/* With v = exp(-sigma), the outputs are singular at sigma = -decay +- i angle alone. */
typedef struct {
    double decay, angle;
    double distance;     /* of that singularity from the end of the line, in sigma or v: the less */
    int lowest, highest; /* the degrees L of the parts */
} lp_line_shape;

typedef enum {
    LP_ROUTE_NONE,
    LP_ROUTE_DEGREES,  /* the Taylor series at v = 0, term by term */
    LP_ROUTE_END_ONLY, /* B = 0 */
    LP_ROUTE_CUT,      /* that series beyond sigma = cut, and quadrature up to it */
    LP_ROUTE_LARGE,    /* the Taylor series at v = 1, which is asymptotic in 1/gamma */
    LP_ROUTE_LARGE_CUT /* the same at sigma = cut, and quadrature up to it */
} lp_route_kind;

typedef struct {
    lp_route_kind kind;
    double cut;
    long terms; /* of the Taylor series */
} lp_route;

lp_line_shape lp_line_shape_of(const lp_line *line);

/* `depth` is -ln of the relative error wanted. */
lp_route lp_route_choose(lp_line_shape shape, const lp_line_factor *factor, int first_degree,
                         double depth);

/* Nodes of a Gauss-Legendre panel that is three times as long as it is far from the singularity. */
int lp_route_panel_nodes(lp_line_shape shape, double depth);

#endif
