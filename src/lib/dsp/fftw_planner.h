/* FFTW's planner is one global, with its lock, its thread count and its wisdom. If we shared it
 * with a host, the host's settings would reach our audio thread, and our lock would outlive us in
 * the host. So the shared library links a copy of FFTW that nobody else can see. */
#ifndef RB_DSP_FFTW_PLANNER_H
#define RB_DSP_FFTW_PLANNER_H

/* Call before making any FFTW plan, in either precision. From then on FFTW itself locks around
 * planning and destruction. */
void rb_fftw_make_safe(void);

#endif
