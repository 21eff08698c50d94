#include "solver/study/delivery.h"

#include <math.h>

outcome delivery_encode(const study *run, const sheet *page, const double *rows, size_t count,
                        output_block *encoded, fault *why)
{
    if (page->is_default || count == 0)
        return OUTCOME_OK;
    return output_encode(run->files, page->index, rows, count, encoded, why);
}

outcome delivery_write(study *run, sheet *page, const double *rows, size_t count,
                       const output_block *encoded, fault *why)
{
    if (run->options.keep_digests)
        digest_add_rows(&page->kept, &page->shape, rows, count);
    if (page->is_default || count == 0)
        return OUTCOME_OK;
    return output_write(run->files, encoded, why);
}

void delivery_report(study *run, sheet *page, const comparison_result *result)
{
    digest_add_comparison(&page->kept, result);
    const double error = isnan(result->max_error) ? INFINITY : result->max_error;
    if (compare_misses(&page->asked->compare, result))
        warning_add(&run->warnings, WARNING_LIMIT, 1,
                    (warning_case){.measure = error, .step = result->step, .output = page->index});
    if (page->asked->compare.kind == COMPARE_COLUMNS)
        warning_add(&run->warnings, WARNING_NOT_COMPARED, result->lacking.count,
                    (warning_case){0, result->step, page->index, result->lacking.first});
}
