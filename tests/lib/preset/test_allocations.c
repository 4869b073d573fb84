/* Each allocation of ours fails in turn, while a preset is loaded and an engine is made from it.
 * The linker sends the library's calls to the __wrap_ functions (options.cmake). */
#include "base/numbers.h"
#include "support/command.h"
#include "support/suite.h"

#include <rowband/rowband.h>

#include <errno.h>

/* Check allocates too, so nothing is asserted while `armed`. */
static struct {
    bool armed;
    size_t made, failing;
    size_t live_count;
    void *live[4096];
} heap;

static bool is_refused(void)
{
    if (!heap.armed || ++heap.made != heap.failing)
        return false;
    errno = ENOMEM;
    return true;
}

static void *remember(void *memory)
{
    if (heap.armed && memory && heap.live_count < RB_COUNT(heap.live))
        heap.live[heap.live_count++] = memory;
    return memory;
}

static void *forget(void *memory)
{
    for (size_t i = 0; heap.armed && i < heap.live_count; i++)
        if (heap.live[i] == memory)
            heap.live[i] = heap.live[--heap.live_count];
    return memory;
}

/* NOLINTBEGIN(bugprone-macro-parentheses): the arguments are lists, with their own brackets */
#define WRAP_ALLOCATOR(name, parameters, arguments)                                                \
    void *__real_##name parameters;                                                                \
    void *__wrap_##name parameters                                                                 \
    {                                                                                              \
        return is_refused() ? NULL : remember(__real_##name arguments);                            \
    }
/* NOLINTEND(bugprone-macro-parentheses) */

WRAP_ALLOCATOR(malloc, (size_t size), (size))
WRAP_ALLOCATOR(calloc, (size_t count, size_t size), (count, size))
WRAP_ALLOCATOR(realloc, (void *memory, size_t size), (forget(memory), size))
WRAP_ALLOCATOR(aligned_alloc, (size_t alignment, size_t size), (alignment, size))
WRAP_ALLOCATOR(strdup, (const char *text), (text))

void __real_free(void *memory);
void __wrap_free(void *memory)
{
    __real_free(forget(memory));
}

static const char *const presets[] = {
    "mask: {matrix: table.csv, rate: 12000, origin: 1}\nmotion: {points: points.csv}",
    "mask: {bands: {0: [1, i, 2, -i], 1: [i, 0, 1, 0]}}\nboundary: cyclic",
    "stages: [&s {mask: {terms: [&t {mask: [1, 2], gain: [0, 1]}, *t]}, form: comb}, *s]",
    "mask: {shape: lowpass, cutoff: [1.5k, 2k], phase: minimum}\nmotion: {lfo: saw, spread: 0.25}",
    "mask: {shape: delay, time: [1 ms, 2 ms]}\nmotion: {formula: sin(t)}",
    "mask: {response: -p * f / 1000}\nmotion: {follow: {attack: 0.01}}",
    "mask: {impulses: [data/room.wav, data/room.wav], trim: -20}\nmotion: {control: 0.5}",
    "mask: {image: data/painted.png, taps: 31}\nmotion: {position: 0.5}",
};

static rowband_error make_and_free_an_engine(size_t failing)
{
    heap.made = 0;
    heap.failing = failing;
    heap.armed = true;
    rowband_error error = {0};
    rowband_engine *engine = NULL;
    rowband_engine *copy = NULL;
    rowband_preset *preset = rowband_preset_load("mine.yaml", &error);
    if (preset && rowband_preset_set(preset, "mix", "'50%'", &error) == ROWBAND_OK)
        engine = rowband_engine_new(preset, 8000, 2, NULL, &error);
    if (engine)
        copy = rowband_engine_copy(engine, NULL, &error);
    bool made = copy != NULL;
    rowband_engine_free(copy);
    rowband_engine_free(engine);
    rowband_preset_free(preset);
    heap.armed = false;
    ck_assert_msg(made == (error.status == ROWBAND_OK), "allocation %zu: no error was given",
                  failing);
    ck_assert_msg(heap.live_count == 0, "allocation %zu: %zu blocks leak", failing,
                  heap.live_count);
    return error;
}

START_TEST(each_failure_is_reported_and_leaks_nothing)
{
    save_text("table.csv", "1;0,5\r\n0;2\r\n");
    save_text("points.csv", "0,0\n1,100%\n");
    save_text("mine.yaml", presets[_i]);
    rowband_error error = make_and_free_an_engine(0);
    ck_assert_msg(error.status == ROWBAND_OK, "%s", error.message);
    size_t count = heap.made;
    ck_assert_uint_gt(count, 10);
    for (size_t failing = 1; failing <= count; failing++) {
        error = make_and_free_an_engine(failing);
        ck_assert_msg(error.status == ROWBAND_ERROR_MEMORY, "allocation %zu of %zu: '%s'", failing,
                      count, error.message);
    }
}

void add_tests(TCase *tests)
{
    tcase_add_checked_fixture(tests, enter_temporary_folder, leave_temporary_folder);
    tcase_add_loop_test(tests, each_failure_is_reported_and_leaks_nothing, 0, RB_COUNT(presets));
}
