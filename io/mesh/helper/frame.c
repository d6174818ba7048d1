#include "io/mesh/helper/frame.h"

#include <math.h>

double dot(const double a[3], const double b[3]) {
  return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

double frame_residual(const frame *f, const double x[3], double residual[3]) {
  for (int i = 0; i < 3; i++)
    residual[i] = x[i] - f->origin[i];
  for (int a = 0; a < f->count; a++) {
    double along = dot(residual, f->axes[a]);
    for (int i = 0; i < 3; i++)
      residual[i] -= along * f->axes[a][i];
  }
  return sqrt(dot(residual, residual));
}

void frame_add(frame *f, const double x[3]) {
  double residual[3];
  double length = frame_residual(f, x, residual);
  for (int i = 0; i < 3; i++)
    f->axes[f->count][i] = residual[i] / length;
  f->count++;
}

int64_t frame_farthest(const frame *f, const sw_mesh *mesh, const sw_index *nodes, int64_t count,
                       double *distance) {
  int64_t farthest = 0;
  *distance = 0;
  for (int64_t n = 0; n < count; n++) {
    double residual[3];
    double length = frame_residual(f, mesh->nodes[nodes[n]], residual);
    if (length > *distance) {
      *distance = length;
      farthest = n;
    }
  }
  return farthest;
}
