/* Forces and torques on the sources. Those on charges and dipoles follow from the field and its
 * derivative along each dipole. Higher multipoles, and what misses the tolerance, go pair by pair.
 */
#ifndef SOLVER_FIELD_FORCES_H
#define SOLVER_FIELD_FORCES_H

#include "solver/field/careful.h"

/* Starts the forces in out[step * count + i] with the vector kernels' force on each dipole. False
 * if memory runs out. */
bool forces_begin(const field_solution *solution, size_t first, size_t count, source_sample *out);

/* Completes one of them, whose sample is set, from the total field there. */
void forces_complete(careful *scratch, const step_state *step, size_t source, const tally *total,
                     source_sample *out);

#endif
