#include "solver/config/override.h"

#include "solver/config/path.h"
#include "solver/input/number.h"

#include <string.h>
#include <strings.h>

static outcome parse_as_config(const char *text, place at, arena *memory, node *value, fault *why)
{
    const char *line = arena_format(memory, "value = %s", text);
    if (!line)
        return fault_no_memory(why);
    node *root;
    const outcome result = tree_parse(line, at, memory, &root, why);
    if (result != OUTCOME_OK)
        return result;
    if (node_count(root) != 1)
        return fault_input(why, at, "more than one value is given; use one --set for each");
    *value = *root->first;
    return OUTCOME_OK;
}

static outcome parse_value(const setting *kind, const char *text, place at, arena *memory,
                           node *value, fault *why)
{
    const bool wants_text = kind->kind == SETTING_TEXT || kind->kind == SETTING_INPUT_FILE;
    const bool is_true = strcasecmp(text, "true") == 0;
    *value = (node){.kind = NODE_TEXT, .at = at, .text = text};
    if (!*text)
        return fault_input(why, at, "the value is missing; write it after the =");
    if (*text == '"' || (!wants_text && strchr("([{", *text)))
        return parse_as_config(text, at, memory, value, why);
    if (!wants_text && number_parse(text, strlen(text), &value->number))
        value->kind = NODE_NUMBER;
    if (kind->kind == SETTING_BOOLEAN && (is_true || strcasecmp(text, "false") == 0))
        *value = (node){.kind = NODE_BOOLEAN, .at = at, .number = is_true};
    return OUTCOME_OK;
}

static void mark_overridden(node *item)
{
    item->overridden = true;
    for (node *child = item->first; child; child = child->next)
        mark_overridden(child);
}

outcome override_apply(node *root, const char *assignment, arena *memory, fault *why)
{
    const place at = {arena_format(memory, "--set %.200s", assignment), 0};
    char *path = arena_text(memory, assignment);
    if (!at.file || !path)
        return fault_no_memory(why);
    char *text = strchr(path, '=');
    if (!text)
        return fault_input(why, at, "= is missing; write --set PATH=VALUE, as in sphere.radius=2");
    *text++ = '\0';
    path_target target;
    node value;
    outcome result = path_reach(root, path, at, memory, &target, why);
    if (result == OUTCOME_OK)
        result = parse_value(target.kind, text + strspn(text, " "), at, memory, &value, why);
    if (result != OUTCOME_OK)
        return result;
    node_assign(target.item, &value);
    mark_overridden(target.item);
    return OUTCOME_OK;
}
