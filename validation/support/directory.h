/* A new empty working directory for a test, which is removed after it. */
#ifndef VALIDATION_SUPPORT_DIRECTORY_H
#define VALIDATION_SUPPORT_DIRECTORY_H

#include "validation/support/testing.h"

#include <ftw.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define in_new_directory(test)                                                                     \
    cmocka_unit_test_setup_teardown(test, enter_directory, leave_directory)

/* Temporary files go there too, so that a stray one is seen. */
static inline int enter_directory(void **state)
{
    char name[] = "/tmp/sphere_solver-test-XXXXXX";
    *state = mkdtemp(name) ? strdup(name) : NULL;
    return *state ? chdir(name) | setenv("TMPDIR", name, 1) : -1;
}

static inline int remove_entry(const char *path, const struct stat *status, int kind,
                               struct FTW *at)
{
    (void)status, (void)kind, (void)at;
    return remove(path);
}

static inline int leave_directory(void **state)
{
    const int result = chdir("/") | nftw(*state, remove_entry, 8, FTW_DEPTH | FTW_PHYS);
    free(*state);
    return result;
}

static inline void put_file(const char *name, const char *text)
{
    FILE *file = fopen(name, "w");
    assert_true(file && fputs(text, file) >= 0 && fclose(file) == 0);
}

#endif
