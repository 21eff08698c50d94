/* Runs a fuzz target, without libFuzzer, on the files that are named as arguments. */
#include "validation/fuzz/target.h"

int main(int count, char **arguments)
{
    require(count > 1, "a target has cases");
    for (int i = 1; i < count; i++) {
        file_content content;
        fault why;
        if (file_content_read(arguments[i], (place){0}, MAX_DATA_FILE_BYTES, &content, &why) !=
            OUTCOME_OK) {
            fprintf(stderr, "%s\n", why.text);
            return EXIT_FAILURE;
        }
        LLVMFuzzerTestOneInput((const uint8_t *)content.data, content.size);
        file_content_free(&content);
    }
    printf("%s: %d cases passed\n", arguments[0], count - 1);
    return EXIT_SUCCESS;
}
