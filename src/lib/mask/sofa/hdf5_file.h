/* Reading arrays of numbers from an HDF5 file, and from no other file that it may point to. */
#ifndef RB_MASK_SOFA_HDF5_FILE_H
#define RB_MASK_SOFA_HDF5_FILE_H

#include "base/error.h"

#define RB_MAX_RANK 4
#define RB_ATTRIBUTE_SIZE 64

typedef struct rb_hdf5 rb_hdf5;

/* One file is open at a time: another thread waits here for rb_hdf5_close(). NULL on failure. */
rb_hdf5 *rb_hdf5_open(const char *path, rowband_error *error);
void rb_hdf5_close(rb_hdf5 *file);

typedef struct rb_array {
    const char *name;
    int64_t id;
    size_t rank; /* 0 if the file has no such array */
    /* Both are 1 past the rank. A chunk is what has to be unpacked to read any of it. */
    size_t size[RB_MAX_RANK], chunk[RB_MAX_RANK];
} rb_array;

/* The array stays open until the file is closed. Messages name it, but not the file. */
bool rb_hdf5_array(rb_hdf5 *file, const char *name, rb_array *array, rowband_error *error);

/* Reads a box of an array into floats or doubles, as `bytes_each` says. */
bool rb_hdf5_read(rb_hdf5 *file, const rb_array *array, const size_t first[RB_MAX_RANK],
                  const size_t count[RB_MAX_RANK], size_t bytes_each, void *values,
                  rowband_error *error);

/* The start of a text attribute of an array, or of the file if that is NULL; "" if it has none. */
void rb_hdf5_text(rb_hdf5 *file, const rb_array *array, const char *name,
                  char text[RB_ATTRIBUTE_SIZE]);

#endif
