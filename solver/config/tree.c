#include "solver/config/tree.h"

#include "solver/config/prepass.h"

#include <libconfig.h>
#include <stdio.h>
#include <string.h>

size_t node_count(const node *parent)
{
    return parent && parent->last ? parent->last->index + 1 : 0;
}

node *node_member(const node *parent, const char *name)
{
    node *child = parent && parent->kind == NODE_GROUP ? parent->first : NULL;
    while (child && strcmp(child->name, name) != 0)
        child = child->next;
    return child;
}

node *node_entry(const node *parent, size_t index)
{
    node *child = parent ? parent->first : NULL;
    while (child && child->index != index)
        child = child->next;
    return child;
}

bool node_is_within(const node *item, const node *ancestor)
{
    while (item && item != ancestor)
        item = item->parent;
    return item != NULL;
}

node *node_append(node *parent, const char *name, place at, arena *memory)
{
    node *child = arena_array(memory, 1, sizeof *child);
    if (!child)
        return NULL;
    *child = (node){
        .kind = NODE_GROUP, .name = name, .index = node_count(parent), .at = at, .parent = parent};
    *(parent->last ? &parent->last->next : &parent->first) = child;
    parent->last = child;
    return child;
}

void node_assign(node *target, const node *value)
{
    const node position = *target;
    *target = *value;
    target->name = position.name;
    target->index = position.index;
    target->parent = position.parent;
    target->next = position.next;
    for (node *child = target->first; child; child = child->next)
        child->parent = target;
}

bool node_wrap(node *target, node_kind kind, const char *name, arena *memory)
{
    const node value = *target;
    node_assign(target, &(node){.kind = kind, .at = value.at, .swept = value.swept});
    node *child = node_append(target, name, value.at, memory);
    if (child)
        node_assign(child, &value);
    return child != NULL;
}

node_path node_path_of(const node *item)
{
    if (!item->parent)
        return (node_path){"the config"};
    node_path path = item->parent->parent ? node_path_of(item->parent) : (node_path){""};
    const size_t used = strlen(path.text);
    const char *dot = used ? "." : "";
    if (item->name)
        snprintf(path.text + used, sizeof path.text - used, "%s%s", dot, item->name);
    else
        snprintf(path.text + used, sizeof path.text - used, "%s%zu", dot, item->index);
    return path;
}

typedef struct {
    const char *next_number; /* of the pre-pass */
    arena *memory;
    fault *why;
} copier;

static outcome copy_value(const config_setting_t *from, node *to, copier *c);

static outcome copy_children(const config_setting_t *from, node *to, copier *c)
{
    outcome result = OUTCOME_OK;
    const unsigned count = (unsigned)config_setting_length(from);
    for (unsigned i = 0; i < count && result == OUTCOME_OK; i++) {
        const config_setting_t *entry = config_setting_get_elem(from, i);
        const place at = {to->at.file, to->at.line ? config_setting_source_line(entry) : 0};
        const char *name = config_setting_name(entry);
        const char *kept_name = name ? arena_text(c->memory, name) : NULL;
        node *child = name && !kept_name ? NULL : node_append(to, kept_name, at, c->memory);
        result = child ? copy_value(entry, child, c) : fault_no_memory(c->why);
    }
    return result;
}

static outcome copy_value(const config_setting_t *from, node *to, copier *c)
{
    switch (config_setting_type(from)) {
    case CONFIG_TYPE_INT:
        to->kind = NODE_NUMBER;
        memcpy(&to->number, c->next_number, sizeof to->number);
        c->next_number += sizeof to->number;
        return OUTCOME_OK;
    case CONFIG_TYPE_BOOL:
        to->kind = NODE_BOOLEAN;
        to->number = config_setting_get_bool(from);
        return OUTCOME_OK;
    case CONFIG_TYPE_STRING:
        to->kind = NODE_TEXT;
        to->text = arena_text(c->memory, config_setting_get_string(from));
        return to->text ? OUTCOME_OK : fault_no_memory(c->why);
    default:
        to->kind = config_setting_is_group(from) ? NODE_GROUP : NODE_LIST;
        return copy_children(from, to, c);
    }
}

static outcome refuse_parse(const config_t *parsed, place start, fault *why)
{
    const char *cause = config_error_text(parsed);
    const place at = {start.file, start.line ? (size_t)config_error_line(parsed) : 0};
    if (strstr(cause, "duplicate"))
        return fault_input(why, at, "this setting is given twice in its group; keep one");
    return fault_input(why, at, "%s; settings are written name = value;", cause);
}

outcome tree_parse(const char *text, place start, arena *memory, node **root, fault *why)
{
    *root = arena_array(memory, 1, sizeof **root);
    if (!*root)
        return fault_no_memory(why);
    (*root)->at = start;
    clean_config clean;
    outcome result = prepass_rewrite(text, start, &clean, why);
    if (result != OUTCOME_OK)
        return result;
    config_t parsed;
    config_init(&parsed);
    result = config_read_string(&parsed, clean.text)
                 ? copy_value(config_root_setting(&parsed), *root,
                              &(copier){clean.numbers.bytes, memory, why})
                 : refuse_parse(&parsed, start, why);
    config_destroy(&parsed);
    clean_config_free(&clean);
    return result;
}
