/* Memory that is given out piece by piece and freed at once. Zeroed, an arena is empty. */
#ifndef SOLVER_CONFIG_ARENA_H
#define SOLVER_CONFIG_ARENA_H

#include <stddef.h>

typedef struct {
    struct arena_chunk *chunks;
    char *next;
    size_t left;
} arena;

/* Each returns NULL without memory. Arrays are zeroed, and may be empty. */
void *arena_array(arena *memory, size_t count, size_t size);
char *arena_text(arena *memory, const char *text);
char *arena_format(arena *memory, const char *format, ...) __attribute__((format(printf, 2, 3)));
void arena_release(arena *memory);

#endif
