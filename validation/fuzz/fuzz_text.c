#include "validation/fuzz/target.h"

#include <iconv.h>

static bool is_utf8(const file_content *text)
{
    iconv_t converter = iconv_open("UTF-16LE", "UTF-8");
    char *in = text->data, *wide = malloc(2 * text->size + 1), *out = wide;
    size_t in_left = text->size, out_left = 2 * text->size;
    require((intptr_t)converter != -1 && wide, "iconv converts UTF-8");
    iconv(converter, &in, &in_left, &out, &out_left);
    iconv_close(converter);
    free(wide);
    return in_left == 0;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    file_content text = content_of(data, size);
    fault why;
    if (accepted(text_decode(&text, "text", &why), &why, "text")) {
        require(strlen(text.data) == text.size, "the one NUL is at the end");
        require(strchr(text.data, '\r') == NULL, "lines end in LF");
        require(is_utf8(&text), "the text is UTF-8");
    }
    file_content_free(&text);
    return 0;
}
