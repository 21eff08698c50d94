/* The one place where threads start. */
#ifndef SOLVER_STUDY_TASKS_H
#define SOLVER_STUDY_TASKS_H

#include "solver/base/fault.h"

/* A worker is the memory that a task holds from its start to its delivery. With more workers than
 * threads, a quick thread need not wait for a slow one. */
typedef struct {
    size_t threads, workers;
} task_force;

/* `worker` is below the number of workers, and no two tasks have the same one at a time. */
typedef outcome task_function(void *context, size_t task, size_t worker, fault *why);

/* Calls `work` for each of `count` tasks, and then `deliver` (unless it is NULL) with the same
 * worker, for one task at a time and in their order. The first failure in that order is returned,
 * and later tasks are dropped. */
outcome tasks_run(size_t count, task_force force, task_function *work, task_function *deliver,
                  void *context, fault *why);

/* The number of threads to use: `asked`, or OpenMP's default for 0. Call it before any task. */
size_t tasks_claim_threads(size_t asked);

#endif
