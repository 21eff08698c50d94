#include "logopole/line/wide.h"

typedef long double real, bound;
#define REAL_EPSILON LDBL_EPSILON
#define SUMMER lp_line_summer_extended
#define LIBM(name) name##l
#include "logopole/line/libm_body.h"
#include "logopole/line/summer_body.h"
