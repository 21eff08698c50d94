/* A look at every step before any is computed, so that bad input writes nothing. */
#ifndef SOLVER_STUDY_SURVEY_H
#define SOLVER_STUDY_SURVEY_H

#include "solver/study/study.h"

/* Refuses a bad step. Sets most_sources, each sheet's numbers of rows and largest move, and
 * the warnings that need no solution. */
outcome survey_steps(study *run, fault *why);

#endif
