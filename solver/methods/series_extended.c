/* The inner loops of the classical series, in long double. */
#include "logopole/line/wide.h"

typedef long double real, bound;
#define ADVANCE degree_advance_extended
#define SUM_STRANDS spheroidal_add_extended
#include "solver/methods/degree_body.h"
#include "solver/methods/spheroidal_body.h"
