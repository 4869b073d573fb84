#include "player/recorder.h"

#include "base/numbers.h"
#include "output/writer.h"

#include <pthread.h>
#include <semaphore.h>
#include <stdlib.h>
#include <time.h>

#define CHUNK_FRAMES 4096
#define FLUSHES_A_SECOND 5

struct rb_recorder {
    const rb_tape *tape;
    int64_t limit;
    rb_writer *writer;
    float *chunk;
    pthread_t thread;
    sem_t wake, drained;
    _Atomic int64_t done, lost;
    atomic_bool finishing, failed;
    rowband_error error; /* complete before `failed` is set */
};

static bool drain(rb_recorder *recorder)
{
    const rb_tape *tape = recorder->tape;
    int64_t end = rb_tape_end(tape) < recorder->limit ? rb_tape_end(tape) : recorder->limit;
    if (recorder->done >= end)
        return true;
    while (recorder->done < end) {
        size_t frames = rb_min(CHUNK_FRAMES, (size_t)(end - recorder->done));
        if (!rb_tape_read(tape, recorder->done, recorder->chunk, frames)) {
            /* Going on from the oldest frame left would lose a little more at every step. */
            frames = (size_t)(end - recorder->done);
            recorder->lost += (int64_t)frames;
        } else if (!rb_writer_write(recorder->writer, recorder->chunk, frames, &recorder->error)) {
            return false;
        }
        recorder->done += (int64_t)frames;
    }
    return rb_writer_flush(recorder->writer, &recorder->error);
}

static void *record(void *argument)
{
    rb_recorder *recorder = argument;
    for (bool last = false; !last;) {
        struct timespec deadline;
        clock_gettime(CLOCK_REALTIME, &deadline);
        long nanoseconds = deadline.tv_nsec + 1000000000L / FLUSHES_A_SECOND;
        deadline.tv_sec += nanoseconds / 1000000000L;
        deadline.tv_nsec = nanoseconds % 1000000000L;
        bool awaited = sem_timedwait(&recorder->wake, &deadline) == 0;

        last = recorder->finishing;
        if (!recorder->failed)
            recorder->failed =
                !drain(recorder) || (last && !rb_writer_finish(recorder->writer, &recorder->error));
        if (awaited)
            sem_post(&recorder->drained);
    }
    return NULL;
}

rb_recorder *rb_recorder_start(const char *path, double rate, const rb_tape *tape, int64_t limit,
                               rowband_error *error)
{
    rb_recorder *recorder = calloc(1, sizeof *recorder);
    if (!recorder) {
        rb_fail_memory(error);
        return NULL;
    }
    recorder->tape = tape;
    recorder->limit = limit;
    sem_init(&recorder->wake, 0, 0);
    sem_init(&recorder->drained, 0, 0);
    recorder->chunk = calloc(CHUNK_FRAMES * tape->channels, sizeof *recorder->chunk);
    rb_writer_request request = {
        .path = path, .rate = (int)lround(rate), .channels = tape->channels, .in_place = true};
    recorder->writer = rb_writer_open(&request, error);
    if (recorder->writer) {
        if (recorder->chunk && pthread_create(&recorder->thread, NULL, record, recorder) == 0)
            return recorder;
        rb_fail_memory(error);
    }
    rb_recorder_free(recorder);
    return NULL;
}

rb_recorder_progress rb_recorder_check(const rb_recorder *recorder)
{
    return (rb_recorder_progress){recorder->done, recorder->lost,
                                  recorder->failed ? recorder->error.message : NULL};
}

void rb_recorder_wait(rb_recorder *recorder)
{
    sem_post(&recorder->wake);
    while (sem_wait(&recorder->drained) != 0)
        continue; /* a signal came */
}

void rb_recorder_finish(rb_recorder *recorder)
{
    recorder->finishing = true;
    sem_post(&recorder->wake);
    pthread_join(recorder->thread, NULL);
}

void rb_recorder_free(rb_recorder *recorder)
{
    if (!recorder)
        return;
    rb_writer_free(recorder->writer);
    sem_destroy(&recorder->wake);
    sem_destroy(&recorder->drained);
    free(recorder->chunk);
    free(recorder);
}
