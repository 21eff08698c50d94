#include "solver/input/number.h"

#include "solver/base/numbers.h"
#include "solver/input/slice.h"

#include <float.h>
#include <math.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

/* The integer that `digits` spell, without their decimal mark, times 10^exponent. */
typedef struct {
    slice digits;
    long long exponent;
    uint64_t integer; /* valid if `fits` */
    bool fits;
} decimal;

/* Returns the sign taken, or 0. */
static int take_sign(slice *rest)
{
    static const char unicode_minus[] = "\xE2\x88\x92";
    if (slice_is_empty(*rest))
        return 0;
    if (*rest->start == '+' || *rest->start == '-')
        return *rest->start++ == '-' ? -1 : 1;
    if (*rest->start != unicode_minus[0] || !slice_starts_with(*rest, unicode_minus))
        return 0;
    rest->start += sizeof unicode_minus - 1;
    return -1;
}

static long long take_digits(slice *rest, decimal *number)
{
    const char *at = rest->start;
    uint64_t integer = number->integer;
    bool fits = number->fits;
    for (; at < rest->end && ascii_is_digit(*at); at++) {
        fits &= integer < UINT64_MAX / 10;
        integer = 10 * integer + (uint64_t)(*at - '0');
    }
    const long long count = at - rest->start;
    number->integer = integer;
    number->fits = fits;
    rest->start = at;
    return count;
}

static bool take_exponent(slice *rest, long long *exponent)
{
    const uint64_t beyond_any_file = 1000000000000;
    if (slice_is_empty(*rest) ||
        (ascii_lower(*rest->start) != 'e' && ascii_lower(*rest->start) != 'd'))
        return true;
    rest->start++;
    const bool negative = take_sign(rest) < 0;
    decimal power = {.fits = true};
    if (take_digits(rest, &power) == 0)
        return false;
    if (!power.fits || power.integer > beyond_any_file)
        power.integer = beyond_any_file;
    *exponent += negative ? -(long long)power.integer : (long long)power.integer;
    return true;
}

/* With 64 bits, the integer and 10^k up to k = 27 are exact, so their product is rounded once.
 * Rounding that again gives the nearest double unless it fell midway between two. */
static bool convert_quickly(decimal number, double *value)
{
    static const long double powers[] = {1e0L,  1e1L,  1e2L,  1e3L,  1e4L,  1e5L,  1e6L,
                                         1e7L,  1e8L,  1e9L,  1e10L, 1e11L, 1e12L, 1e13L,
                                         1e14L, 1e15L, 1e16L, 1e17L, 1e18L, 1e19L, 1e20L,
                                         1e21L, 1e22L, 1e23L, 1e24L, 1e25L, 1e26L, 1e27L};
    const bool is_wide_ieee = LDBL_MANT_DIG == 64 || LDBL_MANT_DIG == 113;
    if (!is_wide_ieee || !number.fits || llabs(number.exponent) > 27)
        return false;
    const long double power = powers[llabs(number.exponent)], integer = number.integer;
    const long double wide = number.exponent < 0 ? integer / power : integer * power;
    *value = (double)wide;
    const long double mirrored = wide + (wide - *value);
    return wide == *value || (double)mirrored != mirrored;
}

/* strtod sees no decimal mark, so its locale does not matter. No midpoint of two doubles has more
 * than 768 digits, so later ones count only by being zero or not. */
static double convert_carefully(decimal number)
{
    enum { KEPT_DIGITS = 780 };
    char text[KEPT_DIGITS + 32];
    size_t length = 0;
    for (const char *at = number.digits.start; at < number.digits.end; at++) {
        if (!ascii_is_digit(*at) || (length == 0 && *at == '0'))
            continue;
        if (length < KEPT_DIGITS) {
            text[length++] = *at;
        } else {
            number.exponent++;
            if (*at != '0')
                text[length - 1] = '1';
        }
    }
    if (length == 0)
        return 0;
    snprintf(text + length, sizeof text - length, "e%lld", number.exponent);
    return strtod(text, NULL);
}

static bool take_unsigned(slice *rest, char mark, double *value)
{
    decimal number = {.digits.start = rest->start, .fits = true};
    const long long whole = take_digits(rest, &number);
    long long fraction = 0;
    if (!slice_is_empty(*rest) && *rest->start == mark) {
        rest->start++;
        fraction = take_digits(rest, &number);
        if (mark != '.' && (whole == 0 || fraction == 0))
            return false;
    }
    number.digits.end = rest->start;
    number.exponent = -fraction;
    if (whole + fraction == 0 || !take_exponent(rest, &number.exponent))
        return false;
    if (!convert_quickly(number, value))
        *value = convert_carefully(number);
    return isfinite(*value);
}

bool number_parse(const char *text, size_t length, double *value)
{
    slice rest = {text, text + length};
    const bool negative = take_sign(&rest) < 0;
    double size;
    if (!take_unsigned(&rest, '.', &size) || !slice_is_empty(rest))
        return false;
    *value = negative ? -size : size;
    return true;
}

static bool is_imaginary_unit(slice text)
{
    text = slice_trim(text);
    if (slice_starts_with(text, "*"))
        text = slice_trim((slice){text.start + 1, text.end});
    return slice_is(text, "i") || slice_is(text, "j") || slice_is(text, "im");
}

/* All of `text` is "2.5i" or "i". */
static bool parse_imaginary(slice text, char mark, double *value)
{
    *value = 1;
    return slice_is(text, "i") || slice_is(text, "j") ||
           (take_unsigned(&text, mark, value) && is_imaginary_unit(text));
}

static bool parse_parts(slice rest, char mark, double parts[2], bool *has_imaginary)
{
    int sign = take_sign(&rest);
    slice after_real = rest;
    if (take_unsigned(&after_real, mark, &parts[0]) &&
        (slice_is_empty(after_real) || !is_imaginary_unit(after_real))) {
        parts[0] = sign < 0 ? -parts[0] : parts[0];
        *has_imaginary = !slice_is_empty(after_real);
        if (!*has_imaginary)
            return true;
        rest = slice_trim(after_real);
        sign = take_sign(&rest);
        if (sign == 0)
            return false;
    } else {
        parts[0] = 0;
        *has_imaginary = true;
    }
    if (!parse_imaginary(slice_trim(rest), mark, &parts[1]))
        return false;
    parts[1] = sign < 0 ? -parts[1] : parts[1];
    return true;
}

bool number_parse_marked(const char *text, size_t length, char mark, double complex *value,
                         bool *has_imaginary)
{
    slice rest = slice_trim((slice){text, text + length});
    const bool bracketed = slice_length(rest) > 2 && *rest.start == '(' && rest.end[-1] == ')';
    if (bracketed)
        rest = slice_trim((slice){rest.start + 1, rest.end - 1});
    double parts[2] = {0, 0};
    bool is_complex;
    /* An accountant's (1.5) is negative, so brackets pass only around a complex number. */
    if (!parse_parts(rest, mark, parts, &is_complex) || (bracketed && !is_complex))
        return false;
    *value = make_complex(parts[0], parts[1]);
    if (has_imaginary)
        *has_imaginary = is_complex;
    return true;
}

bool number_parse_complex(const char *text, size_t length, double complex *value,
                          bool *has_imaginary)
{
    return number_parse_marked(text, length, '.', value, has_imaginary);
}
