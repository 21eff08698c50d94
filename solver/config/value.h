/* The value of one setting that is not a group or a list: checked against the table, and stored. */
#ifndef SOLVER_CONFIG_VALUE_H
#define SOLVER_CONFIG_VALUE_H

#include "solver/config/settings.h"

typedef struct {
    double number[3]; /* number[0] is NaN for the setting's `word` */
    spec_text text;   /* also of a choice */
} setting_value;

outcome value_read(const setting *kind, const node *item, setting_value *value, fault *why);
setting_value value_fallback(const setting *kind);
/* `field` is that of the setting in its spec. */
void value_store(const setting *kind, const setting_value *value, void *field);

/* Whether a complex setting is written with an imaginary part, be it zero. `item` may be NULL. */
bool value_is_written_complex(const node *item);

/* Refuses `item` as being of the wrong type, and says what is expected. */
outcome refuse_type(const setting *kind, const node *item, fault *why);

#endif
