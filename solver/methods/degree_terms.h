/* The inner loops of degree_sum.c, which includes them once for each precision. It defines REAL as
 * the type, and NAMED(name) as a name for it. */
#define tabulate_factors NAMED(tabulate_factors)
#define advance_strand NAMED(advance_strand)
#define advance NAMED(advance)

/* f(n) = top conj(bottom) / |bottom|^2. The divisor is expanded about its nearest zero, and the
 * imaginary part as a polynomial, so that neither a resonance nor a small loss costs digits. */
static void tabulate_factors(const degree_series *series, long from, int count, REAL *re,
                                    REAL *im)
{
    const lp_line_factor *factor = series->factor;
    const REAL top_re[2] = {(REAL)factor->top[0].re, (REAL)factor->top[1].re};
    const REAL top_im[2] = {(REAL)factor->top[0].im, (REAL)factor->top[1].im};
    const REAL bottom_re[2] = {(REAL)series->pole_bottom.re, (REAL)factor->bottom[1].re};
    const REAL bottom_im[2] = {(REAL)series->pole_bottom.im, (REAL)factor->bottom[1].im};
    const REAL loss[3] = {(REAL)series->loss[0], (REAL)series->loss[1], (REAL)series->loss[2]};
    for (int i = 0; i < count; i++) {
        const REAL n = (REAL)(from + i), beyond = (REAL)(from + i - series->pole);
        const REAL x = bottom_re[0] + beyond * bottom_re[1];
        const REAL y = bottom_im[0] + beyond * bottom_im[1];
        const REAL squared = x * x + y * y;
        const REAL inverse = squared == 0 || from + i < series->first_degree ? 0 : 1 / squared;
        re[i] = ((top_re[0] + n * top_re[1]) * x + (top_im[0] + n * top_im[1]) * y) * inverse;
        im[i] = (loss[0] + n * (loss[1] + n * loss[2])) * inverse;
    }
}

/* Adds the terms k = first, first + 1, ... of one strand, whose factors are given. */
static void advance_strand(const axial_strand *shape, REAL ratio, long first, int count,
                                  const REAL *re, const REAL *im, degree_strand *strand)
{
    const REAL versine = (REAL)strand->harmonic.versine;
    REAL value = (REAL)strand->harmonic.value, difference = (REAL)strand->harmonic.difference;
    REAL amplitude = (REAL)strand->amplitude, terms[DEGREE_BLOCK];
    long double largest[DEGREE_BLOCK];
    for (int i = 0; i < count; i++) {
        const int k = (int)first + i, j = k + shape->degree - shape->order;
        const int above = j + 2 * shape->order + 1;
        const REAL step = amplitude * difference;
        terms[i] = amplitude * value;
        largest[i] = fabsl((long double)terms[i]) + fabsl((long double)step);
        amplitude *= ratio * above / (k + 1);
        difference = (j * difference - (j + above) * versine * value) / above;
        value += difference;
    }
    REAL sum_re = 0, sum_im = 0;
    long double squares_re = 0, squares_im = 0;
    for (int i = 0; i < count; i++) {
        const long double real = largest[i] * (long double)re[i];
        const long double imaginary = largest[i] * (long double)im[i];
        sum_re += re[i] * terms[i];
        sum_im += im[i] * terms[i];
        squares_re += real * real;
        squares_im += imaginary * imaginary;
    }
    strand->harmonic.value = value;
    strand->harmonic.difference = difference;
    strand->amplitude = amplitude;
    strand->sum = wide_complex_add(strand->sum, (wide_complex){sum_re, sum_im});
    strand->real_squares += squares_re;
    strand->imaginary_squares += squares_im;
}

/* Adds up to DEGREE_BLOCK degrees, from `from` on, to every strand. */
static void advance(const degree_series *series, long from, int count)
{
    REAL re[DEGREE_BLOCK], im[DEGREE_BLOCK];
    tabulate_factors(series, from, count, re, im);
    const axial_line *axial = &series->work->axial;
    const REAL ratio = (REAL)(axial->start_z < 0 ? -series->ratio : series->ratio);
    for (int i = 0; i < axial->strand_count; i++) {
        const axial_strand *shape = &axial->strands[i];
        const int skipped = shape->power > from ? (int)(shape->power - from) : 0;
        if (skipped < count)
            advance_strand(shape, ratio, from + skipped - shape->power, count - skipped,
                           re + skipped, im + skipped, &series->work->strands[i]);
    }
}

#undef tabulate_factors
#undef advance_strand
#undef advance
#undef REAL
#undef NAMED
