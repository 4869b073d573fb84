/* OSC messages for a studio, timed by its frames and not by any clock. */
#ifndef TEST_PLAYER_SENDER_H
#define TEST_PLAYER_SENDER_H

#include "player/remote.h"
#include "player/studio.h"

/* Decodes and obeys a message of floats, which must be understood. */
void send_now(studio *s, const rb_tracker *tracker, const char *address, size_t count,
              const double *numbers);

/* A head tracker, and the way from it. Times are seconds. */
typedef struct sender {
    double (*yaw)(double time);
    double period;
    double jitter;      /* a message is late by up to this */
    size_t bunch;       /* messages that wait for the last of them; 0 for none */
    size_t lose;        /* one message in so many; 0 for none */
    bool measures_late; /* the jitter comes before the measurement, and not after it */
    bool sends_quaternions;

    size_t sent;
} sender;

/* How long a message is on its way, on average. */
double sender_delay(const sender *tracker);

/* Runs the studio, and gives it each message before the first block that follows its arrival. */
void sender_run(sender *tracker, studio *s, double seconds);

/* 45 degrees to each side, at 0.5 Hz. */
double swinging_yaw(double time);

#endif
