#include "solver/study/tasks.h"

#include "solver/base/numbers.h"

#include <cblas.h>
#include <omp.h>
#include <stdatomic.h>
#include <stdbool.h>

/* Tasks in one parallel region. It bounds the time that dropped tasks take after a failure. */
enum { TASKS_IN_REGION = 1 << 16 };

/* The pthread build of OpenBLAS starts threads as it loads, and they spin for a while
 * beside ours. This ends them. No header declares it, so its absence is allowed for. */
extern int blas_thread_shutdown_(void) __attribute__((weak));

/* OpenBLAS gets one thread, since its bits depend on their number. In its OpenMP build that call
 * changes OpenMP's default too, so the default is read first and every region names its count. */
size_t tasks_claim_threads(size_t asked)
{
    const size_t available = (size_t)omp_get_max_threads();
    openblas_set_num_threads(1);
    if (blas_thread_shutdown_ && openblas_get_parallel() == OPENBLAS_THREAD)
        blas_thread_shutdown_();
    return asked ? asked : available;
}

static outcome run_region(size_t first, size_t end, int threads, task_function *work,
                          task_function *deliver, void *context, fault *why)
{
    outcome result = OUTCOME_OK;
    atomic_bool failed = false;
#pragma omp parallel for ordered schedule(dynamic) num_threads(threads)
    for (size_t task = first; task < end; task++) {
        const size_t worker = (size_t)omp_get_thread_num();
        fault own;
        outcome done = atomic_load(&failed) ? OUTCOME_OK : work(context, task, worker, &own);
#pragma omp ordered
        if (result == OUTCOME_OK) {
            if (done == OUTCOME_OK && deliver)
                done = deliver(context, task, worker, &own);
            if (done != OUTCOME_OK) {
                result = done;
                *why = own;
                atomic_store(&failed, true);
            }
        }
    }
    return result;
}

outcome tasks_run(size_t count, size_t threads, task_function *work, task_function *deliver,
                  void *context, fault *why)
{
    outcome result = OUTCOME_OK;
    threads = smaller_count(threads, count);
    if (threads > 1) {
        for (size_t first = 0; result == OUTCOME_OK && first < count; first += TASKS_IN_REGION)
            result = run_region(first, smaller_count(count, first + TASKS_IN_REGION), (int)threads,
                                work, deliver, context, why);
        return result;
    }
    for (size_t task = 0; result == OUTCOME_OK && task < count; task++) {
        result = work(context, task, 0, why);
        if (result == OUTCOME_OK && deliver)
            result = deliver(context, task, 0, why);
    }
    return result;
}
