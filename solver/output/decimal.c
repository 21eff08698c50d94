/* The method is R. Giulietti's, "The Schubfach way to render doubles" (2020), with powers of 128
 * bits as in A. Bolz's variant. The reals that round to a double form an interval. Scaled by the
 * power of ten that makes its width lie in [1, 10), it holds at least one integer and at most one
 * multiple of ten. That multiple is the shortest decimal; failing it, the nearest integer is. */
#include "solver/output/decimal.h"

#include <math.h>
#include <stdbool.h>
#include <string.h>

/* 2^895 / 5^292 still has more than 128 bits, and 2^128 5^324 has fewer than 896. */
enum { LIMBS = 28 };

/* The leading 128 bits of a number in base 2^32, lowest limb first, rounded up. `truncated` says
 * that a fraction has been dropped already. */
static struct decimal_power leading_bits(const uint32_t limbs[LIMBS], bool truncated)
{
    int top = LIMBS - 1;
    while (limbs[top] == 0)
        top--;
    const int shift = __builtin_clz(limbs[top]);
    uint64_t words[4];
    for (int k = 0; k < 4; k++)
        words[k] = (((uint64_t)limbs[top - k] << 32 | limbs[top - k - 1]) << shift) >> 32;
    bool inexact = truncated || (uint32_t)(limbs[top - 4] << shift) != 0;
    for (int k = top - 5; k >= 0 && !inexact; k--)
        inexact = limbs[k] != 0;
    struct decimal_power power = {words[0] << 32 | words[1], words[2] << 32 | words[3]};
    if (inexact && ++power.low == 0)
        power.high++;
    return power;
}

static void multiply_by_five(uint32_t limbs[LIMBS])
{
    uint64_t carry = 0;
    for (int k = 0; k < LIMBS; k++) {
        carry += 5 * (uint64_t)limbs[k];
        limbs[k] = (uint32_t)carry;
        carry >>= 32;
    }
}

static void divide_by_five(uint32_t limbs[LIMBS])
{
    uint64_t rest = 0;
    for (int k = LIMBS - 1; k >= 0; k--) {
        rest = rest << 32 | limbs[k];
        limbs[k] = (uint32_t)(rest / 5);
        rest %= 5;
    }
}

/* 10^n has the leading bits of 5^n. Repeated floor division equals one floor division. */
void decimal_prepare(decimal_powers *powers)
{
    uint32_t rising[LIMBS] = {[4] = 1}, falling[LIMBS] = {[LIMBS - 1] = 1U << 31};
    for (int n = 0; n <= DECIMAL_HIGHEST_POWER; n++) {
        if (n > 0)
            multiply_by_five(rising);
        powers->of_ten[n - DECIMAL_LOWEST_POWER] = leading_bits(rising, false);
    }
    for (int n = -1; n >= DECIMAL_LOWEST_POWER; n--) {
        divide_by_five(falling);
        powers->of_ten[n - DECIMAL_LOWEST_POWER] = leading_bits(falling, true);
    }
}

/* The upper half of a 128-bit product. */
static inline uint64_t product_high(uint64_t a, uint64_t b)
{
    const uint64_t a0 = (uint32_t)a, a1 = a >> 32, b0 = (uint32_t)b, b1 = b >> 32;
    const uint64_t middle = a1 * b0 + (a0 * b0 >> 32);
    return a1 * b1 + (middle >> 32) + ((a0 * b1 + (uint32_t)middle) >> 32);
}

/* x power / 2^128, made odd if it is no integer, so that it compares with even integers as the
 * exact value does. The rounding of the power adds less than 2^-64, which is not a fraction. */
static inline uint64_t scale(struct decimal_power power, uint64_t x)
{
    const uint64_t carried = product_high(power.low, x), fraction = power.high * x + carried;
    return (product_high(power.high, x) + (fraction < carried)) | (fraction > 1);
}

typedef struct {
    uint64_t digits;
    int exponent;
} decimal;

/* For a positive finite value, c 2^q. The interval is kept in quarters of its unit. */
static decimal shortest(const decimal_powers *powers, double value)
{
    uint64_t bits;
    memcpy(&bits, &value, sizeof bits);
    const uint64_t hidden_bit = (uint64_t)1 << 52, fraction = bits & (hidden_bit - 1);
    const int biased = (int)(bits >> 52), q = (biased > 0 ? biased : 1) - 1075;
    const uint64_t c = biased > 0 ? hidden_bit | fraction : fraction;
    const bool narrow_below = fraction == 0 && biased > 1, open_ends = c & 1;

    /* Fixed-point log10(2), log10(4/3) and log2(10), exact in the floor over these exponents. */
    const int k = (q * 1262611 - (narrow_below ? 524031 : 0)) >> 22;
    const int shift = q + ((-k * 1741647) >> 19) + 1;
    const struct decimal_power power = powers->of_ten[-k - DECIMAL_LOWEST_POWER];
    const uint64_t lowest = scale(power, (4 * c - 2 + narrow_below) << shift) + open_ends;
    const uint64_t middle = scale(power, (4 * c) << shift);
    const uint64_t highest = scale(power, (4 * c + 2) << shift) - open_ends;

    const uint64_t units = middle / 4, tens = units / 10;
    const bool tens_fit = lowest <= 40 * tens, next_tens_fit = 40 * (tens + 1) <= highest;
    if (tens > 0 && tens_fit != next_tens_fit)
        return (decimal){tens + next_tens_fit, k + 1};
    const bool units_fit = lowest <= 4 * units, next_units_fit = 4 * (units + 1) <= highest;
    if (units_fit != next_units_fit)
        return (decimal){units + next_units_fit, k};
    const uint64_t halfway = 4 * units + 2;
    return (decimal){units + (middle > halfway || (middle == halfway && (units & 1))), k};
}

/* Four independent pairs, so that the divisions overlap. */
static inline void write_eight_digits(uint32_t number, char *text)
{
    const uint32_t upper = number / 10000, lower = number % 10000;
    const uint32_t pairs[4] = {upper / 100, upper % 100, lower / 100, lower % 100};
    for (int k = 0; k < 4; k++) {
        text[2 * k] = (char)('0' + pairs[k] / 10);
        text[2 * k + 1] = (char)('0' + pairs[k] % 10);
    }
}

static inline char *copy(char *text, const char *from, int count)
{
    memcpy(text, from, (size_t)count);
    return text + count;
}

static char *write_scientific(const char *digits, int count, int exponent, char *text)
{
    *text++ = digits[0];
    if (count > 1) {
        *text++ = '.';
        text = copy(text, digits + 1, count - 1);
    }
    *text++ = 'e';
    *text++ = exponent < 0 ? '-' : '+';
    const int size = exponent < 0 ? -exponent : exponent;
    if (size >= 100)
        *text++ = (char)('0' + size / 100);
    *text++ = (char)('0' + size / 10 % 10);
    *text++ = (char)('0' + size % 10);
    return text;
}

/* `whole` digits stand before the point, from -3 to 16. */
static char *write_positional(const char *digits, int count, int whole, char *text)
{
    if (whole <= 0)
        return copy(copy(text, "0.000", 2 - whole), digits, count);
    if (whole >= count)
        return copy(copy(text, digits, count), "000000000000000", whole - count);
    text = copy(text, digits, whole);
    *text++ = '.';
    return copy(text, digits + whole, count - whole);
}

char *decimal_write(const decimal_powers *powers, double value, char *text)
{
    if (isnan(value))
        return copy(text, "nan", 3);
    if (signbit(value))
        *text++ = '-';
    if (value == 0)
        return copy(text, "0", 1);
    if (isinf(value))
        return copy(text, "inf", 3);

    enum { MOST_DIGITS = 17, EIGHT_DIGITS = 100000000 };
    const decimal number = shortest(powers, fabs(value));
    char digits[MOST_DIGITS];
    digits[0] = (char)('0' + number.digits / EIGHT_DIGITS / EIGHT_DIGITS);
    write_eight_digits((uint32_t)(number.digits / EIGHT_DIGITS % EIGHT_DIGITS), digits + 1);
    write_eight_digits((uint32_t)(number.digits % EIGHT_DIGITS), digits + 9);
    int first = 0, end = MOST_DIGITS;
    while (first < MOST_DIGITS - 1 && digits[first] == '0')
        first++;
    while (end > first + 1 && digits[end - 1] == '0')
        end--;
    const int whole = MOST_DIGITS - first + number.exponent;
    return whole < -3 || whole > 16 ? write_scientific(digits + first, end - first, whole - 1, text)
                                    : write_positional(digits + first, end - first, whole, text);
}
