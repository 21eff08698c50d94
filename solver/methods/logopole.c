/* The logopole method for any source, permittivity and derivative. Charges and dipoles at an
 * ordinary permittivity take the vector form of the same sum: see ball_kernel.c. */
#include "solver/methods/method.h"

/* The workspace holds all the state, but the handle must not be NULL. */
static void *open_state(void)
{
    return (void *)&logopole_method;
}

static void close_state(void *state)
{
    (void)state;
}

static bool sum(void *state, lp_line_workspace *workspace, const method_task *task,
                lp_line_sum *out)
{
    (void)state;
    if (task->terms >= 0 && lp_line_factor_has_pole(task->factor))
        return lp_line_sum_series(workspace, task->precision, task->line, task->factor, task->terms,
                                  out);
    return lp_line_sum_degrees(workspace, task->precision, task->line, task->factor,
                               task->first_degree, out);
}

const method logopole_method = {open_state, close_state, sum};
