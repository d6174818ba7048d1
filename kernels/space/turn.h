/* How a field's components turn with a rotation of space. */
#ifndef SW_TURN_H
#define SW_TURN_H

#include "kernels/space/space.h"

/* Whether u is an elastic or an electric vector. The components of other fields do not turn. */
static inline bool sw_field_turns(const sw_space *space) {
  return space->medium.physics == SW_ELASTIC || space->medium.physics == SW_MAXWELL;
}

#endif
