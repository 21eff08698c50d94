/* Quadrature for a line density over 0 <= sigma <= cut, with v = exp(-sigma), in the type `real`.
 * Panels shrink fourfold towards the end of the line, until the singularity is a panel away. They
 * do not depend on the point, so their weights are kept until the density changes. */
#ifndef LOGOPOLE_LINE_PANELS_BODY_H
#define LOGOPOLE_LINE_PANELS_BODY_H

#include <stdlib.h>

enum { MOST_NODES = 128, MOST_LEVELS = 80 };

/* v^(gamma-1), or for last >= 0 its Taylor polynomial at v = 1 up to that index. */
typedef struct {
    number gamma;
    long last;
    double cut;
    int node_count;
} density;

typedef struct {
    real v, rest; /* rest = 1 - v */
    number weight;
} node;

typedef struct {
    node *nodes; /* NULL until needed */
    size_t count;
} panel;

typedef struct {
    density current;
    int rule_size; /* 0 until first use; nothing else is set till then */
    real rule_node[MOST_NODES], rule_weight[MOST_NODES]; /* Gauss-Legendre on [0, 1] */
    panel panels[MOST_LEVELS][2];                        /* [level][reaches the end] */
} quadrature;

/* P_n(x), and its derivative in *slope. */
static real legendre_with_slope(int n, real x, real *slope)
{
    real before = 1, value = x;
    for (int k = 1; k < n; k++) {
        const real next = ((2 * k + 1) * x * value - k * before) / (k + 1);
        before = value;
        value = next;
    }
    *slope = n * (before - x * value) / ((1 - x) * (1 + x));
    return value;
}

/* Newton's method from Tricomi's estimate of the roots. */
static void set_gauss_rule(quadrature *rule, int n)
{
    for (int i = 0; i < (n + 1) / 2; i++) {
        real x = (1 - (n - 1.0) / (8.0 * n * n * n)) * cos(M_PI * (i + 0.75) / (n + 0.5)),
             slope = 0;
        for (bound change = 1; change > 4 * REAL_EPSILON;) {
            const real correction = legendre_with_slope(n, x, &slope) / slope;
            x -= correction;
            change = absolute(correction);
        }
        rule->rule_node[i] = (1 - x) / 2;
        rule->rule_node[n - 1 - i] = (1 + x) / 2;
        rule->rule_weight[i] = rule->rule_weight[n - 1 - i] =
            1 / ((1 - x) * (1 + x) * slope * slope);
    }
    rule->rule_size = n;
}

static void forget_panels(quadrature *rule)
{
    for (int level = 0; level < MOST_LEVELS; level++)
        for (int last = 0; last < 2; last++) {
            if (rule->rule_size)
                free(rule->panels[level][last].nodes);
            rule->panels[level][last] = (panel){NULL, 0};
        }
}

static void set_density(quadrature *rule, density wanted)
{
    const density *held = &rule->current;
    if (rule->rule_size && held->gamma.re == wanted.gamma.re && held->gamma.im == wanted.gamma.im &&
        held->last == wanted.last && held->cut == wanted.cut &&
        held->node_count == wanted.node_count)
        return;
    forget_panels(rule);
    rule->current = wanted;
    if (rule->rule_size != wanted.node_count)
        set_gauss_rule(rule, wanted.node_count);
}

/* The next of c_j = (1 - gamma)_j / j!, times `rest`. */
static number next_flipped_coefficient(number c, number gamma, long j, real rest)
{
    return scaled(times(c, (number){(real)(j + 1) - gamma.re, -gamma.im}), rest / (real)(j + 1));
}

/* The density per unit of sigma. */
static number density_at(const density *line, real sigma, const node *at)
{
    if (line->last < 0)
        return number_exp(scaled(line->gamma, -sigma));
    number term = {1, 0}, sum = term;
    for (long j = 0; j < line->last; j++) {
        term = next_flipped_coefficient(term, line->gamma, j, at->rest);
        sum = plus(sum, term);
    }
    return scaled(sum, at->v);
}

static double panel_top(const quadrature *rule, int level)
{
    return ldexp(rule->current.cut, -2 * level);
}

/* A panel is split into pieces over which the density's exponent changes by 6 at most, and which
 * stay short beside the singularities' period of 2 pi i. NULL if memory runs out. */
static const panel *panel_at(quadrature *rule, int level, bool reaches_end)
{
    panel *wanted = &rule->panels[level][reaches_end];
    if (wanted->nodes)
        return wanted;
    const real top = panel_top(rule, level), bottom = reaches_end ? 0 : top / 4;
    const bound rate = rule->current.last < 0 ? magnitude(rule->current.gamma) / 6 : 0;
    const size_t pieces = 1 + (size_t)(absolute(top - bottom) * (rate > 0.6 ? rate : 0.6));
    const real width = (top - bottom) / (real)pieces;
    wanted->count = pieces * (size_t)rule->rule_size;
    wanted->nodes = malloc(wanted->count * sizeof(node));
    if (!wanted->nodes)
        return NULL;
    for (size_t i = 0; i < wanted->count; i++) {
        const size_t piece = i / (size_t)rule->rule_size, within = i % (size_t)rule->rule_size;
        const real sigma = bottom + width * ((real)piece + rule->rule_node[within]);
        node *at = &wanted->nodes[i];
        at->rest = -real_expm1(-sigma);
        at->v = sigma < 0.5 ? 1 - at->rest : number_exp((number){-sigma, 0}).re;
        at->weight =
            scaled(density_at(&rule->current, sigma, at), width * rule->rule_weight[within]);
    }
    return wanted;
}

#endif
