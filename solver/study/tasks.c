#include "solver/study/tasks.h"

#include "solver/base/numbers.h"

#include <cblas.h>
#include <omp.h>
#include <pthread.h>
#include <stdbool.h>
#include <stdlib.h>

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

typedef struct {
    bool worked;
    outcome result;
    fault why;
} report;

/* Task k has worker k mod `workers`. The lock guards all that changes here. */
typedef struct {
    size_t count, workers;
    task_function *work, *deliver;
    void *context;
    report *reports;
    size_t started, delivered;
    bool delivering;
    const report *failure;
    pthread_mutex_t lock;
    pthread_cond_t worker_is_free;
} board;

/* Called with the lock, which it gives up during each delivery. */
static void deliver_in_order(board *all)
{
    all->delivering = true;
    while (!all->failure && all->reports[all->delivered % all->workers].worked) {
        const size_t task = all->delivered, worker = task % all->workers;
        report *next = &all->reports[worker];
        pthread_mutex_unlock(&all->lock);
        if (next->result == OUTCOME_OK && all->deliver)
            next->result = all->deliver(all->context, task, worker, &next->why);
        pthread_mutex_lock(&all->lock);
        all->failure = next->result == OUTCOME_OK ? NULL : next;
        next->worked = false;
        all->delivered++;
        pthread_cond_broadcast(&all->worker_is_free);
    }
    all->delivering = false;
}

static void take_tasks(board *all)
{
    pthread_mutex_lock(&all->lock);
    while (!all->failure && all->started < all->count) {
        if (all->started == all->delivered + all->workers) {
            pthread_cond_wait(&all->worker_is_free, &all->lock);
            continue;
        }
        const size_t task = all->started++, worker = task % all->workers;
        report *own = &all->reports[worker];
        pthread_mutex_unlock(&all->lock);
        own->result = all->work(all->context, task, worker, &own->why);
        pthread_mutex_lock(&all->lock);
        own->worked = true;
        if (!all->delivering)
            deliver_in_order(all);
    }
    pthread_mutex_unlock(&all->lock);
}

static outcome run_on_threads(board *all, int threads, fault *why)
{
    all->reports = calloc(all->workers, sizeof *all->reports);
    if (!all->reports)
        return fault_no_memory(why);
#pragma omp parallel num_threads(threads)
    take_tasks(all);
    const outcome result = all->failure ? all->failure->result : OUTCOME_OK;
    if (all->failure)
        *why = all->failure->why;
    free(all->reports);
    pthread_cond_destroy(&all->worker_is_free);
    pthread_mutex_destroy(&all->lock);
    return result;
}

outcome tasks_run(size_t count, task_force force, task_function *work, task_function *deliver,
                  void *context, fault *why)
{
    const size_t threads = smaller_count(force.threads, count);
    if (threads > 1)
        return run_on_threads(&(board){count, force.workers, work, deliver, context,
                                       .lock = PTHREAD_MUTEX_INITIALIZER,
                                       .worker_is_free = PTHREAD_COND_INITIALIZER},
                              (int)threads, why);
    outcome result = OUTCOME_OK;
    for (size_t task = 0; result == OUTCOME_OK && task < count; task++) {
        result = work(context, task, 0, why);
        if (result == OUTCOME_OK && deliver)
            result = deliver(context, task, 0, why);
    }
    return result;
}
