/* Sums the basis of ball.h over sources, for one vector of points.
 *
 * Each pair is measured, gives its point images at once, and joins the queue of its region. A full
 * queue goes through that region's rows together, which hides the latency of the recurrences. */
#include "solver/methods/ball_pair.h"
#include "solver/methods/ball_place.h"

#include <string.h>

enum { LONGEST_QUEUE = 4 };

/* As many pairs as the registers hold. */
SIMD_INLINE int queue_length(kind is)
{
    return is.probing ? 1 : LONGEST_QUEUE >> derivatives_of(is);
}

typedef struct {
    pair pairs[LONGEST_QUEUE];
    int count, degrees;
} queue;

/* The row is read and written once for all the pairs. */
SIMD_INLINE void add_row(kind is, const points *at, const pair *pairs, const lp_moments *moments,
                         int count, double **row)
{
    vec sum[4];
    SIMD_UNROLLED
    for (int c = 0; c < components_of(is); c++)
        sum[c] = vec_load(*row + c * SIMD_LANES);
    SIMD_UNROLLED
    for (int u = 0; u < count; u++)
        add_moments(is, at, &pairs[u], &moments[u], sum);
    SIMD_UNROLLED
    for (int c = 0; c < components_of(is); c++)
        vec_store(*row + c * SIMD_LANES, sum[c]);
    *row += components_of(is) * SIMD_LANES;
}

SIMD_INLINE void add_flipped(kind is, const points *at, const pair *pairs, int count,
                             const lp_line_plan *plan, double **row)
{
    lp_flipped_state state[LONGEST_QUEUE];
    lp_moments moments[LONGEST_QUEUE];
    SIMD_UNROLLED
    for (int u = 0; u < count; u++)
        lp_flipped_begin(derivatives_of(is), &pairs[u].lines, plan->segment, &state[u]);
    for (int j = 0, end = plan->block[LP_REGION_NEAR].flipped; j < end; j++) {
        SIMD_UNROLLED
        for (int u = 0; u < count; u++)
            lp_flipped_next(derivatives_of(is), &plan->flip[j + 1], &state[u], &moments[u]);
        add_row(is, at, pairs, moments, count, row);
    }
}

SIMD_INLINE void add_block(kind is, const points *at, const pair *restrict pairs, int count,
                           int index, int degrees, ball_basis *basis)
{
    const lp_line_plan *plan = basis->plan;
    const lp_plan_block *block = &plan->block[index];
    const size_t width = components_of(is) * SIMD_LANES;
    double *row = basis->rows + (BALL_ROW_LINE + block->first_row) * width;
    const int needed = block->flipped + block->nodes + degrees, used = basis->used[index];
    if (needed > used) {
        memset(row + used * width, 0, (size_t)(needed - used) * width * sizeof *row);
        basis->used[index] = needed;
    }
    if (block->flipped)
        add_flipped(is, at, pairs, count, plan, &row);
    lp_moments moments[LONGEST_QUEUE];
    for (int i = 0, end = block->nodes; i < end; i++) {
        SIMD_UNROLLED
        for (int u = 0; u < count; u++)
            lp_node_moments(derivatives_of(is), &pairs[u].lines, &block->node[i], &moments[u]);
        add_row(is, at, pairs, moments, count, &row);
    }
    lp_degree_state state[LONGEST_QUEUE];
    SIMD_UNROLLED
    for (int u = 0; u < count; u++)
        lp_degrees_begin(derivatives_of(is), &pairs[u].lines, &state[u]);
#pragma GCC unroll 2
    for (int n = 0; n < degrees; n++) {
        SIMD_UNROLLED
        for (int u = 0; u < count; u++)
            lp_degrees_next(derivatives_of(is), &pairs[u].lines, &plan->degree[n], n, &state[u],
                            &moments[u]);
        add_row(is, at, pairs, moments, count, &row);
    }
}

/* Empties the queue of block `index`. */
SIMD_INLINE void serve(kind is, const points *at, queue *waiting, int index, ball_basis *basis)
{
    const int degrees =
        index == LP_BLOCK_DEGREES ? waiting->degrees : basis->plan->block[index].degrees;
    if (queue_length(is) > 1 && waiting->count == queue_length(is))
        add_block(is, at, waiting->pairs, queue_length(is), index, degrees, basis);
    else
        for (int u = 0; u < waiting->count; u++)
            add_block(is, at, &waiting->pairs[u], 1, index, degrees, basis);
    waiting->count = waiting->degrees = 0;
}

typedef void server(const points *at, queue *waiting, int index, ball_basis *basis);

/* Member by member, so that the pair can live in registers, and with `scale` and `end` replaced. */
SIMD_INLINE void join(kind is, server *serve_queue, const points *at, const pair *with, vec scale,
                      vec end, int index, queue *queues, ball_basis *basis)
{
    queue *waiting = &queues[index];
    pair *slot = &waiting->pairs[waiting->count++];
    slot->lines.scale = scale;
    slot->lines.twice_w = with->lines.twice_w;
    slot->lines.T = with->lines.T;
    slot->lines.end = end;
    slot->lines.fall = with->lines.fall;
    slot->source = with->source;
    slot->square = with->square;
    SIMD_UNROLLED
    for (int k = 0; k < 3 * is.gradient; k++)
        slot->pull[k] = with->pull[k];
    if (is.dipoles) {
        slot->moment_push = with->moment_push;
        slot->moment_rest = with->moment_rest;
        slot->moment_radial = with->moment_radial;
    }
    if (waiting->count == queue_length(is))
        serve_queue(at, waiting, index, basis);
}

/* A probe's derivative brings a factor of about 4/D. */
SIMD_INLINE void add_size(kind is, const points *at, double charge, double moment, vec inverse,
                          vec *row)
{
    vec size = (is.dipoles ? charge + moment * inverse : vec_splat(charge)) * inverse;
    if (is.probing)
        size *= 4.0 * at->probe_size * inverse;
    row[0] += size;
    row[1] += size * inverse;
}

SIMD_INLINE void add_kelvin(kind is, const points *at, const pair *with, bool deep, vec fixed[][4])
{
    const lp_lines *lines = &with->lines;
    const vec inverse = vec_inverse_root(lines->end), scaled = lines->scale * inverse;
    lp_moments moments;
    lp_point_moments(derivatives_of(is), scaled, inverse, 0, &moments);
    /* The degree n = 0 is taken out of 1/D. */
    moments.of[0][0] = deep ? scaled * inverse * (lines->twice_w - lines->T) / (1.0 + inverse)
                            : scaled - lines->scale;
    add_moments(is, at, with, &moments, fixed[BALL_ROW_KELVIN]);
    const ball_source *source = with->source;
    add_size(is, at, source->charge_size * source->radius, source->moment_size, inverse,
             fixed[BALL_ROW_KELVIN_SIZE]);
}

/* 1/|p - q| has the derivatives of a pair with pull = q - p, push = p - q and q^2 taken as 1. */
SIMD_INLINE void add_incident(kind is, const points *at, const ball_source *source,
                              const vec apart[3], vec apart_squared, vec fixed[][4])
{
    const vec_mask touches = apart_squared <= source->touch;
    const vec inverse = vec_select(touches, vec_splat(0), vec_inverse_root(apart_squared));
    pair bare;
    bare.source = source;
    SIMD_UNROLLED
    for (int k = 0; k < 3; k++)
        bare.pull[k] = -apart[k];
    bare.moment_push = dot(apart, source->moment);
    bare.moment_rest = vec_splat(0);
    bare.moment_radial = 0;
    bare.square = 1;
    lp_moments moments;
    lp_point_moments(derivatives_of(is), is.dipoles ? inverse : source->charge * inverse, inverse,
                     0, &moments);
    add_moments(is, at, &bare, &moments, fixed[BALL_ROW_INCIDENT]);
    add_size(is, at, source->charge_size, source->moment_size, inverse,
             fixed[BALL_ROW_INCIDENT_SIZE]);
    fixed[BALL_ROW_TOUCHES][0] += vec_select(touches, vec_splat(1), vec_splat(0));
}

/* A vector that straddles the near border goes both ways, each with the other's lanes at rest. */
SIMD_INLINE void add_line(kind is, server *serve_queue, const points *at, const pair *with,
                          queue *queues, ball_basis *basis)
{
    const vec scale = with->lines.scale, end = with->lines.end, zero = vec_splat(0);
    const vec border = basis->plan->near_border * with->lines.T;
    const int near = vec_less_bits(end, border);
    if (!near) {
        const bool middle = vec_less_bits(end, basis->plan->far_border * with->lines.T);
        join(is, serve_queue, at, with, scale, end, middle ? LP_REGION_MIDDLE : LP_REGION_FAR,
             queues, basis);
        return;
    }
    const vec_mask is_near = end < border;
    join(is, serve_queue, at, with, vec_select(is_near, scale, zero),
         vec_select(is_near, end, border), LP_REGION_NEAR, queues, basis);
    if (near != SIMD_ALL_LANES)
        join(is, serve_queue, at, with, vec_select(is_near, zero, scale), end, LP_REGION_MIDDLE,
             queues, basis);
}

SIMD_INLINE void store_fixed_rows(kind is, vec fixed[][4], ball_basis *basis)
{
    SIMD_UNROLLED
    for (int row = 0; row < BALL_ROW_LINE; row++) {
        SIMD_UNROLLED
        for (int c = 0; c < components_of(is); c++)
            vec_store(basis->rows + (row * components_of(is) + c) * SIMD_LANES, fixed[row][c]);
    }
}

SIMD_INLINE void sum_sources(kind is, server *serve_queue, const ball_group *group,
                             const ball_source *sources, size_t count, ball_basis *basis)
{
    points at;
    load_points(is, group, &at);
    const double depth = basis->plan->depth;
    const int stretch = basis->plan->stretch;
    const double least_decay = depth / (basis->plan->block[LP_BLOCK_DEGREES].degrees - 2);
    vec fixed[BALL_ROW_LINE][4];
    SIMD_UNROLLED
    for (int row = 0; row < BALL_ROW_LINE; row++)
        fixed[row][0] = fixed[row][1] = fixed[row][2] = fixed[row][3] = vec_splat(0);
    queue queues[LP_BLOCK_COUNT];
    for (int index = 0; index < LP_BLOCK_COUNT; index++)
        queues[index].count = queues[index].degrees = basis->used[index] = 0;
    for (const ball_source *source = sources; source < sources + count; source++) {
        vec apart[3];
        SIMD_UNROLLED
        for (int k = 0; k < 3; k++)
            apart[k] = (at.p[k] - source->at.high[k]) + (at.low[k] - source->at.low[k]);
        const vec apart_squared = apart[0] * apart[0] + apart[1] * apart[1] + apart[2] * apart[2];
        if (basis->incident)
            add_incident(is, &at, source, apart, apart_squared, fixed);
        const double decay = group->decay + source->decay;
        const bool short_series = decay >= least_decay, deep = short_series && decay > 0.5;
        pair with;
        measure(is, &at, source, apart, apart_squared, deep, &with);
        add_kelvin(is, &at, &with, deep, fixed);
        const vec exposure = lp_degree_exposure(&with.lines, stretch);
        fixed[BALL_ROW_CHARGE_SIZE][0] += source->charge_size * source->radius * exposure;
        if (is.dipoles)
            fixed[BALL_ROW_MOMENT_SIZE][0] += source->moment_size * exposure;
        if (basis->line && short_series) {
            const int degrees = (int)(depth / decay) + 2;
            queue *waiting = &queues[LP_BLOCK_DEGREES];
            waiting->degrees = degrees > waiting->degrees ? degrees : waiting->degrees;
            join(is, serve_queue, &at, &with, with.lines.scale, with.lines.end, LP_BLOCK_DEGREES,
                 queues, basis);
        } else if (basis->line)
            add_line(is, serve_queue, &at, &with, queues, basis);
    }
    for (int index = 0; index < LP_BLOCK_COUNT; index++)
        if (queues[index].count)
            serve_queue(&at, &queues[index], index, basis);
    store_fixed_rows(is, fixed, basis);
}

#define DEFINE_LOOPS(name, ...)                                                                    \
    __attribute__((noinline)) static void serve_##name(const points *at, queue *waiting,           \
                                                       int index, ball_basis *basis)               \
    {                                                                                              \
        serve((kind){__VA_ARGS__}, at, waiting, index, basis);                                     \
    }                                                                                              \
    static void sum_##name(const ball_group *group, const ball_source *sources, size_t count,      \
                           ball_basis *basis)                                                      \
    {                                                                                              \
        sum_sources((kind){__VA_ARGS__}, serve_##name, group, sources, count, basis);              \
    }

DEFINE_LOOPS(charge_potential, false, false, false)
DEFINE_LOOPS(charge_gradient, false, true, false)
DEFINE_LOOPS(dipole_potential, true, false, false)
DEFINE_LOOPS(dipole_gradient, true, true, false)
DEFINE_LOOPS(probes, true, true, true)

static void sum(const ball_group *group, const ball_source *sources, size_t count,
                ball_basis *basis)
{
    if (basis->probing)
        sum_probes(group, sources, count, basis);
    else if (basis->dipoles)
        (basis->gradient ? sum_dipole_gradient : sum_dipole_potential)(group, sources, count,
                                                                       basis);
    else
        (basis->gradient ? sum_charge_gradient : sum_charge_potential)(group, sources, count,
                                                                       basis);
}

static void apply(const ball_basis *basis, const double *weights, int columns, double *out)
{
    const size_t width = basis->gradient ? 4 * SIMD_LANES : SIMD_LANES;
    for (int column = 0; column < columns; column++, weights += basis->plan->row_count)
        for (size_t offset = 0; offset < width; offset += SIMD_LANES, out += SIMD_LANES) {
            const double *rows = basis->rows + BALL_ROW_LINE * width + offset;
            vec even = {0}, odd = {0};
            for (int index = 0; index < LP_BLOCK_COUNT; index++) {
                const int first = basis->plan->block[index].first_row;
                for (int row = first + basis->used[index] - 1; row >= first; row--) {
                    const vec next = odd + weights[row] * vec_load(rows + row * width);
                    odd = even;
                    even = next;
                }
            }
            vec_store(out, vec_load(out) + (even + odd));
        }
}

const ball_kernel SIMD_NAME(ball_kernel) = {SIMD_LANES, place, sum, apply};
