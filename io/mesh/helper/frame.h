/* Orthonormal axes through a set of points. */
#ifndef SW_IO_MESH_HELPER_FRAME_H
#define SW_IO_MESH_HELPER_FRAME_H

#include "kernels/mesh/mesh.h"

typedef struct {
  double origin[3];
  int count;
  double axes[3][3]; /* [count] */
} frame;

double dot(const double a[3], const double b[3]);

/* What the axes leave of a point's offset from the origin. Returns its length. */
double frame_residual(const frame *f, const double x[3], double residual[3]);

/* Adds the axis that brings a point into the frame. */
void frame_add(frame *f, const double x[3]);

/* Which of the mesh's nodes[count] is farthest from the frame, and how far. */
int64_t frame_farthest(const frame *f, const sw_mesh *mesh, const sw_index *nodes, int64_t count,
                       double *distance);

#endif
