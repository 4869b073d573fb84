/* FFTW's planner is one global, shared with every other plug-in in a host. */
#ifndef RB_DSP_FFTW_PLANNER_H
#define RB_DSP_FFTW_PLANNER_H

/* Call before making any FFTW plan, in either precision. From then on FFTW itself locks around
 * planning and destruction, for other users in the process too. */
void rb_fftw_make_safe(void);

#endif
