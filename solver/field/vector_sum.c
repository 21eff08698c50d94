#include "solver/field/vector_sum.h"

#include <cblas.h>
#include <stdlib.h>
#include <string.h>

enum {
    ROW_SPACE = 4 * BALL_MOST_LANES,
    FEWEST_FOR_BLAS = 16,  /* columns of weights; below this its call costs more than it saves */
    FEWEST_FOR_SORTING = 8 /* sources; sorting by place costs about as much as three */
};

source_range range_on_side(const field_solution *solution, source_range all, int side)
{
    const size_t border = solution->zone_start[ZONE_COUNT / 2];
    const size_t split = larger_count(all.first, smaller_count(all.end, border));
    return side == INSIDE ? (source_range){all.first, split} : (source_range){split, all.end};
}

running_sums range_sums(const field_solution *solution, source_range range)
{
    const running_sums *from = &solution->before[range.first], *to = &solution->before[range.end];
    if (range.end == range.first + 1) {
        const ball_source *only = &solution->folded[range.first];
        return (running_sums){only->charge, only->charge_size, only->charge_size * only->radius,
                              only->moment_size};
    }
    return (running_sums){to->charge - from->charge, to->charge_size - from->charge_size,
                          to->radial_charge_size - from->radial_charge_size,
                          to->moment_size - from->moment_size};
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
    double rounding;
    int lanes, components;
    ball_basis basis;
    running_sums strength[SIDES];
    double net_charge[SIDES];
    const ball_source *only; /* if there is just one source */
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
        for (size_t first = range.first; first < range.end; first += VECTOR_CHUNK) {
            solution->kernel->sum(group, solution->folded + first,
                                  smaller_count(VECTOR_CHUNK, range.end - first), &sum->basis);
            if (first == range.first)
                memcpy(sum->fixed[side], sum->basis.rows, fixed * sizeof(double));
            else
                for (size_t k = 0; k < fixed; k++)
                    sum->fixed[side][k] += sum->basis.rows[k];
            apply_weights(sum);
        }
    }
}

/* A potential and its gradient in the folded point, with the errors and least sizes of the two. */
typedef struct {
    double complex value[4];
    double error[2], least[2];
    double image_size[2]; /* their ratio is a typical distance to the sources */
} folded_field;

static inline double fixed_at(const group_sum *sum, int side, int row, int component, int lane)
{
    return sum->fixed[side][(row * sum->components + component) * sum->lanes + lane];
}

static inline void add_side(const group_sum *sum, const step_bounds *bounds, int side, int lane,
                            const ball_point *point, double radius, bool total, folded_field *out)
{
    const response_summary *of = &sum->solution->steps[bounds->step].response;
    const response seen = response_seen(side, side_of(point), total);
    const bool incident = total && side == side_of(point);
    const running_sums *strength = &sum->strength[side];
    for (int c = 0; c < sum->components; c++) {
        out->value[c] += of->end[seen] * fixed_at(sum, side, BALL_ROW_KELVIN, c, lane);
        if (incident)
            out->value[c] += of->incident[side] * fixed_at(sum, side, BALL_ROW_INCIDENT, c, lane);
    }
    for (int k = 0; k <= sum->basis.gradient; k++) {
        const double size = fixed_at(sum, side, BALL_ROW_KELVIN_SIZE, k, lane);
        const double factor = k ? 1 : radius;
        out->image_size[k] += size;
        out->error[k] += factor * (bounds->image_error[seen] * size +
                                   bounds->degree_error[k] * strength->radial_charge_size +
                                   bounds->degree_error[k + 1] * strength->moment_size);
        out->least[k] += factor * size * bounds->least_size[total ? RESPONSE_TOTAL : seen];
        if (!incident)
            continue;
        /* The images may cancel the incident term down to the total beyond the surface. */
        const double bare =
            bounds->incident_size[side] * fixed_at(sum, side, BALL_ROW_INCIDENT_SIZE, k, lane);
        const double excess = bare - bounds->incident_size[side] * size;
        out->error[k] += sum->rounding * bare;
        /* A folded dipole cancels against its folded charge as the point recedes. */
        const bool recedes = side == OUTSIDE && sum->basis.dipoles;
        out->least[k] += excess > 0 ? 0.25 * excess * (recedes ? factor : 1) : 0;
    }
    const double monopole = bounds->monopole_size[seen] * strength->charge_size;
    out->value[0] += of->monopole[seen] * sum->net_charge[side];
    out->error[0] += 3 * DBL_EPSILON * monopole;
    out->least[0] += incident ? 0 : 0.25 * monopole;
}

static inline double larger(double a, double b)
{
    return a > b ? a : b;
}

/* Outside, V = |p| F, and d/du = p^2 d/dp - 2 p (p . d/dp). */
static inline void unfold_gradient(const group_sum *sum, const ball_point *point, double radius,
                                   const folded_field *in, tally *out)
{
    const double sphere = sum->solution->setup->radius, *p = point->high;
    const double complex *slope = in->value + 1;
    const double scale = (point->inside ? 1 : radius) / sphere;
    const double complex radial =
        in->value[0] + 2 * (p[0] * slope[0] + p[1] * slope[1] + p[2] * slope[2]);
    for (int k = 0; k < 3; k++)
        out->value.field[k] =
            scale * (point->inside ? -slope[k] : radial * p[k] - point->square * slope[k]);
    out->field_error =
        scale * (point->inside ? in->error[1] : radius * (in->error[0] + radius * in->error[1]));
    out->field_size = length_of(out->value.field, 3);
    double length;
    if (sum->only) {
        length = sphere * local_length(point, &sum->only->at);
    } else {
        const double least = point->inside
                                 ? in->least[1]
                                 : larger(radius * in->least[0], point->square * in->least[1]);
        out->field_size = larger(out->field_size, scale * least);
        length =
            (in->image_size[1] > in->image_size[0] ? in->image_size[0] / in->image_size[1] : 1) /
            scale;
    }
    out->error += length * out->field_error;
    out->size += length * out->field_size;
}

/* With one source and its field, the size is known. Otherwise the sum of the pairs' sizes is at
 * least the size of their sum, and at least the plan's cautious figure. */
static inline void finish(const group_sum *sum, size_t member, int lane, const ball_point *point,
                          bool total, tally *out)
{
    const step_family *family = sum->family;
    const int width = sum->components * sum->lanes;
    const double *line = sum->line + member * family->parts * width + lane;
    const double radius = sqrt(point->square), fold = point->inside ? 1 : radius;
    folded_field field = {.error = {0}};
    for (int c = 0; c < sum->components; c++)
        field.value[c] = make_complex(line[c * sum->lanes],
                                      family->parts == 2 ? line[width + c * sum->lanes] : 0);
    for (int side = 0; side < SIDES; side++)
        if (sum->strength[side].charge_size + sum->strength[side].moment_size != 0)
            add_side(sum, &family->steps[member], side, lane, point, radius, total, &field);
    out->value.potential = fold * field.value[0];
    out->error = fold * field.error[0];
    out->size = length_of(&out->value.potential, 1);
    if (!sum->only || !sum->basis.gradient)
        out->size = larger(out->size, fold * field.least[0]);
    if (sum->basis.gradient)
        unfold_gradient(sum, point, radius, &field, out);
}

static bool is_on_a_source(const group_sum *sum, size_t index, int lane)
{
    const vector_job *job = sum->job;
    const int side = side_of(&job->points[index]);
    const source_range range = range_on_side(sum->solution, job->sources, side);
    const bool is_one =
        job->first_own != NO_SOURCE && sum->solution->rank_of[job->first_own + index] != NO_SOURCE;
    return range.first < range.end && fixed_at(sum, side, BALL_ROW_TOUCHES, 0, lane) > is_one;
}

static void run_group(group_sum *sum, const size_t *indices, int filled)
{
    const vector_job *job = sum->job;
    const ball_point *lane[BALL_MOST_LANES] = {&job->points[indices[0]]};
    for (int i = 1; i < filled; i++)
        lane[i] = &job->points[indices[i]];
    ball_group group;
    group_load(&group, lane, filled, sum->lanes);
    sum_group(sum, &group, side_of(lane[0]));
    for (size_t member = 0; member < sum->family->step_count; member++)
        for (int i = 0; i < filled; i++) {
            estimate found;
            found.flags = 0;
            found.induced = found.total = (tally){.error = 0};
            if (job->want & WANT_INDUCED)
                finish(sum, member, i, lane[i], false, &found.induced);
            if (job->want & WANT_TOTAL) {
                finish(sum, member, i, lane[i], true, &found.total);
                found.flags = is_on_a_source(sum, indices[i], i) ? SAMPLE_ON_SOURCE : 0;
            }
            job->deliver(job->context, sum->family->steps[member].step, indices[i], &found);
        }
}

static bool run_family(group_sum *sum, const size_t *order, const size_t *zone_start)
{
    sum->basis = basis_create(sum->solution, sum->family, sum->components == 4);
    sum->line = malloc(sum->family->step_count * sum->family->parts * ROW_SPACE * sizeof(double));
    const bool has_memory = sum->basis.rows && sum->line;
    for (int zone = 0; has_memory && zone < ZONE_COUNT; zone++)
        for (size_t first = zone_start[zone]; first < zone_start[zone + 1]; first += sum->lanes)
            run_group(sum, order + first,
                      (int)smaller_count((size_t)sum->lanes, zone_start[zone + 1] - first));
    free(sum->basis.rows);
    free(sum->line);
    return has_memory;
}

bool vector_sum(const field_solution *solution, const vector_job *job)
{
    const bool gradient = job->want & WANT_GRADIENT;
    const vector_plan *plan = vector_plan_of(solution, gradient);
    size_t *order = malloc((job->count + 1) * sizeof *order), zone_start[ZONE_COUNT + 1];
    bool done = plan && order;
    const size_t source_count = job->sources.end - job->sources.first;
    if (done)
        order_by_zone(job->points, job->count, source_count >= FEWEST_FOR_SORTING, order,
                      zone_start);
    group_sum sum;
    sum.solution = solution;
    sum.job = job;
    sum.lanes = solution->kernel->lanes;
    sum.components = gradient ? 4 : 1;
    sum.only = source_count == 1 ? &solution->folded[job->sources.first] : NULL;
    for (int side = 0; side < SIDES; side++) {
        sum.strength[side] = range_sums(solution, range_on_side(solution, job->sources, side));
        sum.net_charge[side] = (double)sum.strength[side].charge;
    }
    for (int k = 0; done && k < FAMILY_COUNT; k++) {
        sum.family = &plan->families[k];
        sum.rounding = plan->rounding;
        done = sum.family->step_count == 0 || run_family(&sum, order, zone_start);
    }
    free(order);
    return done;
}
