#include "logopole/series/line_plan.h"

#include <math.h>
#include <stdlib.h>

int lp_line_stretch(double complex gamma)
{
    const double squared = creal(gamma) * creal(gamma) + cimag(gamma) * cimag(gamma);
    for (int stretch = 1; stretch <= LP_PLAN_MOST_STRETCH; stretch *= 2)
        if (squared <= 1.001 * stretch * stretch)
            return stretch;
    return 0;
}

/* The tables hold the error divided by the stretch for each derivative after the first. */
static double rule_error(const lp_rule *rule, int derivatives, int stretch)
{
    return rule->error * (derivatives >= 2 ? stretch : 1) * (derivatives >= 3 ? stretch : 1);
}

static const lp_rule *cheapest_rule(lp_region region, int derivatives, int stretch, double target)
{
    const lp_rule *ladder = lp_rules[region][derivatives];
    int grade = 0;
    while (grade + 1 < LP_RULE_GRADES && rule_error(&ladder[grade], derivatives, stretch) > target)
        grade++;
    return &ladder[grade];
}

/* Stretching sigma turns a rule for |gamma| <= 1 into one for |gamma| <= stretch. */
static void set_nodes(lp_plan_block *block, int stretch, double cut)
{
    const lp_rule_node *from = &lp_rule_nodes[block->nodes * (block->nodes - 1) / 2];
    for (int i = 0; i < block->nodes; i++) {
        const double sigma = cut + from[i].sigma / stretch, rest = -expm1(-sigma), v = 1 - rest;
        block->node[i] = (lp_plan_node){v, rest, rest * rest / v, sigma, from[i].weight / stretch};
    }
}

static void set_recurrences(lp_line_plan *plan)
{
    double power = 1, norm = 1;
    for (int j = 0; j <= plan->block[LP_REGION_NEAR].flipped; j++) {
        const double share = 1.0 / (j + 1);
        plan->flip[j] = (lp_plan_flip){power * share, (2 * j + 1) * share, j * share};
        power *= plan->segment;
    }
    for (int n = 0; n < plan->block[LP_BLOCK_DEGREES].degrees; n++) {
        plan->degree[n] = (lp_plan_degree){4.0 * n * n / (4.0 * n * n - 1), norm};
        norm *= (2 * n + 1.0) / (2 * n + 2);
    }
}

/* Polynomials converge on the short segment as (3 + sqrt 8)^-j, since v = 0 is at least a segment
 * away. */
static int flipped_count(double target)
{
    return (int)fmin(LP_PLAN_MOST_FLIPPED, fmax(4, 2.6 - log(target) / log(3 + sqrt(8))));
}

lp_line_plan *lp_line_plan_create(int derivatives, int stretch, double largest_pole, double target)
{
    target = fmin(fmax(target, 1e-16), 1e-3);
    const lp_rule *rules[LP_REGION_COUNT];
    const double depth = log(fmax(1, largest_pole) * stretch / target) +
                         (derivatives ? derivatives * log(40.0 * stretch) : 0);
    int degrees = (int)(depth / -log(LP_PLAN_DEEP)) + 3;
    for (lp_region region = 0; region < LP_REGION_COUNT; region++) {
        rules[region] = cheapest_rule(region, derivatives, stretch, target);
        if (stretch * rules[region]->degrees > degrees)
            degrees = stretch * rules[region]->degrees;
    }
    lp_line_plan *plan = malloc(sizeof *plan + (size_t)degrees * sizeof(lp_plan_degree));
    if (!plan)
        return NULL;
    const double cut = log(2) / stretch, segment = -expm1(-cut);
    plan->derivatives = derivatives;
    plan->stretch = stretch;
    plan->segment = segment;
    plan->near_border = LP_NEAR_BORDER * LP_NEAR_BORDER * segment * segment;
    plan->far_border = LP_FAR_BORDER * LP_FAR_BORDER * segment * segment;
    plan->depth = depth;
    plan->truncation = target;
    plan->row_count = 0;
    for (int k = 0; k < LP_BLOCK_COUNT; k++) {
        lp_plan_block *block = &plan->block[k];
        block->first_row = plan->row_count;
        block->flipped = k == LP_REGION_NEAR ? flipped_count(target) : 0;
        block->nodes = k < LP_REGION_COUNT ? rules[k]->nodes : 0;
        block->degrees = k < LP_REGION_COUNT ? stretch * rules[k]->degrees : degrees;
        set_nodes(block, stretch, k == LP_REGION_NEAR ? cut : 0);
        plan->row_count += block->flipped + block->nodes + block->degrees;
        if (k < LP_REGION_COUNT)
            plan->truncation = fmax(plan->truncation, rule_error(rules[k], derivatives, stretch));
    }
    set_recurrences(plan);
    return plan;
}

static double size_of(double complex z)
{
    return fabs(creal(z)) + fabs(cimag(z));
}

static double complex decay(double complex gamma, double sigma)
{
    return cimag(gamma) == 0 ? exp(-creal(gamma) * sigma) : cexp(-gamma * sigma);
}

/* The density (1 - tau)^(gamma-1) on [0, h] as a near-best polynomial, by Lanczos's tau method: its
 * equation (1 - tau) p' + (gamma - 1) p = 0 is solved exactly with a multiple of Chebyshev's U on
 * the right. Returns the integral of the polynomial. */
static double complex set_flipped_weights(const lp_line_plan *plan, double complex gamma,
                                          double complex *weights, lp_line_bounds *bounds)
{
    const int count = plan->block[LP_REGION_NEAR].flipped;
    const double h = plan->segment;
    double complex taylor = 1, forced = 0, correction[LP_PLAN_MOST_FLIPPED], integral = 0;
    double chebyshev = count;
    for (int j = 0; j < count; j++) {
        const double share = 1.0 / (j + 1);
        const double complex growth = 1 - gamma * share;
        weights[j] = taylor;
        correction[j] = forced;
        taylor *= growth;
        forced = forced * growth + chebyshev * share;
        chebyshev *= -2.0 * (count + j + 1) * (count - j - 1) * share / ((2 * j + 3) * h);
    }
    const double complex multiple = -taylor / forced;
    double fade = 1;
    for (int j = 0; j < count; j++) {
        weights[j] += multiple * correction[j];
        integral += weights[j] * (plan->flip[j].rise * h);
        /* On the axis the recurrence has a double root, once more for each derivative. */
        const double growth =
            plan->derivatives >= 2 ? (plan->derivatives - 1) * j * j : plan->derivatives * j;
        bounds->image_size += size_of(weights[j]) * plan->flip[j].rise * h * (1 + fade * growth);
        fade *= LP_NEAR_BORDER;
    }
    bounds->truncation = fmax(bounds->truncation, 3 * size_of(multiple) * h / count);
    return integral;
}

/* Each multipole gets what the point images have left of its exact weight. */
static void set_block_weights(const lp_line_plan *plan, int index, double complex gamma,
                              const double complex *poles, double complex *weights,
                              lp_line_bounds *bounds)
{
    const lp_plan_block *block = &plan->block[index];
    lp_line_bounds own = {.truncation = bounds->truncation};
    double complex share[LP_RULE_MOST_NODES], constant = 0, reach = 1;
    double cut_position = 1;
    if (block->flipped) {
        constant = set_flipped_weights(plan, gamma, weights, &own);
        reach = decay(gamma, log(2) / plan->stretch);
        cut_position = 1 - plan->segment;
    }
    weights += block->flipped;
    for (int i = 0; i < block->nodes; i++) {
        share[i] = block->node[i].weight * decay(gamma, block->node[i].sigma);
        weights[i] = share[i] / sqrt(block->node[i].v);
        constant += share[i];
        own.image_size += size_of(share[i]);
    }
    weights += block->nodes;
    weights[0] = -constant;
    /* The multipoles serve alone only where they fall by exp(-depth) within their number. */
    const double fading = block->nodes ? 1 : exp(-plan->depth / block->degrees);
    double fade = 1;
    for (int n = 1; n < block->degrees; n++) {
        reach *= cut_position;
        const double complex exact = block->flipped ? reach * poles[n] : poles[n];
        double complex left = exact;
        for (int i = 0; i < block->nodes; i++) {
            share[i] *= block->node[i].v;
            left -= share[i];
        }
        weights[n] = plan->derivatives ? left : left * plan->degree[n].norm;
        /* Near the axis, a rounded w shows in a multipole as the square of its degree. */
        double size = (size_of(left) * (1 + 0.5 * n * n) + size_of(exact) / n) * fade;
        for (int k = 0; k <= LP_MOST_DERIVATIVES; k++) {
            own.degree_size[k] += size;
            size *= n;
        }
        fade *= fading;
    }
    bounds->truncation = own.truncation;
    bounds->image_size = fmax(bounds->image_size, own.image_size);
    for (int k = 0; k <= LP_MOST_DERIVATIVES; k++)
        bounds->degree_size[k] = fmax(bounds->degree_size[k], own.degree_size[k]);
}

lp_line_bounds lp_line_weights(const lp_line_plan *plan, double complex gamma,
                               const double complex *poles, double complex *weights)
{
    lp_line_bounds bounds = {.truncation = plan->truncation};
    for (int k = 0; k < LP_BLOCK_COUNT; k++)
        set_block_weights(plan, k, gamma, poles, weights + plan->block[k].first_row, &bounds);
    return bounds;
}
