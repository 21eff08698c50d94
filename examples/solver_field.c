/* The exact solution for a finite-element test: a dipole just above a metal sphere, and the
 * potential and normal field at nodes of the surface. */
#include <sphere_solver.h>

#include <complex.h>
#include <math.h>
#include <stdio.h>

enum { NODES = 6 };

int main(void)
{
    const double up[3] = {0, 0, 1};
    ss_problem *problem = ss_problem_new(1.0);
    ss_set_sphere_epsilon(problem, -6.5, 0.67);
    ss_add_sources(problem, 1, up, NULL, up);
    ss_place_by_gap(problem, 0, 1e-4, up);

    double nodes[NODES][3];
    for (int k = 0; k < NODES; k++) {
        const double theta = pow(10, k - 5);
        nodes[k][0] = sin(theta);
        nodes[k][1] = 0;
        nodes[k][2] = cos(theta);
    }

    ss_solution *solution;
    ss_message message;
    double complex potential[NODES], field[NODES][3];
    double error[NODES];
    ss_status status = ss_solve(problem, &solution, &message);
    if (status == SS_OK)
        status = ss_fields(solution, NODES, nodes[0], SS_COMPLEX | SS_FROM_OUTSIDE,
                           (double *)potential, (double *)field, error, &message);
    ss_solution_free(solution);
    ss_problem_free(problem);
    if (status != SS_OK) {
        fprintf(stderr, "%s\n", message.text);
        return 1;
    }

    printf("%8s %20s %20s %20s %8s\n", "x", "Re V", "Im V", "|En|", "error");
    for (int k = 0; k < NODES; k++)
        printf("%8.1e %20.12e %20.12e %20.12e %8.0e\n", nodes[k][0], creal(potential[k]),
               cimag(potential[k]), cabs(field[k][0] * nodes[k][0] + field[k][2] * nodes[k][2]),
               error[k]);
    return 0;
}
