/* A single logopole, a range of degrees, a complex degree and a refusal.
 *
 *     cc logopole_values.c $(pkg-config --cflags --libs logopole) */
#include <complex.h>
#include <logopole.h>
#include <stdio.h>

static int fail(lp_status status)
{
    fprintf(stderr, "logopole: %s\n", lp_status_message(status));
    return 1;
}

int main(void)
{
    const double rho = 0.3, z = 0.8;

    double value;
    lp_status status = lp_logopole(25, 10, rho, z, &value);
    if (status != LP_OK)
        return fail(status);
    printf("n = 25, m = 10: %.13g\n", value);

    /* The degrees below -m are the regularised ones. */
    double values[6];
    status = lp_logopole_range(-3, 6, 1, rho, z, values);
    if (status != LP_OK)
        return fail(status);
    for (int i = 0; i < 6; i++)
        printf("n = %2d, m = 1: %.13g\n", i - 3, values[i]);

    lp_complex continued;
    status = lp_logopole_complex(-2.5 + 4 * I, 0, rho, z, &continued);
    if (status != LP_OK)
        return fail(status);
    printf("nu = -2.5+4i, m = 0: %.13g%+.13gi\n", creal(continued), cimag(continued));

    status = lp_logopole(0, 0, 0, 0.5, &value);
    printf("on the segment: %s\n", lp_status_message(status));
    return status == LP_ESINGULAR ? 0 : 1;
}
