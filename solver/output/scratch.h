/* Temporary files that do not outlive the process, even if a signal ends it. */
#ifndef SOLVER_OUTPUT_SCRATCH_H
#define SOLVER_OUTPUT_SCRATCH_H

#include <sys/types.h>

typedef struct scratch {
    char *path; /* NULL while there is no file */
    struct scratch *next;
} scratch;

/* Between these two, a fatal signal removes every scratch file and then takes its course, and a
 * file size limit is an error of write(). Signals that are ignored or handled are left alone. */
void scratch_guard_begin(void);
void scratch_guard_end(void);

/* Between these two, such a signal waits. They nest, and belong to one thread at a time. */
void scratch_hold_signals(void);
void scratch_release_signals(void);

/* Creates a hidden file in `directory` and returns its descriptor, or -1 with errno set. `file`
 * must not move until scratch_remove. */
int scratch_create(scratch *file, const char *directory, mode_t mode);
/* Gives the file at `path` a second, hidden name in `directory`. Returns 0 or -1. */
int scratch_link(scratch *file, const char *directory, const char *path);
/* Removes the name, if it is still there. */
void scratch_remove(scratch *file);

/* A file without a name in $TMPDIR or /tmp: its descriptor, or -1 with errno set. */
int scratch_anonymous(void);

#endif
