/* What the shells' completion asks the program: the ways to go on from the start of a PRESET. */
#include "cli/commands.h"
#include "preset/document.h"
#include "preset/key_paths.h"
#include "preset/key_tables.h"
#include "preset/shipped.h"

#include <limits.h>
#include <stdlib.h>
#include <string.h>

typedef struct partial {
    const char *word;
    const char *rest; /* the name or key that is being typed */
} partial;

static void offer(const partial *typed, const char *name, const char *ending)
{
    if (strncmp(name, typed->rest, strlen(typed->rest)) == 0)
        printf("%.*s%s%s\n", (int)(typed->rest - typed->word), typed->word, name, ending);
}

static void offer_key(const char *key, void *typed)
{
    offer(typed, key, "=");
}

static void offer_names(const partial *typed)
{
    char folder[PATH_MAX];
    rb_preset_names names = {0};
    if (rowband_preset_directory(folder, sizeof folder, NULL) == ROWBAND_OK)
        rb_preset_names_read(&names, folder);
    for (size_t i = 0; i < names.count; i++)
        offer(typed, names.entries[i]->d_name, "");
    rb_preset_names_release(&names);
    for (const char *const *shape = rb_shape_names; *shape; shape++)
        offer(typed, *shape, ":");
}

int rb_complete_preset(const char *word)
{
    partial typed = {word, word};
    if (!strchr(word, ':')) {
        offer_names(&typed);
        return RB_EXIT_DONE;
    }
    for (const char *at = word; *at; at++)
        if (*at == ':' || *at == ',')
            typed.rest = at + 1;
    char *so_far = strndup(word, (size_t)(typed.rest - word));
    rowband_preset *preset = so_far ? rowband_preset_load(so_far, NULL) : NULL;
    if (preset)
        rb_list_short_keys(preset->root, offer_key, &typed);
    rowband_preset_free(preset);
    free(so_far);
    return RB_EXIT_DONE;
}
