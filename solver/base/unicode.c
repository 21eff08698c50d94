#include "solver/base/unicode.h"

enum { REPLACEMENT = 0xFFFD };

uint32_t unicode_next(const char **text)
{
    static const uint32_t least[] = {0, 0x80, 0x800, 0x10000};
    const unsigned char *bytes = (const unsigned char *)(*text)++;
    if (bytes[0] < 0x80)
        return bytes[0];
    if (bytes[0] < 0xC0 || bytes[0] >= 0xF8)
        return REPLACEMENT;
    const int following = 1 + (bytes[0] >= 0xE0) + (bytes[0] >= 0xF0);
    uint32_t code = bytes[0] & (0x3FU >> following);
    for (int k = 1; k <= following; k++) {
        if ((bytes[k] & 0xC0) != 0x80)
            return REPLACEMENT;
        code = code << 6 | (bytes[k] & 0x3FU);
    }
    if (code < least[following] || code > 0x10FFFF || (code >= 0xD800 && code <= 0xDFFF))
        return REPLACEMENT;
    *text += following;
    return code;
}

static void add_mended(buffer *to, const char *text, bool printable)
{
    buffer_add(to, "", 0);
    while (*text) {
        const char *start = text;
        const uint32_t code = unicode_next(&text);
        if (printable && (code < 0x20 || code == 0x7F || code == 0xFFFE || code == 0xFFFF))
            buffer_add_text(to, " ");
        else if (code == REPLACEMENT)
            buffer_add_text(to, "\xEF\xBF\xBD");
        else
            buffer_add(to, start, (size_t)(text - start));
    }
}

void unicode_add_valid(buffer *to, const char *text)
{
    add_mended(to, text, false);
}

void unicode_add_printable(buffer *to, const char *text)
{
    add_mended(to, text, true);
}
