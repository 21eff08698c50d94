#include "solver/config/arena.h"

#include <stdalign.h>
#include <stdarg.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { CHUNK_BYTES = 16384, ALIGNMENT = alignof(max_align_t) };

struct arena_chunk {
    struct arena_chunk *previous;
    max_align_t bytes[];
};

static void *add_chunk(arena *memory, size_t bytes)
{
    struct arena_chunk *chunk = calloc(1, sizeof *chunk + bytes);
    if (!chunk)
        return NULL;
    chunk->previous = memory->chunks;
    memory->chunks = chunk;
    return chunk->bytes;
}

void *arena_array(arena *memory, size_t count, size_t size)
{
    if (count > SIZE_MAX / 2 / size)
        return NULL;
    const size_t bytes = count ? (count * size + ALIGNMENT - 1) / ALIGNMENT * ALIGNMENT : ALIGNMENT;
    if (bytes > CHUNK_BYTES / 4)
        return add_chunk(memory, bytes);
    if (bytes > memory->left) {
        char *fresh = add_chunk(memory, CHUNK_BYTES);
        if (!fresh)
            return NULL;
        memory->next = fresh;
        memory->left = CHUNK_BYTES;
    }
    void *piece = memory->next;
    memory->next += bytes;
    memory->left -= bytes;
    return piece;
}

char *arena_text(arena *memory, const char *text)
{
    const size_t size = strlen(text) + 1;
    char *copy = arena_array(memory, size, 1);
    return copy ? memcpy(copy, text, size) : NULL;
}

char *arena_format(arena *memory, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    const int length = vsnprintf(NULL, 0, format, arguments);
    va_end(arguments);
    char *text = length < 0 ? NULL : arena_array(memory, (size_t)length + 1, 1);
    if (!text)
        return NULL;
    va_start(arguments, format);
    vsnprintf(text, (size_t)length + 1, format, arguments);
    va_end(arguments);
    return text;
}

void arena_release(arena *memory)
{
    while (memory->chunks) {
        struct arena_chunk *previous = memory->chunks->previous;
        free(memory->chunks);
        memory->chunks = previous;
    }
    *memory = (arena){0};
}
