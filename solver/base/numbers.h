/* Small arithmetic that C11 lacks, or that not every compiler has. */
#ifndef SOLVER_BASE_NUMBERS_H
#define SOLVER_BASE_NUMBERS_H

#include <complex.h>
#include <stddef.h>

/* Unlike re + im * I, this keeps an infinity or a NaN in its own part. */
static inline double complex make_complex(double re, double im)
{
    const union {
        double parts[2];
        double complex number;
    } both = {{re, im}};
    return both.number;
}

static inline double squared_modulus(double complex z)
{
    return creal(z) * creal(z) + cimag(z) * cimag(z);
}

static inline size_t smaller_count(size_t a, size_t b)
{
    return a < b ? a : b;
}

static inline size_t larger_count(size_t a, size_t b)
{
    return a > b ? a : b;
}

/* How many blocks of `size` hold `count` things. */
static inline size_t block_count(size_t count, size_t size)
{
    return count / size + (count % size != 0);
}

#endif
