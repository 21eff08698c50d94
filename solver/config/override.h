/* --set PATH=VALUE. */
#ifndef SOLVER_CONFIG_OVERRIDE_H
#define SOLVER_CONFIG_OVERRIDE_H

#include "solver/config/tree.h"

/* The value is written as in a config, but a single text needs no quotes. */
outcome override_apply(node *root, const char *assignment, arena *memory, fault *why);

#endif
