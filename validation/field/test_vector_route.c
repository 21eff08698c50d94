/* The vector kernels by themselves, without the second try that would hide their faults, against
 * the careful route in a wider type. The two share the geometry and no series. */
#include "solver/field/forces.h"
#include "solver/field/interaction.h"
#include "solver/field/vector_sum.h"
#include "validation/support/sampling.h"

enum { POINTS = 11, ROUNDS = 150 };

typedef struct {
    unsigned want;
    estimate at[POINTS];
} findings;

static void keep(void *context, const group_result *found)
{
    findings *kept = context;
    for (int lane = 0; lane < found->count; lane++)
        kept->at[found->points[lane]] = lane_estimate(found, lane, kept->want);
}

static trial_range range_of(int contrasts, int round)
{
    return (trial_range){contrasts, round % 3 > 0, 1e-8, 1 + round % TRIAL_SOURCES};
}

/* Returns how many of the points would need a second try. */
static int check_points(const trial *subject, const field_solution *solution, random_stream *stream,
                        unsigned want)
{
    double positions[POINTS][3];
    ball_point points[POINTS];
    for (int i = 0; i < POINTS; i++)
        random_point(stream, &subject->setup, positions[i]);
    solution->kernel->place(&solution->frame, positions[0], POINTS, points);
    findings kept = {.want = want};
    const vector_job job = {.points = points,
                            .count = POINTS,
                            .sources = {0, solution->folded_count},
                            .first_own = NO_SOURCE,
                            .want = want,
                            .deliver = keep,
                            .context = &kept};
    assert_true(vector_sum(solution, &job));
    careful scratch = {.solution = solution};
    int retries = 0;
    for (int i = 0; i < POINTS; i++) {
        estimate exact = {.flags = 0};
        careful_add_field(&scratch, solution->steps, &points[i], NO_SOURCE, want, TRY_EXTENDED,
                          &exact);
        const tally *got = want & WANT_TOTAL ? &kept.at[i].total : &kept.at[i].induced;
        const tally *wanted = want & WANT_TOTAL ? &exact.total : &exact.induced;
        const trial_text text = describe_trial(subject, positions[i]);
        const double error = relative_to(got->error, got->size);
        retries += error > PROMISED;
        if (error > PROMISED)
            continue;
        assert_close(got->value.potential, wanted->value.potential,
                     error * wanted->size + wanted->error, "V, %s", text.text);
        for (int k = 0; k < 3 && (want & WANT_GRADIENT); k++)
            assert_close(got->value.field[k], wanted->value.field[k],
                         got->field_error + wanted->field_error, "E, %s", text.text);
    }
    assert_int_equal(careful_close(&scratch, &(fault){{0}}), OUTCOME_OK);
    return retries;
}

static double share_of_retries(int contrasts, uint64_t seed)
{
    static const unsigned wants[] = {WANT_INDUCED, WANT_TOTAL, WANT_INDUCED | WANT_GRADIENT,
                                     WANT_TOTAL | WANT_GRADIENT, WANT_INDUCED | WANT_GRADIENT};
    random_stream stream = {seed};
    int retries = 0, points = 0;
    for (int round = 0; round < ROUNDS; round++) {
        trial subject;
        random_trial(&stream, range_of(contrasts, round), &subject);
        field_solution *solution = solve_steps(&subject.setup, &subject.epsilon, 1, DEFAULT_METHOD);
        if (solution->steps[0].stretch) {
            retries += check_points(&subject, solution, &stream, wants[round % 5]);
            points += POINTS;
        }
        field_release(solution);
    }
    assert_true(points > ROUNDS * POINTS / 2);
    return (double)retries / points;
}

/* Most retries here are totals beside a conductor, where the images cancel the incident term. */
static void ordinary_fields_seldom_need_a_second_try(void **state)
{
    (void)state;
    assert_close(share_of_retries(CONTRAST_ORDINARY, 21), 0, 0.03, "share of retries");
}

static void the_estimate_holds_at_any_permittivity(void **state)
{
    (void)state;
    assert_close(share_of_retries(CONTRAST_COUNT, 22), 0, 0.5, "share of retries");
}

static void forces_on_dipoles_are_within_their_estimates(void **state)
{
    (void)state;
    random_stream stream = {23};
    for (int round = 0; round < ROUNDS; round++) {
        trial subject;
        random_trial(&stream, (trial_range){CONTRAST_REAL, 1, 1e-8, 1 + round % TRIAL_SOURCES},
                     &subject);
        field_solution *solution = solve_steps(&subject.setup, &subject.epsilon, 1, DEFAULT_METHOD);
        source_sample got[TRIAL_SOURCES], exact = {.sample.flags = 0};
        const size_t count = subject.setup.source_count;
        assert_true(forces_begin(solution, 0, count, got));
        careful scratch = {.solution = solution};
        const trial_text text = describe_trial(&subject, NULL);
        for (size_t i = 0; i < count; i++) {
            if (problem_source_net_charge(&subject.sources[i]) != 0)
                continue;
            interaction_forces(&scratch, solution->steps, i, TRY_EXTENDED, &exact);
            for (int k = 0; k < 3; k++)
                assert_close(got[i].force.value[k], exact.force.value[k],
                             got[i].force.error + exact.force.error, "source %zu, %s", i,
                             text.text);
        }
        assert_int_equal(careful_close(&scratch, &(fault){{0}}), OUTCOME_OK);
        field_release(solution);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(ordinary_fields_seldom_need_a_second_try),
        cmocka_unit_test(the_estimate_holds_at_any_permittivity),
        cmocka_unit_test(forces_on_dipoles_are_within_their_estimates),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
