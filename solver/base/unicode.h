/* File names are any bytes, but JSON, XML, NumPy and plots need valid Unicode. */
#ifndef SOLVER_BASE_UNICODE_H
#define SOLVER_BASE_UNICODE_H

#include "solver/base/buffer.h"

#include <stdint.h>

/* Reads one character of UTF-8 and steps past it. A byte that starts none gives U+FFFD. */
uint32_t unicode_next(const char **text);
/* Adds `text` as valid UTF-8. */
void unicode_add_valid(buffer *to, const char *text);
/* The same, with a space for each control character, which XML and plots cannot hold. */
void unicode_add_printable(buffer *to, const char *text);

#endif
