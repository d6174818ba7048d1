/* A picture's worth of points in the mesh, on a plane in 3D, each with its place in a snapshot.
 * With it, the report reads a bounded part of snapshots of any size. */
#ifndef SW_IO_OUTPUT_SLICE_H
#define SW_IO_OUTPUT_SLICE_H

#include "io/output/drawing.h"
#include "io/output/hdf.h"

#define SW_SLICE_GROUP "/Slice"

enum { SW_MAX_SLICE_PIXELS = 120000 };

typedef struct {
  double dimension, components;
  double axes[2];            /* across and up; in 1D there is one row of pixels */
  double pixels[2];          /* how many */
  double lower[3], upper[3]; /* equal on the other axes */
} sw_slice_frame;

typedef struct {
  double first_point;  /* of its cell, in the snapshot */
  double shape, order; /* as drawn; 0 outside the mesh */
  double reference[3];
} sw_slice_pixel;

/* All doubles, so that the ranks can sum their parts and each is one dataset. */
typedef struct {
  sw_slice_frame frame;
  int64_t pixel_count;
  sw_slice_pixel *pixels; /* [pixel_count], by rows from the bottom; release them with free() */
} sw_slice;

/* Collective. The plane goes through `focus`, unless that is null. */
bool sw_slice_init(sw_slice *slice, const sw_drawing *drawing, const double *focus,
                   sw_error *error);

/* Of the pixel that is so many across and up. */
void sw_pixel_centre(const sw_slice_frame *frame, const int place[2], double x[3]);

void sw_slice_add(const sw_hdf *file, const sw_slice *slice, sw_error *error);

/* Checks all that indexes anything. Free the pixels after a failure too. */
bool sw_slice_read(sw_slice *slice, const sw_hdf *file, sw_error *error);

#endif
