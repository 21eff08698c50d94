/* Questions about the steps of a job that need no cursor. */
#include "solver/base/numbers.h"
#include "solver/config/plan.h"

#include <stdio.h>
#include <string.h>

swept_value job_swept_value(const job *work, size_t parameter, size_t step)
{
    const sweep *steps = &work->plan->steps;
    const setting_value value =
        sweep_value(steps, parameter, sweep_position(steps, parameter, step));
    const bool is_complex = work->parameters[parameter].kind == SWEPT_COMPLEX;
    return (swept_value){make_complex(value.number[0], is_complex ? value.number[1] : 0),
                         value.text.name};
}

/* A file of steps often repeats a value, so equal values count, not only equal positions. */
bool job_steps_share_problem(const job *work, size_t step, size_t other)
{
    const sweep *steps = &work->plan->steps;
    for (size_t p = 0; p < work->parameter_count; p++) {
        if (work->parameters[p].optical)
            continue;
        const size_t a = sweep_position(steps, p, step), b = sweep_position(steps, p, other);
        const setting_value *listed = steps->settings[p].listed;
        if (a != b && (!listed || listed[a].number[0] != listed[b].number[0] ||
                       listed[a].text.content != listed[b].text.content))
            return false;
    }
    return true;
}

void job_describe_step(const job *work, size_t step, char *text, size_t size)
{
    text[0] = '\0';
    for (size_t p = 0, used = 0; p < work->parameter_count && used + 1 < size; p++) {
        const swept_value value = job_swept_value(work, p, step);
        char number[64];
        if (work->parameters[p].kind == SWEPT_COMPLEX)
            snprintf(number, sizeof number, "%.10g%+.10gi", creal(value.number),
                     cimag(value.number));
        else
            snprintf(number, sizeof number, "%.10g", creal(value.number));
        const char *unit = work->units.label[work->parameters[p].unit];
        snprintf(text + used, size - used, "%s%s = %s%s%s", p ? ", " : "", work->parameters[p].path,
                 value.text ? value.text : number, *unit ? " " : "", unit);
        used += strlen(text + used);
    }
}
