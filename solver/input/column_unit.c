#include "solver/input/column_unit.h"

#include <string.h>

/* The usual name, then its other spellings. µ and Å each have two code points. */
static const char *const spellings[][10] = {
    {"nm", "nanometer", "nanometers", "nanometre", "nanometres"},
    {"um", "\u00B5m", "\u03BCm", "micron", "microns", "micrometer", "micrometers", "micrometre",
     "micrometres"},
    {"angstrom", "angstroms", "ang", "A", "\u00C5", "\u212B", "\u00C5ngstr\u00F6m"},
    {"mm", "millimeter", "millimeters", "millimetre", "millimetres"},
    {"m", "meter", "meters", "metre", "metres"},
    {"bohr"},
    {"cm"},
    {"pm"},
    {"e"},
    {"C", "coulomb"},
    {"debye", "D"},
    {"V", "volt", "volts"},
    {"mV"},
    {"eV"},
    {"cm-1", "1/cm", "cm^-1"},
    {"THz"},
    {"Hz"},
};

/* Case does not matter, except in a single letter, as in "x_c", and between mV and MV. */
static bool is_spelt(slice text, const char *spelling)
{
    const bool case_matters = spelling[1] == '\0' || strcmp(spelling, "mV") == 0;
    return slice_is(text, spelling) && (!case_matters || *text.start == *spelling);
}

static const char *usual_name(slice text)
{
    for (size_t unit = 0; unit < sizeof spellings / sizeof *spellings; unit++)
        for (const char *const *spelling = spellings[unit]; *spelling; spelling++)
            if (is_spelt(text, *spelling))
                return spellings[unit][0];
    return NULL;
}

bool column_unit_is_known(slice text)
{
    return usual_name(slice_trim(text)) != NULL;
}

column_unit column_unit_from(slice text, size_t line)
{
    static const char *const no_unit[] = {"-", "1", NULL};
    column_unit unit = {.line = line};
    text = slice_trim(text);
    const char *usual = usual_name(text);
    const excerpt written = slice_excerpt(text); /* messages quote it */
    if (!slice_is_any(text, no_unit))
        slice_copy(slice_of(usual ? usual : written.text), unit.name, sizeof unit.name);
    return unit;
}
