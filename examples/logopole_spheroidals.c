/* A logopole as a series of spheroidal harmonics: the partial sums beside the value itself.
 *
 *     cc logopole_spheroidals.c $(pkg-config --cflags --libs logopole) */
#include <logopole.h>
#include <stdio.h>

int main(void)
{
    enum { DEGREE = 3, ORDER = 1, TERMS = 30 };
    const double rho = 0.6, z = 0.9;
    double value, beta[TERMS];
    if (lp_logopole(DEGREE, ORDER, rho, z, &value) != LP_OK ||
        lp_logopole_in_spheroidals(DEGREE, ORDER, TERMS, beta) != LP_OK)
        return 1;

    double sum = 0;
    for (int i = 0; i < TERMS; i++) {
        double harmonic;
        if (lp_spheroidal_offset(ORDER + i, ORDER, rho, z, &harmonic) != LP_OK)
            return 1;
        sum += beta[i] * harmonic;
        if ((i + 1) % 5 == 0)
            printf("%2d terms  %.14f\n", i + 1, sum);
    }
    printf("logopole  %.14f\n", value);
    return 0;
}
