/* The threads that work on one batch, and their memory. */
#ifndef SOLVER_STUDY_CREW_H
#define SOLVER_STUDY_CREW_H

#include "solver/study/study.h"
#include "solver/study/tasks.h"

typedef struct {
    row_scratch scratch;
    buffer positions, yields, destinations, reference_rows, parts;
    buffer rows; /* of a block that goes straight to its file */
    size_t row_count;
    output_block encoded;
    warning_tally warnings, reference_warnings;
} hand;

typedef struct {
    const study *run;
    hand *hands;
    task_force force;  /* a hand is a worker */
    bool reports;      /* its progress; only one crew of a run does */
    double steps_done; /* with fractions */
} crew;

outcome crew_hire(const study *run, size_t threads, crew *team, fault *why);
/* Adds the warnings of its hands to the tally, and frees them. */
void crew_dismiss(crew *team, warning_tally *tally);
/* For one thread at a time. */
void crew_advance(crew *team, double steps);

#endif
