/* With v = exp(-w), and any path from 0 to W that passes no singularity,
 *
 *   sum K_n/(n+gamma) = integral exp(-gamma w) (K - K_0) dw + sum K_n exp(-(n+gamma) W)/(n+gamma).
 *
 * K is singular only on the line Re w = -decay. The integral takes Gauss-Legendre panels that grow
 * with the distance from the nearest singularity. The path is a straight line:
 *
 *   decay >= 0.3         none: the sum is short.
 *   |gamma| decay large  along -arg(gamma), where exp(-gamma w) dies before the singular line.
 *   |gamma| > 100        along -arg(gamma)/2, if that is clear of the imaginary axis.
 *   otherwise            real, up to where exp(-gamma w) may have grown by e^20; then the sum.
 *
 * Only midpoints count: the radii of a recurrence grow much faster than its errors. */
#include "validation/support/ray_sum.h"

#include <math.h>

enum { DIGITS = 34, MOST_TERMS = 1000000 };
static const double LARGEST_GROWTH = 20;

typedef struct {
    double decay;     /* K_n falls like exp(-decay n) */
    double clearance; /* at most the distance from w = 0 to a singularity */
    double gamma_size;
    double angle, length;
    double digits; /* that the quadrature must give */
    bool has_tail;
} ray_path;

double midpoint(const arb_t x)
{
    return arf_get_d(arb_midref(x), ARF_RND_NEAR);
}

static void evaluate(acb_ptr out, const ray_function *ray, const acb_t u, slong precision)
{
    acb_t power;
    acb_init(power);
    arb_poly_evaluate_acb(power, ray->square, u, precision);
    acb_rsqrt(power, power, precision);
    acb_pow_ui(power, power, 2 * ray->degree + 3, precision);
    for (int part = 0; part < RAY_PARTS; part++) {
        arb_poly_evaluate_acb_horner(out + part, ray->numerator[part], u, precision);
        acb_mul(out + part, out + part, power, precision);
    }
    acb_clear(power);
}

static void evaluate_at_integer(acb_ptr out, const ray_function *ray, slong at, slong precision)
{
    acb_t u;
    acb_init(u);
    acb_set_si(u, at);
    evaluate(out, ray, u, precision);
    acb_clear(u);
}

void ray_end_value(acb_ptr out, const ray_function *ray, slong precision)
{
    evaluate_at_integer(out, ray, 0, precision);
}

void ray_start_value(acb_ptr out, const ray_function *ray, slong precision)
{
    evaluate_at_integer(out, ray, -1, precision);
}

void ray_end_slope(acb_ptr out, const ray_function *ray, slong precision)
{
    arb_poly_t power, product;
    arb_poly_init(power);
    arb_poly_init(product);
    arb_poly_rsqrt_series(power, ray->square, 2, precision);
    arb_poly_pow_ui_trunc_binexp(power, power, 2 * ray->degree + 3, 2, precision);
    for (int part = 0; part < RAY_PARTS; part++) {
        arb_poly_mullow(product, power, ray->numerator[part], 2, precision);
        acb_zero(out + part);
        arb_poly_get_coeff_arb(acb_realref(out + part), product, 1);
    }
    arb_poly_clear(power);
    arb_poly_clear(product);
}

/* square = q0 (1 - 2 t cos(theta) v + t^2 v^2), so decay = -log t, and its zeros are at least
 * |1 - t exp(i theta)| from w = 0. */
static void locate_singularities(ray_path *path, const ray_function *ray, slong precision)
{
    arb_t start, ratio;
    arb_init(start);
    arb_init(ratio);
    arb_set_si(start, -1);
    arb_poly_evaluate(start, ray->square, start, precision);
    arb_poly_get_coeff_arb(ratio, ray->square, 2);
    arb_div(ratio, ratio, start, precision);
    arb_get_mid_arb(ratio, ratio);
    arb_log(ratio, ratio, precision);
    path->decay = arb_is_finite(ratio) ? -midpoint(ratio) / 2 : INFINITY;
    arb_div(ratio, ray->square->coeffs, start, precision);
    path->clearance = sqrt(midpoint(ratio));
    arb_clear(start);
    arb_clear(ratio);
}

static ray_path plan_path(const ray_function *ray, const acb_t gamma, slong precision)
{
    const double re = midpoint(acb_realref(gamma)), im = midpoint(acb_imagref(gamma));
    const double size = hypot(re, im), argument = atan2(im, re), slope = cos(argument / 2);
    const double order = 2 * (double)ray->degree + 3;
    /* The caller's n/(n + gamma) = 1 - gamma/(n + gamma) cancels by |gamma|. */
    ray_path path = {.gamma_size = size, .digits = DIGITS + log10(fmax(size, 1))};
    locate_singularities(&path, ray, precision);
    const double folds = M_LN10 * path.digits + order;
    if (path.decay >= 0.3) {
        path.has_tail = true;
    } else if (size * path.decay > 2 * folds) {
        path.angle = -argument;
        path.length = folds / size;
    } else if (size > 100 && slope > 0.02) {
        path.angle = -argument / 2;
        path.length = (folds - order * log(slope)) / (size * slope);
        path.digits -= order * log10(slope);
    } else {
        path.length = fmin(0.7, LARGEST_GROWTH / size);
        path.digits += fmax(0, -re) * path.length / M_LN10;
        path.has_tail = true;
    }
    return path;
}

static double panel_width(const ray_path *path, double from)
{
    const double free = fmax(path->clearance - from, path->decay + from * cos(path->angle));
    return fmin(path->angle == 0 ? free : free / 2, 8 / path->gamma_size);
}

typedef struct {
    const ray_function *ray;
    acb_srcptr gamma, start;
    acb_t direction;
    arb_ptr nodes, weights;
    slong count, precision;
} quadrature;

static void add_panel(acb_ptr out, const quadrature *rule, double from, double to)
{
    const slong precision = rule->precision;
    acb_ptr scratch = _acb_vec_init(RAY_PARTS + 4), value = scratch + 4;
    acb_ptr half = scratch, middle = scratch + 1, log_v = scratch + 2, factor = scratch + 3;
    acb_set_d(middle, from);
    acb_set_d(half, to);
    acb_sub(half, half, middle, precision);
    acb_mul_2exp_si(half, half, -1);
    acb_add(middle, middle, half, precision);
    acb_mul(half, half, rule->direction, precision);
    acb_mul(middle, middle, rule->direction, precision);
    for (slong i = 0; i < rule->count; i++) {
        acb_neg(log_v, middle);
        acb_addmul_arb(log_v, half, rule->nodes + i, precision);
        acb_expm1(factor, log_v, precision);
        evaluate(value, rule->ray, factor, precision);
        _acb_vec_sub(value, value, rule->start, RAY_PARTS, precision);
        acb_mul(factor, log_v, rule->gamma, precision);
        acb_exp(factor, factor, precision);
        acb_mul(factor, factor, half, precision);
        acb_mul_arb(factor, factor, rule->weights + i, precision);
        _acb_vec_scalar_addmul(out, value, RAY_PARTS, factor, precision);
    }
    _acb_vec_clear(scratch, RAY_PARTS + 4);
}

/* A panel as wide as its distance from a singularity gains 1.3 digits a node, and a pole of high
 * order costs about a node for each degree. */
static void add_integral(acb_ptr out, const ray_function *ray, const acb_t gamma,
                         const ray_path *path, slong precision)
{
    acb_ptr start = _acb_vec_init(RAY_PARTS);
    ray_start_value(start, ray, precision);
    quadrature rule = {.ray = ray, .gamma = gamma, .start = start};
    rule.count = (slong)(path->digits / 1.3) + ray->degree;
    rule.precision = (slong)(3.33 * path->digits) + 64 + 4 * ray->degree;
    rule.nodes = _arb_vec_init(2 * rule.count);
    rule.weights = rule.nodes + rule.count;
    for (slong i = 0; i < rule.count; i++)
        arb_hypgeom_legendre_p_ui_root(rule.nodes + i, rule.weights + i, rule.count, i,
                                       rule.precision);
    acb_init(rule.direction);
    acb_set_d_d(rule.direction, cos(path->angle), sin(path->angle));
    double from = 0;
    while (from < path->length) {
        const double to = fmin(path->length, from + panel_width(path, from));
        add_panel(out, &rule, from, to);
        from = to;
    }
    acb_clear(rule.direction);
    _arb_vec_clear(rule.nodes, 2 * rule.count);
    _acb_vec_clear(start, RAY_PARTS);
}

/* Terms are bounded by n^order exp(-rate n), and start at most degree + 2 places late. */
static double tail_terms(const ray_function *ray, const ray_path *path)
{
    const double rate = path->decay + path->length, order = 2 * (double)ray->degree + 3;
    const double folds = M_LN10 * (path->digits + 10);
    return (folds + order * log(2 + (folds + 20 * order) / rate)) / rate + order + 2;
}

/* Taylor coefficients in v of q^(-order/2), from q y' = -(order/2) q' y. */
static void expand_power(arb_ptr series, slong count, const arb_poly_t square, slong order,
                         slong precision)
{
    arb_ptr scratch = _arb_vec_init(3), first = scratch, second = scratch + 1, term = scratch + 2;
    arb_poly_get_coeff_arb(first, square, 1);
    arb_poly_get_coeff_arb(second, square, 2);
    _arb_vec_scalar_div(scratch, scratch, 2, square->coeffs, precision);
    arb_rsqrt(series, square->coeffs, precision);
    arb_pow_ui(series, series, order, precision);
    for (slong n = 1; n < count; n++) {
        arb_mul(term, first, series + n - 1, precision);
        arb_mul_si(series + n, term, 2 * n - 2 + order, precision);
        if (n > 1) {
            arb_mul(term, second, series + n - 2, precision);
            arb_addmul_si(series + n, term, 2 * (n - 2 + order), precision);
        }
        arb_div_si(series + n, series + n, -2 * n, precision);
        arb_get_mid_arb(series + n, series + n);
    }
    _arb_vec_clear(scratch, 3);
}

static void shift_to_v(arb_poly_t in_v, const arb_poly_t in_u, slong precision)
{
    arb_t minus_one;
    arb_init(minus_one);
    arb_set_si(minus_one, -1);
    arb_poly_init(in_v);
    arb_poly_set(in_v, in_u);
    for (slong k = 0; k < in_v->length; k++)
        arb_get_mid_arb(in_v->coeffs + k, in_v->coeffs + k);
    arb_poly_taylor_shift(in_v, in_v, minus_one, precision);
    arb_clear(minus_one);
}

static void add_tail(acb_ptr out, const ray_function *ray, const acb_t gamma, double cut,
                     slong count, slong precision)
{
    arb_poly_t square, numerator[RAY_PARTS];
    shift_to_v(square, ray->square, precision);
    for (int part = 0; part < RAY_PARTS; part++)
        shift_to_v(numerator[part], ray->numerator[part], precision);
    arb_ptr series = _arb_vec_init(count + 2), ratio = series + count, term = ratio + 1;
    expand_power(series, count, square, 2 * ray->degree + 3, precision);
    acb_ptr power = _acb_vec_init(2), weight = power + 1;
    arb_set_d(ratio, -cut);
    acb_mul_arb(power, gamma, ratio, precision);
    acb_exp(power, power, precision);
    arb_exp(ratio, ratio, precision);
    for (slong n = 1; n < count; n++) {
        acb_mul_arb(power, power, ratio, precision);
        acb_add_si(weight, gamma, n, precision);
        if (acb_contains_zero(weight))
            continue;
        acb_div(weight, power, weight, precision);
        for (int part = 0; part < RAY_PARTS; part++) {
            const slong length = FLINT_MIN(n + 1, arb_poly_length(numerator[part]));
            arb_dot(term, NULL, 0, numerator[part]->coeffs, 1, series + n, -1, length, precision);
            acb_addmul_arb(out + part, weight, term, precision);
        }
    }
    _acb_vec_clear(power, 2);
    _arb_vec_clear(series, count + 2);
    for (int part = 0; part < RAY_PARTS; part++)
        arb_poly_clear(numerator[part]);
    arb_poly_clear(square);
}

bool ray_sum(acb_ptr out, const ray_function *ray, const acb_t gamma, slong precision)
{
    const ray_path path = plan_path(ray, gamma, precision);
    const double terms = path.has_tail ? tail_terms(ray, &path) : 0;
    if (terms > MOST_TERMS)
        return false;
    _acb_vec_zero(out, RAY_PARTS);
    if (path.length > 0)
        add_integral(out, ray, gamma, &path, precision);
    if (path.has_tail) { /* its coefficients cancel by up to terms^order */
        const slong lost = (2 * ray->degree + 3) * (slong)log2(terms);
        add_tail(out, ray, gamma, path.length, (slong)terms, precision + lost);
    }
    return true;
}
