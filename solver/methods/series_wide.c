/* The inner loops of the classical series, in the wide type. */
#include "logopole/line/wide.h"

typedef wide real;
typedef long double bound;
#define ADVANCE degree_advance_wide
#define SUM_STRANDS spheroidal_add_wide
#include "solver/methods/degree_body.h"
#include "solver/methods/spheroidal_body.h"
