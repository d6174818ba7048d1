/* Adding faces to a mesh, in the one form that mesh.h promises. */
#ifndef SW_KERNELS_MESH_FACES_H
#define SW_KERNELS_MESH_FACES_H

#include "kernels/mesh/mesh.h"
#include "kernels/support/intern.h"

/* Rotations come in pairs, so that rotation ^ 1 is the inverse. */
typedef struct {
  sw_index cells[2];
  sw_side_map maps[2]; /* at least one of them covers a whole side */
  int32_t label, rotation;
} sw_face_plan;

/* Start as `{.mesh = mesh, .maps = {.key_size = sizeof(sw_side_map)}}`. */
typedef struct {
  sw_mesh *mesh;
  sw_intern maps;
  int64_t capacity;
} sw_face_maker;

bool sw_face_add(sw_face_maker *maker, sw_face_plan plan, sw_error *error);

/* Hands the side maps to the mesh, and lists its cells' sides unless something has failed. */
bool sw_faces_finish(sw_face_maker *maker, sw_error *error);

/* Makes first_cell_face and cell_faces from the faces. A cell's sides go by their maps' side and
 * then their maps' number, which no partition changes. */
bool sw_list_cell_faces(sw_mesh *mesh, sw_error *error);

/* The map of the part of a face whose first corners are at these points of the face. */
sw_side_map sw_side_map_part(const sw_side_map *map, const double *const corners[3]);

/* The map whose corner k is the given one's corners[k]. */
sw_side_map sw_side_map_reordered(const sw_side_map *map, const uint8_t *corners);

/* Where a corner of a face is in the reference cell. */
void sw_side_map_corner(const sw_side_map *map, int corner, double reference[3]);

#endif
