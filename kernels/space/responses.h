/* Finding which cells and faces of a new space respond to the frequency, and how. */
#ifndef SW_KERNELS_SPACE_RESPONSES_H
#define SW_KERNELS_SPACE_RESPONSES_H

#include "kernels/space/space.h"

/* Collective, once the materials are projected. It fills in the space's attenuation, and the flags
 * for that, for poles, for shores and for walls. */
bool sw_survey_responses(sw_space *space, sw_error *error);

#endif
