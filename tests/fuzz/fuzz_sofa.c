/* The input describes a SOFA file, and then any overrides of a preset that names it. HDF5 writes
 * the file, so that changes reach our reader and do not stop at HDF5's checksums.
 *
 * A line "NAME 4x2x8 1 0.5" is an array, whose values repeat to fill it. A line "NAME=TEXT" is an
 * attribute of the array before it, or else of the file. */
#include "fuzz/presets.h"

#include <hdf5.h>
#include <unistd.h>

enum {
    MOST_DIMENSIONS = 5,
    MOST_VALUES = 4096
};

static void write_attribute(hid_t owner, const char *name, const char *text)
{
    hid_t type = H5Tcopy(H5T_C_S1), space = H5Screate(H5S_SCALAR);
    H5Tset_size(type, strlen(text) + 1);
    hid_t attribute = H5Acreate2(owner, name, type, space, H5P_DEFAULT, H5P_DEFAULT);
    H5Awrite(attribute, type, text);
    H5Aclose(attribute);
    H5Sclose(space);
    H5Tclose(type);
}

static hid_t write_array(hid_t file, const char *name, char *text)
{
    hsize_t sizes[MOST_DIMENSIONS], count = 1;
    int rank = 0;
    do {
        sizes[rank] = strtoul(text + (rank > 0), &text, 10) % MOST_VALUES;
        count *= sizes[rank++];
    } while (*text == 'x' && rank < MOST_DIMENSIONS);
    if (count > MOST_VALUES)
        return H5I_INVALID_HID;
    static double values[MOST_VALUES];
    for (size_t i = 0, given = 0; i < count; i++) {
        const char *start = text;
        values[i] = strtod(start, &text);
        if (text > start)
            given++;
        else if (given > 0)
            values[i] = values[i - given];
    }
    hid_t space = H5Screate_simple(rank, sizes, NULL);
    hid_t array =
        H5Dcreate2(file, name, H5T_IEEE_F64LE, space, H5P_DEFAULT, H5P_DEFAULT, H5P_DEFAULT);
    H5Dwrite(array, H5T_NATIVE_DOUBLE, H5S_ALL, H5S_ALL, H5P_DEFAULT, values);
    H5Sclose(space);
    return array;
}

/* A line that HDF5 refuses, such as a second of one name, is left out. */
static void write_file(const char *path, char *lines)
{
    H5Eset_auto2(H5E_DEFAULT, NULL, NULL);
    hid_t file = H5Fcreate(path, H5F_ACC_TRUNC, H5P_DEFAULT, H5P_DEFAULT);
    require(file >= 0, "a scratch file");
    hid_t array = H5I_INVALID_HID;
    for (char *line = strsep(&lines, "\n"); line; line = strsep(&lines, "\n")) {
        bool is_attribute = line[strcspn(line, "= ")] == '=';
        const char *name = strsep(&line, "= ");
        if (is_attribute) {
            write_attribute(array >= 0 ? array : file, name, line);
        } else if (line) {
            H5Dclose(array);
            array = write_array(file, name, line);
        }
    }
    H5Dclose(array);
    H5Fclose(file);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    if (!names_no_folder(data, size))
        return 0;
    size_t length = length_before_overrides(data, size);
    char path[] = P_tmpdir "/rowband-fuzz-XXXXXX";
    char *lines = strndup((const char *)data, length);
    require(lines && close(mkstemp(path)) == 0, "a scratch file");
    write_file(path, lines);
    free(lines);

    char text[64];
    snprintf(text, sizeof text, "mask: {sofa: %s}", path);
    rowband_preset *preset = rowband_preset_parse(text, strlen(text), TEST_CORPUS_DIR "/csv", NULL);
    require(preset != NULL, "the preset is sound");
    apply_overrides(preset, data + length, size - length);
    require_design_or_message(preset);
    rowband_preset_free(preset);
    unlink(path);
    return 0;
}
