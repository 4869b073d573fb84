#include "cli/progress.h"

#include "base/numbers.h"
#include "cli/report.h"
#include "device/clock.h"

enum {
    BAR_WIDTH = 30,
    LINE_BYTES = 80,
    FIRST_DRAW_MS = 250,
    DRAW_EVERY_MS = 100
};

#define UNITS_IN_A_PART 1e9

typedef struct clock_text {
    char text[32];
} clock_text;

static clock_text as_clock(double seconds)
{
    clock_text clock;
    unsigned whole = (unsigned)ceil(rb_clamp(seconds, 0, UINT32_MAX));
    snprintf(clock.text, sizeof clock.text, "%u:%02u:%02u", whole / 3600, whole / 60 % 60,
             whole % 60);
    return clock;
}

/* True for one thread, once in a while. */
static bool is_time_to_draw(rb_progress *progress, double *elapsed)
{
    *elapsed = rb_clock_seconds() - progress->started;
    int64_t now = (int64_t)(*elapsed * 1000);
    int64_t due = atomic_load(&progress->next_draw);
    return now >= due &&
           atomic_compare_exchange_strong(&progress->next_draw, &due, now + DRAW_EVERY_MS);
}

void rb_progress_start(rb_progress *progress, double parts)
{
    progress->parts = parts;
    progress->started = rb_clock_seconds();
    atomic_init(&progress->done, 0);
    atomic_init(&progress->next_draw, FIRST_DRAW_MS);
}

void rb_progress_advance(rb_progress *progress, double share)
{
    int64_t step = (int64_t)(share * UNITS_IN_A_PART);
    int64_t done = atomic_fetch_add(&progress->done, step) + step;
    double elapsed = 0;
    if (done <= 0 || !is_time_to_draw(progress, &elapsed))
        return;
    double fraction = rb_clamp((double)done / UNITS_IN_A_PART / progress->parts, 0, 1);
    char bar[BAR_WIDTH + 1] = "";
    for (int i = 0; i < BAR_WIDTH; i++)
        bar[i] = i < (int)(fraction * BAR_WIDTH) ? '#' : '-';
    char line[LINE_BYTES];
    snprintf(line, sizeof line, "[%s] %3d%%  %s left", bar, (int)(100 * fraction),
             as_clock(elapsed / fraction - elapsed).text);
    rb_report_status(line);
}

void rb_progress_show_time(rb_progress *progress, double seconds)
{
    double elapsed = 0;
    if (!is_time_to_draw(progress, &elapsed))
        return;
    char line[LINE_BYTES];
    snprintf(line, sizeof line, "%s rendered, at %.0f times real time", as_clock(seconds).text,
             seconds / elapsed);
    rb_report_status(line);
}

void rb_progress_end(void)
{
    rb_report_status("");
}
