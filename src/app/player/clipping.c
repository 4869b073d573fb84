#include "player/clipping.h"

#include <math.h>

#define LASTING_SECONDS 0.3
#define GAP_SECONDS 0.1 /* that ends a run; drum beats are further apart */
#define REPEAT_SECONDS 10.0

bool rb_clipping_lasts(rb_clipping *clipping, const rb_deck *deck, double rate, bool microphone)
{
    const rb_tape *input = rb_deck_input(deck);
    int64_t end = rb_tape_end(input);
    int64_t gap = llround(GAP_SECONDS * rate);
    int64_t first = clipping->seen > end - gap ? clipping->seen : end - gap;
    uint64_t count = rb_deck_clipped(deck);
    bool clips = count != clipping->count;
    /* Feedback through a quiet preset is held by the converter, and never reaches our ceiling. */
    for (size_t c = 0; microphone && c < input->channels; c++)
        clips |= rb_tape_peak(input, c, first, end) >= RB_FULL_SCALE;
    if (clips && clipping->seen - clipping->run_end > gap)
        clipping->run_start = end;
    clipping->count = count;
    clipping->seen = end;
    if (!clips)
        return false;
    clipping->run_end = end;
    if ((double)(end - clipping->run_start) < LASTING_SECONDS * rate || end < clipping->quiet_until)
        return false;
    clipping->quiet_until = end + llround(REPEAT_SECONDS * rate);
    return true;
}
