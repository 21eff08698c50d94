#include "solver/output/scratch.h"

#include "solver/base/buffer.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <unistd.h>

static const int guarded_signals[] = {SIGHUP,  SIGINT,  SIGQUIT, SIGTERM, SIGPIPE, SIGALRM,
                                      SIGUSR1, SIGUSR2, SIGXCPU, SIGABRT, SIGXFSZ};
enum { GUARDED_COUNT = sizeof guarded_signals / sizeof *guarded_signals };

/* A handler may run on any thread, so a signal mask cannot protect the list. Whoever sets `busy`
 * owns it. A handler that finds it set leaves its signal in `waiting` for the owner. */
static scratch *files;
static atomic_flag busy = ATOMIC_FLAG_INIT;
static atomic_int waiting;
static int holds;
static bool taken_over[GUARDED_COUNT];

static void set_action(int number, void (*handler)(int))
{
    struct sigaction action = {.sa_handler = handler, .sa_flags = SA_RESTART};
    sigemptyset(&action.sa_mask);
    sigaction(number, &action, NULL);
}

static void remove_all_and_die(int number)
{
    atomic_store(&waiting, number);
    if (atomic_flag_test_and_set(&busy))
        return;
    for (const scratch *file = files; file; file = file->next)
        unlink(file->path);
    set_action(number, SIG_DFL);
    raise(number);
}

void scratch_guard_begin(void)
{
    for (int k = 0; k < GUARDED_COUNT; k++) {
        const int number = guarded_signals[k];
        struct sigaction present;
        taken_over[k] = sigaction(number, NULL, &present) == 0 && present.sa_handler == SIG_DFL;
        if (taken_over[k])
            set_action(number, number == SIGXFSZ ? SIG_IGN : remove_all_and_die);
    }
}

void scratch_guard_end(void)
{
    for (int k = 0; k < GUARDED_COUNT; k++)
        if (taken_over[k])
            set_action(guarded_signals[k], SIG_DFL);
}

void scratch_hold_signals(void)
{
    if (holds++ > 0)
        return;
    while (atomic_flag_test_and_set(&busy))
        pause(); /* a handler on another thread is ending the process */
}

void scratch_release_signals(void)
{
    if (--holds > 0)
        return;
    atomic_flag_clear(&busy);
    const int number = atomic_load(&waiting);
    if (number != 0)
        remove_all_and_die(number);
}

/* Takes the first free hidden name, for a new file or else for a link to `original`. */
static int claim_name(scratch *file, const char *directory, const char *original, mode_t mode)
{
    static unsigned serial;
    int result = -1, error = EEXIST;
    scratch_hold_signals();
    while (result < 0 && error == EEXIST) {
        buffer path = {0};
        buffer_printf(&path, "%s/.sphere_solver-%ld-%u", directory, (long)getpid(), serial++);
        if (!path.failed)
            result = original ? link(original, path.bytes)
                              : open(path.bytes, O_RDWR | O_CREAT | O_EXCL | O_CLOEXEC, mode);
        error = path.failed ? ENOMEM : errno;
        if (result >= 0) {
            *file = (scratch){path.bytes, files};
            files = file;
        } else {
            buffer_free(&path);
        }
    }
    scratch_release_signals();
    errno = error;
    return result;
}

int scratch_create(scratch *file, const char *directory, mode_t mode)
{
    return claim_name(file, directory, NULL, mode);
}

int scratch_link(scratch *file, const char *directory, const char *path)
{
    return claim_name(file, directory, path, 0);
}

void scratch_remove(scratch *file)
{
    if (!file->path)
        return;
    scratch_hold_signals();
    unlink(file->path);
    for (scratch **entry = &files; *entry; entry = &(*entry)->next) {
        if (*entry == file) {
            *entry = file->next;
            break;
        }
    }
    scratch_release_signals();
    free(file->path);
    *file = (scratch){0};
}

int scratch_anonymous(void)
{
    const char *directory = getenv("TMPDIR");
    scratch file = {0};
    int descriptor = directory && *directory ? scratch_create(&file, directory, 0600) : -1;
    if (descriptor < 0)
        descriptor = scratch_create(&file, "/tmp", 0600);
    scratch_remove(&file);
    return descriptor;
}
