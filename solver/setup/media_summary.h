/* What the summary says of fluids, attenuation and walls. */
#ifndef SW_SOLVER_SETUP_MEDIA_SUMMARY_H
#define SW_SOLVER_SETUP_MEDIA_SUMMARY_H

#include "solver/setup/setup.h"

/* Adds a part for each that the model has. */
void sw_summarise_media(const sw_setup *setup, json_t *summary);

#endif
