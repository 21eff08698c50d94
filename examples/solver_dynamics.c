/* Molecular dynamics in a reaction field: two ions of unit mass in a cavity in water, moved by the
 * velocity Verlet rule. The sum of kinetic and electrostatic energy stays constant. */
#include <sphere_solver.h>

#include <stdio.h>

enum { IONS = 2, COORDINATES = 3 * IONS, STEPS = 200 };

static const double charges[IONS] = {1, -1};

static ss_status evaluate(ss_problem *cavity, const double *positions, double *energy,
                          double *forces, ss_message *message)
{
    ss_solution *solution;
    ss_clear_sources(cavity);
    ss_add_sources(cavity, IONS, positions, charges, NULL);
    ss_status status = ss_solve(cavity, &solution, message);
    if (status == SS_OK)
        status = ss_energy(solution, energy, NULL, NULL, message);
    if (status == SS_OK)
        status = ss_forces(solution, 0, IONS, forces, NULL, NULL, message);
    ss_solution_free(solution);
    return status;
}

int main(void)
{
    ss_problem *cavity = ss_problem_new(5.0);
    ss_set_medium_epsilon(cavity, 80, 0);
    ss_set_tolerance(cavity, 1e-10);

    const double dt = 0.02;
    double positions[COORDINATES] = {1, 0, 0, -1, 0, 0.5};
    double velocities[COORDINATES] = {0, 0.45, 0, 0, -0.45, 0};
    double energy, forces[COORDINATES];
    ss_message message;
    ss_status status = evaluate(cavity, positions, &energy, forces, &message);
    printf("%6s %14s %14s\n", "time", "electrostatic", "with kinetic");
    for (int step = 1; step <= STEPS && status == SS_OK; step++) {
        for (int k = 0; k < COORDINATES; k++) {
            velocities[k] += forces[k] * dt / 2;
            positions[k] += velocities[k] * dt;
        }
        status = evaluate(cavity, positions, &energy, forces, &message);
        double kinetic = 0;
        for (int k = 0; k < COORDINATES; k++) {
            velocities[k] += forces[k] * dt / 2;
            kinetic += velocities[k] * velocities[k] / 2;
        }
        if (step % 40 == 0 && status == SS_OK)
            printf("%6.2f %14.6f %14.6f\n", step * dt, energy, energy + kinetic);
    }
    ss_problem_free(cavity);
    if (status != SS_OK)
        fprintf(stderr, "%s\n", message.text);
    return status != SS_OK;
}
