#include "solver/config/prepass.h"

#include "solver/config/lexer.h"
#include "solver/config/limits.h"
#include "solver/input/number.h"
#include "solver/input/slice.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

typedef struct {
    lexer input;
    token current, previous;
    char *end;   /* of what is written so far */
    size_t line; /* on which `end` stands */
    buffer *numbers;
    size_t values;
    int depth;
    fault *why;
} rewriter;

static place at_token(const rewriter *r, token which)
{
    return (place){r->input.file, which.line};
}

static bool is_mark(token candidate, char mark)
{
    return candidate.kind == TOKEN_MARK && *candidate.text == mark;
}

static bool is_closer(token candidate)
{
    return candidate.kind == TOKEN_END || is_mark(candidate, '}') || is_mark(candidate, ')') ||
           is_mark(candidate, ']');
}

static bool is_word(token candidate, const char *word)
{
    return (size_t)candidate.length == strlen(word) &&
           strncasecmp(candidate.text, word, strlen(word)) == 0;
}

static bool is_boolean(token candidate)
{
    return is_word(candidate, "true") || is_word(candidate, "false");
}

static outcome advance(rewriter *r)
{
    r->previous = r->current;
    return lexer_next(&r->input, &r->current, r->why);
}

/* Line breaks are written only before a name or a value. libconfig reads one token past a string
 * before it notes the line. */
static void reach_line(rewriter *r)
{
    for (; r->line < r->current.line; r->line++)
        *r->end++ = '\n';
}

static outcome copy_token(rewriter *r)
{
    memcpy(r->end, r->current.text, (size_t)r->current.length);
    r->end += r->current.length;
    return advance(r);
}

static outcome rewrite_number(rewriter *r)
{
    const token number = r->current;
    double value;
    if (!number_parse(number.text, (size_t)number.length, &value))
        return fault_input(r->why, at_token(r, number),
                           "%.*s is too large for a number; the largest is 1.7e308", number.length,
                           number.text);
    buffer_add(r->numbers, &value, sizeof value);
    *r->end++ = '0';
    return advance(r);
}

static outcome refuse_word(const rewriter *r)
{
    const token word = r->current;
    const place at = at_token(r, word);
    if (is_word(word, "inf") || is_word(word, "infinity") || is_word(word, "nan"))
        return fault_input(r->why, at,
                           "%.*s is not a finite number; for a perfect conductor, set `conductor`",
                           word.length, word.text);
    if (is_word(word, "yes") || is_word(word, "no") || is_word(word, "on") || is_word(word, "off"))
        return fault_input(r->why, at, "%.*s is not a value; write true or false", word.length,
                           word.text);
    return fault_input(r->why, at,
                       "a value is expected, not the bare word %.*s; if it is one, put it in "
                       "quotes: \"%.*s\"",
                       word.length, word.text, word.length, word.text);
}

static outcome refuse_unit(const rewriter *r, token number, token unit)
{
    return fault_input(r->why, at_token(r, number),
                       "%.*s %.*s has a unit after the number; write the number alone, and choose "
                       "units in the group `units`",
                       number.length, number.text, unit.length, unit.text);
}

static outcome refuse_decimal_comma(const rewriter *r, token before, token after)
{
    return fault_input(r->why, at_token(r, before),
                       "%.*s,%.*s looks like a decimal comma; write %.*s.%.*s, and put a space "
                       "after a comma between two numbers",
                       before.length, before.text, after.length, after.text, before.length,
                       before.text, after.length, after.text);
}

/* `before`, then the previous token as a comma, then the current one spell something like 1,5. */
static bool could_be_decimal_comma(const rewriter *r, token before)
{
    const token comma = r->previous, after = r->current;
    return before.kind == TOKEN_NUMBER && before.whole && is_mark(comma, ',') && !comma.spaced &&
           after.kind == TOKEN_NUMBER && !after.spaced && ascii_is_digit(*after.text);
}

static bool has_leading_zero(token number)
{
    return number.length > 1 && number.text[0] == '0' && ascii_is_digit(number.text[1]);
}

static outcome rewrite_value(rewriter *r);

/* In (0,5, 1, 1,5) some commas are tight, never two in a row, and the others have a space. */
typedef struct {
    token before, after; /* of the first tight comma */
    size_t tight, spaced;
    bool last_was_tight, ruled_out;
} comma_pattern;

static void note_comma(comma_pattern *pattern, const rewriter *r, token before)
{
    const bool tight = could_be_decimal_comma(r, before);
    if (tight && pattern->tight++ == 0) {
        pattern->before = before;
        pattern->after = r->current;
    }
    pattern->spaced += r->current.spaced;
    pattern->ruled_out |= (tight && pattern->last_was_tight) || r->current.kind != TOKEN_NUMBER ||
                          memchr(r->current.text, '.', (size_t)r->current.length);
    pattern->last_was_tight = tight;
}

static outcome refuse_in_list(const rewriter *r)
{
    const token before = r->previous, found = r->current;
    if (before.kind == TOKEN_NUMBER && found.kind == TOKEN_NAME && found.line == before.line)
        return refuse_unit(r, before, found);
    if (is_mark(found, ';'))
        return fault_input(r->why, at_token(r, found),
                           "a semicolon stands in a list; close the list first, or put commas "
                           "between its entries and write numbers with a decimal point");
    return fault_input(r->why, at_token(r, found),
                       "a comma or the closing bracket of a list is missing before %.*s; add it",
                       found.length, found.text);
}

static outcome rewrite_entries(rewriter *r)
{
    comma_pattern commas = {0};
    while (!is_closer(r->current)) {
        outcome result = rewrite_value(r);
        if (result != OUTCOME_OK)
            return result;
        if (is_closer(r->current))
            break;
        if (!is_mark(r->current, ','))
            return refuse_in_list(r);
        const token entry_end = r->previous;
        result = advance(r);
        if (result != OUTCOME_OK)
            return result;
        if (could_be_decimal_comma(r, entry_end) && has_leading_zero(r->current) &&
            !has_leading_zero(entry_end))
            return refuse_decimal_comma(r, entry_end, r->current); /* as in 0,05 */
        if (!is_closer(r->current)) {
            note_comma(&commas, r, entry_end);
            *r->end++ = ',';
        }
    }
    /* With three entries, [0,0, 2] is more likely a point. */
    if (commas.tight > 0 && commas.spaced > 0 && commas.tight + commas.spaced > 2 &&
        !commas.ruled_out)
        return refuse_decimal_comma(r, commas.before, commas.after);
    return OUTCOME_OK;
}

static outcome rewrite_name(rewriter *r)
{
    const token before = r->previous, name = r->current;
    if (name.kind != TOKEN_NAME || is_boolean(name))
        return fault_input(r->why, at_token(r, name),
                           "the name of a setting is expected, not %.*s; settings are written "
                           "name = value; and several values go in brackets",
                           name.length, name.text);
    if (memchr(name.text, '.', (size_t)name.length))
        return fault_input(r->why, at_token(r, name),
                           "%.*s is a path, not a name; in a config, nest groups: "
                           "sphere = { radius = 1; };",
                           name.length, name.text);
    reach_line(r);
    const outcome result = copy_token(r);
    if (result != OUTCOME_OK)
        return result;
    if (is_mark(r->current, '=') || is_mark(r->current, ':'))
        return copy_token(r);
    if (before.kind == TOKEN_NUMBER && before.line == name.line)
        return refuse_unit(r, before, name);
    return fault_input(r->why, at_token(r, name),
                       "= is missing after %.*s; settings are written name = value;", name.length,
                       name.text);
}

static outcome rewrite_setting(rewriter *r)
{
    outcome result = rewrite_name(r);
    if (result == OUTCOME_OK)
        result = rewrite_value(r);
    while (result == OUTCOME_OK && r->previous.kind == TOKEN_STRING &&
           r->current.kind == TOKEN_STRING)
        result = copy_token(r); /* libconfig joins them */
    *r->end++ = ';';
    const token value_end = r->previous;
    while (result == OUTCOME_OK && (is_mark(r->current, ';') || is_mark(r->current, ',')))
        result = advance(r);
    if (result == OUTCOME_OK && could_be_decimal_comma(r, value_end))
        return refuse_decimal_comma(r, value_end, r->current);
    return result;
}

static outcome rewrite_settings(rewriter *r)
{
    outcome result = OUTCOME_OK;
    for (int count = 0; result == OUTCOME_OK && !is_closer(r->current); count++) {
        if (count == MAX_GROUP_KEYS)
            return fault_input(r->why, at_token(r, r->current),
                               "a group has more than the limit of %d settings; put sources and "
                               "points in a list ( )",
                               MAX_GROUP_KEYS);
        result = rewrite_setting(r);
    }
    return result;
}

static outcome rewrite_brackets(rewriter *r, char closer)
{
    const token opener = r->current;
    if (++r->depth > MAX_NESTING)
        return fault_input(r->why, at_token(r, opener),
                           "brackets are nested deeper than the limit of %d; close those that "
                           "are open",
                           MAX_NESTING);
    *r->end++ = closer == '}' ? '{' : '(';
    outcome result = advance(r);
    if (result == OUTCOME_OK)
        result = closer == '}' ? rewrite_settings(r) : rewrite_entries(r);
    if (result != OUTCOME_OK)
        return result;
    if (r->current.kind == TOKEN_END)
        return fault_input(r->why, at_token(r, opener),
                           "the %c that opens here is never closed; add the missing %c",
                           *opener.text, closer);
    if (!is_mark(r->current, closer))
        return fault_input(r->why, at_token(r, r->current),
                           "%c stands where %c must close the %c before it; match the brackets",
                           *r->current.text, closer, *opener.text);
    *r->end++ = closer == '}' ? '}' : ')';
    r->depth--;
    return advance(r);
}

static outcome rewrite_value(rewriter *r)
{
    const token first = r->current;
    if (++r->values > MAX_CONFIG_VALUES)
        return fault_input(r->why, at_token(r, first),
                           "the config has more than the limit of %d values; move sources, points "
                           "or steps into a file",
                           MAX_CONFIG_VALUES);
    reach_line(r);
    if (first.kind == TOKEN_NUMBER)
        return rewrite_number(r);
    if (first.kind == TOKEN_STRING || is_boolean(first))
        return copy_token(r);
    /* A word on a later line than the = is more likely the next setting. */
    if (first.kind == TOKEN_NAME && (first.line == r->previous.line || !is_mark(r->previous, '=')))
        return refuse_word(r);
    if (is_mark(first, '{'))
        return rewrite_brackets(r, '}');
    if (is_mark(first, '(') || is_mark(first, '['))
        return rewrite_brackets(r, is_mark(first, '(') ? ')' : ']');
    return fault_input(r->why, at_token(r, r->previous),
                       "a value is missing after %.*s; add a number, or a text in quotes",
                       r->previous.length, r->previous.text);
}

outcome prepass_rewrite(const char *text, place start, clean_config *clean, fault *why)
{
    /* Only a semicolon is ever added, to a setting of three bytes or more. */
    const size_t length = strlen(text);
    *clean = (clean_config){.text = malloc(length + length / 2 + 2)};
    if (!clean->text)
        return fault_no_memory(why);
    rewriter r = {.input = {text, start.file, start.line},
                  .end = clean->text,
                  .line = start.line,
                  .numbers = &clean->numbers,
                  .why = why};
    outcome result = advance(&r);
    if (result == OUTCOME_OK)
        result = rewrite_settings(&r);
    if (result == OUTCOME_OK && r.current.kind != TOKEN_END)
        result = fault_input(why, at_token(&r, r.current), "%c closes nothing; remove it",
                             *r.current.text);
    if (result == OUTCOME_OK && clean->numbers.failed)
        result = fault_no_memory(why);
    *r.end = '\0';
    if (result != OUTCOME_OK)
        clean_config_free(clean);
    return result;
}

void clean_config_free(clean_config *clean)
{
    free(clean->text);
    buffer_free(&clean->numbers);
}
