/* Checks a tree against the table of settings, and fills the block of spec.h from it. Each node
 * then holds the offset of its value in the block. */
#ifndef SOLVER_CONFIG_BIND_H
#define SOLVER_CONFIG_BIND_H

#include "solver/config/settings.h"

/* `bytes` comes from malloc. Zeroed, a block is empty. */
typedef struct {
    char *bytes;
    size_t size;
} spec_block;

/* Each starts the empty `block` with a config_spec. The caller frees it, also after a failure. */
outcome bind_config(node *root, arena *memory, spec_block *block, fault *why);
/* Only config_spec.sweep is set. */
outcome bind_sweep(node *root, arena *memory, spec_block *block, fault *why);

/* Spells out a short form: one entry in place of a list, or a text in place of a group. False
 * without memory. */
bool bind_expand_short_form(const setting *kind, node *item, arena *memory);

#endif
