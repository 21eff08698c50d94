/* The value of a swept parameter at a position on its axis. */
#include "solver/config/sweep.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* The rounding of the exponent spoils the last digits, so 1, 2, 4, 8 would not come out exact. A
 * value within that error of a six-digit decimal is taken to be that decimal. */
static double power_of_ten(double exponent)
{
    enum { LARGEST_EXACT_POWER = 22, DECIMALS = 5 };
    const double value = pow(10, exponent), shift = DECIMALS - floor(exponent);
    if (fabs(shift) > LARGEST_EXACT_POWER)
        return value;
    const double scale = pow(10, fabs(shift));
    const double decimal = shift > 0 ? rint(value * scale) / scale : rint(value / scale) * scale;
    return fabs(decimal - value) <= 0x1p-50 * (1 + fabs(exponent)) * value ? decimal : value;
}

static double logarithmic_value(const swept_setting *swept, size_t position)
{
    const range ends = swept->real;
    if (position == 0 || position + 1 == ends.steps)
        return range_value(ends, position);
    const double value = copysign(power_of_ten(range_value(swept->exponents, position)), ends.from);
    return fmin(fmax(value, fmin(ends.from, ends.to)), fmax(ends.from, ends.to));
}

size_t sweep_position(const sweep *steps, size_t parameter, size_t step)
{
    const job_axis *axis = &steps->axes[steps->parameters[parameter].axis];
    return step / axis->stride % axis->length;
}

setting_value sweep_value(const sweep *steps, size_t parameter, size_t position)
{
    const swept_setting *swept = &steps->settings[parameter];
    if (swept->listed)
        return swept->listed[position];
    const double number = steps->parameters[parameter].logarithmic
                              ? logarithmic_value(swept, position)
                              : range_value(swept->real, position);
    switch (swept->target.kind->kind) {
    case SETTING_WHOLE:
        return (setting_value){.number = {round(number) + 0.0}}; /* no negative zero */
    case SETTING_RANGE:
        return (setting_value){.number = {number, number, 1}};
    default:
        return (setting_value){.number = {number, range_value(swept->imaginary, position)}};
    }
}

void sweep_store(const sweep *steps, size_t step, char *block)
{
    for (size_t p = 0; p < steps->parameter_count; p++) {
        const path_target *target = &steps->settings[p].target;
        const setting_value value = sweep_value(steps, p, sweep_position(steps, p, step));
        value_store(target->kind, &value, block + target->item->offset);
    }
}

static outcome convert_column(swept_setting *swept, size_t length, const unit_system *units,
                              fault *why)
{
    double factor;
    const outcome result =
        units_conversion(units, swept->target.unit, &swept->stated_unit, swept->file, &factor, why);
    if (result != OUTCOME_OK || factor == 1)
        return result;
    for (size_t i = 0; i < length; i++) {
        double *number = swept->listed[i].number;
        number[0] *= factor;
        number[1] *= factor;
        if (!isnormal(number[0]) && number[0] != 0)
            return fault_input(why, (place){swept->file, swept->lines[i]},
                               "a number is out of range in the config's unit; correct it");
    }
    return OUTCOME_OK;
}

static int by_file_name(const void *one, const void *other)
{
    const setting_value *a = *(setting_value *const *)one, *b = *(setting_value *const *)other;
    const int order = strcmp(a->text.name, b->text.name);
    return order != 0 ? order : (a > b) - (a < b);
}

/* Sorted by name, the steps that share a file stand together, and it is read once. */
static outcome load_files(swept_setting *swept, size_t length, const config_spec *spec,
                          const unit_system *units, input_store *inputs, fault *why)
{
    setting_value **sorted = arena_array(inputs->memory, length, sizeof(setting_value *));
    if (!sorted)
        return fault_no_memory(why);
    for (size_t i = 0; i < length; i++)
        sorted[i] = &swept->listed[i];
    qsort(sorted, length, sizeof(setting_value *), by_file_name);
    outcome result = OUTCOME_OK;
    for (size_t i = 0; i < length && result == OUTCOME_OK; i++) {
        spec_text *file = &sorted[i]->text;
        const place at =
            swept->file ? (place){swept->file, swept->lines[sorted[i] - swept->listed]} : swept->at;
        if (i > 0 && strcmp(file->name, sorted[i - 1]->text.name) == 0)
            file->content = sorted[i - 1]->text.content;
        else
            result = inputs_load(inputs, spec, units, swept->target.item->parent, at, file, why);
    }
    return result;
}

outcome sweep_load(sweep *steps, const config_spec *spec, const unit_system *units,
                   input_store *inputs, fault *why)
{
    outcome result = OUTCOME_OK;
    for (size_t p = 0; p < steps->parameter_count && result == OUTCOME_OK; p++) {
        swept_setting *swept = &steps->settings[p];
        const size_t length = steps->axes[steps->parameters[p].axis].length;
        if (swept->target.kind->kind == SETTING_INPUT_FILE)
            result = load_files(swept, length, spec, units, inputs, why);
        else if (swept->file)
            result = convert_column(swept, length, units, why);
    }
    return result;
}
