/* From a preset's tree back to YAML. */
#ifndef RB_PRESET_PRINTING_H
#define RB_PRESET_PRINTING_H

#include "base/error.h"

/* The YAML that reads back as this preset, with any motion that it implies in a render written out.
 * It is designed first, so a faulty one fails. The caller frees the text. NULL on failure. */
char *rb_preset_to_yaml(const rowband_preset *preset, rowband_error *error);

#endif
