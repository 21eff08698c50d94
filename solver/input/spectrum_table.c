/* A material as a table: one block of rows, or as refractiveindex.info exports it, a block of n and
 * then one of k, each with its header. */
#include "solver/input/spectrum.h"

#include <string.h>

static const char *const wavelength_names[] = {"wl", "wavelength", "lambda", "\u03BB", NULL};
static const char *const energy_names[] = {"energy", "photon energy", "photon_energy", "E", "eV",
                                           NULL};
static const char *const n_names[] = {"n", "re(n)", "n_re", "refractive index", "index", NULL};
static const char *const k_names[] = {
    "k", "im(n)", "n_im", "\u03BA", "kappa", "extinction coefficient", NULL};

#define EPSILON_NAMES(index, primes, letter, part, word)                                           \
    "eps" index, "eps_" index, "epsilon" index, "epsilon_" index, "e" index, "\u03B5" index,       \
        "eps" primes, "epsilon" primes, "\u03B5" primes, "eps_" part, "epsilon_" part,             \
        "eps_" word, "epsilon_" word, part "(eps)", part "(epsilon)", part "(\u03B5)",             \
        part "_eps", word "(eps)", "eps" letter, "eps_" letter, "epsilon_" letter
static const char *const real_names[] = {EPSILON_NAMES("1", "'", "r", "re", "real"), "eps",
                                         "epsilon", "\u03B5", NULL};
static const char *const imaginary_names[] = {EPSILON_NAMES("2", "''", "i", "im", "imag"), NULL};

static const column_names known_names[] = {wavelength_names, energy_names,    n_names, k_names,
                                           real_names,       imaginary_names, NULL};
enum { WAVELENGTH, ENERGY, INDEX_N, INDEX_K, EPSILON_REAL, EPSILON_IMAGINARY, ROLE_COUNT };

static const char *spectrum_unit_name(spectrum_unit unit)
{
    static const char *const names[] = {"", "um", "nm", "eV"};
    return names[unit];
}

static spectrum_unit unit_named(const char *name)
{
    for (spectrum_unit unit = SPECTRUM_UM; unit <= SPECTRUM_EV; unit++)
        if (strcmp(name, spectrum_unit_name(unit)) == 0)
            return unit;
    return SPECTRUM_UNSTATED;
}

outcome spectrum_add_row(spectrum *data, data_table *table, const size_t columns[3], fault *why)
{
    double values[3];
    outcome result = data_table_reals(table, columns, 3, values, why);
    if (result == OUTCOME_OK && values[0] <= 0)
        return fault_input(why, data_table_place(table),
                           "a wavelength or energy of %g is not positive; check the order of the "
                           "columns, or delete the row",
                           values[0]);
    for (size_t part = 0; part < 2 && result == OUTCOME_OK; part++)
        if (columns[1 + part] != NO_COLUMN)
            result = curve_add(&data->parts[part], values[0], values[1 + part], why);
    return result;
}

typedef struct {
    data_table table;
    place header;
    material_options options;
    size_t named[ROLE_COUNT]; /* the column of each role, or NO_COLUMN */
    size_t columns[3];        /* the variable and the two parts */
} table_block;

static bool names_either(const table_block *block, size_t first_role)
{
    return block->named[first_role] != NO_COLUMN || block->named[first_role + 1] != NO_COLUMN;
}

/* Where names do not tell, the order does. */
static outcome fill_by_position(table_block *block, bool names_parts, fault *why)
{
    const size_t width = block->table.width;
    size_t *columns = block->columns;
    if (columns[0] == NO_COLUMN)
        columns[0] = 0;
    const size_t named = 1 + (columns[1] != NO_COLUMN) + (columns[2] != NO_COLUMN);
    const bool is_clear = names_parts ? columns[1] != columns[0] && columns[2] != columns[0]
                                      : columns[0] == 0 && (width == 2 || width == 3);
    if (!is_clear || (named == 2 && width > 2))
        return fault_input(why, block->header,
                           "it is not clear what this table of %zu column%s holds; name them "
                           "in a header such as \"wavelength, n, k\" or \"energy, eps1, eps2\"",
                           width, width == 1 ? "" : "s");
    if (!names_parts) {
        columns[1] = 1;
        columns[2] = width == 3 ? 2 : NO_COLUMN;
    }
    return OUTCOME_OK;
}

static outcome choose_columns(table_block *block, spectrum_columns *kind, fault *why)
{
    const bool has_nk = names_either(block, INDEX_N);
    const bool has_epsilon = names_either(block, EPSILON_REAL);
    *kind = block->options.columns;
    if (*kind == COLUMNS_UNSTATED)
        *kind = has_epsilon && !has_nk ? COLUMNS_EPSILON : COLUMNS_NK;
    const size_t first_role = *kind == COLUMNS_NK ? INDEX_N : EPSILON_REAL;
    if ((has_nk || has_epsilon) && !names_either(block, first_role))
        return fault_input(why, block->header,
                           "the header names %s, which contradicts the setting `columns`; change "
                           "one of them",
                           has_nk ? "n or k" : "the parts of epsilon");
    const bool by_energy =
        block->named[WAVELENGTH] == NO_COLUMN ||
        (block->options.unit == SPECTRUM_EV && block->named[ENERGY] != NO_COLUMN);
    block->columns[0] = block->named[by_energy ? ENERGY : WAVELENGTH];
    block->columns[1] = block->named[first_role];
    block->columns[2] = block->named[first_role + 1];
    return fill_by_position(block, has_nk || has_epsilon, why);
}

static outcome refuse_other_unit(place at, const char *stated, spectrum_unit given, fault *why)
{
    return fault_input(why, at,
                       "the header gives %s, but the setting `unit` is \"%s\"; change one of them",
                       stated, spectrum_unit_name(given));
}

/* A comment can contradict the config's unit, but is not trusted to stand in for it. */
static outcome choose_unit(const table_block *block, spectrum_unit *unit, fault *why)
{
    const size_t variable = block->columns[0];
    const heading *title = block->table.headings ? &block->table.headings[variable] : NULL;
    column_unit written = title ? title->unit : (column_unit){0};
    if (title && column_unit_is_known(slice_of(title->name)))
        written = column_unit_from(slice_of(title->name), 0);
    const char *stated = written.name;
    const spectrum_unit given = block->options.unit, in_header = unit_named(stated);
    if (*stated != '\0' && in_header == SPECTRUM_UNSTATED)
        return fault_input(why, block->header,
                           "a material's table cannot be in %s; convert it to um, nm or eV",
                           stated);
    if (given != SPECTRUM_UNSTATED && *stated != '\0' && in_header != given)
        return refuse_other_unit(block->header, stated, given, why);
    *unit = given;
    if (given == SPECTRUM_UNSTATED && title && !block->table.text.layout.header_is_comment)
        *unit = *stated == '\0' && slice_is(slice_of(title->name), "wl") ? SPECTRUM_UM : in_header;
    if (*unit == SPECTRUM_UNSTATED)
        return fault_input(why, block->header,
                           "the unit of this table's wavelengths or energies is not set; write "
                           "material = { file = \"...\"; unit = \"%s\"; }, with \"um\", \"nm\" or "
                           "\"eV\"",
                           *stated != '\0' ? stated : "nm");
    if (variable == block->named[*unit == SPECTRUM_EV ? WAVELENGTH : ENERGY] && *stated == '\0')
        return refuse_other_unit(block->header, *unit == SPECTRUM_EV ? "wavelengths" : "energies",
                                 *unit, why);
    return OUTCOME_OK;
}

static outcome read_header(table_block *block, spectrum *data, fault *why)
{
    block->header = (place){block->table.path, block->table.first_line};
    size_t rows;
    const char *what = data->unit == SPECTRUM_UNSTATED ? "rows" : "rows in its second block";
    outcome result = data_table_count(&block->table, MAX_MATERIAL_ROWS, what, &rows, why);
    for (size_t role = 0; role < ROLE_COUNT && result == OUTCOME_OK; role++)
        result = data_table_find(&block->table, known_names[role], &block->named[role], why);
    if (result == OUTCOME_OK)
        result = choose_columns(block, &data->columns, why);
    if (result == OUTCOME_OK)
        result = choose_unit(block, &data->unit, why);
    for (size_t part = 0; part < 2 && result == OUTCOME_OK; part++)
        if (block->columns[1 + part] != NO_COLUMN && data->parts[part].count > 0)
            return fault_input(why, block->header,
                               "this second block does not add k to the first; keep one block, or "
                               "one of n and one of k");
    return result;
}

static bool starts_block(const data_table *table)
{
    if (table->is_array || table->width != 2)
        return false;
    for (size_t i = 0; i < 2; i++) {
        heading title;
        heading_parse(table->text.row.cells[i].text, 0, &title);
        if (slice_is_any(slice_of(title.name), k_names) ||
            slice_is_any(slice_of(title.name), n_names))
            return true;
    }
    return false;
}

static bool mentions_epsilon(const char *name)
{
    static const char *const words[] = {"eps", "\u03B5", "permittiv", "dielectric"};
    for (slice rest = slice_of(name); !slice_is_empty(rest); rest.start++)
        for (size_t i = 0; i < sizeof words / sizeof *words; i++)
            if (slice_starts_with(rest, words[i]))
                return true;
    return false;
}

/* Where neither the config nor a known name says that a column is n, it must look the part. */
static outcome check_presumed_index(const table_block *block, const spectrum *data, fault *why)
{
    if (block->options.columns != COLUMNS_UNSTATED || names_either(block, INDEX_N) ||
        names_either(block, EPSILON_REAL))
        return OUTCOME_OK;
    const heading *titles = block->table.headings;
    const bool by_name = titles && mentions_epsilon(titles[1].name);
    const curve *index = &data->parts[0];
    if (!by_name && index->knots[index->count - 1].y >= 0)
        return OUTCOME_OK;
    return fault_input(why, by_name ? block->header : data_table_place(&block->table),
                       "column 2 would be read as the index n, but %s; add columns = \"epsilon\" "
                       "or \"nk\" to the material",
                       by_name ? "its name speaks of a permittivity" : "is negative here");
}

/* Stops at the end, or on the header of another block. */
static outcome read_block(table_block *block, spectrum *data, bool *has_more, fault *why)
{
    outcome result = read_header(block, data, why);
    while (result == OUTCOME_OK) {
        result = data_table_next(&block->table, has_more, why);
        if (result != OUTCOME_OK || !*has_more || starts_block(&block->table))
            break;
        result = spectrum_add_row(data, &block->table, block->columns, why);
        if (result == OUTCOME_OK)
            result = check_presumed_index(block, data, why);
    }
    return result;
}

outcome spectrum_parse_table(file_content *content, const char *path, material_options options,
                             spectrum *data, fault *why)
{
    table_block block = {.options = options};
    bool has_more = false;
    outcome result = data_table_open(content, path, known_names, &block.table, why);
    if (result == OUTCOME_OK)
        result = read_block(&block, data, &has_more, why);
    if (result == OUTCOME_OK && has_more) {
        const line_cursor second = block.table.text.current;
        block.options.unit = data->unit;
        block.options.columns = data->columns;
        data_table_close(&block.table);
        result = data_table_open_text(second, path, known_names, &block.table, why);
        if (result == OUTCOME_OK)
            result = read_block(&block, data, &has_more, why);
    }
    if (result == OUTCOME_OK && has_more)
        result = fault_input(why, data_table_place(&block.table),
                             "a third block starts here; keep one of n and one of k");
    data_table_close(&block.table);
    return result;
}
