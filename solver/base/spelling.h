/* Finding the word that a user meant. */
#ifndef SOLVER_BASE_SPELLING_H
#define SOLVER_BASE_SPELLING_H

#include <stdbool.h>
#include <stddef.h>

/* Start with `{.written = word}`, and offer every candidate. */
typedef struct {
    const char *written;
    const char *nearest; /* the first of the nearest candidates so far */
    size_t distance;     /* in edits, ignoring case; an abbreviation or extension counts as one */
} spelling;

void spelling_offer(spelling *guess, const char *candidate);
/* Whether the nearest candidate is near enough for a slip. */
bool spelling_is_close(const spelling *guess);

#endif
