#include "solver/field/vector_plan.h"

#include "solver/base/numbers.h"

#include <stdatomic.h>
#include <stdlib.h>

/* Per unit of size, by the number of derivatives. The tests hold them against true errors. */
static const double IMAGE_ROUNDINGS[LP_MOST_DERIVATIVES + 1] = {2.5, 5, 12, 16};
static const double DEGREE_ROUNDINGS[LP_MOST_DERIVATIVES + 1] = {1, 3, 6, 12};

static double modulus(double complex z)
{
    return cimag(z) == 0 ? fabs(creal(z)) : cabs(z);
}

static double least_size(const response_summary *of, response which)
{
    return LEAST_SHARE * fmin(modulus(of->end[which]), modulus(of->dipole[which]));
}

/* The line's error, per unit of B and of size, that leaves most of the tolerance to spare. */
static double truncation_target(const field_solution *solution, const response_summary *of)
{
    double least = least_size(of, RESPONSE_TOTAL);
    for (int side = 0; side < SIDES; side++)
        if (solution->has_side[side])
            least = fmin(least, least_size(of, (response)side));
    return solution->method.tolerance * fmin(0.5, 0.15 * least / modulus(of->line));
}

/* The largest |1/(n + gamma)| over n >= 1. */
static double largest_pole(const step_state *step)
{
    const int n = (int)fmax(1, round(-creal(step->response.gamma)));
    return modulus(response_pole(step->epsilon, n));
}

static bool plan_family(const field_solution *solution, int derivatives, int stretch,
                        step_family *family)
{
    double target = 1, pole = 1;
    family->parts = 1;
    for (size_t s = 0; s < solution->step_count; s++) {
        const step_state *step = &solution->steps[s];
        if (step->stretch != stretch)
            continue;
        family->step_count++;
        if (step->response.line == 0)
            continue;
        family->has_line = true;
        if (cimag(step->epsilon.sphere) != 0 || cimag(step->epsilon.medium) != 0)
            family->parts = 2;
        target = fmin(target, truncation_target(solution, &step->response));
        pole = fmax(pole, largest_pole(step));
    }
    if (family->step_count == 0)
        return true;
    family->plan = lp_line_plan_create(derivatives, stretch, pole, target);
    if (!family->plan)
        return false;
    family->steps = malloc(family->step_count * sizeof *family->steps);
    family->weights = calloc(family->step_count * family->parts * family->plan->row_count,
                             sizeof *family->weights);
    return family->steps && family->weights;
}

/* `scratch` holds two complex numbers for each row. */
static lp_line_bounds set_weights(const step_family *family, const step_state *step,
                                  double complex *scratch, double *weights)
{
    const lp_line_plan *plan = family->plan;
    const double complex line = step->response.line;
    if (line == 0)
        return (lp_line_bounds){0};
    double complex *poles = scratch + plan->row_count;
    response_poles(step->epsilon, plan->block[LP_BLOCK_DEGREES].degrees, poles);
    const lp_line_bounds bounds = lp_line_weights(plan, step->response.gamma, poles, scratch);
    for (int row = 0; row < plan->row_count; row++) {
        const double re = creal(scratch[row]), im = cimag(scratch[row]);
        weights[row] = creal(line) * re - cimag(line) * im;
        if (family->parts == 2)
            weights[plan->row_count + row] = creal(line) * im + cimag(line) * re;
    }
    return bounds;
}

static step_bounds bounds_of(const response_summary *of, lp_line_bounds line, double rounding)
{
    const double line_size = modulus(of->line);
    step_bounds bounds = {0};
    for (response which = 0; which < RESPONSE_COUNT; which++) {
        bounds.end_size[which] = modulus(of->end[which]);
        bounds.image_error[which] = rounding * bounds.end_size[which] +
                                    line_size * (line.truncation + rounding * line.image_size);
        bounds.monopole_size[which] = modulus(of->monopole[which]);
        bounds.least_size[which] = least_size(of, which);
    }
    for (int k = 0; k <= LP_MOST_DERIVATIVES; k++)
        bounds.degree_error[k] =
            DBL_EPSILON * DEGREE_ROUNDINGS[k] * line_size * line.degree_size[k];
    for (int side = 0; side < SIDES; side++)
        bounds.incident_size[side] = modulus(of->incident[side]);
    return bounds;
}

static bool weigh_family(const field_solution *solution, double rounding, step_family *family)
{
    const size_t rows = (size_t)family->plan->row_count;
    double complex *scratch = malloc(2 * rows * sizeof *scratch);
    if (!scratch)
        return false;
    for (size_t s = 0, member = 0; s < solution->step_count; s++) {
        const step_state *step = &solution->steps[s];
        if (step->stretch != family->plan->stretch)
            continue;
        const lp_line_bounds line =
            set_weights(family, step, scratch, family->weights + member * family->parts * rows);
        family->steps[member] = bounds_of(&step->response, line, rounding);
        family->steps[member].result_error = 3 * (1 + step->stretch) * DBL_EPSILON;
        family->steps[member++].step = s;
    }
    free(scratch);
    return true;
}

static vector_plan *create(const field_solution *solution, int point_derivatives)
{
    vector_plan *plan = calloc(1, sizeof *plan);
    if (!plan)
        return NULL;
    const int derivatives = solution->has_dipoles + point_derivatives;
    plan->rounding = DBL_EPSILON * IMAGE_ROUNDINGS[derivatives];
    for (int k = 0; k < FAMILY_COUNT; k++) {
        step_family *family = &plan->families[k];
        if (!plan_family(solution, derivatives, 1 << k, family) ||
            (family->step_count && !weigh_family(solution, plan->rounding, family))) {
            vector_plan_free(plan);
            return NULL;
        }
    }
    return plan;
}

/* Threads that race make the same plan, and all but one throw theirs away. */
const vector_plan *vector_plan_of(const field_solution *solution, int point_derivatives)
{
    vector_plan *held = atomic_load(&solution->plans[point_derivatives]);
    if (held)
        return held;
    vector_plan *made = create(solution, point_derivatives);
    if (!made || atomic_compare_exchange_strong(&solution->plans[point_derivatives], &held, made))
        return made;
    vector_plan_free(made);
    return held;
}

void vector_plan_free(vector_plan *plan)
{
    for (int k = 0; plan && k < FAMILY_COUNT; k++) {
        free(plan->families[k].plan);
        free(plan->families[k].steps);
        free(plan->families[k].weights);
    }
    free(plan);
}
