/* A small LV2 host on lilv. Its worker runs between cycles. A failure here fails the test. */
#ifndef TEST_PLUGIN_HOST_H
#define TEST_PLUGIN_HOST_H

#include <lilv/lilv.h>

#include <stdbool.h>

enum {
    HOST_RATE = 48000
};

typedef struct host host;

host *host_new(const char *plugin_uri);
void host_free(host *self);

/* How much the heap grew as the instance was made. */
double host_bytes(const host *self);

/* The value at a control port, by its symbol. */
float *host_port(host *self, const char *symbol);

/* One cycle, in place, which must not allocate or free. `right` is NULL for the mono plug-in. */
void host_run(host *self, float *left, float *right, size_t frames);

/* Asks for a preset file in the next cycle. */
void host_choose(host *self, const char *path);

/* Tells of the song, as Ardour does, at frame `at` of the next cycle: four beats to a bar, with the
 * beat rounded down to a tick. */
typedef struct host_song {
    float speed, tempo;
    int64_t frame;
    double beat;
    int32_t beat_unit;
} host_song;
void host_tell(host *self, uint32_t at, host_song song);

/* Connects an audio port by its symbol. */
void host_connect(host *self, const char *symbol, float *sound);

/* The file that the plug-in last said it plays, and what it has logged. */
const char *host_announced(const host *self);
const char *host_log(const host *self);

void host_save(host *self, const char *folder);
void host_restore(host *self, const char *folder);

/* Restores state that has no keys. */
void host_restore_nothing(host *self);

/* Picks an entry of the preset menu by its label. */
void host_pick(host *self, const char *label);

#endif
