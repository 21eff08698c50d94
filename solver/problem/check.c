/* Refuses the problems that have no solution. */
#include "solver/problem/problem.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>

static const place nowhere = {NULL, 0};

/* Keeps squares and products of lengths or permittivities inside the range of a double. */
static const double LARGEST = 1e100;

static bool all_moderate(const double *values, int count)
{
    for (int k = 0; k < count; k++)
        if (!(fabs(values[k]) <= LARGEST))
            return false;
    return true;
}

static bool is_zero(const double vector[3])
{
    return vector[0] == 0 && vector[1] == 0 && vector[2] == 0;
}

static outcome check_sphere(const problem *setup, fault *why)
{
    if (!(setup->radius >= 1 / LARGEST && setup->radius <= LARGEST))
        return fault_input(why, nowhere, "the sphere's radius is %g; give one from %g to %g",
                           setup->radius, 1 / LARGEST, LARGEST);
    const double others[] = {setup->sphere_charge, setup->sphere_potential};
    if (!all_moderate(setup->center, 3) || !all_moderate(others, 2))
        return fault_input(why, nowhere,
                           "the sphere's centre, charge or potential is out of range; "
                           "give numbers below %g in size",
                           LARGEST);
    if (setup->sphere_conductor && setup->medium_is_conductor)
        return fault_input(why, nowhere,
                           "sphere and medium are both conductors, so there is no field; "
                           "give one of them a permittivity");
    if (setup->sphere_conductor == CONDUCTOR_GROUNDED && setup->sphere_charge != 0)
        return fault_input(why, nowhere,
                           "a grounded sphere cannot be given a charge; give its potential, "
                           "or make it isolated");
    if (setup->sphere_conductor != CONDUCTOR_GROUNDED && setup->sphere_potential != 0)
        return fault_input(why, nowhere,
                           "only a grounded conductor can be given a potential; give its charge");
    return OUTCOME_OK;
}

static outcome check_placement(const problem *setup, const point_source *source, fault *why)
{
    const double gap = problem_source_gap(setup, source);
    double blur = 0; /* of the surface, by the rounding of coordinates */
    if (!source->by_gap)
        for (int k = 0; k < 3; k++)
            blur = fmax(blur, DBL_EPSILON * fmax(setup->radius, fabs(source->position[k])));
    if (fabs(gap) <= blur)
        return fault_input(why, nowhere,
                           "the source lies on the surface of the sphere, where its image meets "
                           "it; move it off, for instance with a small `gap`");
    if (source->by_gap && gap < -setup->radius)
        return fault_input(why, nowhere,
                           "a gap of %g reaches past the centre; inside, give one from %g to 0",
                           gap, -setup->radius);
    if (source->by_gap && is_zero(source->direction))
        return fault_input(why, nowhere, "the direction is zero; give one such as [0, 0, 1]");
    if (gap > LARGEST * setup->radius)
        return fault_input(why, nowhere, "the source is over %g radii away; bring it nearer",
                           LARGEST);
    if (gap < 0 ? setup->sphere_conductor != CONDUCTOR_NONE : setup->medium_is_conductor)
        return fault_input(why, nowhere, "the source lies in a conductor; move it %s the sphere",
                           gap < 0 ? "outside" : "inside");
    return OUTCOME_OK;
}

static outcome check_source(const problem *setup, const point_source *source, fault *why)
{
    const double scalars[] = {source->charge, source->strength, source->by_gap ? source->gap : 0};
    if (!all_moderate(scalars, 3) || !all_moderate(source->moment, 3) ||
        !all_moderate(source->by_gap ? source->direction : source->position, 3))
        return fault_input(why, nowhere,
                           "a number of the source is out of range; give ones below %g in size",
                           LARGEST);
    if (source->degree < 0 || source->degree > MAX_DEGREE)
        return fault_input(why, nowhere, "the degree is %d; give one from 0 to %d", source->degree,
                           MAX_DEGREE);
    if (source->order < -source->degree || source->order > source->degree)
        return fault_input(why, nowhere, "the order is %d; at degree %d, give one from %d to %d",
                           source->order, source->degree, -source->degree, source->degree);
    return check_placement(setup, source, why);
}

static outcome check_method(method_choice method, fault *why)
{
    if (!(method.tolerance > 0 && method.tolerance < 1))
        return fault_input(why, nowhere, "the tolerance is %g; give one between 0 and 1",
                           method.tolerance);
    const long most = method.kind == METHOD_POINT_IMAGES ? MAX_POINT_IMAGES : MAX_TERMS;
    const long fewest = method.kind == METHOD_POINT_IMAGES ? 1 : 0;
    if (method.terms > most || (method.terms >= 0 && method.terms < fewest))
        return fault_input(why, nowhere, "the %s method takes %ld to %ld terms, not %ld",
                           method_name(method.kind), fewest, most, method.terms);
    return OUTCOME_OK;
}

static outcome check_permittivity(double complex epsilon, const char *region, fault *why)
{
    const double size = fabs(creal(epsilon)) + fabs(cimag(epsilon));
    if (size == 0 || (size >= 1 / LARGEST && size <= LARGEST))
        return OUTCOME_OK;
    return fault_input(why, nowhere,
                       "the permittivity of the %s is out of range; give 0, a size from %g to %g, "
                       "or a conductor",
                       region, 1 / LARGEST, LARGEST);
}

/* A region of epsilon = 0 takes no flux: it holds no source, and lets no net charge out. */
static outcome check_empty_region(const problem *setup, bool inside, problem_flaw *flaw, fault *why)
{
    double net = setup->sphere_charge, gross = fabs(net);
    for (size_t i = 0; i < setup->source_count; i++) {
        net += problem_source_net_charge(&setup->sources[i]);
        gross += fabs(problem_source_net_charge(&setup->sources[i]));
        if ((problem_source_gap(setup, &setup->sources[i]) < 0) != inside)
            continue;
        *flaw = (problem_flaw){ABOUT_SOURCE, i};
        return fault_input(why, nowhere,
                           "the source lies where epsilon is 0, so its potential is infinite; "
                           "move it %s the sphere or change epsilon",
                           inside ? "outside" : "inside");
    }
    if (inside)
        return OUTCOME_OK;
    flaw->subject = ABOUT_UNIFORM_FIELD;
    if (!is_zero(setup->uniform_field))
        return fault_input(why, nowhere,
                           "a uniform field cannot be applied through a medium of epsilon 0; "
                           "remove it or change epsilon");
    flaw->subject = ABOUT_MEDIUM;
    if (setup->sphere_conductor)
        return fault_input(why, nowhere,
                           "a conductor in a medium of epsilon 0 has no field; change epsilon");
    if (fabs(net) > 4 * DBL_EPSILON * gross * sqrt((double)setup->source_count))
        return fault_input(why, nowhere,
                           "the net charge is %g, but a medium of epsilon 0 lets no flux out; "
                           "make the charges sum to zero or change epsilon",
                           net);
    return OUTCOME_OK;
}

/* The series are in gamma = epsilon_m / (epsilon_s + epsilon_m). */
static outcome check_series_exists(permittivities epsilon, method_choice method, fault *why)
{
    const double complex sum = epsilon.sphere + epsilon.medium;
    const double complex gamma_direction = epsilon.medium * conj(sum);
    if (sum == 0 || epsilon.sphere == epsilon.medium)
        return OUTCOME_OK; /* there is no line image */
    if (method.kind == METHOD_POINT_IMAGES &&
        !(cimag(gamma_direction) == 0 && creal(gamma_direction) > 0))
        return fault_input(why, nowhere,
                           "point images come from a Gauss-Jacobi rule, which exists only if "
                           "gamma = epsilon_medium / (epsilon_sphere + epsilon_medium) is real and "
                           "positive, but it is %g%+gi; use method = \"logopole\"",
                           creal(epsilon.medium / sum), cimag(epsilon.medium / sum));
    return OUTCOME_OK;
}

outcome problem_check_permittivities(const problem *setup, permittivities epsilon,
                                     method_choice method, problem_flaw *flaw, fault *why)
{
    const bool sphere_counts = !setup->sphere_conductor,
               medium_counts = !setup->medium_is_conductor;
    outcome result = OUTCOME_OK;
    *flaw = (problem_flaw){ABOUT_SPHERE, 0};
    if (sphere_counts)
        result = check_permittivity(epsilon.sphere, "sphere", why);
    if (!result && sphere_counts && epsilon.sphere == 0) {
        if (!medium_counts || epsilon.medium == 0)
            return fault_input(why, nowhere,
                               "with epsilon 0 in the sphere, this medium leaves no room for a "
                               "field; change one of them");
        result = check_empty_region(setup, true, flaw, why);
    }
    if (result || !medium_counts)
        return result;
    flaw->subject = ABOUT_MEDIUM;
    result = check_permittivity(epsilon.medium, "medium", why);
    if (!result && epsilon.medium == 0)
        result = check_empty_region(setup, false, flaw, why);
    if (result || !sphere_counts)
        return result;
    flaw->subject = ABOUT_METHOD;
    return check_series_exists(epsilon, method, why);
}

outcome problem_check(const problem *setup, permittivities epsilon, method_choice method,
                      problem_flaw *flaw, fault *why)
{
    *flaw = (problem_flaw){ABOUT_SPHERE, 0};
    outcome result = check_sphere(setup, why);
    for (size_t i = 0; !result && i < setup->source_count; i++) {
        *flaw = (problem_flaw){ABOUT_SOURCE, i};
        result = check_source(setup, &setup->sources[i], why);
    }
    if (result)
        return result;
    *flaw = (problem_flaw){ABOUT_UNIFORM_FIELD, 0};
    if (!all_moderate(setup->uniform_field, 3))
        return fault_input(why, nowhere, "the uniform field is out of range; give one below %g",
                           LARGEST);
    if (setup->medium_is_conductor && !is_zero(setup->uniform_field))
        return fault_input(why, nowhere,
                           "a uniform field cannot enter a cavity in a conductor; remove it");
    flaw->subject = ABOUT_METHOD;
    result = check_method(method, why);
    return result ? result : problem_check_permittivities(setup, epsilon, method, flaw, why);
}
