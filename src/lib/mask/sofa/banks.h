/* A SOFA file's measurements as a bank: whole, or as their heads and one still tail. */
#ifndef RB_MASK_SOFA_BANKS_H
#define RB_MASK_SOFA_BANKS_H

#include "mask/measured/still_tail.h"
#include "mask/sofa/survey.h"

/* The caller frees the banks, even on failure. */
bool rb_sofa_read_banks(rb_sofa *sofa, const rb_survey *survey, const rb_tail_request *request,
                        rb_tail_cut *banks, rowband_error *error);

#endif
