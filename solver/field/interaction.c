#include "solver/field/interaction.h"

/* Up to four multipoles of one degree at a source's place, whose energies are wanted. */
typedef struct {
    size_t target;
    int count;
    lp_multipole of[LP_LINE_MAX_OUTPUTS];
} probe;

static const wide_complex ONE = {1, 0};

static void add_sum(lp_line_sum *sum, const lp_line_sum *term, int count)
{
    for (int k = 0; k < count; k++) {
        sum->value[k] = wide_complex_add(sum->value[k], term->value[k]);
        sum->real_error[k] += term->real_error[k];
        sum->imaginary_error[k] += term->imaginary_error[k];
    }
}

/* The energy of t in the potential of a is (-1)^degree(t) times the potential of their product. */
static void set_output(lp_multipole *output, const lp_multipole *probing, const lp_multipole *term)
{
    lp_multipole_product(probing, term, output);
    if (probing->degree % 2)
        lp_multipole_scale(output, -1);
}

static void load_plain(careful *with, const probe *asked, const lp_multipole *term, int power)
{
    with->line_source = NO_SOURCE;
    with->line->part_count = 1;
    with->line->output_count = asked->count;
    with->line->parts[0].power = power;
    for (int k = 0; k < asked->count; k++)
        set_output(&with->line->parts[0].output[k], &asked->of[k], term);
}

/* A multipole's energy in an inverted potential is that of its inversion in the potential itself.
 */
static void load_inverted(careful *with, const probe *asked, const ball_point *source,
                          const lp_multipole *term, const wide natural[3])
{
    const wide inverse = 1 / wide_dot(natural, natural);
    const wide position[3] = {natural[0] * inverse, natural[1] * inverse, natural[2] * inverse};
    lp_line *line = with->line;
    with->line_source = NO_SOURCE;
    line->part_count = asked->of[0].degree + 1;
    line->output_count = asked->count;
    for (int k = 0; k < asked->count; k++) {
        lp_multipole images[LP_LINE_MAX_PARTS];
        lp_multipole_invert(&asked->of[k], position, images);
        for (int j = 0; j < line->part_count; j++) {
            line->parts[j].power = careful_power(source, term->degree, j);
            set_output(&line->parts[j].output[k], &images[j], term);
        }
    }
}

static lp_line_sum in_free_space(careful *with, const probe *asked, const lp_multipole *term,
                                 const wide apart[3], wide_complex weight, attempt effort)
{
    load_plain(with, asked, term, 0);
    return careful_direct(with, apart, weight, effort);
}

/* In a potential of degree 0 with this value on the surface. */
static lp_line_sum in_monopole(careful *with, const probe *asked, wide_complex strength,
                               attempt effort)
{
    const ball_point *point = &with->solution->places[asked->target];
    lp_line_sum sum = {.real_error = {0}};
    if (point->inside || wide_complex_is_zero(strength)) {
        for (int k = 0; k < asked->count && asked->of[k].degree == 0; k++)
            sum.value[k] = wide_complex_scale(strength, asked->of[k].a[0].re);
        return sum;
    }
    wide position[3];
    unfolded_position(point, position);
    return in_free_space(with, asked, &(lp_multipole){0, {ONE}}, position, strength, effort);
}

/* In what the sphere makes of one term. A probe of degree d inside feels the degrees n >= d alone,
 * and at the centre n = d alone. */
static lp_line_sum in_response(careful *with, const probe *asked, size_t source,
                               const lp_multipole *term, response which, attempt effort)
{
    const ball_point *at = &with->solution->places[source];
    const ball_point *point = &with->solution->places[asked->target];
    const int degree = asked->of[0].degree;
    const wide monopole = careful_monopole(with, at, term);
    lp_line_sum sum =
        in_monopole(with, asked, wide_complex_scale(with->held.monopole[which], monopole), effort);
    const bool central = point->inside && point->square < CAREFUL_CENTRE * CAREFUL_CENTRE;
    if (central && (degree == 0 || (at->inside && term->degree > degree)))
        return sum;
    wide natural[3];
    const double end_error = careful_aim(with, at, point, natural);
    if (at->inside == point->inside)
        load_inverted(with, asked, at, term, natural);
    else
        load_plain(with, asked, term, careful_power(at, term->degree, degree));
    const lp_line_sum rest =
        careful_respond(with, which, effort, point->inside && degree ? degree : 1,
                        (double[4]){1, 1, 1, 1}, end_error);
    add_sum(&sum, &rest, asked->count);
    return sum;
}

/* In the whole potential of one term. `induced` may be NULL; it is set only on one side. */
static lp_line_sum in_total(careful *with, const probe *asked, size_t source,
                            const lp_multipole *term, attempt effort, lp_line_sum *induced,
                            unsigned *flags)
{
    const ball_point *point = &with->solution->places[asked->target];
    const int side = side_of(&with->solution->places[source]);
    lp_line_sum sum =
        in_response(with, asked, source, term, response_seen(side, side_of(point), true), effort);
    if (side != side_of(point))
        return sum;
    if (induced)
        *induced = sum;
    wide apart[3];
    if (source == asked->target)
        return sum;
    if (!careful_apart(with, source, point, apart)) {
        *flags |= SAMPLE_ON_SOURCE;
        return sum;
    }
    const lp_line_sum direct =
        in_free_space(with, asked, term, apart, with->held.incident[side], effort);
    add_sum(&sum, &direct, asked->count);
    return sum;
}

/* The background's parts of degree 0 and 1, and outside the uniform field, as separate sums. */
static void in_background(careful *with, const probe *asked, lp_line_sum parts[3])
{
    const field_solution *solution = with->solution;
    const step_state *step = with->held.step;
    const ball_point *point = &solution->places[asked->target];
    wide position[3], drop[3]; /* of the applied potential over a radius */
    unfolded_position(point, position);
    for (int k = 0; k < 3; k++)
        drop[k] = (wide)solution->setup->uniform_field[k] * solution->setup->radius;
    lp_multipole dipole;
    lp_multipole_dipole(drop, &dipole);
    parts[0] = in_monopole(with, asked, wide_complex_of(step->central_potential), TRY_EXTENDED);
    parts[1] = parts[2] = (lp_line_sum){.real_error = {0}};
    if (wide_dot(drop, drop) == 0)
        return;
    if (!point->inside)
        parts[1] = in_free_space(with, asked, &dipole, position,
                                 wide_complex_of(step->response.polarisation), TRY_EXTENDED);
    const wide_complex weight = point->inside ? wide_complex_of(step->response.penetration) : ONE;
    for (int k = 0; k < asked->count && asked->of[k].degree <= 1; k++) {
        const wide_complex *a = asked->of[k].a;
        const wide energy = asked->of[k].degree == 0
                                ? a[0].re * wide_dot(drop, position)
                                : wide_dot(drop, (wide[3]){2 * a[1].re, -2 * a[1].im, a[0].re});
        parts[2].value[k] = wide_complex_scale(weight, -energy);
    }
}

/* An energy is radius times what the line gives, since both strengths were divided by it. */
static void add_scalar(const careful *with, field_scalar *sum, const lp_line_sum *term,
                       double share)
{
    const long double scale = (long double)share * with->solution->setup->radius;
    const double value = (double)(scale * (long double)term->value[0].re);
    sum->value += value;
    sum->size += fabs(value);
    sum->error += (double)(scale * term->real_error[0]) + DBL_EPSILON * fabs(value);
}

static void add_term_energy(careful *with, const probe *asked, size_t source,
                            const lp_multipole *term, double share, attempt effort,
                            energy_sample *sum)
{
    lp_line_sum induced = {.real_error = {0}};
    const lp_line_sum total = in_total(with, asked, source, term, effort, &induced, &sum->flags);
    add_scalar(with, &sum->energy, &total, share);
    const ball_point *places = with->solution->places;
    if (places[source].inside == places[asked->target].inside) {
        add_scalar(with, &sum->reaction_energy, &induced, share);
        return;
    }
    /* Across the surface each induces its own: the mean counts. */
    for (int side = 0; side < SIDES; side++) {
        induced = in_response(with, asked, source, term, (response)side, effort);
        add_scalar(with, &sum->reaction_energy, &induced, share / 2);
    }
}

void interaction_add_energy(careful *with, const step_state *step, size_t target, size_t source,
                            double share, attempt effort, energy_sample *sum)
{
    probe asked;
    asked.target = target;
    asked.count = 1;
    lp_multipole term;
    for (term_kind own = 0; own < TERM_COUNT; own++)
        for (term_kind other = 0; other < TERM_COUNT; other++)
            if ((effort != TRY_VECTOR || own == TERM_HIGH || other == TERM_HIGH) &&
                source_term(with->solution, target, own, asked.of) &&
                source_term(with->solution, source, other, &term) && careful_begin(with, step))
                add_term_energy(with, &asked, source, &term, share, effort, sum);
}

void interaction_add_background_energy(careful *with, const step_state *step, size_t target,
                                       field_scalar *sum)
{
    probe asked = {.target = target, .count = 1};
    if (!source_term(with->solution, target, TERM_HIGH, asked.of) || !careful_begin(with, step))
        return;
    lp_line_sum parts[3];
    in_background(with, &asked, parts);
    for (int k = 0; k < 3; k++)
        add_scalar(with, sum, &parts[k], 1);
}

/* The outputs are minus a vector's components, and then, for a torque, the energy. A turn by one
 * radian can change the energy by its own size, so that belongs to the size of a torque. */
static void add_vector(field_vector *sum, const lp_line_sum *term, int count, long double scale)
{
    long double squared = 0, error = 0;
    for (int k = 0; k < count; k++) {
        const long double component = -scale * (long double)term->value[k].re;
        squared += component * component;
        if (k < 3) {
            sum->value[k] += (double)component;
            error += scale * term->real_error[k];
        }
    }
    sum->size += (double)sqrtl(squared);
    sum->error += (double)(error + 4 * DBL_EPSILON * sqrtl(squared));
}

static void add_background(careful *with, const probe *asked, long double scale, field_vector *sum)
{
    if (!with->solution->has_background)
        return;
    lp_line_sum parts[3];
    in_background(with, asked, parts);
    for (int k = 0; k < 3; k++)
        add_vector(sum, &parts[k], asked->count, scale);
}

/* The energies of these three are minus the force on the term. */
static void set_moving(probe *moving, size_t target, const lp_multipole *term)
{
    moving->target = target;
    moving->count = 3;
    for (int k = 0; k < 3; k++) {
        wide axis[3] = {0, 0, 0};
        axis[k] = 1;
        lp_multipole_raise(term, axis, &moving->of[k]);
    }
}

void interaction_add_background_force(careful *with, const step_state *step, size_t target,
                                      field_vector *sum)
{
    lp_multipole dipole;
    if (!source_term(with->solution, target, TERM_DIPOLE, &dipole) || !careful_begin(with, step))
        return;
    probe moving;
    set_moving(&moving, target, &dipole);
    add_background(with, &moving, 1, sum);
}

static void add_probe(careful *with, const probe *asked, attempt effort, long double scale,
                      field_vector *sum, unsigned *flags)
{
    lp_multipole term;
    for (size_t source = 0; source < with->solution->setup->source_count; source++)
        for (term_kind kind = 0; kind < TERM_COUNT; kind++)
            if (source_term(with->solution, source, kind, &term)) {
                const lp_line_sum total = in_total(with, asked, source, &term, effort, NULL, flags);
                add_vector(sum, &total, asked->count, scale);
            }
    add_background(with, asked, scale, sum);
}

void interaction_forces(careful *with, const step_state *step, size_t target, attempt effort,
                        source_sample *out)
{
    out->force = out->torque = (field_vector){.size = 0};
    probe moving, turning = {.target = target, .count = 4};
    const lp_multipole *term = &turning.of[3];
    for (term_kind kind = 0; kind < TERM_COUNT && careful_begin(with, step); kind++) {
        if (!source_term(with->solution, target, kind, &turning.of[3]))
            continue;
        set_moving(&moving, target, term);
        for (int k = 0; k < 3; k++)
            lp_multipole_turn(term, k, &turning.of[k]);
        add_probe(with, &moving, effort, 1, &out->force, &out->sample.flags);
        if (term->degree > 0)
            add_probe(with, &turning, effort, with->solution->setup->radius, &out->torque,
                      &out->sample.flags);
    }
}

/* The imaginary part of a weight is a difference of terms that are this share of the weight. */
static double loss_of(double complex epsilon)
{
    return relative_to(fabs(cimag(epsilon)), cabs(epsilon));
}

reaction_sample interaction_self_reaction(careful *with, const step_state *step, size_t source,
                                          attempt effort)
{
    probe asked = {.target = source, .count = 1};
    lp_multipole term;
    lp_line_sum sum = {.real_error = {0}};
    const response which = (response)side_of(&with->solution->places[source]);
    for (term_kind own = 0; own < TERM_COUNT; own++)
        for (term_kind other = 0; other < TERM_COUNT; other++)
            if (source_term(with->solution, source, own, asked.of) &&
                source_term(with->solution, source, other, &term) && careful_begin(with, step)) {
                const lp_line_sum part = in_response(with, &asked, source, &term, which, effort);
                add_sum(&sum, &part, 1);
            }
    const double radius = with->solution->setup->radius;
    const double complex value = wide_complex_round(wide_complex_scale(sum.value[0], radius));
    const double real_error = (double)(radius * sum.real_error[0]);
    const double imaginary_error =
        (double)(radius * sum.imaginary_error[0]) +
        real_error * (loss_of(step->epsilon.sphere) + loss_of(step->epsilon.medium));
    return (reaction_sample){.value = value,
                             .real_error = real_error + DBL_EPSILON * fabs(creal(value)),
                             .imaginary_error = imaginary_error + DBL_EPSILON * fabs(cimag(value))};
}
