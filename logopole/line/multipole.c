#include "logopole/line/multipole.h"

#include <stdlib.h>

static wide_complex coefficient(const lp_multipole *in, int m)
{
    if (abs(m) > in->degree)
        return (wide_complex){0, 0};
    if (m >= 0)
        return in->a[m];
    const wide_complex a = in->a[-m];
    return m % 2 ? (wide_complex){-a.re, a.im} : (wide_complex){a.re, -a.im};
}

static void add_scaled(lp_multipole *sum, const lp_multipole *term, wide factor)
{
    for (int m = 0; m <= sum->degree; m++)
        sum->a[m] = wide_complex_add(sum->a[m], wide_complex_scale(term->a[m], factor));
}

void lp_multipole_racah(int degree, int order, wide strength, lp_multipole *out)
{
    const int m = abs(order);
    wide norm = m ? 2 : 1; /* times (l-m)! (l+m)! */
    for (int k = 2; k <= degree + m; k++)
        norm *= k <= degree - m ? k * k : k;
    const wide a = strength / wide_sqrt(norm);
    *out = (lp_multipole){.degree = degree};
    out->a[m] = order >= 0 ? (wide_complex){a, 0} : (wide_complex){0, -a};
}

void lp_multipole_dipole(const wide moment[3], lp_multipole *out)
{
    out->degree = 1;
    out->a[0] = (wide_complex){moment[2], 0};
    out->a[1] = (wide_complex){moment[0] / 2, -moment[1] / 2};
}

void lp_multipole_scale(lp_multipole *inout, wide factor)
{
    for (int m = 0; m <= inout->degree; m++)
        inout->a[m] = wide_complex_scale(inout->a[m], factor);
}

void lp_multipole_product(const lp_multipole *first, const lp_multipole *second, lp_multipole *out)
{
    *out = (lp_multipole){.degree = first->degree + second->degree};
    for (int m = -first->degree; m <= first->degree; m++) {
        const wide_complex a = coefficient(first, m);
        if (wide_complex_is_zero(a))
            continue;
        for (int n = -m > -second->degree ? -m : -second->degree; n <= second->degree; n++)
            out->a[m + n] =
                wide_complex_add(out->a[m + n], wide_complex_multiply(a, coefficient(second, n)));
    }
    out->a[0].im = 0;
}

void lp_multipole_raise(const lp_multipole *in, const wide direction[3], lp_multipole *out)
{
    lp_multipole step;
    lp_multipole_dipole(direction, &step);
    lp_multipole_product(&step, in, out);
}

/* H = sum a_m (l-m)! (l+m)! Y_l^m, where Y_l^m = r^l P_l^m e^(i m phi) / (l+m)! obeys
 * d/dz Y_l^m = Y_(l-1)^m and (d/dx +- i d/dy) Y_l^m = -+ Y_(l-1)^(m+-1). */
void lp_multipole_lower(const lp_multipole *in, const wide direction[3], lp_multipole *out)
{
    const int l = in->degree;
    const wide_complex up = {direction[0] / 2, direction[1] / 2}, down = {-up.re, up.im};
    out->degree = l - 1;
    for (int m = 0; m < l; m++) {
        const wide_complex below = wide_complex_multiply(down, coefficient(in, m - 1));
        const wide_complex above = wide_complex_multiply(up, in->a[m + 1]);
        out->a[m] =
            wide_complex_add(wide_complex_scale(in->a[m], direction[2] * ((l - m) * (l + m))),
                             wide_complex_add(wide_complex_scale(below, (l - m + 1) * (l - m)),
                                              wide_complex_scale(above, (l + m + 1) * (l + m))));
    }
    out->a[0].im = 0;
}

/* H -> -(r x grad H)_axis. Raising degree j along b gives 2j+1 times the harmonic part of b.r H. */
void lp_multipole_turn(const lp_multipole *in, int axis, lp_multipole *out)
{
    *out = (lp_multipole){.degree = in->degree};
    for (int k = 1; k <= 2 && in->degree > 0; k++) {
        wide along[3] = {0, 0, 0}, across[3] = {0, 0, 0};
        along[(axis + k) % 3] = across[(axis + 3 - k) % 3] = 1;
        lp_multipole lowered, raised;
        lp_multipole_lower(in, across, &lowered);
        lp_multipole_raise(&lowered, along, &raised);
        add_scaled(out, &raised, (wide)(k == 1 ? -1 : 1) / (2 * in->degree - 1));
    }
}

/* terms[j] = (b . grad)^(l-j) H / (l-j)! for j < l, from terms[l] = H. */
static void taylor_terms(int degree, const wide b[3], lp_multipole *terms)
{
    for (int j = degree - 1; j >= 0; j--) {
        lp_multipole_lower(&terms[j + 1], b, &terms[j]);
        lp_multipole_scale(&terms[j], 1 / (wide)(degree - j));
    }
}

/* Taylor's series of H(r - 2 (n.r) n / n^2), by Horner's rule on the harmonic parts. */
void lp_multipole_reflect(const lp_multipole *in, const wide normal[3], lp_multipole *out)
{
    const int l = in->degree;
    const wide step = -2 / wide_dot(normal, normal);
    lp_multipole terms[LP_MULTIPOLE_MAX_DEGREE + 1], raised;
    terms[l] = *in;
    taylor_terms(l, normal, terms);
    for (int j = 0; j < l; j++) {
        lp_multipole_raise(&terms[j], normal, &raised);
        add_scaled(&terms[j + 1], &raised, step / (2 * j + 1));
    }
    *out = terms[l];
}

/* With y measured from the image point and R the mirror normal to s, the inverted potential is
 * H(R y - y^2 s) / (|s| |y|)^(2l+1). */
void lp_multipole_invert(const lp_multipole *in, const wide position[3], lp_multipole *images)
{
    const int l = in->degree;
    const wide squared = wide_dot(position, position);
    wide power = wide_sqrt(squared);
    for (int k = 0; k < l; k++)
        power *= squared;
    lp_multipole_reflect(in, position, &images[l]);
    lp_multipole_scale(&images[l], 1 / power);
    taylor_terms(l, position, images);
}
