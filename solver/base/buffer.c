#include "solver/base/buffer.h"

#include <stdarg.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

char *buffer_reserve(buffer *to, size_t size)
{
    if (to->failed || size >= SIZE_MAX / 2 - to->size) {
        to->failed = true;
        return NULL;
    }
    const size_t needed = to->size + size + 1;
    if (needed > to->capacity) {
        const size_t capacity = needed > 2 * to->capacity ? needed : 2 * to->capacity;
        char *bytes = realloc(to->bytes, capacity);
        if (!bytes) {
            to->failed = true;
            return NULL;
        }
        to->bytes = bytes;
        to->capacity = capacity;
    }
    return to->bytes + to->size;
}

void *buffer_array(buffer *room, size_t count, size_t element_size)
{
    size_t size = 0;
    room->size = 0;
    return buffer_reserve(room,
                          __builtin_mul_overflow(count, element_size, &size) ? SIZE_MAX : size);
}

void buffer_add(buffer *to, const void *bytes, size_t size)
{
    char *room = buffer_reserve(to, size);
    if (!room)
        return;
    if (size > 0)
        memcpy(room, bytes, size);
    room[size] = '\0';
    to->size += size;
}

void buffer_add_text(buffer *to, const char *text)
{
    buffer_add(to, text, strlen(text));
}

void buffer_printf(buffer *to, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    const int length = vsnprintf(NULL, 0, format, arguments);
    va_end(arguments);
    char *room = buffer_reserve(to, length < 0 ? SIZE_MAX : (size_t)length);
    if (!room)
        return;
    va_start(arguments, format);
    to->size += (size_t)vsnprintf(room, (size_t)length + 1, format, arguments);
    va_end(arguments);
}

void buffer_free(buffer *old)
{
    free(old->bytes);
    *old = (buffer){0};
}
