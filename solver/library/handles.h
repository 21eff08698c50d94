/* What stands behind the opaque types of <sphere_solver.h>. */
#ifndef SOLVER_LIBRARY_HANDLES_H
#define SOLVER_LIBRARY_HANDLES_H

#include "solver/base/buffer.h"
#include "solver/quantities/mechanics.h"

#include <sphere_solver.h>

struct ss_problem {
    problem setup; /* without its sources */
    buffer sources;
    permittivities epsilon;
    method_choice method;
    const char *misuse; /* the first call that could not be carried out, or NULL */
};

struct ss_solution {
    problem setup;
    point_source *sources;
    permittivities *epsilon; /* of each step */
    size_t step_count;
    bool is_complex; /* some permittivity is */
    method_choice method;
    field_solution *field;
};

#endif
