#include "cli/render_batch.h"

#include "base/numbers.h"
#include "cli/commands.h"
#include "cli/report.h"

#include <errno.h>
#include <limits.h>
#include <sched.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

enum {
    FOLDER_MODE = 0777
};

typedef struct identity {
    bool exists;
    dev_t device;
    ino_t inode;
} identity;

typedef struct task {
    const char *input;
    char *output;
    identity input_file;
    bool done;
    rb_render_result result;
    rowband_error error;
} task;

typedef struct batch {
    rb_render_setup *setup;
    task *tasks;
    size_t count;
    atomic_size_t next;
} batch;

static identity identify(const char *path)
{
    struct stat status;
    if (stat(path, &status) != 0)
        return (identity){0};
    return (identity){true, status.st_dev, status.st_ino};
}

static bool plan(batch *self, const char *const *inputs, rowband_error *error)
{
    const char *folder = self->setup->options->into;
    const char *separator = folder[strlen(folder) - 1] == '/' ? "" : "/";
    for (size_t i = 0; i < self->count; i++) {
        const char *slash = strrchr(inputs[i], '/');
        char *output = NULL;
        if (asprintf(&output, "%s%s%s", folder, separator, slash ? slash + 1 : inputs[i]) < 0)
            return rb_fail_memory(error);
        self->tasks[i] =
            (task){.input = inputs[i], .output = output, .input_file = identify(inputs[i])};
    }
    return true;
}

static int by_output(const void *a, const void *b)
{
    const task *first = *(const task *const *)a;
    const task *second = *(const task *const *)b;
    int order = strcmp(first->output, second->output);
    return order ? order : (first > second) - (first < second);
}

static bool check_collisions(const batch *self, rowband_error *error)
{
    const task **sorted = calloc(self->count, sizeof(task *));
    if (!sorted)
        return rb_fail_memory(error);
    for (size_t i = 0; i < self->count; i++)
        sorted[i] = &self->tasks[i];
    qsort(sorted, self->count, sizeof(task *), by_output);
    bool distinct = true;
    for (size_t i = 1; distinct && i < self->count; i++) {
        if (strcmp(sorted[i - 1]->output, sorted[i]->output) == 0)
            distinct =
                rb_fail(error, ROWBAND_ERROR_ARGUMENT,
                        "'%s' and '%s' would both become '%s'; render them into different folders",
                        sorted[i - 1]->input, sorted[i]->input, sorted[i]->output);
    }
    free(sorted);
    return distinct;
}

static bool check_inputs_survive(const batch *self, rowband_error *error)
{
    for (size_t i = 0; i < self->count; i++) {
        identity output = identify(self->tasks[i].output);
        for (size_t k = 0; output.exists && k < self->count; k++) {
            const identity *input = &self->tasks[k].input_file;
            if (input->exists && input->inode == output.inode && input->device == output.device)
                return rb_fail(
                    error, ROWBAND_ERROR_ARGUMENT,
                    "'%s' is the same file as the input '%s'; render into another folder",
                    self->tasks[i].output, self->tasks[k].input);
        }
    }
    return true;
}

static bool make_folder(const char *folder, rowband_error *error)
{
    char path[PATH_MAX] = "";
    for (size_t i = 0; folder[i] && i < sizeof path - 1; i++) {
        path[i] = folder[i];
        if ((folder[i + 1] == '/' || !folder[i + 1]) && mkdir(path, FOLDER_MODE) != 0 &&
            errno != EEXIST)
            return rb_fail(error, ROWBAND_ERROR_FILE, "cannot make the folder '%s': %s", path,
                           strerror(errno));
    }
    struct stat status;
    return (stat(folder, &status) == 0 && S_ISDIR(status.st_mode)) ||
           rb_fail(error, ROWBAND_ERROR_FILE, "'%s' is not a folder", folder);
}

static void *work(void *context)
{
    batch *self = context;
    for (size_t i = self->next++; i < self->count; i = self->next++) {
        task *file = &self->tasks[i];
        file->done =
            rb_render_file(self->setup, file->input, file->output, &file->result, &file->error);
        if (!file->done)
            rb_report_failure(&file->error);
    }
    return NULL;
}

static size_t core_count(void)
{
    cpu_set_t cores;
    return sched_getaffinity(0, sizeof cores, &cores) == 0 ? (size_t)CPU_COUNT(&cores) : 1;
}

/* The calling thread works too, so threads that cannot be had only make it slower. */
static void work_in_parallel(batch *self)
{
    size_t jobs = self->setup->options->jobs;
    jobs = rb_min(jobs ? jobs : core_count(), self->count);
    pthread_t *threads = calloc(jobs, sizeof *threads);
    size_t started = 0;
    while (threads && started + 1 < jobs &&
           pthread_create(&threads[started], NULL, work, self) == 0)
        started++;
    work(self);
    for (size_t i = 0; i < started; i++)
        pthread_join(threads[i], NULL);
    free(threads);
}

static cJSON *to_json(const batch *self, size_t failed)
{
    cJSON *object = cJSON_CreateObject();
    cJSON_AddNumberToObject(object, "rendered", (double)(self->count - failed));
    cJSON_AddNumberToObject(object, "failed", (double)failed);
    cJSON *files = cJSON_AddArrayToObject(object, "files");
    for (const task *file = self->tasks; files && file < self->tasks + self->count; file++) {
        cJSON *item = cJSON_CreateObject();
        cJSON_AddItemToArray(files, item);
        rb_json_add_text(item, "input", file->input);
        rb_json_add_text(item, "output", file->output);
        if (file->done)
            rb_render_result_to_json(&file->result, item);
        else
            rb_json_add_text(item, "error", file->error.message);
    }
    return object;
}

static int summarise(const batch *self)
{
    const rb_options *options = self->setup->options;
    size_t failed = 0;
    for (size_t i = 0; i < self->count; i++)
        failed += !self->tasks[i].done;
    const char *files = self->count == 1 ? "file" : "files";
    if (failed > 0)
        rb_report_note("rendered %zu of %zu %s into '%s'; %zu failed", self->count - failed,
                       self->count, files, options->into, failed);
    else
        rb_report_note("rendered %zu %s into '%s'", self->count, files, options->into);
    int status = options->json ? rb_json_print(to_json(self, failed), stdout) : RB_EXIT_DONE;
    return failed > 0 ? RB_EXIT_FAILED : status;
}

int rb_render_batch(rb_render_setup *setup, const char *const *inputs, size_t count)
{
    batch self = {.setup = setup, .tasks = calloc(count, sizeof(task)), .count = count};
    rowband_error error;
    bool ready = (self.tasks || rb_fail_memory(&error)) && plan(&self, inputs, &error) &&
                 check_collisions(&self, &error) && check_inputs_survive(&self, &error) &&
                 make_folder(setup->options->into, &error);
    if (ready)
        work_in_parallel(&self);
    int status = ready ? summarise(&self) : rb_report_failure(&error);
    for (size_t i = 0; self.tasks && i < count; i++)
        free(self.tasks[i].output);
    free(self.tasks);
    return status;
}
