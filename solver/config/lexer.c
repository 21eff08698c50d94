#include "solver/config/lexer.h"

#include "solver/config/limits.h"
#include "solver/input/slice.h"

#include <string.h>

static const char *const blanks[] = {"\xC2\xA0",     "\xE2\x80\x89", "\xE2\x80\xAF",
                                     "\xE2\x80\x8B", "\xEF\xBB\xBF", NULL};
static const char *const minus_signs[] = {"-", "\xE2\x88\x92", NULL};
static const char *const times_signs[] = {"\xC3\x97", "\xC2\xB7", NULL};
static const char *const dashes[] = {"\xE2\x80\x93", "\xE2\x80\x94", "\xE2\x80\x90", "\xE2\x80\x91",
                                     NULL};
static const char *const typographic_quotes[] = {
    "\xE2\x80\x9C", "\xE2\x80\x9D", "\xE2\x80\x9E", "\xE2\x80\x98",
    "\xE2\x80\x99", "\xC2\xAB",     "\xC2\xBB",     NULL};

/* The length of the one of `options` with which `text` starts, or 0. */
static size_t match(const char *text, const char *const *options)
{
    for (; *options; options++)
        if (*text == **options && strncmp(text, *options, strlen(*options)) == 0)
            return strlen(*options);
    return 0;
}

static bool is_letter(char c)
{
    return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z');
}

static bool is_ascii(char c)
{
    return (unsigned char)c < 0x80;
}

static bool is_one_of(char c, const char *set)
{
    return c != '\0' && strchr(set, c);
}

static place here(const lexer *input)
{
    return (place){input->file, input->line};
}

static void advance_to(lexer *input, const char *end)
{
    for (; input->next < end; input->next++)
        input->line += *input->next == '\n' && input->line > 0;
}

static outcome skip_blanks(lexer *input, fault *why)
{
    for (;;) {
        const char *text = input->next;
        if (*text == ' ' || (*text >= '\t' && *text <= '\r')) {
            advance_to(input, text + 1);
        } else if (*text == '#' || (text[0] == '/' && text[1] == '/')) {
            input->next += strcspn(text, "\n");
        } else if (text[0] == '/' && text[1] == '*') {
            const char *end = text + 2;
            while (*end && !(end[0] == '*' && end[1] == '/'))
                end++;
            if (!*end)
                return fault_input(why, here(input),
                                   "the comment that starts here is never closed; end it with */");
            advance_to(input, end + 2);
        } else if (!is_ascii(*text) && match(text, blanks)) {
            input->next += match(text, blanks);
        } else {
            return OUTCOME_OK;
        }
    }
}

static outcome refuse_quote(const lexer *input, const char *quote, fault *why)
{
    return fault_input(why, here(input),
                       "%.*s is a typographic quote, as word processors write them; type a plain "
                       "\" in its place",
                       (int)match(quote, typographic_quotes), quote);
}

static outcome refuse_open_string(const lexer *input, fault *why)
{
    for (const char *c = input->next; *c && *c != '\n'; c++)
        if (match(c, typographic_quotes))
            return refuse_quote(input, c, why);
    return fault_input(why, here(input),
                       "a string is not closed on its line; add the missing quote \"");
}

/* libconfig would read the \n and \t of C:\new\table as control characters. */
static outcome read_string(lexer *input, fault *why)
{
    const char *c = input->next + 1;
    for (; *c != '"'; c++) {
        if (*c == '\0' || *c == '\n')
            return refuse_open_string(input, why);
        if (*c == '\\' && !is_one_of(*++c, "\\\""))
            return fault_input(why, here(input),
                               "a string holds a backslash, as in a Windows path; write paths "
                               "with /");
    }
    input->next = c + 1;
    return OUTCOME_OK;
}

static const char *skip_digits(const char *c)
{
    while (ascii_is_digit(*c))
        c++;
    return c;
}

/* Refuses what clings to the end of a number. */
static outcome check_number_end(const lexer *input, const char *start, fault *why)
{
    const char *end = input->next;
    const bool comment = end[0] == '/' && is_one_of(end[1], "/*");
    if (!*end || comment || is_one_of(*end, ",;)]} \t\n\r\f\v#\"") || match(end, blanks))
        return OUTCOME_OK;
    const size_t whole = (size_t)(end - start) + strcspn(end, ",;)]} \t\n");
    const int length = whole < 60 ? (int)whole : 60;
    if (is_one_of(start[whole - 1], "ij") && ascii_is_digit(start[whole - 2]))
        return fault_input(why, here(input),
                           "%.*s is not a real number; put a complex one in quotes, or write "
                           "[re, im]",
                           length, start);
    if (is_one_of(*end, "+-*/^._'([{=:xX") || match(end, times_signs) ||
        (is_one_of(*end, "eEdD") && is_one_of(end[1], "+-.")))
        return fault_input(why, here(input),
                           "%.*s is not a number; write one decimal number, such as 0.25 or 1e-3",
                           length, start);
    return fault_input(why, here(input),
                       "%.*s has a unit after the number; write the number alone, and choose "
                       "units in the group `units`",
                       length, start);
}

static outcome read_number(lexer *input, token *found, fault *why)
{
    const char *start = input->next;
    const size_t minus = match(start, minus_signs);
    const char *digits = start + minus + (*start == '+');
    const char *whole_end = skip_digits(digits);
    const char *end = *whole_end == '.' ? skip_digits(whole_end + 1) : whole_end;
    if (whole_end == digits && end <= digits + 1)
        return fault_input(why, here(input),
                           "\"%.*s\" stands without digits; write a number such as -0.5, with no "
                           "space after its sign, and a complex one as [re, im]",
                           (int)(end - start), start);
    if (is_one_of(*end, "eEdD")) {
        const char *exponent = end + 1 + match(end + 1, minus_signs) + (end[1] == '+');
        end = ascii_is_digit(*exponent) ? skip_digits(exponent) : end;
    }
    found->whole = end == whole_end;
    input->next = end;
    return check_number_end(input, start, why);
}

static void read_name(lexer *input)
{
    const char *c = input->next;
    while (is_letter(*c) || ascii_is_digit(*c) || *c == '_' || *c == '-' || *c == '.')
        c++;
    input->next = c;
}

static outcome refuse_character(const lexer *input, fault *why)
{
    const char *c = input->next;
    if (match(c, typographic_quotes))
        return refuse_quote(input, c, why);
    if (match(c, dashes))
        return fault_input(
            why, here(input),
            "%.3s is a dash, as word processors write them; type a plain - in its place", c);
    if (*c == '\'')
        return fault_input(why, here(input), "single quotes do not make a string; use \"");
    if (strncmp(c, "@include", strlen("@include")) == 0)
        return fault_input(why, here(input),
                           "@include is not supported; keep one file, and vary it with --set");
    if ((unsigned char)*c < ' ' || *c == '\x7F')
        return fault_input(why, here(input),
                           "the control character 0x%02X stands here; save the config as plain "
                           "text",
                           (unsigned)*c);
    int length = 1;
    while (((unsigned char)c[length] & 0xC0) == 0x80 && length < 4)
        length++;
    return fault_input(why, here(input),
                       "the character %.*s cannot stand outside a string or a comment; numbers "
                       "take no unit or operator, and a comment starts with #",
                       length, c);
}

static outcome read_token(lexer *input, token *found, fault *why)
{
    const char c = *input->next;
    if (c == '\0') {
        found->kind = TOKEN_END;
    } else if (is_letter(c)) {
        found->kind = TOKEN_NAME;
        read_name(input);
    } else if (c == '"') {
        found->kind = TOKEN_STRING;
        return read_string(input, why);
    } else if (is_one_of(c, "=;,{}[]():")) {
        found->kind = TOKEN_MARK;
        input->next++;
    } else if (ascii_is_digit(c) || c == '.' || c == '+' || match(input->next, minus_signs)) {
        found->kind = TOKEN_NUMBER;
        return read_number(input, found, why);
    } else {
        return refuse_character(input, why);
    }
    return OUTCOME_OK;
}

outcome lexer_next(lexer *input, token *found, fault *why)
{
    const char *before = input->next;
    outcome result = skip_blanks(input, why);
    if (result != OUTCOME_OK)
        return result;
    *found = (token){.text = input->next, .line = input->line, .spaced = input->next > before};
    result = read_token(input, found, why);
    if (result != OUTCOME_OK)
        return result;
    if (input->next - found->text > MAX_TOKEN_BYTES)
        return fault_input(why, here(input),
                           "a name, number or string is longer than the limit of %d bytes; "
                           "shorten it",
                           MAX_TOKEN_BYTES);
    found->length = (int)(input->next - found->text);
    return OUTCOME_OK;
}
