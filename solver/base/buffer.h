/* Bytes or text that grow at the end. Start from {0}. Once memory runs out, `failed` stays set and
 * nothing more is added, so a run of additions is checked once. */
#ifndef SOLVER_BASE_BUFFER_H
#define SOLVER_BASE_BUFFER_H

#include <stdbool.h>
#include <stddef.h>

typedef struct {
    char *bytes; /* NULL until something is added; then followed by a NUL */
    size_t size, capacity;
    bool failed;
} buffer;

void buffer_add(buffer *to, const void *bytes, size_t size);
void buffer_add_text(buffer *to, const char *text);
void buffer_printf(buffer *to, const char *format, ...) __attribute__((format(printf, 2, 3)));
/* Room for `size` more bytes and a NUL, or NULL. The caller fills it and advances `size`. */
char *buffer_reserve(buffer *to, size_t size);
/* The buffer as working memory for `count` elements, or NULL. What it held is dropped. */
void *buffer_array(buffer *room, size_t count, size_t element_size);
void buffer_free(buffer *old);

#endif
