/* A case applied to its mesh: what it says of each label. */
#ifndef SW_BINDING_H
#define SW_BINDING_H

#include "io/case/case.h"
#include "kernels/mesh/mesh.h"

typedef struct {
  int components;
  sw_medium medium;         /* with the sponge's damping */
  int *degrees;             /* [label_count] */
  double *eta;              /* [label_count]: hand-set, before penalty.scale; NaN if estimated */
  bool all_eta_by_hand;     /* then nothing needs the penalty's method */
  sw_condition *conditions; /* [label_count] */
  const sw_case_field **boundary_values; /* [label_count]: null where the data are zero */
  int64_t
      unlisted_faces;   /* of the whole mesh: boundary faces that are Neumann for want of a word */
  struct sw_pool *pool; /* owns the arrays */
} sw_binding;

/* Collective; all ranks fail together. Also checks every length and coordinate in the case against
 * the mesh's dimension, and reads the parts of its grids that this rank's cells need. The case and
 * the mesh must outlive the binding. */
sw_binding *sw_case_bind(const sw_case *spec, const sw_mesh *mesh, const sw_observer *observer,
                         sw_error *error);
void sw_binding_free(sw_binding *binding);

#endif
