/* The one place where threads start. */
#ifndef SOLVER_STUDY_TASKS_H
#define SOLVER_STUDY_TASKS_H

#include "solver/base/fault.h"

/* `worker` is below the number of threads, and no two tasks have the same one at a time. */
typedef outcome task_function(void *context, size_t task, size_t worker, fault *why);

/* Calls `work` for each of `count` tasks, on up to `threads` threads. After each, the same worker
 * calls `deliver` (unless it is NULL), for one task at a time and in their order. The first
 * failure in that order is returned, and later tasks are dropped. */
outcome tasks_run(size_t count, size_t threads, task_function *work, task_function *deliver,
                  void *context, fault *why);

/* The number of threads to use: `asked`, or OpenMP's default for 0. Call it before any task. */
size_t tasks_claim_threads(size_t asked);

#endif
