/* Checks the syntax of a config, and rewrites it into the part of libconfig's language that all its
 * versions read alike and without loss: every array is a list and every number a real, and there
 * are no comments or trailing commas. Each name and value keeps its line. */
#ifndef SOLVER_CONFIG_PREPASS_H
#define SOLVER_CONFIG_PREPASS_H

#include "solver/base/fault.h"

/* `start.line` is 1, or 0 if messages should name no line. On success the caller frees `*clean`. */
outcome prepass_rewrite(const char *text, place start, char **clean, fault *why);

#endif
