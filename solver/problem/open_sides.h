/* Which of a mesh's open faces can have a layer, and of what kind. */
#ifndef SW_SOLVER_PROBLEM_OPEN_SIDES_H
#define SW_SOLVER_PROBLEM_OPEN_SIDES_H

#include "kernels/model/model.h"

/* The same on all ranks. */
typedef struct {
  sw_open_layer layer;         /* without its cells */
  const char *against_matched; /* why a physics that may have that kind has not; or null */
  double slowest, fastest;     /* of the waves on its sides */
  double thinnest;             /* of the cells there, along the normal */
  int lowest_degree;           /* of those that have their own; else 0 */
  double duct_width;   /* 0 unless a duct alone stands against a matched layer; then at least its
                          width */
  bool default_degree; /* some have the model's */
  int64_t absorbing_faces;   /* open faces that get no layer */
  double absorbing_place[3]; /* of one of them */
} sw_open_sides;

/* Collective, on a mesh without a layer. All zeros if no face is open. */
bool sw_find_open_sides(const sw_model *model, const sw_mesh *mesh, const sw_binding *binding,
                        sw_open_sides *found, sw_error *error);

#endif
