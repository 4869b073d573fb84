/* The names of the shipped presets. */
#ifndef RB_PRESET_SHIPPED_H
#define RB_PRESET_SHIPPED_H

#include <dirent.h>
#include <stdbool.h>
#include <stddef.h>

#define RB_PRESET_EXTENSION ".yaml"

typedef struct rb_preset_names {
    struct dirent **entries; /* in order; each d_name is without its extension */
    size_t count;
} rb_preset_names;

/* On failure, sets errno and leaves an empty list. */
bool rb_preset_names_read(rb_preset_names *names, const char *folder);
void rb_preset_names_release(rb_preset_names *names);

#endif
