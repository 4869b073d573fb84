#include "measured/sofa_file.h"

#include <stdlib.h>
#include <string.h>

/* HDF5 has printed the reason. */
static void must(herr_t status)
{
    if (status < 0)
        abort();
}

void sofa_text(hid_t owner, const char *name, const char *text)
{
    hid_t type = H5Tcopy(H5T_C_S1), space = H5Screate(H5S_SCALAR);
    H5Tset_size(type, strlen(text));
    hid_t attribute = H5Acreate2(owner, name, type, space, H5P_DEFAULT, H5P_DEFAULT);
    must(H5Awrite(attribute, type, text));
    H5Aclose(attribute);
    H5Sclose(space);
    H5Tclose(type);
}

hid_t sofa_create(const char *path, const char *convention, double rate)
{
    hid_t file = H5Fcreate(path, H5F_ACC_TRUNC, H5P_DEFAULT, H5P_DEFAULT);
    sofa_text(file, "SOFAConventions", convention);
    sofa_array(file, "Data.SamplingRate", (hsize_t[]){1, 0}, &rate);
    return file;
}

void sofa_array(hid_t file, const char *name, const hsize_t *sizes, const double *values)
{
    hsize_t chunk[4];
    int rank = 0;
    for (; sizes[rank]; rank++)
        chunk[rank] = (sizes[rank] + 1) / 2;
    hid_t space = H5Screate_simple(rank, sizes, NULL), storage = H5Pcreate(H5P_DATASET_CREATE);
    H5Pset_chunk(storage, rank, chunk);
    H5Pset_deflate(storage, 0);
    hid_t array = H5Dcreate2(file, name, H5T_IEEE_F64LE, space, H5P_DEFAULT, storage, H5P_DEFAULT);
    must(H5Dwrite(array, H5T_NATIVE_DOUBLE, H5S_ALL, H5S_ALL, H5P_DEFAULT, values));
    H5Dclose(array);
    H5Pclose(storage);
    H5Sclose(space);
}

void sofa_positions(hid_t file, const char *name, size_t count, const double *values,
                    const char *units)
{
    sofa_array(file, name, (hsize_t[]){count, 3, 0}, values);
    hid_t array = H5Dopen2(file, name, H5P_DEFAULT);
    sofa_text(array, "Type",
              strstr(units, "degree") || strstr(units, "radian") ? "spherical" : "cartesian");
    sofa_text(array, "Units", units);
    H5Dclose(array);
}

void save_head(const char *path, double rate, size_t count, const double *directions, size_t taps,
               const double *responses)
{
    hid_t file = sofa_create(path, "SimpleFreeFieldHRIR", rate);
    sofa_array(file, "Data.IR", (hsize_t[]){count, 2, taps, 0}, responses);
    sofa_positions(file, "SourcePosition", count, directions, "degree, degree, metre");
    H5Fclose(file);
}

double *sofa_load(const char *path, const char *name, hsize_t sizes[4])
{
    hid_t file = H5Fopen(path, H5F_ACC_RDONLY, H5P_DEFAULT),
          array = H5Dopen2(file, name, H5P_DEFAULT);
    hid_t space = H5Dget_space(array);
    sizes[0] = sizes[1] = sizes[2] = sizes[3] = 1;
    H5Sget_simple_extent_dims(space, sizes, NULL);
    double *values = calloc(sizes[0] * sizes[1] * sizes[2] * sizes[3], sizeof *values);
    must(H5Dread(array, H5T_NATIVE_DOUBLE, H5S_ALL, H5S_ALL, H5P_DEFAULT, values));
    H5Sclose(space);
    H5Dclose(array);
    H5Fclose(file);
    return values;
}
