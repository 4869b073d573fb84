#include "cli/play_news.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#define DROPOUT_WARNING_SECONDS 30.0

static void say(const rb_play_news *news, rb_notice notice, const char *format, ...) RB_PRINTF(3);
static void say(const rb_play_news *news, rb_notice notice, const char *format, ...)
{
    char text[600];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    news->notify(news->context, notice, text);
}

void rb_explain_dropouts(const rb_stream_figures *figures, char *text, size_t size)
{
    rb_dropout_cause cause = rb_main_dropout_cause(figures);
    bool wants_priority = cause == RB_CAUSE_SYSTEM && !figures->realtime;
    const char *why = cause == RB_CAUSE_PRESET
                          ? "the preset took too long; try a larger --block or a looser --tolerance"
                      : cause == RB_CAUSE_DEVICE ? "the device was away"
                      : wants_priority
                          ? "the audio thread is not real-time; try a larger --block, or "
                          : "the system or the sound server ran late; try a larger --block";
    snprintf(text, size, "dropouts: %llu, as %s%s", (unsigned long long)figures->dropouts, why,
             wants_priority ? figures->backend->realtime_advice : "");
}

static void tell_of_devices(const rb_play_news *news, const rb_stream_figures *figures)
{
    static const char *const ends[RB_END_COUNT] = {"input", "output", "side chain"};
    const rb_stream_figures *told = &news->told;
    if (figures->state == RB_STREAM_AWAY && told->state != RB_STREAM_AWAY)
        say(news, RB_NOTICE_WARNING, "waiting for the sound device: %s", figures->status.trouble);
    if (figures->state == RB_STREAM_PLAYING && told->state == RB_STREAM_AWAY)
        say(news, RB_NOTICE_NEWS, "the sound device is back");
    for (int end = 0; told->backend && end < RB_END_COUNT; end++)
        if (strcmp(figures->status.titles[end], told->status.titles[end]) != 0)
            say(news, RB_NOTICE_NEWS, "the %s is now %s", ends[end], figures->status.titles[end]);
}

void rb_play_news_tell(rb_play_news *news, const rb_stream_figures *figures, bool has_screen,
                       double now)
{
    const rb_stream_figures *told = &news->told;
    tell_of_devices(news, figures);
    if (has_screen && figures->dropouts > told->dropouts && now >= news->next_dropout_warning &&
        rb_main_dropout_cause(figures) != RB_CAUSE_DEVICE) {
        char text[400];
        rb_explain_dropouts(figures, text, sizeof text);
        say(news, RB_NOTICE_WARNING, "%s", text);
        news->next_dropout_warning = now + DROPOUT_WARNING_SECONDS;
    }
    news->told = *figures;
}
