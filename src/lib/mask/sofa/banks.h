/* A SOFA file's measurements as a bank: whole, or as their heads and one still tail. */
#ifndef RB_MASK_SOFA_BANKS_H
#define RB_MASK_SOFA_BANKS_H

#include "mask/bank.h"
#include "mask/sofa/survey.h"

typedef struct rb_sofa_request {
    double rate;
    double moving; /* seconds of each response to keep; INFINITY for all */
    /* For each source, the column whose tail it keeps. */
    size_t sources, resting_column[RB_MAX_CHANNELS];
} rb_sofa_request;

typedef struct rb_sofa_banks {
    rb_bank *moving;
    /* One column, with the channels of each source in turn and the same origin; or NULL. */
    rb_bank *tail;
    double tail_error; /* the energy of what that changes, over the energy of the whole set */
} rb_sofa_banks;

/* The caller frees the banks, even on failure. */
bool rb_sofa_read_banks(rb_sofa *sofa, const rb_survey *survey, const rb_sofa_request *request,
                        rb_sofa_banks *banks, rowband_error *error);

#endif
