/* The energy of, and the force and torque on, a multipole, on the careful route. They are exact
 * derivatives: each is the energy of another multipole in the same potential. Permittivities are
 * real here, but for the self-reaction. */
#ifndef SOLVER_FIELD_INTERACTION_H
#define SOLVER_FIELD_INTERACTION_H

#include "solver/field/careful.h"

/* Adds the energy of source `target` in the potential of `source`, times `share`: to the reaction
 * energy its induced part, and to the energy the whole but for a source's own incident term. Under
 * TRY_VECTOR, the pairs of charges and dipoles are left out. */
void interaction_add_energy(careful *with, const step_state *step, size_t target, size_t source,
                            double share, attempt effort, energy_sample *sum);

/* Adds the energy of a source's higher multipole in the background. */
void interaction_add_background_energy(careful *with, const step_state *step, size_t target,
                                       field_scalar *sum);

/* Adds the force of the background on a source's dipole. */
void interaction_add_background_force(careful *with, const step_state *step, size_t target,
                                      field_vector *sum);

/* Sets the force and torque on a source, from all the sources and the background. */
void interaction_forces(careful *with, const step_state *step, size_t target, attempt effort,
                        source_sample *out);

reaction_sample interaction_self_reaction(careful *with, const step_state *step, size_t source,
                                          attempt effort);

#endif
