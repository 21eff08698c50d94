#include "solver/field/vector_sum.h"

#include <cblas.h>
#include <stdlib.h>
#include <string.h>

enum {
    ROW_SPACE = 4 * BALL_MOST_LANES,
    FEWEST_FOR_BLAS = 16 /* columns of weights; below this its call costs more than it saves */
};

source_range range_on_side(const field_solution *solution, source_range all, int side)
{
    const size_t border = solution->zone_start[ZONE_COUNT / 2];
    const size_t split = larger_count(all.first, smaller_count(all.end, border));
    return side == INSIDE ? (source_range){all.first, split} : (source_range){split, all.end};
}

charge_sum range_charge(const field_solution *solution, source_range range)
{
    charge_sum sum = {0, 0};
    /* A short run may be weak beside all that stand before it, so it is summed afresh. */
    if (range.end - range.first <= BALL_MOST_LANES) {
        for (size_t rank = range.first; rank < range.end; rank++) {
            sum.net += solution->folded[rank].charge;
            sum.size += solution->folded[rank].charge_size;
        }
        return sum;
    }
    const running_charge *from = &solution->before[range.first], *to = &solution->before[range.end];
    return (charge_sum){(double)(to->net - from->net), (double)(to->size - from->size)};
}

void group_load(ball_group *group, const ball_point *const *lane, int filled, int lanes)
{
    double largest = 0;
    for (int i = 0; i < lanes; i++) {
        const ball_point *point = lane[i < filled ? i : 0];
        for (int k = 0; k < 3; k++) {
            group->high[k][i] = point->high[k];
            group->low[k][i] = point->low[k];
        }
        group->room[i] = point->room;
        group->square[i] = point->square;
        largest = point->square > largest ? point->square : largest;
    }
    group->inside = lane[0]->inside;
    group->decay = -0.5 * log(largest);
}

ball_basis basis_create(const field_solution *solution, const step_family *family, bool gradient)
{
    const size_t rows = (size_t)family->plan->row_count + BALL_ROW_LINE;
    const size_t bytes = rows * (gradient ? ROW_SPACE : BALL_MOST_LANES) * sizeof(double);
    return (ball_basis){.plan = family->plan,
                        .dipoles = solution->has_dipoles,
                        .gradient = gradient,
                        .line = family->has_line,
                        .rows = aligned_alloc(BALL_MOST_LANES * sizeof(double), bytes)};
}

/* One family's work on one group of points. */
typedef struct {
    const field_solution *solution;
    const vector_job *job;
    const step_family *family;
    int lanes, components;
    ball_basis basis;
    finisher *finish;
    finish_task task;
    double fixed[SIDES][BALL_ROW_LINE * ROW_SPACE];
    double *line; /* [step][part][component][lane] */
} group_sum;

static void apply_weights(group_sum *sum)
{
    const step_family *family = sum->family;
    const int columns = (int)family->step_count * family->parts,
              width = sum->components * sum->lanes;
    if (columns < FEWEST_FOR_BLAS) {
        sum->solution->kernel->apply(&sum->basis, family->weights, columns, sum->line);
        return;
    }
    for (int index = 0; index < LP_BLOCK_COUNT; index++) {
        const int first = family->plan->block[index].first_row;
        if (sum->basis.used[index])
            cblas_dgemm(CblasRowMajor, CblasNoTrans, CblasNoTrans, columns, width,
                        sum->basis.used[index], 1, family->weights + first, family->plan->row_count,
                        sum->basis.rows + (BALL_ROW_LINE + first) * width, width, 1, sum->line,
                        width);
    }
}

static void sum_group(group_sum *sum, const ball_group *group, int point_side)
{
    const field_solution *solution = sum->solution;
    const size_t width = (size_t)sum->components * sum->lanes, fixed = BALL_ROW_LINE * width;
    memset(sum->line, 0, sum->family->step_count * sum->family->parts * width * sizeof(double));
    for (int side = 0; side < SIDES; side++) {
        const source_range range = range_on_side(solution, sum->job->sources, side);
        sum->basis.incident = side == point_side && (sum->job->want & WANT_TOTAL);
        for (size_t first = range.first; first < range.end; first += BALL_MOST_SOURCES) {
            solution->kernel->sum(group, solution->folded + first,
                                  smaller_count(BALL_MOST_SOURCES, range.end - first), &sum->basis);
            if (first == range.first)
                memcpy(sum->fixed[side], sum->basis.rows, fixed * sizeof(double));
            else
                for (size_t k = 0; k < fixed; k++)
                    sum->fixed[side][k] += sum->basis.rows[k];
            apply_weights(sum);
        }
    }
}

/* A source's own place touches that source, which does not count. */
static void flag_touches(const group_sum *sum, group_result *found)
{
    const vector_job *job = sum->job;
    const double *fixed = sum->task.fixed[sum->task.side];
    memset(found->flags, 0, sizeof found->flags);
    if (!fixed || !(job->want & WANT_TOTAL))
        return;
    const double *touches = &fixed[BALL_ROW_TOUCHES * sum->components * sum->lanes];
    for (int lane = 0; lane < found->count; lane++) {
        if (touches[lane] == 0)
            continue;
        const bool is_own =
            job->first_own != NO_SOURCE &&
            sum->solution->rank_of[job->first_own + found->points[lane]] != NO_SOURCE;
        found->flags[lane] = touches[lane] > is_own ? SAMPLE_ON_SOURCE : 0;
    }
}

static tally lane_tally(const lane_tallies *all, int lane, unsigned want)
{
    tally one = {.error = all->error[lane], .size = all->size[lane]};
    set_from_lane(&one.value, all, lane, want);
    if (want & WANT_GRADIENT) {
        one.field_error = all->field_error[lane];
        one.field_size = all->field_size[lane];
    }
    return one;
}

estimate lane_estimate(const group_result *found, int lane, unsigned want)
{
    const tally none = {.error = 0};
    return (estimate){want & WANT_INDUCED ? lane_tally(&found->induced, lane, want) : none,
                      want & WANT_TOTAL ? lane_tally(&found->total, lane, want) : none,
                      found->flags[lane]};
}

static void load_probes(const group_sum *sum, const size_t *indices, int filled, ball_group *group)
{
    for (int i = 0; i < sum->lanes; i++) {
        const size_t source = sum->job->first_own + indices[i < filled ? i : 0];
        double moment[3];
        const double size = source_moment(&sum->solution->setup->sources[source], moment);
        for (int k = 0; k < 3; k++)
            group->probe[k][i] = size > 0 ? moment[k] / size : 0;
    }
}

static void run_group(group_sum *sum, const size_t *indices, int filled)
{
    const vector_job *job = sum->job;
    const step_family *family = sum->family;
    const ball_point *lane[BALL_MOST_LANES] = {&job->points[indices[0]]};
    for (int i = 1; i < filled; i++)
        lane[i] = &job->points[indices[i]];
    ball_group group;
    group_load(&group, lane, filled, sum->lanes);
    if (job->probing)
        load_probes(sum, indices, filled, &group);
    finish_task *task = &sum->task;
    task->group = &group;
    task->side = side_of(lane[0]);
    sum_group(sum, &group, task->side);
    group_result found;
    found.points = indices;
    found.count = filled;
    flag_touches(sum, &found);
    for (size_t member = 0; member < family->step_count; member++) {
        found.step = family->steps[member].step;
        task->bounds = &family->steps[member];
        task->response = &sum->solution->steps[found.step].response;
        task->line = sum->line + member * family->parts * sum->components * sum->lanes;
        if (job->want & WANT_INDUCED)
            sum->finish(task, false, &found.induced);
        if (job->want & WANT_TOTAL)
            sum->finish(task, true, &found.total);
        job->deliver(job->context, &found);
    }
    task->group = NULL;
}

static bool run_family(group_sum *sum, const size_t *order, const size_t *zone_start)
{
    sum->basis = basis_create(sum->solution, sum->family, sum->components == 4);
    sum->line = malloc(sum->family->step_count * sum->family->parts * ROW_SPACE * sizeof(double));
    sum->basis.probing = sum->job->probing;
    sum->task.complex_line = sum->family->parts == 2;
    const bool has_memory = sum->basis.rows && sum->line;
    for (int zone = 0; has_memory && zone < ZONE_COUNT; zone++)
        for (size_t first = zone_start[zone]; first < zone_start[zone + 1]; first += sum->lanes)
            run_group(sum, order + first,
                      (int)smaller_count((size_t)sum->lanes, zone_start[zone + 1] - first));
    free(sum->basis.rows);
    free(sum->line);
    return has_memory;
}

static void begin(group_sum *sum, const field_solution *solution, const vector_job *job,
                  const vector_plan *plan)
{
    static finisher *const finishers[LP_VARIANT_COUNT] = LP_VARIANTS_OF(finish);
    const source_range sources = job->sources;
    sum->solution = solution;
    sum->job = job;
    sum->lanes = solution->kernel->lanes;
    sum->components = job->want & WANT_GRADIENT ? 4 : 1;
    sum->finish = finishers[solution->variant];
    sum->task = (finish_task){
        .gradient = job->want & WANT_GRADIENT,
        .probing = job->probing,
        .dipoles = solution->has_dipoles,
        .radius = solution->setup->radius,
        .rounding = plan->rounding,
        .only = sources.end == sources.first + 1 ? &solution->folded[sources.first] : NULL};
    for (int side = 0; side < SIDES; side++) {
        const source_range range = range_on_side(solution, sources, side);
        sum->task.fixed[side] = range.first < range.end ? sum->fixed[side] : NULL;
        sum->task.charges[side] = range_charge(solution, range);
    }
}

bool vector_sum(const field_solution *solution, const vector_job *job)
{
    const vector_plan *plan =
        vector_plan_of(solution, (job->want & WANT_GRADIENT ? 1 : 0) + job->probing);
    size_t *order = plan ? malloc((job->count + 1) * sizeof *order) : NULL;
    if (!order)
        return false;
    size_t zone_start[ZONE_COUNT + 1];
    order_by_zone(job->points, job->count,
                  job->sources.end - job->sources.first >= FEWEST_FOR_SORTING, order, zone_start);
    group_sum sum;
    begin(&sum, solution, job, plan);
    bool done = true;
    for (int k = 0; done && k < FAMILY_COUNT; k++) {
        sum.family = &plan->families[k];
        done = sum.family->step_count == 0 || run_family(&sum, order, zone_start);
    }
    free(order);
    return done;
}
