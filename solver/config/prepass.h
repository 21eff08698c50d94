/* Checks the syntax of a config, and rewrites it into the part of libconfig's language that all its
 * versions read alike and without loss: every array is a list, and there are no comments or
 * trailing commas. Numbers are taken out, since libconfig wraps large integers and knows no Unicode
 * minus. Each name and value keeps its line. */
#ifndef SOLVER_CONFIG_PREPASS_H
#define SOLVER_CONFIG_PREPASS_H

#include "solver/base/buffer.h"
#include "solver/base/fault.h"

typedef struct {
    char *text;     /* with 0 in the place of each number */
    buffer numbers; /* those numbers, as doubles, in order */
} clean_config;

/* `start.line` is 1, or 0 if messages should name no line. On failure there is nothing to free. */
outcome prepass_rewrite(const char *text, place start, clean_config *clean, fault *why);
void clean_config_free(clean_config *clean);

#endif
