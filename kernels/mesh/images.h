/* A point on a periodic side is also at the places that are joined to it: its images. */
#ifndef SW_KERNELS_MESH_IMAGES_H
#define SW_KERNELS_MESH_IMAGES_H

#include "kernels/mesh/geometry.h"

typedef struct {
  int64_t point;   /* the caller's number for it */
  int64_t earlier; /* the caller's too: a link to the point's other images */
  double x[3];
  double turn[3][3]; /* takes vectors here into those at the point itself */
  double size;       /* of a cell here */
} sw_image;

typedef struct {
  int64_t count, capacity;
  sw_image *items; /* [count] */
} sw_images;

bool sw_images_add(sw_images *images, const sw_image *image, sw_error *error);

/* `from` lies in a cell, at a reference point. Adds its image beyond each periodic face of that
 * cell which it is within `reach` of, in reference coordinates. */
void sw_images_cross(sw_images *images, const sw_mesh *mesh, const sw_image *from, sw_index cell,
                     const double reference[3], double reach, sw_error *error);

/* Collective. Gives every rank the images of all, by point, in an order that no partition changes.
 */
bool sw_images_pool(sw_images *images, const sw_comm *comm, sw_error *error);

/* The same place, and the same turn. */
bool sw_images_equal(const sw_image *a, const sw_image *b);

#endif
