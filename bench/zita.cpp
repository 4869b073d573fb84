/* zita-convolver on a problem's first column, in its vector mode and with all its threads. */
#include <zita-convolver.h>

#include <cstring>

#include <unistd.h>

#include <rowband/rowband.h>
extern "C" {
#include "bench.h"
}

namespace
{

const uint32_t block = 256;

void process(contender *self, const float *in, float *out)
{
    auto *convolver = static_cast<Convproc *>(self->state);
    std::memcpy(convolver->inpdata(0), in, block * sizeof *in);
    convolver->process(true);
    std::memcpy(out, convolver->outdata(0), block * sizeof *out);
}

void release(void *state)
{
    delete static_cast<Convproc *>(state);
}

} // namespace

contender zita(const problem *p)
{
    auto taps = static_cast<uint32_t>(p->bank.taps);
    auto *convolver = new Convproc;
    convolver->set_options(Convproc::OPT_VECTOR_MODE);
    if (convolver->configure(1, 1, taps, block, block, taps > 512 ? 8192 : block, 0) ||
        convolver->impdata_create(0, 0, 1, const_cast<float *>(p->bank.values), 0,
                                  static_cast<int32_t>(taps)) ||
        convolver->start_process(0, SCHED_OTHER))
        give_up("zita-convolver would not start");
    usleep(200000); /* it gives wrong output until its threads are up */
    contender c = {};
    std::strcpy(c.name, "zita-convolver");
    c.problem = p;
    c.block = block;
    c.state = convolver;
    c.process = process;
    c.release = release;
    return c;
}
