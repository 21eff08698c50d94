/* Sums the basis of ball.h over sources, for one vector of points.
 *
 * A first pass puts each source in the queue of its region. Each queue then goes through that
 * region's rows a few sources abreast, which hides the latency of the recurrences. */
#include "solver/methods/ball_pair.h"
#include "solver/methods/ball_place.h"

#include <string.h>

enum { MOST_ABREAST = 4 };

/* As many pairs as the registers hold. */
SIMD_INLINE int abreast(kind is)
{
    return is.probing ? 1 : !is.gradient ? MOST_ABREAST : is.dipoles ? 1 : 2;
}

/* A source's index, above the bits of the lanes for which it lies in the queue's region. */
typedef int ticket;

typedef struct {
    ticket tickets[BALL_MOST_SOURCES];
    int count;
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

/* A probe's derivative brings a factor of about 4/D. */
SIMD_INLINE void add_size(kind is, const points *at, vec charge, vec moment, vec inverse, vec *row)
{
    vec size = (is.dipoles ? charge + moment * inverse : charge) * inverse;
    if (is.probing)
        size *= 4.0 * at->probe_size * inverse;
    row[0] += size;
    if (is.gradient)
        row[1] += size * inverse;
}

SIMD_INLINE vec *fixed_row(kind is, const ball_basis *basis, int row)
{
    return (vec *)basis->rows + row * components_of(is);
}

/* The Kelvin image without its degree n = 0, which cancels against 1/D where the series is short.
 */
SIMD_INLINE void add_kelvin(kind is, const points *at, const pair *pairs, int count,
                            bool short_series, ball_basis *basis)
{
    lp_moments moments[MOST_ABREAST];
    vec size[2] = {{0}, {0}}, charges = {0}, dipoles = {0};
    SIMD_UNROLLED
    for (int u = 0; u < count; u++) {
        const lp_lines *lines = &pairs[u].lines;
        const ball_source *source = pairs[u].source;
        const vec inverse = vec_inverse_root(lines->end), scaled = lines->scale * inverse;
        lp_point_moments(derivatives_of(is), scaled, inverse, 0, &moments[u]);
        moments[u].of[0][0] = short_series
                                  ? scaled * inverse * (lines->twice_w - lines->T) / (1.0 + inverse)
                                  : scaled - lines->scale;
        const vec charge = pairs[u].share * (source->charge_size * source->radius);
        const vec moment = pairs[u].share * source->moment_size;
        const vec exposure = lp_degree_exposure(lines, basis->plan->stretch);
        add_size(is, at, charge, moment, inverse, size);
        charges += charge * exposure;
        dipoles += moment * exposure;
    }
    double *row = (double *)fixed_row(is, basis, BALL_ROW_KELVIN);
    add_row(is, at, pairs, moments, count, &row);
    for (int k = 0; k <= is.gradient; k++)
        fixed_row(is, basis, BALL_ROW_KELVIN_SIZE)[k] += size[k];
    *fixed_row(is, basis, BALL_ROW_CHARGE_SIZE) += charges;
    if (is.dipoles)
        *fixed_row(is, basis, BALL_ROW_MOMENT_SIZE) += dipoles;
}

SIMD_INLINE void add_flipped(kind is, const points *at, const pair *pairs, int count,
                             const lp_line_plan *plan, double **row)
{
    lp_flipped_state state[MOST_ABREAST];
    lp_moments moments[MOST_ABREAST];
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

SIMD_INLINE void add_node(kind is, const points *at, const pair *pairs, int count,
                          const lp_plan_node *node, double **row)
{
    lp_moments moments[MOST_ABREAST];
    SIMD_UNROLLED
    for (int u = 0; u < count; u++) {
        const vec inverse = lp_node_inverse(&pairs[u].lines, node);
        lp_point_moments(derivatives_of(is), pairs[u].lines.scale * inverse, inverse, node->rest,
                         &moments[u]);
    }
    add_row(is, at, pairs, moments, count, row);
}

/* The same for the potential of dipoles, where Horner's form saves a fifth of the work. */
SIMD_INLINE void add_dipole_node(const pair *pairs, int count, const lp_plan_node *node,
                                 double **row)
{
    vec sum = vec_load(*row);
    SIMD_UNROLLED
    for (int u = 0; u < count; u++) {
        const pair *with = &pairs[u];
        const vec inverse = lp_node_inverse(&with->lines, node), share = with->share;
        const vec moment = share * with->moment_push + (share * with->moment_rest) * node->rest;
        sum += inverse * (share * with->source->charge + inverse * inverse * moment);
    }
    vec_store(*row, sum);
    *row += SIMD_LANES;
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
    for (int i = 0, end = block->nodes; i < end; i++)
        if (is.dipoles && !is.gradient)
            add_dipole_node(pairs, count, &block->node[i], &row);
        else
            add_node(is, at, pairs, count, &block->node[i], &row);
    lp_moments moments[MOST_ABREAST];
    lp_degree_state state[MOST_ABREAST];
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

/* The lanes of other regions get no share, and in the near region a harmless distance. */
SIMD_INLINE void serve(kind is, const points *at, const ball_source *sources, const ticket *tickets,
                       int count, int index, ball_basis *basis)
{
    const lp_line_plan *plan = basis->plan;
    const bool short_series = index == LP_BLOCK_DEGREES;
    double least_decay = INFINITY;
    pair pairs[MOST_ABREAST];
    SIMD_UNROLLED
    for (int u = 0; u < count; u++) {
        const ball_source *source = &sources[tickets[u] >> SIMD_LANES];
        const double decay = at->decay + source->decay;
        least_decay = decay < least_decay ? decay : least_decay;
        measure(at, source, short_series && decay > 0.5, &pairs[u]);
        lp_lines *lines = &pairs[u].lines;
        const vec_mask served = vec_mask_of_bits(tickets[u]);
        pairs[u].share = vec_select(served, vec_splat(1), vec_splat(0));
        lines->scale = is.dipoles ? pairs[u].share : pairs[u].share * source->charge;
        if (index == LP_REGION_NEAR)
            lines->end = vec_select(served, lines->end, plan->near_border * lines->T);
    }
    add_kelvin(is, at, pairs, count, short_series, basis);
    const int degrees =
        short_series ? (int)(plan->depth / least_decay) + 2 : plan->block[index].degrees;
    if (basis->line)
        add_block(is, at, pairs, count, index, degrees, basis);
}

/* 1/|p - q| has the derivatives of a pair with pull = q - p, push = p - q and q^2 taken as 1. */
SIMD_INLINE void add_incident(kind is, const points *at, const ball_source *source,
                              ball_basis *basis)
{
    vec apart[3];
    const vec apart_squared = separation(at, source, apart);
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
    add_moments(is, at, &bare, &moments, fixed_row(is, basis, BALL_ROW_INCIDENT));
    add_size(is, at, vec_splat(source->charge_size), vec_splat(source->moment_size), inverse,
             fixed_row(is, basis, BALL_ROW_INCIDENT_SIZE));
    *fixed_row(is, basis, BALL_ROW_TOUCHES) += vec_select(touches, vec_splat(1), vec_splat(0));
}

/* A vector that straddles the near border joins two queues. Every ticket is written, and counted
 * only if it is wanted, since a branch on the region would often be mispredicted. */
SIMD_INLINE void fill_queues(const points *at, const ball_source *sources, int count,
                             const lp_line_plan *plan, queue queues[LP_BLOCK_COUNT])
{
    const double short_decay = plan->depth / (plan->block[LP_BLOCK_DEGREES].degrees - 2);
    const vec near_border = plan->near_border * at->square;
    const vec far_border = plan->far_border * at->square;
    int in_near = 0, in_middle = 0, in_far = 0, in_short = 0;
    for (int i = 0; i < count; i++) {
        const ticket all_lanes = i << SIMD_LANES | SIMD_ALL_LANES;
        const ball_point *q = &sources[i].at;
        if (at->decay + sources[i].decay >= short_decay) {
            queues[LP_BLOCK_DEGREES].tickets[in_short++] = all_lanes;
            continue;
        }
        vec apart[3];
        const vec end = separation(at, &sources[i], apart) + at->room * q->room;
        const int near = vec_less_bits(end, near_border * q->square);
        const int closer = vec_less_bits(end, far_border * q->square);
        queues[LP_REGION_NEAR].tickets[in_near] = i << SIMD_LANES | near;
        queues[LP_REGION_MIDDLE].tickets[in_middle] = all_lanes ^ near;
        queues[LP_REGION_FAR].tickets[in_far] = all_lanes;
        in_near += near != 0;
        in_middle += (closer != 0) & (near != SIMD_ALL_LANES);
        in_far += closer == 0;
    }
    queues[LP_REGION_NEAR].count = in_near;
    queues[LP_REGION_MIDDLE].count = in_middle;
    queues[LP_REGION_FAR].count = in_far;
    queues[LP_BLOCK_DEGREES].count = in_short;
}

SIMD_INLINE void sum_sources(kind is, const ball_group *group, const ball_source *sources,
                             size_t count, ball_basis *basis)
{
    points at;
    load_points(is, group, &at);
    SIMD_UNROLLED
    for (int row = 0; row < BALL_ROW_LINE; row++) {
        SIMD_UNROLLED
        for (int c = 0; c < components_of(is); c++)
            fixed_row(is, basis, row)[c] = vec_splat(0);
    }
    for (size_t i = 0; basis->incident && i < count; i++)
        add_incident(is, &at, &sources[i], basis);
    queue queues[LP_BLOCK_COUNT];
    fill_queues(&at, sources, (int)count, basis->plan, queues);
    for (int index = 0; index < LP_BLOCK_COUNT; index++) {
        const ticket *next = queues[index].tickets, *end = next + queues[index].count;
        basis->used[index] = 0;
        for (; abreast(is) > 1 && end - next >= abreast(is); next += abreast(is))
            serve(is, &at, sources, next, abreast(is), index, basis);
        for (; next < end; next++)
            serve(is, &at, sources, next, 1, index, basis);
    }
}

#define DEFINE_LOOPS(name, ...)                                                                    \
    __attribute__((noinline)) static void sum_##name(                                              \
        const ball_group *group, const ball_source *sources, size_t count, ball_basis *basis)      \
    {                                                                                              \
        sum_sources((kind){__VA_ARGS__}, group, sources, count, basis);                            \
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
