#include "solver/input/text_file.h"

#include <errno.h>
#include <fcntl.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

typedef struct {
    const char *path;
    place named_at;
    size_t limit;
} file_request;

static outcome refuse_unreadable(file_request file, int error, fault *why)
{
    char cause[128];
    if (strerror_r(error, cause, sizeof cause) != 0)
        cause[0] = '\0';
    if (error == EIO || error == ENOMEM || error == EMFILE || error == ENFILE)
        return fault_system(why, "cannot read \"%s\": %s", file.path, cause);
    const char *remedy = "check its name";
    if (error == EISDIR)
        remedy = "name a file in it";
    else if (error == EACCES)
        remedy = "check its permissions";
    else if (file.named_at.file && file.path[0] != '/')
        remedy = "check its name (input files are found relative to the config)";
    return fault_input(why, file.named_at, "cannot read \"%s\": %s; %s", file.path, cause, remedy);
}

static outcome refuse_size(file_request file, fault *why)
{
    return fault_input(why, file.named_at,
                       "\"%s\" is larger than the limit of %.4g MB; check that it is the right "
                       "file, or split it",
                       file.path, (double)file.limit / 1e6);
}

/* Asks for a byte more than `expected`, so that one buffer serves a file of known size. */
static outcome read_to_end(int descriptor, file_request file, size_t expected,
                           file_content *content, fault *why)
{
    size_t capacity = 0;
    for (;;) {
        if (content->size == capacity) {
            const size_t wanted = capacity ? 2 * capacity : expected;
            capacity = (wanted < file.limit ? wanted : file.limit) + 1;
            char *larger = realloc(content->data, capacity + 1);
            if (!larger)
                return fault_no_memory(why);
            content->data = larger;
        }
        const ssize_t got =
            read(descriptor, content->data + content->size, capacity - content->size);
        if (got < 0 && errno != EINTR)
            return refuse_unreadable(file, errno, why);
        if (got == 0) {
            content->data[content->size] = '\0';
            return OUTCOME_OK;
        }
        content->size += got > 0 ? (size_t)got : 0;
        if (content->size > file.limit)
            return refuse_size(file, why);
    }
}

static outcome read_open_file(int descriptor, file_request file, file_content *content, fault *why)
{
    enum { FIRST_BUFFER = 1 << 16 };
    struct stat status;
    if (fstat(descriptor, &status) != 0)
        return refuse_unreadable(file, errno, why);
    if (S_ISDIR(status.st_mode))
        return refuse_unreadable(file, EISDIR, why);
    const bool size_is_known = S_ISREG(status.st_mode) && status.st_size > 0;
    if (size_is_known && (unsigned long long)status.st_size > file.limit)
        return refuse_size(file, why);
    return read_to_end(descriptor, file, size_is_known ? (size_t)status.st_size : FIRST_BUFFER,
                       content, why);
}

outcome file_content_read(const char *path, place named_at, size_t limit, file_content *content,
                          fault *why)
{
    const file_request file = {path, named_at, limit};
    *content = (file_content){0};
    const int descriptor = open(path, O_RDONLY | O_CLOEXEC);
    if (descriptor < 0)
        return refuse_unreadable(file, errno, why);
    const outcome result = read_open_file(descriptor, file, content, why);
    close(descriptor);
    if (result != OUTCOME_OK)
        file_content_free(content);
    return result;
}

outcome file_content_copy(const void *bytes, size_t size, file_content *content, fault *why)
{
    *content = (file_content){.data = malloc(size + 1)};
    if (!content->data)
        return fault_no_memory(why);
    if (size > 0)
        memcpy(content->data, bytes, size);
    content->data[size] = '\0';
    content->size = size;
    return OUTCOME_OK;
}

void file_content_free(file_content *content)
{
    free(content->data);
    *content = (file_content){0};
}
