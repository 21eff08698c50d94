/* The choice of a path for a complex degree.
 *
 * The integral is the sum of a part from the start and of parts from saddle points beside the
 * branch points. A path that climbs no higher than the highest of those has no cancellation to
 * speak of. A few straight legs come close enough to that, and a search over a grid that is
 * geometric about the branch point i theta finds the best. Heights are logarithms. */
#include "logopole/values/contour.h"

enum { MOST_STEPS = 40, MOST_LINES = 2 * MOST_STEPS + 3 };

/* |1 - e^(-y + i phi)|^2 = on_axis^2 + radius * chord^2(b - phi) */
typedef struct {
    double a, radius, on_axis2;
} column;

typedef struct {
    double b, upper_chord2, lower_chord2;
} row;

typedef struct {
    const lp_plane *plane;
    double mu;
    double saddle; /* about the distance of a saddle point from its branch point */
    double ratio;  /* of the grid: the ridges narrow like mu^(-1/2) */
    double row_toll;
    column columns[MOST_LINES];
    row rows[MOST_LINES];
    int column_count, row_count;
    int start; /* the column of the first leg upwards */
} grid;

static void add_column(grid *g, double a)
{
    const double radius = exp(-a), on_axis = fabs(a) < 1e-5 ? a : 1 - radius;
    g->columns[g->column_count++] = (column){a, radius, on_axis * on_axis};
}

static void add_row(grid *g, double b)
{
    const double upper = 2 * sin((b - g->plane->theta) / 2),
                 lower = 2 * sin((b + g->plane->theta) / 2);
    g->rows[g->row_count++] = (row){b, upper * upper, lower * lower};
}

/* Distances from the branch point that are below `limit`, in rising order. */
static int graded_steps(const grid *g, double limit, double steps[MOST_STEPS])
{
    int count = 0;
    for (double step = g->saddle / 3; step < limit && count < MOST_STEPS; count++) {
        steps[count] = step;
        step *= g->ratio;
    }
    return count;
}

static void lay_columns(grid *g, double start)
{
    double steps[MOST_STEPS];
    if (start <= 0)
        add_column(g, start);
    for (int k = graded_steps(g, -start, steps) - 1; k >= 0; k--)
        add_column(g, -steps[k]);
    if (start < 0)
        add_column(g, 0);
    /* Beyond e^a = 2 mu the series has no cancellation left to lose. */
    const int count = graded_steps(g, g->ratio * (1 + log(2 * g->mu)), steps);
    int k = 0;
    for (; k < count && steps[k] < start; k++)
        add_column(g, steps[k]);
    if (start > 0) {
        g->start = g->column_count;
        add_column(g, start);
    }
    for (; k < count; k++)
        add_column(g, steps[k]);
}

static void lay_rows(grid *g, double top)
{
    const double theta = g->plane->theta;
    double steps[MOST_STEPS];
    add_row(g, 0);
    if (top == 0)
        return;
    for (int k = graded_steps(g, theta, steps) - 1; k >= 0; k--)
        add_row(g, theta - steps[k]);
    add_row(g, theta);
    const int above = graded_steps(g, top - theta, steps);
    for (int k = 0; k < above; k++)
        add_row(g, theta + steps[k]);
    add_row(g, top);
}

static double density_height(const grid *g, const column *c, double b)
{
    return g->plane->s.im * b - g->plane->s.re.hi * (c->a - g->plane->start.hi);
}

/* A peak that is narrower than a saddle counts with its width. */
static double height(const grid *g, const column *c, const row *r)
{
    const double upper = c->on_axis2 + c->radius * r->upper_chord2;
    const double lower = c->on_axis2 + c->radius * r->lower_chord2;
    const double width2 = upper / (g->saddle * g->saddle);
    if (upper == 0)
        return INFINITY;
    return density_height(g, c, r->b) - g->mu / 2 * log(upper * lower) +
           (width2 < 0.1 ? log(10 * width2) / 2 : 0);
}

/* The terms of the series are as large as the integrand anywhere on the circle |v| = const. */
static double series_height(const grid *g, const column *c, double top)
{
    const double q = c->radius, u = fabs(cos(g->plane->theta));
    const double least = u * (1 + q * q) < 2 * q ? (1 - q * q) * sin(g->plane->theta)
                                                 : c->on_axis2 + 2 * q * (1 - u);
    return density_height(g, c, top) - g->mu * log(least);
}

typedef struct {
    double score;
    lp_path path;
} choice;

/* The height that a leg loses by oscillating at one rate while it falls at the other. */
static double toll(double oscillation, double fall)
{
    return log1p(fabs(oscillation) / (1 + fabs(fall)));
}

/* Walks along a row from the start column, to one side. `climb` is the height of the leg up to it,
 * and onwards[i] that of the last leg and the series from the column i. */
static void try_row(const grid *g, const row *r, double climb, const double *heights,
                    const double *onwards, int side, choice *best)
{
    double along = heights[g->start];
    for (int i = g->start + side; i >= 0 && i < g->column_count; i += side) {
        const double a = g->columns[i].a;
        if (side < 0 && a <= 0)
            return;
        along = fmax(along, heights[i]);
        if (a < g->saddle / 3)
            continue;
        /* Among paths of one height, prefer one that falls early, and has a short series. */
        const double peak = fmax(climb, fmax(along + g->row_toll, onwards[i]));
        const double early = fmax(along - peak, -45) + fmax(onwards[i] - peak, -45);
        const double score = peak + 0.01 * early + 0.1 / (0.1 + a);
        if (score < best->score)
            *best = (choice){score, {best->path.retreat, r->b, a, best->path.top}};
    }
}

/* Where v^s falls steeply to the left it oscillates upwards, so the path first steps down that
 * slope, unless a branch point is near enough to outweigh it. */
static double retreat(const lp_plane *plane, double mu)
{
    const double fall = -plane->s.re.hi, step = (toll(fall, plane->s.im) + 2) / fall;
    const double distance = hypot(plane->theta, fmax(plane->start.hi - step, 0));
    return fall > -4 * plane->s.im && fall * distance > 8 * mu + 8 ? step : 0;
}

lp_path lp_impl_find_path(const lp_plane *plane)
{
    grid g = {.plane = plane, .mu = plane->m + 0.5};
    g.saddle = g.mu / (g.mu + hypot(plane->s.re.hi - g.mu, plane->s.im));
    g.ratio = 1 + 2.5 / sqrt(g.mu + 2);
    g.row_toll = toll(plane->s.im, plane->s.re.hi);

    /* Leaving the real axis can gain a factor e^(pi |Im s|) at most. */
    const double top = plane->s.im < -0.7 ? M_PI : 0;
    const double back = top == 0 ? 0 : retreat(plane, g.mu);
    lay_columns(&g, plane->start.hi - back);
    lay_rows(&g, top);

    double climbs[MOST_LINES] = {0}, onwards[MOST_LINES] = {0}, heights[MOST_LINES] = {0};
    const double column_toll = toll(plane->s.re.hi, plane->s.im);
    double climb = -INFINITY;
    for (int j = 0; j < g.row_count; j++) {
        climb = fmax(climb, height(&g, &g.columns[g.start], &g.rows[j]));
        climbs[j] = j == 0 ? climb : climb + column_toll;
    }
    for (int i = 0; i < g.column_count; i++)
        onwards[i] = g.columns[i].a > 0 ? series_height(&g, &g.columns[i], top) : INFINITY;

    choice best = {INFINITY, {back, 0, 1, top}};
    for (int j = g.row_count - 1; j >= 0; j--) {
        const row *r = &g.rows[j];
        for (int i = 0; i < g.column_count; i++) {
            heights[i] = height(&g, &g.columns[i], r);
            onwards[i] = fmax(onwards[i], heights[i]);
        }
        if (r->b < plane->theta || j == 0) {
            try_row(&g, r, climbs[j], heights, onwards, 1, &best);
            try_row(&g, r, climbs[j], heights, onwards, -1, &best);
        }
    }
    return best.path;
}
