/* Tools disagree on the columns, and wide values run into their neighbours, so a record is read
 * from its end:   ATOM serial name residue [chain] number x y z charge radius [element] */
#include "solver/input/pqr.h"

#include "solver/input/number.h"
#include "solver/input/text_table.h"

#include <stdlib.h>
#include <string.h>

enum { MAX_FIELDS = 32, NUMBER_FIELDS = 5 };

/* The records of the PDB format that hold no atom. */
static const char *const other_records[] = {
    "REMARK", "TER",    "END",    "ENDMDL", "HEADER", "TITLE",  "COMPND", "SOURCE", "KEYWDS",
    "EXPDTA", "AUTHOR", "REVDAT", "JRNL",   "OBSLTE", "SPLIT",  "CAVEAT", "NUMMDL", "MDLTYP",
    "SPRSDE", "DBREF",  "SEQADV", "SEQRES", "MODRES", "HET",    "HETNAM", "HETSYN", "FORMUL",
    "HELIX",  "SHEET",  "TURN",   "SSBOND", "LINK",   "CISPEP", "SITE",   "CRYST",  "ORIGX",
    "SCALE",  "MTRIX",  "ANISOU", "SIGATM", "SIGUIJ", "CONECT", "MASTER", "USER",   NULL};

static bool is_letter(char c)
{
    return ascii_lower(c) >= 'a' && ascii_lower(c) <= 'z';
}

/* A record's name has at most six letters, and the serial number may follow with no blank. */
static slice take_keyword(slice *line)
{
    *line = slice_trim(*line);
    slice keyword = {line->start, line->start};
    while (keyword.end < line->end && slice_length(keyword) < 6 && is_letter(*keyword.end))
        keyword.end++;
    line->start = keyword.end;
    return keyword;
}

static bool is_atom(slice keyword)
{
    return slice_is(keyword, "ATOM") || slice_is(keyword, "HETATM");
}

static bool has_pdb_ending(const char *path)
{
    return slice_ends_with(slice_of(path), ".pdb") || slice_ends_with(slice_of(path), ".ent");
}

bool pqr_is(slice text, const char *path)
{
    if (slice_ends_with(slice_of(path), ".pqr") || has_pdb_ending(path))
        return true;
    while (!slice_is_empty(text)) {
        slice line = slice_take_line(&text);
        if (starts_like_number(slice_trim(line)))
            return false;
        const slice keyword = take_keyword(&line);
        if (is_atom(keyword) && (*keyword.start == 'A' || *keyword.start == 'H') &&
            keyword.start[1] <= 'Z' && starts_like_number(slice_trim(line)))
            return true;
    }
    return false;
}

typedef struct {
    slice items[MAX_FIELDS];
    size_t count;
} field_list;

static bool add_field(field_list *fields, slice field)
{
    if (fields->count == MAX_FIELDS)
        return false;
    fields->items[fields->count++] = field;
    return true;
}

/* In 999.0001000.000, each number has as many decimals as the last. */
static bool add_unsigned_run(field_list *fields, slice run)
{
    const char *decimals = run.end;
    while (decimals > run.start && ascii_is_digit(decimals[-1]))
        decimals--;
    const ptrdiff_t count = run.end - decimals;
    for (;;) {
        const char *point = slice_find(run, '.');
        if (count < 3 || decimals - point < count + 3)
            return add_field(fields, run);
        if (!add_field(fields, (slice){run.start, point + 1 + count}))
            return false;
        run.start = point + 1 + count;
    }
}

/* In -44.168-104.353, a sign after a digit starts a number. */
static bool add_word(field_list *fields, slice word)
{
    for (const char *at = word.start + 1; at < word.end; at++) {
        if ((*at == '-' || *at == '+') && ascii_is_digit(at[-1]) &&
            starts_like_number((slice){at, word.end})) {
            if (!add_unsigned_run(fields, (slice){word.start, at}))
                return false;
            word.start = at;
        }
    }
    return add_unsigned_run(fields, word);
}

/* Such as C, Cl, N1+ and O1-. */
static bool is_element(slice field)
{
    const bool is_ion = field.end[-1] == '+' || field.end[-1] == '-';
    const size_t letters = slice_length(field) - (is_ion && slice_length(field) > 2 ? 2 : 0);
    return letters <= 2 && is_letter(field.start[0]) && is_letter(field.start[letters - 1]);
}

static bool split_fields(slice line, field_list *fields)
{
    fields->count = 0;
    for (slice word; !slice_is_empty(word = slice_take_word(&line));)
        if (!add_word(fields, word))
            return false;
    if (fields->count > 0 && is_element(fields->items[fields->count - 1]))
        fields->count--;
    return fields->count >= NUMBER_FIELDS;
}

static bool has_point(slice field)
{
    return slice_find(field, '.') < field.end;
}

/* With a number missing, the residue's would pass for x; with one too many, x would be lost. */
static bool x_is_in_place(const field_list *fields)
{
    const size_t labels = fields->count - NUMBER_FIELDS;
    if (labels == 0)
        return false;
    const slice before = fields->items[labels - 1];
    if (has_point(fields->items[labels]))
        return !has_point(before);
    return labels >= 4 && starts_like_number(before) && !has_point(before) &&
           ascii_is_digit(before.end[-1]);
}

static outcome parse_atom(slice line, place at, file_source *source, fault *why)
{
    static const char *const names[NUMBER_FIELDS] = {"x", "y", "z", "charge", "radius"};
    field_list fields;
    const bool is_split = split_fields(line, &fields);
    double numbers[NUMBER_FIELDS] = {0};
    for (size_t i = NUMBER_FIELDS; is_split && i-- > 0;) {
        const slice field = fields.items[fields.count - NUMBER_FIELDS + i];
        if (!number_parse(field.start, slice_length(field), &numbers[i]))
            return fault_input(why, at,
                               "\"%s\" stands where the atom's %s should; end the record in five "
                               "numbers: x, y, z, charge and radius",
                               slice_excerpt(field).text, names[i]);
    }
    if (!is_split || !x_is_in_place(&fields))
        return fault_input(why, at,
                           "this atom's record has too few or too many fields; give it a serial "
                           "number, name, residue, residue number, x, y, z, charge and radius");
    if (numbers[4] < 0)
        return fault_input(why, at,
                           "the atom's radius is negative; check that the record ends in charge "
                           "and radius, in that order");
    *source = (file_source){.charge = numbers[3], .line = at.line};
    memcpy(source->position, numbers, sizeof source->position);
    return OUTCOME_OK;
}

static outcome check_other_record(slice keyword, slice line, place at, size_t atoms, fault *why)
{
    if (slice_is(keyword, "MODEL"))
        return atoms == 0 ? OUTCOME_OK
                          : fault_input(why, at,
                                        "a second model starts here, whose atoms would lie on "
                                        "those of the first; keep one model in the file");
    if (line_classify(line) != LINE_CONTENT || slice_is_any(keyword, other_records))
        return OUTCOME_OK;
    return fault_input(why, at,
                       "\"%s\" is no record of a PQR file; start an atom with ATOM or HETATM, and "
                       "a note with REMARK",
                       slice_excerpt(slice_take_word(&line)).text);
}

/* Where a line end is lost, as when files are joined, an atom hides behind another record. */
static bool hides_atom(slice keyword, slice line)
{
    file_source atom;
    fault ignored;
    if (slice_is(keyword, "REMARK") || slice_is_empty(keyword))
        return false;
    for (slice rest = {keyword.start + 1, line.end}; !slice_is_empty(rest); rest.start++)
        if ((*rest.start == 'A' && slice_starts_with(rest, "ATOM ")) ||
            (*rest.start == 'H' && slice_starts_with(rest, "HETATM")))
            return parse_atom(rest, (place){0}, &atom, &ignored) == OUTCOME_OK;
    return false;
}

static size_t count_atoms(slice text)
{
    size_t count = 0;
    while (!slice_is_empty(text) && count <= MAX_FILE_SOURCES) {
        slice line = slice_take_line(&text);
        count += is_atom(take_keyword(&line));
    }
    return count;
}

static outcome parse_records(slice text, const char *path, source_file *file, fault *why)
{
    outcome result = OUTCOME_OK;
    for (place at = {path, 1}; !slice_is_empty(text) && result == OUTCOME_OK; at.line++) {
        const slice line = slice_take_line(&text);
        slice rest = line;
        const slice keyword = take_keyword(&rest);
        if (hides_atom(keyword, line))
            result = fault_input(why, at,
                                 "an atom follows another record in this line; start a new line "
                                 "before it");
        else if (is_atom(keyword))
            result = parse_atom(rest, at, &file->sources[file->count++], why);
        else
            result = check_other_record(keyword, line, at, file->count, why);
    }
    return result;
}

outcome pqr_parse(slice text, const char *path, source_file *file, fault *why)
{
    if (has_pdb_ending(path))
        return fault_input(why, (place){path, 0},
                           "a PDB file has occupancies where PQR has charges; convert it with a "
                           "tool such as PDB2PQR, or end its name in .pqr if it does hold charges");
    const size_t count = count_atoms(text);
    if (count == 0 || count > MAX_FILE_SOURCES)
        return check_row_count(path, count, MAX_FILE_SOURCES, "ATOM or HETATM records", why);
    *file = (source_file){.sources = malloc(count * sizeof *file->sources),
                          .is_pqr = true,
                          .length_unit.name = "angstrom",
                          .charge_unit.name = "e"};
    return file->sources ? parse_records(text, path, file, why) : fault_no_memory(why);
}
