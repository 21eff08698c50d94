#include "solver/quantities/rows.h"

#include <math.h>

void row_layout_add(row_layout *layout, const quantity *kind, bool complex_permittivity)
{
    const bool split = complex_permittivity && (kind->traits & IS_COMPLEX);
    const size_t columns = quantity_column_count(kind);
    layout->entries[layout->count++] = (struct row_entry){kind, layout->width, columns, split};
    layout->width += split ? 2 * columns : columns;
    layout->needs |= kind->needs;
}

void row_scratch_free(row_scratch *scratch)
{
    buffer_free(&scratch->samples);
    buffer_free(&scratch->inside);
    buffer_free(&scratch->outside);
    buffer_free(&scratch->emitters);
    buffer_free(&scratch->rates);
}

/* NULL where nothing needs them. Rates are [row][step], the others [step][row]. */
typedef struct {
    field_sample *points, *inside, *outside;
    source_sample *sources;
    emitter *emitters;
    optical_value *nonradiative;
} block_samples;

static outcome sample_points(const step_batch *batch, const row_block *block, surface_side side,
                             unsigned want, buffer *room, field_sample **samples, fault *why)
{
    *samples = buffer_array(room, batch->solved.step_count * block->count, sizeof **samples);
    if (!*samples)
        return fault_no_memory(why);
    return field_at_points(batch->solved.solution, block->positions, block->count, side, want,
                           *samples, why);
}

static outcome sample_sources(const step_batch *batch, const row_block *block, unsigned want,
                              buffer *room, source_sample **samples, fault *why)
{
    *samples = buffer_array(room, batch->solved.step_count * block->count, sizeof **samples);
    if (!*samples)
        return fault_no_memory(why);
    return field_at_sources(batch->solved.solution, block->first, block->count, want, *samples,
                            why);
}

static outcome sample_emitters(const step_batch *batch, const row_block *block,
                               row_scratch *scratch, block_samples *got, fault *why)
{
    const problem *setup = batch->solved.setup;
    const size_t steps = batch->solved.step_count;
    got->emitters = buffer_array(&scratch->emitters, block->count, sizeof *got->emitters);
    got->nonradiative =
        buffer_array(&scratch->rates, steps * block->count, sizeof *got->nonradiative);
    if (!got->emitters || !got->nonradiative)
        return fault_no_memory(why);
    outcome result = OUTCOME_OK;
    for (size_t i = 0; result == OUTCOME_OK && i < block->count; i++) {
        optics_emitter(setup, &setup->sources[block->first + i], &got->emitters[i]);
        result = optics_nonradiative_rates(setup, got->emitters[i], batch->emission, steps,
                                           batch->method, &got->nonradiative[i * steps], why);
    }
    return result;
}

static outcome sample_block(unsigned needs, const step_batch *batch, const row_block *block,
                            row_scratch *scratch, block_samples *got, fault *why)
{
    const unsigned want = needs & NEEDS_OF_SAMPLES, jump = WANT_INDUCED | WANT_GRADIENT;
    outcome result = OUTCOME_OK;
    if (want && block->scope == PER_SOURCE)
        result = sample_sources(batch, block, want, &scratch->samples, &got->sources, why);
    else if (want)
        result =
            sample_points(batch, block, block->side, want, &scratch->samples, &got->points, why);
    if (result == OUTCOME_OK && (needs & NEED_BOTH_SIDES))
        result =
            sample_points(batch, block, SIDE_INSIDE, jump, &scratch->inside, &got->inside, why);
    if (result == OUTCOME_OK && (needs & NEED_BOTH_SIDES))
        result =
            sample_points(batch, block, SIDE_OUTSIDE, jump, &scratch->outside, &got->outside, why);
    if (result == OUTCOME_OK && (needs & NEED_EMITTER))
        result = sample_emitters(batch, block, scratch, got, why);
    return result;
}

static void select_row(const step_batch *batch, const row_block *block, const block_samples *got,
                       size_t step, size_t row, quantity_inputs *in)
{
    const size_t at = step * block->count + row;
    if (block->positions)
        in->position = &block->positions[3 * row];
    if (got->points)
        in->sample = &got->points[at];
    if (got->sources) {
        in->source = &got->sources[at];
        in->sample = &got->sources[at].sample;
    }
    if (got->inside && got->outside) {
        in->inside = &got->inside[at];
        in->outside = &got->outside[at];
    }
    if (got->emitters && got->nonradiative) {
        in->dipole = &got->emitters[row];
        in->nonradiative = &got->nonradiative[row * batch->solved.step_count + step];
        in->quantum_yield = block->quantum_yields[row];
    }
}

/* Returns whether every cell is finite. Adding 0 turns -0 into 0. */
static bool store(const struct row_entry *entry, const quantity_values *values, double factor,
                  double *row)
{
    double *cell = &row[entry->first_cell];
    bool finite = true;
    for (size_t c = 0; c < entry->column_count; c++) {
        const double re = factor * creal(values->value[c]) + 0.0;
        const double im = factor * cimag(values->value[c]) + 0.0;
        finite &= isfinite(re) && isfinite(im);
        *cell++ = isnan(im) ? im : re;
        if (entry->split)
            *cell++ = isnan(re) ? re : im;
    }
    return finite;
}

typedef struct {
    double error;      /* the largest of the row's values that are not singular */
    unsigned singular; /* the flags of those that are */
} row_verdict;

static row_verdict fill_row(const row_layout *layout, const double *unit_factors,
                            const quantity_inputs *in, double *row)
{
    row_verdict verdict = {0};
    const struct row_entry *error_entry = NULL;
    quantity_values values;
    for (size_t q = 0; q < layout->count; q++) {
        const struct row_entry *entry = &layout->entries[q];
        const quantity *kind = entry->kind;
        if (kind->needs & NEED_ROW_ERROR)
            error_entry = entry;
        if (!kind->evaluate)
            continue;
        kind->evaluate(in, &values);
        const bool finite = store(entry, &values, unit_factors[kind->unit], row);
        const unsigned singular = values.flags & (SAMPLE_ON_SOURCE | SAMPLE_RESONANT);
        if (kind->traits & IS_GIVEN)
            continue;
        if (!finite && singular)
            verdict.singular |= singular;
        else if (!finite || isnan(values.error))
            verdict.error = INFINITY;
        else if (values.error > verdict.error)
            verdict.error = values.error;
    }
    if (error_entry) {
        if (in->sample && !verdict.singular)
            verdict.error = fmax(verdict.error, in->sample->error);
        row[error_entry->first_cell] = verdict.error;
    }
    return verdict;
}

static void fill_step(const row_layout *layout, const step_batch *batch, const row_block *block,
                      const block_samples *got, size_t step, warning_tally *tally)
{
    quantity_inputs in = {.setup = batch->solved.setup,
                          .emission = &batch->emission[step],
                          .excitation = &batch->excitation[step],
                          .run = &batch->runs[step],
                          .only_optics =
                              (layout->needs & (NEED_LIGHT | NEEDS_OF_SOLUTION)) == NEED_LIGHT};
    for (size_t row = 0; row < block->count; row++) {
        select_row(batch, block, got, step, row, &in);
        const row_verdict verdict =
            fill_row(layout, batch->unit_factors, &in, &block->cells[step][row * layout->width]);
        const bool missed = verdict.error > batch->allowed_error || isinf(verdict.error);
        if (!missed && !verdict.singular)
            continue;
        warning_case here = {0, batch->numbers[step], block->output, block->first + row};
        if (verdict.singular)
            warning_add(tally,
                        verdict.singular & SAMPLE_RESONANT ? WARNING_RESONANCE : WARNING_ON_SOURCE,
                        1, here);
        here.measure = verdict.error;
        if (missed)
            warning_add(tally, WARNING_TOLERANCE, 1, here);
    }
}

outcome rows_fill(const row_layout *layout, const step_batch *batch, const row_block *block,
                  row_scratch *scratch, warning_tally *tally, fault *why)
{
    block_samples got = {0};
    const outcome result = sample_block(layout->needs, batch, block, scratch, &got, why);
    for (size_t step = 0; result == OUTCOME_OK && step < batch->solved.step_count; step++)
        fill_step(layout, batch, block, &got, step, tally);
    return result;
}
