/* Telling the listener what becomes of the device while it plays. */
#ifndef RB_CLI_PLAY_NEWS_H
#define RB_CLI_PLAY_NEWS_H

#include "device/stream.h"
#include "player/player.h"

/* Zero at first, but for the first two. */
typedef struct rb_play_news {
    void (*notify)(void *context, rb_notice notice, const char *text);
    void *context;
    rb_stream_figures told;
    double next_dropout_warning; /* by the clock */
} rb_play_news;

/* Of a device that is away, back or changed; and with a screen, of dropouts too. */
void rb_play_news_tell(rb_play_news *news, const rb_stream_figures *figures, bool has_screen,
                       double now);

/* The main cause of the dropouts, and what to do about it. */
void rb_explain_dropouts(const rb_stream_figures *figures, char *text, size_t size);

#endif
