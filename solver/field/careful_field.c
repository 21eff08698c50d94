/* The potential and field of single pairs, in extended precision or wider. */
#include "solver/field/careful.h"

/* A potential and its gradient, in radii. */
typedef struct {
    wide_complex value[4];
    long double error[2]; /* of the potential, and of the gradient's length */
} jet;

static jet jet_of(const lp_line_sum *sum)
{
    jet out = {.error = {0}};
    for (int k = 0; k < 4; k++) {
        out.value[k] = sum->value[k];
        out.error[k > 0] += sum->real_error[k] + sum->imaginary_error[k];
    }
    return out;
}

static void add_jet(jet *sum, const jet *term)
{
    for (int k = 0; k < 4; k++)
        sum->value[k] = wide_complex_add(sum->value[k], term->value[k]);
    for (int k = 0; k < 2; k++)
        sum->error[k] += term->error[k];
}

/* From W at y to V = |y| W at the inversion of y. */
static void invert_jet(jet *inout, const wide y[3])
{
    const wide squared = wide_dot(y, y), length = wide_sqrt(squared);
    wide_complex radial = inout->value[0];
    for (int k = 0; k < 3; k++)
        radial = wide_complex_add(radial, wide_complex_scale(inout->value[1 + k], 2 * y[k]));
    inout->value[0] = wide_complex_scale(inout->value[0], length);
    for (int k = 0; k < 3; k++)
        inout->value[1 + k] =
            wide_complex_subtract(wide_complex_scale(inout->value[1 + k], length * squared),
                                  wide_complex_scale(radial, length * y[k]));
    const long double size = (long double)length;
    inout->error[1] = size * size * (inout->error[0] + size * inout->error[1]);
    inout->error[0] *= size;
}

/* The degree 0: a constant inside, and a central charge outside. */
static void add_monopole(jet *sum, const ball_point *point, wide_complex strength)
{
    if (wide_complex_is_zero(strength))
        return;
    if (!point->inside) {
        wide p[3];
        folded_position(point, p);
        strength = wide_complex_scale(strength, wide_sqrt(wide_dot(p, p)));
        for (int k = 0; k < 3; k++)
            sum->value[1 + k] =
                wide_complex_subtract(sum->value[1 + k], wide_complex_scale(strength, p[k]));
    }
    sum->value[0] = wide_complex_add(sum->value[0], strength);
    sum->error[0] += 64 * WIDE_EPSILON * wide_complex_abs(strength);
}

/* Without a line image, the response vanishes on the nodal lines of a multipole. Taking the degree
 * 0 out and putting it back would leave its rounding there. */
static bool keeps_monopole(const careful *with, response which, int degree)
{
    const field_solution *solution = with->solution;
    return degree > 1 && !solution->places[with->line_source].inside &&
           solution->method.kind == METHOD_LOGOPOLE &&
           solution->setup->sphere_conductor != CONDUCTOR_ISOLATED &&
           !lp_line_factor_has_pole(&with->held.factor[which]);
}

/* What the sphere makes of the loaded term. */
static jet response_jet(careful *with, const ball_point *point, response which, attempt effort)
{
    const ball_point *source = &with->solution->places[with->line_source];
    const int degree = with->line->parts[0].output[0].degree;
    const bool inverted = source->inside == point->inside;
    const bool central =
        inverted && point->inside && point->square < CAREFUL_CENTRE * CAREFUL_CENTRE;
    const bool whole = keeps_monopole(with, which, degree);
    jet out = {.error = {0}};
    /* At the centre the degrees n >= 1 give no potential, and n = 1 alone gives a field. */
    if (!central || degree <= 1) {
        wide natural[3];
        const double end_error = careful_aim(with, source, point, natural);
        const double reach = sqrt((double)wide_dot(natural, natural));
        const double length = fmin(sqrt((double)wide_dot(with->line->end, with->line->end)),
                                   inverted ? reach : fmax(1, reach));
        const lp_line_sum sum = careful_respond(with, which, effort, whole ? 0 : 1,
                                                (double[4]){1, length, length, length}, end_error);
        out = jet_of(&sum);
        if (inverted)
            invert_jet(&out, natural);
        if (central)
            out.value[0] = (wide_complex){0, 0};
    }
    if (!whole)
        add_monopole(&out, point,
                     wide_complex_scale(with->held.monopole[which], with->line_monopole));
    return out;
}

static void add_to_tally(const careful *with, const jet *pair, double length, tally *sum)
{
    const double radius = with->solution->setup->radius;
    field_value value = {.potential = wide_complex_round(pair->value[0])};
    for (int k = 0; k < 3; k++)
        value.field[k] =
            wide_complex_round(wide_complex_scale(pair->value[1 + k], -1 / (wide)radius));
    const double error[2] = {(double)pair->error[0], (double)(pair->error[1] / radius)};
    add_pair(sum, &value, error, length * radius);
}

static void add_source(careful *with, size_t source, const ball_point *point, size_t own,
                       unsigned want, attempt effort, estimate *sum)
{
    const ball_point *at = &with->solution->places[source];
    const int side = side_of(at);
    const bool same_side = side == side_of(point);
    jet induced = {.error = {0}}, total = induced;
    for (term_kind kind = 0; kind < TERM_COUNT; kind++) {
        if (!careful_load_term(with, source, kind))
            continue;
        if ((want & WANT_INDUCED) || same_side) {
            const jet part = response_jet(with, point, (response)side, effort);
            add_jet(&induced, &part);
        }
        if (!(want & WANT_TOTAL) || source == own)
            continue;
        wide apart[3];
        if (!same_side) {
            const jet part = response_jet(with, point, RESPONSE_TOTAL, effort);
            add_jet(&total, &part);
        } else if (careful_apart(with, source, point, apart)) {
            const lp_line_sum direct =
                careful_direct(with, apart, with->held.incident[side], effort);
            const jet part = jet_of(&direct);
            add_jet(&total, &part);
        } else {
            sum->flags |= SAMPLE_ON_SOURCE;
        }
    }
    const double length = local_length(point, at);
    if (want & WANT_INDUCED)
        add_to_tally(with, &induced, length, &sum->induced);
    if (same_side)
        add_jet(&total, &induced);
    if (want & WANT_TOTAL)
        add_to_tally(with, &total, length, &sum->total);
}

void careful_add_field(careful *with, const step_state *step, unsigned want, attempt effort,
                       field_query *query)
{
    const size_t count = with->solution->setup->source_count;
    for (size_t source = 0; source < count && careful_begin(with, step); source++)
        add_source(with, source, query->point, query->own, want, effort, &query->sum);
}
