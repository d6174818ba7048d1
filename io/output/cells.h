/* How the writers get at data that belongs to cells. */
#ifndef SW_CELLS_H
#define SW_CELLS_H

#include "kernels/space/space.h"

/* A field, as each owned cell's mass-orthonormal unknowns. Threads call `get` at once. */
typedef struct {
  void (*get)(const void *context, sw_index cell, double *unknowns);
  const void *context;
} sw_field_source;

typedef struct {
  void (*set)(void *context, sw_index cell, const double *unknowns);
  void *context;
} sw_field_target;

/* What the estimators found. Each is [owned_count], or null on all ranks alike: a rank with no
 * cells still passes a pointer. */
typedef struct {
  const double *eta;
  const double *local_step;
  const uint8_t *level; /* of local time stepping */
} sw_cell_estimates;

#endif
