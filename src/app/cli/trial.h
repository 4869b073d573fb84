/* Finding out whether an engine can keep up with a device, before it is heard. */
#ifndef RB_CLI_TRIAL_H
#define RB_CLI_TRIAL_H

#include "player/deck.h"
#include "player/loader.h"

/* False, with advice as the error, if the loaded engine cannot. If it barely can, that is noted as
 * the caution. */
bool rb_try_pace(const char *name, const rb_format *format, rb_loaded *loaded);

#endif
