/* `inspect --export`: a stage's bank, or a matrix made from it, as NPY or CSV. */
#ifndef RB_CLI_INSPECT_EXPORT_H
#define RB_CLI_INSPECT_EXPORT_H

#include "cli/options.h"

/* Whether the file's extension names a format. */
bool rb_export_check_path(const char *path, rowband_error *error);

/* Writes one file for each stage and channel of the mask. If there are several, their names gain
 * -stageN or -channelN before the extension. */
bool rb_export_matrix(const rowband_preset *preset, const rowband_engine *engine,
                      const rb_export *request, rowband_error *error);

#endif
