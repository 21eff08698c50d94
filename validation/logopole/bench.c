/* The speed of the logopoles beside GSL's adaptive quadrature of the defining integral.
 *
 * The quadrature gets the substitution v = foot + distance sinh(t), which flattens the peak, and
 * in each region the fastest of its rules and tolerances that agrees with the library to 1e-13. */
#include "validation/support/logopole_regions.h"

#include <gsl/gsl_errno.h>
#include <gsl/gsl_integration.h>
#include <gsl/gsl_math.h>
#include <logopole.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

enum { POINTS = 16, DEGREES = 100, INTERVALS = 1000, TRIALS = 5 };
static const double ACCURACY = 1e-13;

/* The degrees n = 0..99 at each point. */
typedef struct {
    int m;
    meridian_point points[POINTS];
    double values[POINTS][DEGREES];
    gsl_integration_workspace *workspace;
    int rule;
    double tolerance;
} workload;

typedef struct {
    int n, m;
    double rho2, foot, beyond, distance;
} integrand;

static double flattened(double t, void *context)
{
    const integrand *f = context;
    const double e = exp(t), sinh_t = fabs(t) < 0.5 ? sinh(t) : (e - 1 / e) / 2;
    const double offset = f->distance * sinh_t, x = f->beyond + offset;
    const double inverse = 1 / (f->rho2 + x * x), jacobian = f->distance * (e - sinh_t);
    const double v = f->foot + offset;
    return gsl_pow_int(v, f->n) * jacobian * sqrt(inverse) *
           gsl_pow_int(v * inverse * f->distance, f->m);
}

static double by_quadrature(const workload *job, int n, meridian_point at)
{
    const double foot = fmin(fmax(at.z, 0), 1), distance = hypot(at.rho, at.z - foot);
    integrand f = {n, job->m, at.rho * at.rho, foot, foot - at.z, distance};
    const gsl_function function = {flattened, &f};
    double value, error;
    gsl_integration_qag(&function, -asinh(foot / distance), asinh((1 - foot) / distance), 0,
                        job->tolerance, INTERVALS, job->rule, job->workspace, &value, &error);
    for (int k = 1; k <= job->m; k++)
        value *= (2 * k - 1) * at.rho / distance;
    return value;
}

static void run_quadrature(workload *job)
{
    for (int j = 0; j < POINTS; j++)
        for (int n = 0; n < DEGREES; n++)
            job->values[j][n] = by_quadrature(job, n, job->points[j]);
}

static void run_singles(workload *job)
{
    for (int j = 0; j < POINTS; j++)
        for (int n = 0; n < DEGREES; n++)
            lp_logopole(n, job->m, job->points[j].rho, job->points[j].z, &job->values[j][n]);
}

static void run_ranges(workload *job)
{
    for (int j = 0; j < POINTS; j++)
        lp_logopole_range(0, DEGREES, job->m, job->points[j].rho, job->points[j].z, job->values[j]);
}

static void run_regularised(workload *job)
{
    for (int j = 0; j < POINTS; j++)
        lp_logopole_range(-job->m - DEGREES, DEGREES, job->m, job->points[j].rho, job->points[j].z,
                          job->values[j]);
}

/* Degrees on a spiral out to |nu| = 30. */
static void run_complex(workload *job)
{
    for (int j = 0; j < POINTS; j++) {
        for (int k = 0; k < DEGREES; k++) {
            lp_complex value;
            lp_logopole_complex(0.3 * (k + 1) * cexp(I * (k + 1.0)), job->m, job->points[j].rho,
                                job->points[j].z, &value);
            job->values[j][k] = creal(value);
        }
    }
}

/* Processor time a value, at best. */
static double nanoseconds(void (*run)(workload *), workload *job, int trials)
{
    double best = INFINITY;
    for (int trial = 0; trial < trials; trial++) {
        struct timespec start, end;
        clock_gettime(CLOCK_THREAD_CPUTIME_ID, &start);
        run(job);
        clock_gettime(CLOCK_THREAD_CPUTIME_ID, &end);
        best = fmin(best, 1e9 * (double)(end.tv_sec - start.tv_sec) +
                              (double)(end.tv_nsec - start.tv_nsec));
    }
    return best / (POINTS * DEGREES);
}

static double largest_difference(const workload *a, const workload *b)
{
    double largest = 0;
    for (int j = 0; j < POINTS; j++) {
        for (int n = 0; n < DEGREES; n++) {
            const double difference = fabs(a->values[j][n] / b->values[j][n] - 1);
            largest = difference <= largest ? largest : isnan(difference) ? INFINITY : difference;
        }
    }
    return largest;
}

/* The fastest setting that is accurate enough or, failing that, the most accurate. */
static double best_quadrature(const workload *ours, double *difference)
{
    static const int rules[] = {GSL_INTEG_GAUSS21, GSL_INTEG_GAUSS41, GSL_INTEG_GAUSS61};
    static const double tolerances[] = {1e-5, 1e-7, 1e-10, 1e-13};
    workload trial = *ours, best = *ours;
    double best_time = INFINITY;
    *difference = INFINITY;
    for (int k = 0; k < 12; k++) {
        trial.rule = rules[k / 4];
        trial.tolerance = tolerances[k % 4];
        const double time = nanoseconds(run_quadrature, &trial, 1);
        const double own = largest_difference(&trial, ours);
        if (k == 0 || (*difference > ACCURACY ? own < *difference / 2 || own <= ACCURACY
                                              : own <= ACCURACY && time < best_time)) {
            best = trial;
            best_time = time;
            *difference = own;
        }
    }
    return nanoseconds(run_quadrature, &best, TRIALS);
}

enum { RANGE, SINGLE, QUADRATURE, RANGE_GAIN, SINGLE_GAIN, REGULARISED, COMPLEX, COLUMNS };

static void print_row(int m, const char *name, const double row[COLUMNS])
{
    printf("%2d  %-10s %7.1f %7.0f %7.0f %9.0f %9.1f %8.0f %8.0f", m, name, row[RANGE], row[SINGLE],
           row[QUADRATURE], row[RANGE_GAIN], row[SINGLE_GAIN], row[REGULARISED], row[COMPLEX]);
}

static void measure_region(workload *job, region where, double row[COLUMNS])
{
    random_stream stream = {where + 1};
    for (int j = 0; j < POINTS; j++)
        job->points[j] = random_point_in(&stream, where);
    double difference;
    row[REGULARISED] = nanoseconds(run_regularised, job, 1);
    row[COMPLEX] = nanoseconds(run_complex, job, 1);
    row[SINGLE] = nanoseconds(run_singles, job, TRIALS);
    row[RANGE] = nanoseconds(run_ranges, job, 10 * TRIALS);
    row[QUADRATURE] = best_quadrature(job, &difference);
    row[RANGE_GAIN] = row[QUADRATURE] / row[RANGE];
    row[SINGLE_GAIN] = row[QUADRATURE] / row[SINGLE];
    print_row(job->m, region_name(where), row);
    printf(" %10.0e\n", difference);
}

static int by_size(const void *a, const void *b)
{
    const double x = *(const double *)a, y = *(const double *)b;
    return (x > y) - (x < y);
}

static void measure_order(workload *job)
{
    double columns[COLUMNS][REGION_COUNT], median[COLUMNS], worst[COLUMNS];
    for (region where = 0; where < REGION_COUNT; where++) {
        double row[COLUMNS];
        measure_region(job, where, row);
        for (int k = 0; k < COLUMNS; k++)
            columns[k][where] = row[k];
    }
    for (int k = 0; k < COLUMNS; k++) {
        qsort(columns[k], REGION_COUNT, sizeof(double), by_size);
        median[k] = (columns[k][(REGION_COUNT - 1) / 2] + columns[k][REGION_COUNT / 2]) / 2;
        worst[k] = columns[k][k == RANGE_GAIN || k == SINGLE_GAIN ? 0 : REGION_COUNT - 1];
    }
    print_row(job->m, "MEDIAN", median);
    putchar('\n');
    print_row(job->m, "WORST", worst);
    puts("\n");
}

int main(void)
{
    static workload job;
    gsl_set_error_handler_off();
    job.workspace = gsl_integration_workspace_alloc(INTERVALS);
    if (!job.workspace)
        return EXIT_FAILURE;
    printf("Logopoles: ns a value, over %d degrees at %d points of each region\n\n", DEGREES,
           POINTS);
    puts(
        " m  region       range  single     GSL GSL/range GSL/single  n < -m  complex  GSL's diff");
    static const int orders[] = {0, 1, 2, 20};
    for (int k = 0; k < 4; k++) {
        job.m = orders[k];
        measure_order(&job);
    }
    gsl_integration_workspace_free(job.workspace);
    return EXIT_SUCCESS;
}
