/* fftw_host PLUGIN.so unload|threads
 *
 * A host that uses FFTW itself, and links nothing of ours. It plays the plug-in, and fails if
 * either leaves a mark on the other. */
#include <fftw3.h>
#include <lv2/core/lv2.h>

#include <dirent.h>
#include <dlfcn.h>
#include <malloc.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>

enum {
    FRAMES = 256,
    PORTS = 10,
    FIRST_CONTROL = 2,
    ENABLE = 6,
    LEFT_BEHIND = 64 << 10 /* bytes; each of FFTW's planners takes more */
};

/* FFTW exports this, for programs that bring their own lock, but does not declare it. */
void fftwf_set_planner_hooks(void (*before)(void), void (*after)(void));

static int locks;

static void lock(void)
{
    locks++;
}

static void require(bool holds, const char *otherwise)
{
    if (holds)
        return;
    fprintf(stderr, "%s\n", otherwise);
    exit(EXIT_FAILURE);
}

static void plan(void)
{
    static fftwf_complex in[FRAMES], out[FRAMES];
    fftwf_destroy_plan(fftwf_plan_dft_1d(FRAMES, in, out, FFTW_FORWARD, FFTW_ESTIMATE));
}

static size_t count_threads(void)
{
    size_t count = 0;
    DIR *folder = opendir("/proc/self/task");
    require(folder, "no /proc");
    for (const struct dirent *entry; (entry = readdir(folder));)
        count += entry->d_name[0] != '.';
    closedir(folder);
    return count;
}

static void play(const char *path)
{
    static float ports[PORTS][FRAMES] = {[ENABLE] = {1}};
    void *library = dlopen(path, RTLD_NOW);
    require(library, "the plug-in does not load");
    const LV2_Descriptor *plugin = ((LV2_Descriptor_Function)dlsym(library, "lv2_descriptor"))(0);
    LV2_Handle instance = plugin->instantiate(plugin, 48000, "", (const LV2_Feature *[]){NULL});
    require(instance, "the plug-in does not start");
    for (uint32_t port = FIRST_CONTROL; port < PORTS; port++)
        plugin->connect_port(instance, port, ports[port]);
    plugin->activate(instance);
    for (int block = 0; block < 8; block++)
        plugin->run(instance, FRAMES);
    require(count_threads() == 1, "the plug-in's audio used FFTW's threads");
    plugin->cleanup(instance);
    dlclose(library);
}

static size_t heap_bytes(void)
{
    struct mallinfo2 heap = mallinfo2();
    return heap.uordblks + heap.hblkhd;
}

static void check_unloading(const char *path)
{
    fftwf_set_planner_hooks(lock, NULL);
    plan();
    char *wisdom = fftwf_export_wisdom_to_string();
    play(path);
    size_t after_one = heap_bytes();
    play(path);
    require(heap_bytes() < after_one + LEFT_BEHIND, "the plug-in left memory behind");
    require(!dlopen("librowband.so.1", RTLD_NOW | RTLD_NOLOAD), "the library is still loaded");
    locks = 0;
    plan();
    require(locks > 0, "the host's lock was replaced");
    char *wisdom_now = fftwf_export_wisdom_to_string();
    require(strcmp(wisdom, wisdom_now) == 0, "the host's wisdom was changed");
    free(wisdom);
    free(wisdom_now);
}

static void check_threads(const char *path)
{
    void *threads = dlopen("libfftw3f_threads.so.3", RTLD_NOW);
    require(threads, "FFTW has no threads");
    ((void (*)(int))dlsym(threads, "fftwf_plan_with_nthreads"))(2);
    play(path);
}

int main(int count, char **arguments)
{
    require(count == 3, "usage: fftw_host PLUGIN.so unload|threads");
    (strcmp(arguments[2], "threads") == 0 ? check_threads : check_unloading)(arguments[1]);
    return EXIT_SUCCESS;
}
