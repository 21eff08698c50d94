/* Which way to sum a line, and with how many terms. The choice needs no precision of its own. */
#ifndef LOGOPOLE_LINE_ROUTE_H
#define LOGOPOLE_LINE_ROUTE_H

#include "logopole/line/line.h"

/* With v = exp(-sigma), the outputs are singular at sigma = -decay +- i angle alone. */
typedef struct {
    double decay, angle, sine;
    double distance; /* of that singularity from the end of the line, in sigma or v: the less */
} lp_line_shape;

typedef enum {
    LP_ROUTE_NONE,
    LP_ROUTE_DEGREES,   /* the Taylor series at v = 0, term by term */
    LP_ROUTE_END_ONLY,  /* B = 0 */
    LP_ROUTE_CUT,       /* that series beyond sigma = cut, and quadrature up to it */
    LP_ROUTE_LARGE,     /* the Taylor series at v = 1, which is asymptotic in 1/gamma */
    LP_ROUTE_LARGE_CUT, /* the same at sigma = cut, and quadrature up to it */
    LP_ROUTE_COUNT
} lp_route_kind;

typedef struct {
    lp_route_kind kind;
    double cut;
    long terms; /* of the Taylor series */
} lp_route;

/* What the choice needs to know of the parts and the factor. */
typedef struct {
    int degree, first_degree; /* the highest L, and the first n that counts */
    bool has_line;
    double depth, near_pole;    /* -ln of the error wanted, and of the distance to a pole */
    double size, growth, swing; /* |gamma|, -Re gamma if that is positive, and |Im gamma| */
    double short_decay, cut;    /* the borders of LP_ROUTE_DEGREES, for any gamma and for this */
    double needed, series_span; /* the least |gamma| distance for LARGE; terms times decay */
} lp_route_map;

lp_line_course lp_line_course_of(const lp_line *line);
lp_line_shape lp_line_shape_of(const lp_line_course *course);

/* `depth` is -ln of the relative error wanted. */
lp_route_map lp_route_map_of(const lp_line *line, const lp_line_factor *factor, int first_degree,
                             double depth);
/* On one map, all routes of a kind have the same cut. */
lp_route lp_route_choose(const lp_route_map *map, lp_line_shape shape);

/* Nodes of a Gauss-Legendre panel that is three times as long as it is far from the singularity. */
int lp_route_panel_nodes(int degree, double depth);

#endif
