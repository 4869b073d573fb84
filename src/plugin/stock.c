#include "plugin/stock.h"

#include <pthread.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

typedef struct entry {
    rowband_engine *engine;
    char *recipe;
    struct entry *next;
} entry;

/* Held while an engine is made, so that instances which load at once still share. */
static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static entry *entries;

/* All that an engine depends on, as text. NULL if memory is short. */
static char *write_recipe(const rowband_preset *preset, const rb_stock_order *order)
{
    char *recipe = NULL;
    size_t size = 0;
    FILE *text = open_memstream(&recipe, &size);
    if (!text)
        return NULL;
    fprintf(text, "%a %zu %zu", order->rate, order->channels, order->block);
    const char *path;
    for (size_t i = 0; (path = rowband_preset_file(preset, i)); i++) {
        struct stat file = {0};
        (void)stat(path, &file);
        fprintf(text, " %jx:%jx:%jd:%jd.%ld", (uintmax_t)file.st_dev, (uintmax_t)file.st_ino,
                (intmax_t)file.st_size, (intmax_t)file.st_ctim.tv_sec, file.st_ctim.tv_nsec);
    }
    bool whole = fprintf(text, "\n%s", order->name) > 0 && !ferror(text);
    if (fclose(text) == 0 && whole)
        return recipe;
    free(recipe);
    return NULL;
}

static rowband_engine *copy_or_make(const char *recipe, const rowband_preset *preset,
                                    const rb_stock_order *order, rowband_error *error)
{
    for (const entry *known = entries; known; known = known->next)
        if (strcmp(known->recipe, recipe) == 0)
            return rowband_engine_copy(known->engine, NULL, error);
    const rowband_option options[] = {{ROWBAND_OPTION_BLOCK, (double)order->block},
                                      {ROWBAND_OPTION_END, 0}};
    return rowband_engine_new(preset, order->rate, order->channels, options, error);
}

rowband_engine *rb_stock_engine(const rowband_preset *preset, const rb_stock_order *order,
                                rowband_error *error)
{
    entry *added = malloc(sizeof *added);
    char *recipe = write_recipe(preset, order);
    rowband_engine *engine = NULL;
    if (added && recipe) {
        pthread_mutex_lock(&lock);
        engine = copy_or_make(recipe, preset, order, error);
        *added = (entry){engine, recipe, entries};
        if (engine)
            entries = added;
        pthread_mutex_unlock(&lock);
    } else {
        *error = (rowband_error){ROWBAND_ERROR_MEMORY, "out of memory"};
    }
    if (!engine) {
        free(added);
        free(recipe);
    }
    return engine;
}

void rb_stock_free(rowband_engine *engine)
{
    if (!engine)
        return;
    pthread_mutex_lock(&lock);
    entry **link = &entries;
    while ((*link)->engine != engine)
        link = &(*link)->next;
    entry *removed = *link;
    *link = removed->next;
    pthread_mutex_unlock(&lock);
    rowband_engine_free(engine);
    free(removed->recipe);
    free(removed);
}
