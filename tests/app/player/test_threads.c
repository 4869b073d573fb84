#include "player/studio.h"
#include "support/command.h"
#include "support/suite.h"

#include "base/numbers.h"
#include "device/clock.h"
#include "player/recorder.h"
#include "screen/analysis.h"

#include <fcntl.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

#define SWEEP "mask: {shape: lowpass, cutoff: [1000, 2000]}\nmotion: {lfo: sine, rate: 2}\n"
#define CALL_FRAMES 441

typedef struct audio_thread {
    rb_deck *deck;
    atomic_bool stop;
    float largest_step, last;
} audio_thread;

static void *run_audio(void *argument)
{
    audio_thread *audio = argument;
    float in[CALL_FRAMES];
    float out[2 * CALL_FRAMES];
    for (size_t i = 0; i < CALL_FRAMES; i++)
        in[i] = 0.5F;
    for (size_t call = 0; !audio->stop; call++) {
        rb_deck_cue(audio->deck, rb_clock_seconds(), NULL);
        rb_deck_process(audio->deck, in, out, CALL_FRAMES);
        for (size_t i = 0; i < CALL_FRAMES; i++) {
            if (call > 10) /* past the start of the input */
                audio->largest_step = fmaxf(audio->largest_step, fabsf(out[2 * i] - audio->last));
            audio->last = out[2 * i];
        }
        usleep(2000);
    }
    return NULL;
}

static void attend(studio *s, rb_analysis *analysis)
{
    rb_player_poll(s->player, rb_clock_seconds());
    rb_analysis_update(analysis, s->player, rb_clock_seconds());
    usleep(3000);
}

/* Every thread at once: audio, control with the screen's measurements, loader and recorder. */
START_TEST(changes_in_quick_succession_do_not_click)
{
    save_text("p.yaml", SWEEP);
    save_text("other.yaml", "mask: {matrix: [[0.25]]}\n");
    studio *s = studio_open("p.yaml", constant_signal, NULL);
    audio_thread audio = {.deck = rb_player_deck(s->player)};
    rb_recorder *recorder =
        rb_recorder_start("r.wav", STUDIO_RATE, rb_deck_output(audio.deck), INT64_MAX, NULL);
    rb_analysis *analysis = calloc(1, sizeof *analysis);
    ck_assert(recorder && rb_analysis_init(analysis));
    pthread_t thread;
    ck_assert_int_eq(pthread_create(&thread, NULL, run_audio, &audio), 0);
    while (rb_tape_end(rb_deck_output(audio.deck)) < STUDIO_RATE / 4)
        usleep(1000);

    while (s->loads < 6) {
        run_ok("touch p.yaml");
        for (const char *key = "nc1sb,b-r+.a mcp"; *key; key++) {
            double now = rb_clock_seconds();
            ck_assert(rb_player_set_axis(s->player, "mix", 0.95 + 0.05 * sin(now), now));
            rb_press_key(s->player, *key);
            attend(s, analysis);
        }
        while (studio_is_changing(s))
            attend(s, analysis);
    }
    audio.stop = true;
    pthread_join(thread, NULL);
    rb_recorder_finish(recorder);

    ck_assert_uint_eq(s->errors, 0);
    ck_assert_float_le(audio.largest_step, 0.005F);
    ck_assert_float_gt(audio.last, 0.1F);
    ck_assert_ptr_null(rb_recorder_check(recorder).failure);
    rb_recorder_free(recorder);
    rb_analysis_release(analysis);
    free(analysis);
    studio_close(s);
}

START_TEST(a_voice_that_arrives_late_catches_up)
{
    save_text("p.yaml", SWEEP);
    studio *steady = studio_open("p.yaml", noise_signal, NULL);
    studio *s = studio_open("p.yaml", noise_signal, NULL);
    rb_deck *deck = rb_player_deck(s->player);
    rb_voice *voice =
        rb_voice_new(rb_player_engine(s->player), rb_player_state_of(s->player)->voicing, 2, 2,
                     STUDIO_BLOCK, NULL);
    studio_run(s, 5000);
    rb_voice_warm(voice, rb_deck_input(deck), INFINITY);
    studio_run(s, 3000);
    rb_deck_offer(deck, voice);
    studio_run(s, 6000);
    ck_assert(!rb_deck_is_changing(deck));

    studio_run(steady, s->frames);
    for (size_t i = 5000; i < s->frames; i += 7)
        ck_assert_float_eq_tol(studio_sample(s, i), studio_sample(steady, i), 2e-6F);
    studio_close(steady);
    studio_close(s);
    rb_voice_free(voice);
}

static void *drain(void *descriptor)
{
    char bytes[4096];
    while (read(*(int *)descriptor, bytes, sizeof bytes) > 0)
        continue;
    return NULL;
}

/* A FIFO that nobody reads is a disk that has stalled. Were the tape's writer to wait for it, this
 * would never end. */
START_TEST(a_stalled_disk_costs_only_the_recording)
{
    enum {
        CAPACITY = 1 << 16,
        LAPS = 4
    };
    static float sound[CAPACITY];
    rb_tape tape;
    ck_assert(rb_tape_init(&tape, 1, CAPACITY) && mkfifo("slow.wav", S_IRWXU) == 0);
    int reader = open("slow.wav", O_RDONLY | O_NONBLOCK);
    rb_recorder *recorder = rb_recorder_start("slow.wav", STUDIO_RATE, &tape, INT64_MAX, NULL);
    ck_assert_ptr_nonnull(recorder);
    fcntl(reader, F_SETFL, 0);
    for (int lap = 0; lap < LAPS; lap++) {
        rb_tape_write(&tape, sound, CAPACITY);
        usleep(150000);
    }
    pthread_t thread;
    ck_assert_int_eq(pthread_create(&thread, NULL, drain, &reader), 0);
    rb_recorder_finish(recorder);

    rb_recorder_progress progress = rb_recorder_check(recorder);
    ck_assert_ptr_null(progress.failure);
    ck_assert_int_ge(progress.lost, CAPACITY);
    ck_assert_int_le(progress.lost, LAPS * CAPACITY);
    rb_recorder_free(recorder);
    pthread_join(thread, NULL);
    close(reader);
    rb_tape_release(&tape);
}

void add_tests(TCase *tests)
{
    tcase_add_checked_fixture(tests, enter_temporary_folder, leave_temporary_folder);
    tcase_add_test(tests, changes_in_quick_succession_do_not_click);
    tcase_add_test(tests, a_voice_that_arrives_late_catches_up);
    tcase_add_test(tests, a_stalled_disk_costs_only_the_recording);
}
