/* HDF5 brings some thirty libraries with it, so it is loaded only when a file needs it. A host may
 * be using it too: the settings that are changed here are put back when the file is closed.
 *
 * A file can send its reader elsewhere by an external link, external storage, a virtual array or a
 * plug-in filter. Each is refused before HDF5 acts on it. */
#include "mask/sofa/hdf5_file.h"

#include <dlfcn.h>
#include <hdf5.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define MOST_ARRAYS 16
#define READ_ONLY 0U /* H5F_ACC_RDONLY, which is a call into the library */

/* clang-format off */
#define SYMBOLS(X) \
    X(H5open) X(H5free_memory) X(H5Eget_auto2) X(H5Eset_auto2) X(H5Eclear2) X(H5Idec_ref) \
    X(H5PLget_loading_state) X(H5PLset_loading_state) X(H5Fopen) X(H5Lexists) \
    X(H5Pcreate) X(H5Pset_file_locking) X(H5Pset_elink_cb) X(H5Pget_layout) X(H5Pget_chunk) \
    X(H5Pget_external_count) X(H5Pget_nfilters) X(H5Pget_filter2) \
    X(H5Dopen2) X(H5Dget_create_plist) X(H5Dget_space) X(H5Dread) \
    X(H5Screate_simple) X(H5Sselect_hyperslab) X(H5Sget_simple_extent_dims) \
    X(H5Sget_simple_extent_npoints) X(H5Aexists) X(H5Aopen) X(H5Aget_type) X(H5Aget_space) \
    X(H5Aread) X(H5Tget_class) X(H5Tget_size) X(H5Tis_variable_str) VARIABLES(X)
#define VARIABLES(X) \
    X(H5T_NATIVE_FLOAT_g) X(H5T_NATIVE_DOUBLE_g) \
    X(H5P_CLS_FILE_ACCESS_ID_g) X(H5P_CLS_DATASET_ACCESS_ID_g)
/* clang-format on */

struct rb_hdf5 {
#define DECLARE(name) __typeof__(name) *name; /* NOLINT(bugprone-macro-parentheses) */
    SYMBOLS(DECLARE)
    void *library;
    H5E_auto2_t host_report;
    void *host_report_data;
    unsigned host_plugins;
    bool has_failed;
    hid_t id, array[MOST_ARRAYS];
    size_t arrays;
};

/* HDF5's settings belong to the whole process, and not every build of it is safe for threads. */
static pthread_mutex_t hdf5_lock = PTHREAD_MUTEX_INITIALIZER;

static bool load_library(rb_hdf5 *file, rowband_error *error)
{
#define LOCATE(name) {#name, offsetof(rb_hdf5, name)},
    static const struct {
        const char *name;
        size_t offset;
    } symbols[] = {SYMBOLS(LOCATE)};
    /* It leaves handlers for the ends of threads and of the process, so it must stay. */
    file->library = dlopen(RB_HDF5_LIBRARY, RTLD_LAZY | RTLD_LOCAL | RTLD_NODELETE);
    bool loaded = file->library != NULL;
    for (size_t i = 0; loaded && i < sizeof symbols / sizeof *symbols; i++) {
        void *address = dlsym(file->library, symbols[i].name);
        memcpy((char *)file + symbols[i].offset, (const void *)&address, sizeof address);
        loaded = address != NULL;
    }
    if (!loaded && file->library)
        dlclose(file->library);
    return loaded ||
           rb_fail(error, ROWBAND_ERROR_FILE, "reading SOFA needs the HDF5 library, %s; install it",
                   RB_HDF5_LIBRARY);
}

/* A program that names one of HDF5's variables gets a copy, and HDF5 then sets only that. */
static void follow_copy(hid_t **variable, const char *name)
{
    hid_t *copy = **variable < 0 ? dlsym(RTLD_DEFAULT, name) : NULL;
    *variable = copy ? copy : *variable;
}

static herr_t note_failure(hid_t stack, void *file)
{
    (void)stack;
    ((rb_hdf5 *)file)->has_failed = true;
    return 0;
}

static void let_go(const rb_hdf5 *file, hid_t id)
{
    if (id >= 0)
        file->H5Idec_ref(id);
}

rb_hdf5 *rb_hdf5_open(const char *path, rowband_error *error)
{
    rb_hdf5 *file = calloc(1, sizeof *file);
    if (!file ? !rb_fail_memory(error) : !load_library(file, error)) {
        free(file);
        return NULL;
    }
    pthread_mutex_lock(&hdf5_lock);
    file->H5open();
#define FOLLOW(name) follow_copy(&file->name, #name);
    VARIABLES(FOLLOW)
    file->H5Eget_auto2(H5E_DEFAULT, &file->host_report, &file->host_report_data);
    file->H5Eset_auto2(H5E_DEFAULT, note_failure, file);
    file->H5PLget_loading_state(&file->host_plugins);
    file->H5PLset_loading_state(0);
    hid_t access = file->H5Pcreate(*file->H5P_CLS_FILE_ACCESS_ID_g);
    file->H5Pset_file_locking(access, false, true);
    file->id = file->H5Fopen(path, READ_ONLY, access);
    let_go(file, access);
    if (file->id >= 0)
        return file;
    rb_hdf5_close(file);
    rb_fail(error, ROWBAND_ERROR_INVALID,
            "this is not a SOFA file, or it is cut short; if it was downloaded, get it again");
    return NULL;
}

void rb_hdf5_close(rb_hdf5 *file)
{
    if (!file)
        return;
    for (size_t i = 0; i < file->arrays; i++)
        let_go(file, file->array[i]);
    let_go(file, file->id);
    file->H5Eclear2(H5E_DEFAULT);
    file->H5PLset_loading_state(file->host_plugins);
    /* After a bad checksum HDF5 leaks, and would print a page about that as the process ends. */
    file->H5Eset_auto2(H5E_DEFAULT, file->has_failed ? NULL : file->host_report,
                       file->host_report_data);
    pthread_mutex_unlock(&hdf5_lock);
    dlclose(file->library);
    free(file);
}

/* NOLINTNEXTLINE(readability-non-const-parameter): the type is HDF5's */
static herr_t refuse_link(const char *file, const char *group, const char *other_file,
                          const char *object, unsigned *flags, hid_t access, void *is_external)
{
    (void)file, (void)group, (void)other_file, (void)object, (void)flags, (void)access;
    *(bool *)is_external = true;
    return -1;
}

static bool fail_elsewhere(const rb_array *array, rowband_error *error)
{
    return rb_fail(error, ROWBAND_ERROR_INVALID,
                   "%s is kept in another file, which is not opened; save all the data in one file",
                   array->name);
}

static bool fail_damaged(const rb_array *array, rowband_error *error)
{
    return rb_fail(error, ROWBAND_ERROR_INVALID,
                   "%s cannot be read as numbers, so the file may be damaged; get it again",
                   array->name);
}

static bool check_storage(rb_hdf5 *file, hid_t storage, rb_array *array, rowband_error *error)
{
    H5D_layout_t layout = file->H5Pget_layout(storage);
    if (layout == H5D_LAYOUT_ERROR)
        return fail_damaged(array, error);
    if (layout == H5D_VIRTUAL || file->H5Pget_external_count(storage) != 0)
        return fail_elsewhere(array, error);
    for (int i = file->H5Pget_nfilters(storage); i-- > 0;) {
        H5Z_filter_t filter =
            file->H5Pget_filter2(storage, (unsigned)i, NULL, NULL, NULL, 0, NULL, NULL);
        if (filter >= H5Z_FILTER_RESERVED)
            return rb_fail(error, ROWBAND_ERROR_INVALID,
                           "%s is packed by a plug-in (filter %d), which is not run; repack it "
                           "with nccopy -d 4",
                           array->name, filter);
    }
    hsize_t chunk[RB_MAX_RANK] = {1, 1, 1, 1};
    if (layout == H5D_CHUNKED)
        file->H5Pget_chunk(storage, RB_MAX_RANK, chunk);
    for (size_t k = 0; k < RB_MAX_RANK; k++)
        array->chunk[k] = chunk[k] ? (size_t)chunk[k] : 1;
    return true;
}

static bool measure(rb_hdf5 *file, rb_array *array, rowband_error *error)
{
    hsize_t size[H5S_MAX_RANK] = {1, 1, 1, 1};
    hid_t space = file->H5Dget_space(array->id);
    int rank = file->H5Sget_simple_extent_dims(space, size, NULL);
    bool is_empty = file->H5Sget_simple_extent_npoints(space) == 0;
    let_go(file, space);
    if (rank < 0)
        return fail_damaged(array, error);
    if (rank > RB_MAX_RANK)
        return rb_fail(error, ROWBAND_ERROR_INVALID, "%s has %d dimensions; SOFA has at most %d",
                       array->name, rank, RB_MAX_RANK);
    array->rank = is_empty ? 0 : (size_t)rank + (rank == 0);
    for (size_t k = 0; k < RB_MAX_RANK; k++)
        array->size[k] = size[k] < INT32_MAX ? (size_t)size[k] : INT32_MAX;
    return true;
}

bool rb_hdf5_array(rb_hdf5 *file, const char *name, rb_array *array, rowband_error *error)
{
    *array = (rb_array){.name = name};
    htri_t exists = file->H5Lexists(file->id, name, H5P_DEFAULT);
    if (exists <= 0 || file->arrays == MOST_ARRAYS)
        return exists == 0 || fail_damaged(array, error);
    bool is_external = false;
    hid_t access = file->H5Pcreate(*file->H5P_CLS_DATASET_ACCESS_ID_g);
    array->id = file->H5Pset_elink_cb(access, refuse_link, &is_external) < 0
                    ? H5I_INVALID_HID
                    : file->H5Dopen2(file->id, name, access);
    let_go(file, access);
    if (array->id < 0)
        return is_external ? fail_elsewhere(array, error) : fail_damaged(array, error);
    file->array[file->arrays++] = array->id;
    /* First, since even the size of a virtual array may be looked up in other files. */
    hid_t storage = file->H5Dget_create_plist(array->id);
    bool is_here = check_storage(file, storage, array, error);
    let_go(file, storage);
    return is_here && measure(file, array, error);
}

bool rb_hdf5_read(rb_hdf5 *file, const rb_array *array, const size_t first[RB_MAX_RANK],
                  const size_t count[RB_MAX_RANK], size_t bytes_each, void *values,
                  rowband_error *error)
{
    hsize_t start[RB_MAX_RANK], size[RB_MAX_RANK];
    for (size_t k = 0; k < RB_MAX_RANK; k++) {
        start[k] = first[k];
        size[k] = count[k];
    }
    hid_t type =
        bytes_each == sizeof(float) ? *file->H5T_NATIVE_FLOAT_g : *file->H5T_NATIVE_DOUBLE_g;
    hid_t there = file->H5Dget_space(array->id);
    hid_t here = file->H5Screate_simple((int)array->rank, size, NULL);
    bool is_scalar = file->H5Sget_simple_extent_npoints(there) == 1;
    bool read = (is_scalar ||
                 file->H5Sselect_hyperslab(there, H5S_SELECT_SET, start, NULL, size, NULL) >= 0) &&
                file->H5Dread(array->id, type, here, there, H5P_DEFAULT, values) >= 0;
    let_go(file, there);
    let_go(file, here);
    return read || fail_damaged(array, error);
}

void rb_hdf5_text(rb_hdf5 *file, const rb_array *array, const char *name,
                  char text[RB_ATTRIBUTE_SIZE])
{
    hid_t owner = array ? array->id : file->id;
    *text = '\0';
    if (file->H5Aexists(owner, name) <= 0)
        return;
    hid_t attribute = file->H5Aopen(owner, name, H5P_DEFAULT);
    hid_t type = file->H5Aget_type(attribute), space = file->H5Aget_space(attribute);
    char fixed[4 * RB_ATTRIBUTE_SIZE] = "", *variable = NULL;
    if (file->H5Tget_class(type) == H5T_STRING && file->H5Sget_simple_extent_npoints(space) == 1) {
        if (file->H5Tis_variable_str(type) > 0)
            file->H5Aread(attribute, type, (void *)&variable);
        else if (file->H5Tget_size(type) < sizeof fixed)
            file->H5Aread(attribute, type, fixed);
    }
    snprintf(text, RB_ATTRIBUTE_SIZE, "%.*s", RB_ATTRIBUTE_SIZE - 1, variable ? variable : fixed);
    file->H5free_memory(variable);
    let_go(file, space);
    let_go(file, type);
    let_go(file, attribute);
}
