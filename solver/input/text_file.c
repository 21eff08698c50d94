#include "solver/input/text_file.h"

#include "solver/base/unicode.h"

#include <stdbool.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

enum { REPLACEMENT_CHARACTER = 0xFFFD };

typedef unsigned char byte;

static bool starts_with(const file_content *content, const char *bytes, size_t count)
{
    return content->size >= count && memcmp(content->data, bytes, count) == 0;
}

/* What a file that is no text of ours is, and what to do about it; or NULL. */
static const char *foreign_format(const file_content *content)
{
    static const struct {
        const char *magic;
        size_t length;
        const char *advice;
    } formats[] = {
        {"PK\3\4", 4, "a zip archive (.xlsx, .ods or .npz); save the table as CSV or .npy"},
        {"\xD0\xCF\x11\xE0", 4, "an Office document; save it as CSV or plain text"},
        {"\x1F\x8B", 2, "compressed with gzip; unpack it first"},
        {"\x93NUMPY", 6, "a NumPy array, where text is needed; save it as text"},
        {"\x89HDF", 4, "an HDF5 file; save the table as CSV or .npy"},
        {"MATLAB 5.0 MAT", 14, "a MATLAB file; save the table as CSV"},
        {"MATLAB 7.3 MAT", 14, "a MATLAB file; save the table as CSV"},
        {"{\\rtf", 5, "rich text; save it as plain text"},
        {"\xFF\xFE\0\0", 4, "UTF-32 text; save it as UTF-8"},
        {"\0\0\xFE\xFF", 4, "UTF-32 text; save it as UTF-8"},
    };
    for (size_t i = 0; i < sizeof formats / sizeof *formats; i++)
        if (starts_with(content, formats[i].magic, formats[i].length))
            return formats[i].advice;
    return NULL;
}

static size_t write_utf8(uint32_t code, char *out)
{
    static const byte lead[] = {0, 0, 0xC0, 0xE0, 0xF0};
    const size_t length = code < 0x80 ? 1 : code < 0x800 ? 2 : code < 0x10000 ? 3 : 4;
    for (size_t i = length - 1; i > 0; i--, code >>= 6)
        out[i] = (char)(0x80 | (code & 0x3F));
    out[0] = (char)(lead[length] | code);
    return length;
}

/* The length of the well-formed character at `at`, or 0. */
static size_t utf8_length(const char *at)
{
    const char *after = at;
    unicode_next(&after);
    return after == at + 1 && (*at & 0x80) ? 0 : (size_t)(after - at);
}

static void replace_data(file_content *content, char *data, size_t size)
{
    data[size] = '\0';
    free(content->data);
    *content = (file_content){data, size};
}

typedef enum { NOT_UTF16, UTF16_LITTLE_ENDIAN, UTF16_BIG_ENDIAN } utf16_order;

/* Without a mark, UTF-16 shows in the zero high bytes of its ASCII characters. */
static utf16_order find_utf16(const file_content *content)
{
    enum { SAMPLE_UNITS = 256 };
    if (starts_with(content, "\xFF\xFE", 2))
        return UTF16_LITTLE_ENDIAN;
    if (starts_with(content, "\xFE\xFF", 2))
        return UTF16_BIG_ENDIAN;
    const size_t units = content->size / 2 < SAMPLE_UNITS ? content->size / 2 : SAMPLE_UNITS;
    size_t little = 0, big = 0;
    for (size_t i = 0; i < units; i++) {
        const bool first = content->data[2 * i] != 0, second = content->data[2 * i + 1] != 0;
        little += first && !second;
        big += second && !first;
    }
    return 2 * little > units ? UTF16_LITTLE_ENDIAN
           : 2 * big > units  ? UTF16_BIG_ENDIAN
                              : NOT_UTF16;
}

static uint32_t utf16_unit(const file_content *content, size_t index, utf16_order order)
{
    const byte *pair = (const byte *)content->data + 2 * index;
    return (uint32_t)(order == UTF16_BIG_ENDIAN ? pair[0] << 8 | pair[1] : pair[1] << 8 | pair[0]);
}

static outcome convert_utf16(file_content *content, utf16_order order, const char *name, fault *why)
{
    if (content->size % 2 != 0)
        return fault_input(why, (place){name, 0},
                           "this UTF-16 text ends in the middle of a character; check that the "
                           "file is whole, and save it as UTF-8");
    const size_t units = content->size / 2;
    char *text = malloc(3 * units + 1);
    if (!text)
        return fault_no_memory(why);
    size_t size = 0;
    for (size_t i = 0; i < units; i++) {
        uint32_t code = utf16_unit(content, i, order);
        const uint32_t next = i + 1 < units ? utf16_unit(content, i + 1, order) : 0;
        if ((code & 0xFC00) == 0xD800 && (next & 0xFC00) == 0xDC00) {
            code = 0x10000 + ((code & 0x3FF) << 10) + (next & 0x3FF);
            i++;
        } else if ((code & 0xF800) == 0xD800) {
            code = REPLACEMENT_CHARACTER;
        }
        size += write_utf8(code, text + size);
    }
    replace_data(content, text, size);
    return OUTCOME_OK;
}

/* Windows-1252 is Latin-1 but for these. */
static uint32_t windows_1252(byte code)
{
    static const uint16_t from_0x80[32] = {
        0x20AC, 0xFFFD, 0x201A, 0x0192, 0x201E, 0x2026, 0x2020, 0x2021, 0x02C6, 0x2030, 0x0160,
        0x2039, 0x0152, 0xFFFD, 0x017D, 0xFFFD, 0xFFFD, 0x2018, 0x2019, 0x201C, 0x201D, 0x2022,
        0x2013, 0x2014, 0x02DC, 0x2122, 0x0161, 0x203A, 0x0153, 0xFFFD, 0x017E, 0x0178};
    return code >= 0x80 && code < 0xA0 ? from_0x80[code - 0x80] : code;
}

static outcome convert_stray_bytes(file_content *content, fault *why)
{
    const char *bytes = content->data;
    size_t strays = 0;
    for (size_t i = 0; i < content->size;) {
        const size_t length = utf8_length(bytes + i);
        strays += length == 0;
        i += length ? length : 1;
    }
    if (strays == 0)
        return OUTCOME_OK;
    char *text = malloc(content->size + 2 * strays + 1);
    if (!text)
        return fault_no_memory(why);
    size_t size = 0;
    for (size_t i = 0; i < content->size;) {
        const size_t length = utf8_length(bytes + i);
        memcpy(text + size, bytes + i, length);
        size += length ? length : write_utf8(windows_1252((byte)bytes[i]), text + size);
        i += length ? length : 1;
    }
    replace_data(content, text, size);
    return OUTCOME_OK;
}

/* Drops the mark at the start of any line, since joined files keep theirs, and DOS's final ^Z. */
static outcome tidy_lines(file_content *content, const char *name, fault *why)
{
    char *text = content->data;
    size_t size = 0, line = 1;
    for (size_t i = 0; i < content->size; i++) {
        char c = text[i];
        if (c == '\0')
            return fault_input(why, (place){name, line},
                               "a NUL byte, so this is not a text file, or a damaged one; save it "
                               "as plain text in UTF-8");
        if (c == '\xEF' && (size == 0 || text[size - 1] == '\n') && text[i + 1] == '\xBB' &&
            text[i + 2] == '\xBF') {
            i += 2;
            continue;
        }
        if (c == '\r') {
            i += text[i + 1] == '\n';
            c = '\n';
        }
        line += c == '\n';
        text[size++] = c;
    }
    content->size = size - (size > 0 && text[size - 1] == '\x1A');
    text[content->size] = '\0';
    return OUTCOME_OK;
}

/* Most files are, and this test is many times faster than the passes that it spares. */
static bool is_clean_ascii(const file_content *content)
{
    byte seen = 0;
#pragma omp simd reduction(| : seen)
    for (size_t i = 0; i < content->size; i++) {
        const byte c = (byte)content->data[i];
        seen |= (byte)((c == 0) | (c == '\r') | (c == 0x1A) | (c >= 0x80));
    }
    return !seen;
}

outcome text_decode(file_content *content, const char *name, fault *why)
{
    const char *advice = foreign_format(content);
    if (advice)
        return fault_input(why, (place){name, 0}, "this file is %s", advice);
    if (is_clean_ascii(content))
        return OUTCOME_OK;
    const utf16_order order = find_utf16(content);
    const outcome result = order == NOT_UTF16 ? convert_stray_bytes(content, why)
                                              : convert_utf16(content, order, name, why);
    return result == OUTCOME_OK ? tidy_lines(content, name, why) : result;
}

outcome text_file_read(const char *path, place named_at, size_t limit, file_content *content,
                       fault *why)
{
    outcome result = file_content_read(path, named_at, limit, content, why);
    if (result == OUTCOME_OK)
        result = text_decode(content, path, why);
    if (result != OUTCOME_OK)
        file_content_free(content);
    return result;
}
