/* Numbers as people and programs write them, whatever the locale. The whole of text[0..length)
 * must be the number; it needs no NUL. Results are correctly rounded. */
#ifndef SOLVER_INPUT_NUMBER_H
#define SOLVER_INPUT_NUMBER_H

#include <complex.h>
#include <stdbool.h>
#include <stddef.h>

/* 12, -.5, +1e-3, Fortran's 1.25D-01, with '-' or the Unicode minus. Refuses nan, inf, hexadecimal
 * and what overflows. */
bool number_parse(const char *text, size_t length, double *value);

/* The same, and -6.5+0.67i, -6.5 + 0.67j, 2i, 1-i and Python's (1+2j). `has_imaginary` may be NULL;
 * it tells whether an imaginary part was written, be it zero. */
bool number_parse_complex(const char *text, size_t length, double complex *value,
                          bool *has_imaginary);

/* Either of them with `mark` for the decimal point. A comma needs a digit on both sides. */
bool number_parse_marked(const char *text, size_t length, char mark, double complex *value,
                         bool *has_imaginary);

#endif
