#include "solver/study/crew.h"

#include <stdlib.h>

outcome crew_hire(const study *run, size_t threads, crew *team, fault *why)
{
    const task_force force = {threads, 2 * threads};
    *team = (crew){.run = run, .hands = calloc(force.workers, sizeof *team->hands)};
    if (!team->hands)
        return fault_no_memory(why);
    team->force = force;
    return OUTCOME_OK;
}

void crew_dismiss(crew *team, warning_tally *tally)
{
    for (size_t h = 0; h < team->force.workers; h++) {
        hand *one = &team->hands[h];
        warning_merge(tally, &one->warnings);
        warning_add(tally, WARNING_REFERENCE, one->reference_warnings.count[WARNING_TOLERANCE],
                    one->reference_warnings.worst[WARNING_TOLERANCE]);
        row_scratch_free(&one->scratch);
        buffer *const rooms[] = {&one->positions,      &one->yields, &one->destinations,
                                 &one->reference_rows, &one->parts,  &one->rows};
        for (size_t k = 0; k < sizeof rooms / sizeof(buffer *); k++)
            buffer_free(rooms[k]);
        output_block_free(&one->encoded);
    }
    free(team->hands);
}

void crew_advance(crew *team, double steps)
{
    const study_options *options = &team->run->options;
    team->steps_done += steps;
    if (team->reports && options->on_progress)
        options->on_progress(options->listener, team->steps_done / (double)team->run->step_count);
}
