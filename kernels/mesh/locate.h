/* Finding the cells that hold given points. */
#ifndef SW_KERNELS_MESH_LOCATE_H
#define SW_KERNELS_MESH_LOCATE_H

#include "kernels/mesh/images.h"

typedef struct {
  int64_t point;
  sw_index cell; /* an owned one */
  int32_t image; /* in images, or SW_NONE if the cell holds the point itself */
  double reference[3];
} sw_hit;

/* A point outside the mesh is moved to the nearest point of the mesh if rounding, or the way in
 * which cells cut across a curved surface, explains its distance. */
typedef struct {
  int64_t total;      /* hits on all ranks; 0 if it is really outside */
  int64_t first_cell; /* the lowest global number among them */
  double x[3];        /* after any move */
  double distance;    /* from the mesh; 0 inside */
  int64_t first_hit;  /* in hits */
  int hit_count;      /* on this rank, by ascending cell */
} sw_location;

typedef struct {
  sw_location *points; /* as many as were asked for */
  sw_hit *hits;
  sw_images images;
} sw_locations;

/* Collective, with the same points[3·count] on every rank. A point on a vertex, edge or face is
 * in all of its cells, and on a periodic side in those of its images too. A cell may then be hit
 * several times: on the axis of a sector, once for each sector of the whole ring. Each call indexes
 * the mesh, so pass many points at once. */
sw_locations *sw_locate(const sw_mesh *mesh, int64_t count, const double *points, sw_error *error);
void sw_locations_free(sw_locations *locations);

/* Turns a vector of a hit's cell into the same vector at the point, or `back` from there. It has as
 * many components as the mesh has dimensions. */
void sw_hit_turn(const sw_mesh *mesh, const sw_locations *locations, const sw_hit *hit, bool back,
                 double *vector);

#endif
