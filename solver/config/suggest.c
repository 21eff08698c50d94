#include "solver/config/suggest.h"

#include "solver/base/spelling.h"

#include <stdio.h>
#include <string.h>

void word_list_add(word_list *list, const char *word)
{
    const size_t used = strlen(list->text);
    snprintf(list->text + used, sizeof list->text - used, "%s%s", used ? ", " : "", word);
}

/* Looks exactly `depth` groups below `parent`, whose path fills path->text[0..used). */
static bool find_below(const setting *parent, const char *name, int depth, node_path *path,
                       size_t used)
{
    for (const setting *member = setting_members(parent); member->name; member++) {
        const bool is_list = member->kind == SETTING_LIST && depth > 0;
        const int added = snprintf(path->text + used, sizeof path->text - used, "%s%s%s",
                                   used ? "." : "", member->name, is_list ? ".0" : "");
        const setting *inner = is_list ? member->members : member;
        if (depth == 0 ? strcmp(member->name, name) == 0
                       : inner->kind == SETTING_GROUP &&
                             find_below(inner, name, depth - 1, path, used + (size_t)added))
            return true;
    }
    return false;
}

node_path suggest_path(const char *name)
{
    enum { DEEPEST_GROUP = 3 };
    node_path path;
    for (int depth = 0; depth <= DEEPEST_GROUP; depth++)
        if (find_below(&root_setting, name, depth, &path, 0))
            return path;
    return (node_path){""};
}

outcome refuse_unknown_key(const setting *parent, const char *parent_path, const char *name,
                           place at, fault *why)
{
    spelling guess = {.written = name};
    word_list known = {0};
    for (const setting *member = setting_members(parent); member->name; member++) {
        spelling_offer(&guess, member->name);
        word_list_add(&known, member->name);
    }
    if (!guess.nearest)
        return fault_input(why, at, "%s has no part \"%.80s\"; end the path there", parent_path,
                           name);
    const node_path elsewhere = suggest_path(name);
    if (spelling_is_close(&guess))
        return fault_input(why, at, "unknown setting \"%.80s\" in %s; did you mean \"%s\"?", name,
                           parent_path, guess.nearest);
    if (elsewhere.text[0])
        return fault_input(why, at,
                           "unknown setting \"%s\" in %s; did you mean %s? Here one may set: %s",
                           name, parent_path, elsewhere.text, known.text);
    return fault_input(why, at, "unknown setting \"%.80s\" in %s; the nearest is \"%s\", of: %s",
                       name, parent_path, guess.nearest, known.text);
}
