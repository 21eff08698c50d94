#include "solver/study/stream.h"

#include "solver/study/block.h"
#include "solver/study/delivery.h"
#include "solver/study/image_rows.h"
#include "solver/study/tasks.h"

typedef struct {
    study *run;
    sheet *page;
    const batch *group;
    crew *team;
    block_cut cut;
    double steps_per_block;
    bool rehearsal; /* the rows are only compared, since each must hold the figures of them all */
    comparison_sums sums;
    comparison_result figures;
} stream;

static outcome compute_rows(const stream *flow, size_t block, hand *worker, fault *why)
{
    const sheet *page = flow->page;
    worker->row_count = block_row_count(flow->cut, block);
    double *rows =
        buffer_array(&worker->rows, worker->row_count * page->layout.width, sizeof *rows);
    if (!rows)
        return fault_no_memory(why);
    return block_compute(page, flow->group, flow->run->work, block * flow->cut.size,
                         worker->row_count, &rows, worker, why);
}

static outcome compute_block(void *context, size_t block, size_t worker, fault *why)
{
    const stream *flow = context;
    hand *self = &flow->team->hands[worker];
    if (flow->rehearsal) {
        /* The second pass counts the warnings. */
        const warning_tally own = self->warnings, reference = self->reference_warnings;
        const outcome result = compute_rows(flow, block, self, why);
        self->warnings = own;
        self->reference_warnings = reference;
        return result;
    }
    const outcome result = compute_rows(flow, block, self, why);
    if (result != OUTCOME_OK)
        return result;
    double *rows = (void *)self->rows.bytes;
    compare_write_figures(&flow->page->compare, &flow->figures, rows, self->row_count,
                          flow->page->layout.width);
    return delivery_encode(flow->run, flow->page, rows, self->row_count, &self->encoded, why);
}

static outcome deliver_block(void *context, size_t block, size_t worker, fault *why)
{
    (void)block;
    stream *flow = context;
    const hand *self = &flow->team->hands[worker];
    const double *rows = (const void *)self->rows.bytes;
    if (flow->page->compare.group_count > 0)
        compare_add(&flow->page->compare, rows, self->row_count, flow->page->layout.width,
                    &flow->sums);
    crew_advance(flow->team, flow->steps_per_block);
    if (flow->rehearsal)
        return OUTCOME_OK;
    return delivery_write(flow->run, flow->page, rows, self->row_count, &self->encoded, why);
}

static outcome stream_sheet(study *run, sheet *page, const batch *group, crew *team, fault *why)
{
    stream flow = {run, page, group, team, block_cut_rows(page, group), .rehearsal = false};
    const size_t passes = page->compare.figures ? 2 : 1;
    flow.steps_per_block =
        group->steps_per_pair / (double)(passes * flow.cut.count) *
        batch_pairs_in_rows(flow.cut.row_count, group->shared->setup.source_count);
    outcome result = OUTCOME_OK;
    for (size_t pass = 1; result == OUTCOME_OK && pass <= passes; pass++) {
        flow.rehearsal = pass < passes;
        compare_start(&page->compare, &flow.sums);
        result = tasks_run(flow.cut.count, team->force, compute_block, deliver_block, &flow, why);
        flow.figures = compare_finish(&page->compare, &flow.sums, group->own.steps.numbers[0]);
    }
    if (result == OUTCOME_OK && page->compare.group_count > 0)
        delivery_report(run, page, &flow.figures);
    return result;
}

outcome stream_step(study *run, batch *group, crew *team, fault *why)
{
    outcome result = OUTCOME_OK;
    for (size_t i = 0; result == OUTCOME_OK && i < run->sheet_count; i++) {
        sheet *page = &run->sheets[i];
        if (page->asked->compare.kind == COMPARE_METHOD)
            result = batch_load_reference(group, team, page, why);
        if (result == OUTCOME_OK)
            result = page->scope == PER_IMAGE ? image_rows_write(run, page, group, team->hands, why)
                                              : stream_sheet(run, page, group, team, why);
    }
    return result;
}
