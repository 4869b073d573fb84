#include "player/sender.h"

#include "support/random.h"

#include "base/numbers.h"

#include <check.h>
#include <lo/lo.h>
#include <stdlib.h>

static void deliver(rb_remote remote, double arrival, const char *address, size_t count,
                    const double *numbers)
{
    lo_message message = lo_message_new();
    for (size_t i = 0; i < count; i++)
        lo_message_add_float(message, (float)numbers[i]);
    size_t size = 0;
    void *packet = lo_message_serialise(message, address, NULL, &size);
    rowband_error error;
    if (!rb_osc_decode(packet, size, arrival, rb_remote_obey, &remote, &error))
        ck_abort_msg("%s", error.message);
    free(packet);
    lo_message_free(message);
}

void send_now(studio *s, const rb_tracker *tracker, const char *address, size_t count,
              const double *numbers)
{
    rb_remote remote = {.player = s->player};
    if (tracker)
        remote.tracker = *tracker;
    deliver(remote, s->now, address, count, numbers);
}

double sender_delay(const sender *tracker)
{
    if (tracker->measures_late)
        return 0;
    return tracker->jitter / 2 + tracker->period * (double)(rb_max(tracker->bunch, 1) - 1) / 2;
}

static double next_arrival(const sender *tracker)
{
    size_t last = rb_round_up(tracker->sent + 1, rb_max(tracker->bunch, 1)) - 1;
    random_source source = {last};
    return tracker->period * (double)last + random_between(&source, 0, tracker->jitter);
}

static void send_next(const sender *tracker, studio *s)
{
    double measured =
        tracker->measures_late ? next_arrival(tracker) : tracker->period * (double)tracker->sent;
    double yaw = remainder(tracker->yaw(measured), 360);
    rb_remote remote = {.player = s->player};
    /* A quaternion and its negative are one pose, and trackers send either. */
    double sign = tracker->sent % 3 ? 1 : -1, half = yaw * RB_PI / 360;
    if (tracker->sends_quaternions)
        deliver(remote, next_arrival(tracker), "/quat", 4,
                (double[]){sign * cos(half), 0, 0, sign * sin(half)});
    else
        deliver(remote, next_arrival(tracker), "/ypr", 3, (double[]){yaw, 0, 0});
}

void sender_run(sender *tracker, studio *s, double seconds)
{
    for (double end = s->now + seconds; s->now < end; studio_run(s, 1))
        for (; next_arrival(tracker) <= s->now; tracker->sent++)
            if (!tracker->lose || (tracker->sent + 1) % tracker->lose)
                send_next(tracker, s);
}

double swinging_yaw(double time)
{
    return 45 * sin(RB_PI * time);
}
