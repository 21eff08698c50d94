/* A fuzz target, fuzz_NAME.c, feeds any bytes to a parser and aborts if the parser breaks its word.
 * libFuzzer drives it in `make fuzz`, and replay.c runs it on cases/NAME in `make test`. */
#ifndef VALIDATION_FUZZ_TARGET_H
#define VALIDATION_FUZZ_TARGET_H

#include "solver/input/text_file.h"

#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static inline void require(bool holds, const char *promise)
{
    if (holds)
        return;
    fprintf(stderr, "broken promise: %s\n", promise);
    abort();
}

static inline file_content content_of(const uint8_t *data, size_t size)
{
    file_content content;
    fault why;
    require(file_content_copy(data, size, &content, &why) == OUTCOME_OK, "there is memory");
    return content;
}

/* Whether the file was accepted. If not, the message must be as users are promised. */
static inline bool accepted(outcome result, const fault *why, const char *path)
{
    if (result == OUTCOME_OK)
        return true;
    require(result == OUTCOME_BAD_INPUT, "bad input is no failure of the system");
    require(strncmp(why->text, path, strlen(path)) == 0, "a message starts with the file");
    require(strstr(why->text, "; ") != NULL, "a message has a remedy");
    require(strchr(why->text, '\n') == NULL, "a message is one line");
    return false;
}

#endif
