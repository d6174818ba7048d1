/* What a model says of each cell and face of one mesh. */
#ifndef SW_KERNELS_MODEL_BINDING_H
#define SW_KERNELS_MODEL_BINDING_H

#include "kernels/space/space.h"
#include "kernels/support/pool.h"

/* A function of space and time, with a value for each component. Threads call `at` at once. */
typedef struct sw_data {
  bool (*at)(const void *context, const double x[3], double t, double *values, sw_error *error);
  const void *context;
  /* Unless they are null, each component is the pattern's at x times the signal's at t. That spares
   * integrating it at every step. */
  const struct sw_data *pattern, *signal;
} sw_data;

/* Null data are zero. */
typedef struct {
  sw_medium medium;
  int *degrees;             /* [label_count]: 0 stands for the model's */
  double *eta;              /* [label_count], or null: set by hand, or NaN where it is estimated */
  bool all_eta_by_hand;     /* then nothing needs the penalty's method */
  sw_condition *conditions; /* [label_count] */
  bool *open; /* [label_count], or null: absorbing faces that want a layer beyond them */
  const sw_data **boundary_values; /* [label_count], or null: u if Dirichlet, else the traction */
  /* Unless null, by surface and face: 1 where power counts out of side 0, -1 into it, or else 0. */
  int8_t **surfaces;
  int64_t unlisted_faces; /* of the whole mesh: those that are Neumann for want of a word */
  const sw_data *initial_value, *initial_rate, *forcing;
  const sw_data *exact; /* a known solution; null if there is none */
} sw_binding;

/* Whether there is a forcing, or boundary data. */
static inline bool sw_has_data(const sw_binding *binding, const sw_mesh *mesh) {
  bool data = binding->forcing;
  for (int32_t label = 0; binding->boundary_values && label < mesh->label_count; label++)
    data |= binding->boundary_values[label] != NULL;
  return data;
}

#endif
