#include "logopole/line/wide.h"

typedef double real, bound;
#define REAL_EPSILON DBL_EPSILON
#define SUMMER lp_line_summer_double
#define LIBM(name) name
#include "logopole/line/libm_body.h"
#include "logopole/line/summer_body.h"
