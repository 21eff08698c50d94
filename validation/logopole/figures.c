/* Writes the tables that figures.gp draws: maps of harmonics, and maps of the error. */
#include "validation/support/logopole_reference.h"

#include <logopole.h>
#include <math.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>

typedef lp_status harmonic(int n, int m, double rho, double z, double *value);

/* In the plane y = 0, where x < 0 has phi = pi. A singular point gives NaN. */
static double in_plane(harmonic *function, int n, int m, double x, double z)
{
    double value;
    function(n, m, fabs(x), z, &value);
    return x < 0 && m % 2 != 0 ? -value : value;
}

/* On the circle of radius 1 about the middle of the segment. */
static double largest_value(harmonic *function, int n, int m)
{
    double largest = 0;
    for (int k = 0; k <= 90; k++) {
        const double angle = M_PI * k / 90;
        largest = fmax(largest, fabs(in_plane(function, n, m, sin(angle), 0.5 + cos(angle))));
    }
    return largest;
}

/* Columns: x, z, and for each (n, m) of figures.gp: S_n^m, H_n^m, L_n^m and L_(-n-1)^m. */
static void write_maps(FILE *file)
{
    enum { PIXELS = 160, CASES = 4, KINDS = 4 };
    static const int cases[CASES][2] = {{0, 0}, {2, 0}, {1, 1}, {3, 2}};
    harmonic *const kinds[KINDS] = {lp_solid_multipole, lp_spheroidal_offset, lp_logopole,
                                    lp_logopole};
    double units[CASES][KINDS] = {{0}};
    for (int j = 0; j < PIXELS; j++) {
        for (int i = 0; i < PIXELS; i++) {
            const double x = (2 * i + 1.0) / PIXELS - 1, z = (2 * j + 1.0) / PIXELS - 0.5;
            fprintf(file, "%.6g %.6g", x, z);
            for (int c = 0; c < CASES; c++) {
                for (int k = 0; k < KINDS; k++) {
                    const int n = k == KINDS - 1 ? -cases[c][0] - 1 : cases[c][0];
                    if (units[c][k] == 0)
                        units[c][k] = largest_value(kinds[k], n, cases[c][1]);
                    fprintf(file, " %.4g", in_plane(kinds[k], n, cases[c][1], x, z) / units[c][k]);
                }
            }
            fputc('\n', file);
        }
    }
}

/* (2m-1)!! rho^m distance^(1-2m) */
static double source(int m, double rho, double distance)
{
    double value = distance;
    for (int k = 1; k <= m; k++)
        value *= (2 * k - 1) * rho / (distance * distance);
    return value;
}

/* The published scheme for r < 1, for n >= m, with each lowest degree correctly rounded. */
static double published_upwards(int n, int order, double rho, double z)
{
    const double r = hypot(rho, z), tip = hypot(rho, z - 1);
    double value = 0;
    for (int m = 0; m <= order; m++) {
        const double diagonal = value, c = source(m, rho, tip);
        double below = 0;
        value = creal(reference_logopole((logopole_case){-m, m, rho, z}));
        for (int k = -m; k < (m == order ? n : m); k++) {
            const double next =
                k == -m ? z * value + (source(m, rho, r) - c) / (2 * m - 1)
                : k == m - 1
                    ? z * value + (2 * m - 1) * rho * diagonal - c / (2 * m - 1)
                    : (c + (2 * k + 1) * z * value - (k + m) * r * r * below) / (k - m + 1);
            below = value;
            value = next;
        }
    }
    return value;
}

/* The scheme for r > 1, without the rescaling that harms it. */
static double published_downwards(int n, int m, double rho, double z)
{
    const double r = hypot(rho, z), tip = hypot(rho, z - 1), c = source(m, rho, tip);
    const int top = n + (int)fmin(ceil(37 / log(r)), 1e6);
    double value = c / (tip * tip * (top + m + 1)), above = c / (tip * tip * (top + m + 2));
    for (int k = top; k > n; k--) {
        const double next = (c + (2 * k + 1) * z * value - (k - m + 1) * above) / ((k + m) * r * r);
        above = value;
        value = next;
    }
    return value;
}

/* Columns: z, rho, and for each (n, m) of figures.gp the errors of the scheme and the library. */
static void write_errors(FILE *file)
{
    enum { PER_UNIT = 40, ROWS = 60, CASES = 3 };
    static const int cases[CASES][2] = {{100, 2}, {25, 10}, {20, 20}};
    for (int j = 0; j < ROWS; j++) {
        for (int i = -ROWS; i < ROWS; i++) {
            const double z = (i + 0.5) / PER_UNIT, rho = (j + 0.5) / PER_UNIT;
            fprintf(file, "%.6g %.6g", z, rho);
            for (int c = 0; c < CASES; c++) {
                const int n = cases[c][0], m = cases[c][1];
                const double exact = creal(reference_logopole((logopole_case){n, m, rho, z}));
                const double published = hypot(rho, z) < 1 ? published_upwards(n, m, rho, z)
                                                           : published_downwards(n, m, rho, z);
                fprintf(file, " %.3g %.3g", fabs(published / exact - 1),
                        fabs(in_plane(lp_logopole, n, m, rho, z) / exact - 1));
            }
            fputc('\n', file);
        }
    }
}

static bool write_table(const char *name, void (*write)(FILE *))
{
    FILE *file = fopen(name, "w");
    if (file) {
        write(file);
        const bool written = !ferror(file);
        if (fclose(file) == 0 && written)
            return true;
    }
    perror(name);
    return false;
}

int main(void)
{
    const bool written =
        write_table("maps.txt", write_maps) && write_table("errors.txt", write_errors);
    return written ? EXIT_SUCCESS : EXIT_FAILURE;
}
