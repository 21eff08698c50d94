#include "solver/output/target.h"

#include "solver/base/buffer.h"

#include <errno.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static bool same_file(const struct stat *a, const struct stat *b)
{
    return a->st_dev == b->st_dev && a->st_ino == b->st_ino;
}

/* As /dev/stdout is. /dev/null stays itself even if standard output goes there too. */
static bool is_stdout(const struct stat *status)
{
    struct stat out;
    return fstat(STDOUT_FILENO, &out) == 0 && same_file(status, &out) &&
           (!S_ISCHR(out.st_mode) || isatty(STDOUT_FILENO));
}

static size_t directory_length(const char *path)
{
    const char *slash = strrchr(path, '/');
    return slash ? (size_t)(slash - path) + 1 : 0;
}

/* Follows links at the end of `path`, also to a file that is still to be made. */
static void follow_links(buffer *path)
{
    enum { MOST_LINKS = 40 }; /* stat() has ruled out a loop, unless the links change under us */
    char next[PATH_MAX];
    for (int k = 0; k < MOST_LINKS && !path->failed; k++) {
        const ssize_t length = readlink(path->bytes, next, sizeof next);
        if (length <= 0)
            return;
        path->size = next[0] == '/' ? 0 : directory_length(path->bytes);
        buffer_add(path, next, (size_t)length);
    }
}

/* Sets `directory` and `path`. Returns 0 or an errno. */
static int locate(target *found)
{
    buffer linked = {0}, directory = {0}, path = {0};
    buffer_add_text(&linked, found->name);
    follow_links(&linked);
    int error = ENOMEM;
    if (!linked.failed) {
        const size_t split = directory_length(linked.bytes);
        buffer_printf(&directory, "%.*s.", (int)split, linked.bytes);
        found->directory = directory.failed ? NULL : realpath(directory.bytes, NULL);
        if (found->directory)
            buffer_printf(&path, "%s/%s", found->directory, linked.bytes + split);
        else if (!directory.failed)
            error = errno;
    }
    found->path = path.bytes;
    buffer_free(&linked);
    buffer_free(&directory);
    return found->path ? 0 : error;
}

/* In a sticky directory such as /tmp, only an owner may replace a file. */
static bool may_replace(const target *found)
{
    const uid_t user = geteuid();
    struct stat directory;
    return user == 0 || user == found->status.st_uid || stat(found->directory, &directory) != 0 ||
           !(directory.st_mode & S_ISVTX) || user == directory.st_uid;
}

static outcome refuse(const target *found, place at, int error, fault *why)
{
    if (error == ENOMEM)
        return fault_no_memory(why);
    if (error == ENOENT)
        return fault_input(why, at,
                           "cannot write '%s': its directory does not exist; create it first "
                           "(outputs are named from the working directory)",
                           found->name);
    return fault_input(why, at, "cannot write '%s': %s; choose another name or place", found->name,
                       strerror(error));
}

static outcome check_file(target *found, place at, fault *why)
{
    const int error = locate(found);
    if (error != 0)
        return refuse(found, at, error, why);
    if (access(found->directory, W_OK | X_OK) != 0)
        return fault_input(why, at,
                           "cannot write '%s': no file can be made in '%s' (%s); choose another "
                           "directory",
                           found->name, found->directory, strerror(errno));
    return found->exists && !may_replace(found) ? refuse(found, at, EPERM, why) : OUTCOME_OK;
}

outcome target_find(const char *name, place at, target *found, fault *why)
{
    *found = (target){.kind = TARGET_STDOUT};
    if (!name) {
        found->exists = fstat(STDOUT_FILENO, &found->status) == 0;
        return found->exists
                   ? OUTCOME_OK
                   : fault_system(why, "standard output is closed; give the table a file");
    }
    found->name = strdup(name);
    if (!found->name)
        return fault_no_memory(why);
    found->exists = stat(name, &found->status) == 0;
    if (!found->exists && errno != ENOENT)
        return refuse(found, at, errno, why);
    if (found->exists) {
        if (is_stdout(&found->status))
            return OUTCOME_OK;
        if (S_ISDIR(found->status.st_mode))
            return refuse(found, at, EISDIR, why);
        if (access(name, W_OK) != 0)
            return refuse(found, at, errno, why);
    }
    found->kind = found->exists && !S_ISREG(found->status.st_mode) ? TARGET_STREAM : TARGET_FILE;
    return found->kind == TARGET_FILE ? check_file(found, at, why) : OUTCOME_OK;
}

void target_free(target *old)
{
    free(old->name);
    free(old->path);
    free(old->directory);
    *old = (target){0};
}

const char *target_name(const target *where)
{
    return where->name ? where->name : "standard output";
}

bool targets_collide(const target *a, const target *b)
{
    if (a->kind == TARGET_STDOUT && b->kind == TARGET_STDOUT)
        return false; /* they take turns */
    if (a->exists && b->exists)
        return same_file(&a->status, &b->status) && !S_ISCHR(a->status.st_mode);
    return a->path && b->path && strcmp(a->path, b->path) == 0;
}

bool target_is_input(const target *where, const char *input)
{
    struct stat status;
    return where->exists && S_ISREG(where->status.st_mode) && stat(input, &status) == 0 &&
           same_file(&where->status, &status);
}
