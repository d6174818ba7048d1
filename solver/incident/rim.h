/* The faces that an incident wave comes in through, and the walls that meet them. */
#ifndef SW_SOLVER_INCIDENT_RIM_H
#define SW_SOLVER_INCIDENT_RIM_H

#include "kernels/space/sample.h"

typedef struct {
  sw_index cell; /* an owned, inner one */
  const sw_face *face;
  const sw_side_map *map;
  bool wall;
  double centre[3], normal[3];
} sw_rim_face;

typedef struct {
  const sw_space *space;
  int64_t count;
  sw_rim_face *faces; /* release them with free() */
} sw_rim;

/* Whether a face lies between the mesh and its layer, or is an absorbing one of the mesh. */
bool sw_face_lets_in(const sw_space *space, const sw_face *face);

/* With `all_walls`, it lists those that meet no such face too. */
bool sw_rim_init(sw_rim *rim, const sw_space *space, bool all_walls, sw_error *error);

/* A corner of a face, in its cell and in space. */
void sw_rim_corner(const sw_rim *rim, const sw_rim_face *face, int corner, double reference[3],
                   double x[3]);

#endif
