/* The cell, among those of all ranks, where some value is largest. */
#ifndef SW_ESTIMATORS_EXTREME_H
#define SW_ESTIMATORS_EXTREME_H

#include "kernels/mesh/mesh.h"

#include <math.h>

typedef struct {
  double value;
  int64_t global; /* the lowest wins a tie, so that the partition does not matter */
  int64_t tag;
  int32_t label;
  double place[3];
  double detail; /* for the caller's use */
} sw_extreme;

static inline sw_extreme sw_extreme_none(void) {
  return (sw_extreme){.value = -INFINITY, .global = INT64_MAX};
}

/* Takes the cell, with its centre for the place, if it beats the extreme so far. */
bool sw_extreme_offer(sw_extreme *extreme, const sw_mesh *mesh, sw_index cell, double value);

/* Collective. Gives every rank the winner. */
void sw_extreme_agree(sw_extreme *extreme, const sw_comm *comm);

#endif
