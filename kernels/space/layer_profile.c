#include "kernels/space/layer_profile.h"

#include "kernels/mesh/geometry.h"

#include <cblas.h>
#include <math.h>

static const double profiles[] = {
#include "kernels/space/layer_profiles.inc"
};

int sw_layer_steps(const sw_mesh *mesh, sw_index cell, sw_layer_step steps[3]) {
  if (!mesh->cells[cell].beyond)
    return 0;
  sw_cell_map map;
  sw_mapped_point centre;
  sw_cell_map_init(&map, mesh, cell);
  sw_cell_map_at(&map, sw_shapes[map.shape].centre, &centre);
  int count = 0;
  for (unsigned sides = mesh->cells[cell].beyond; sides; sides &= sides - 1) {
    int side = __builtin_ctz(sides), place = count++;
    double rises[3];
    cblas_dgemv(CblasRowMajor, CblasTrans, 3, 3, side % 2 ? 1 : -1, centre.jacobian[0], 3,
                mesh->layer.frame[side / 2], 1, 0, rises, 1);
    sw_layer_step step = {
        side / 2, sw_layer_index(&mesh->layer, sw_layer_depth(&mesh->layer, side, centre.x)),
        (int)cblas_idamax(mesh->dimension, rises, 1), 0};
    step.outer_end = rises[step.along] > 0;
    for (; place > 0 && steps[place - 1].along > step.along; place--)
      steps[place] = steps[place - 1];
    steps[place] = step;
  }
  return count;
}

int sw_line_stride(const sw_space *space, sw_index cell, int along) {
  int degree = space->cells[cell].degree;
  if (space->mesh->cells[cell].shape == SW_PRISM)
    return sw_basis_size(SW_TRIANGLE, degree);
  return sw_basis_size(along == 0 ? SW_POINT : along == 1 ? SW_LINE : SW_QUAD, degree);
}

unsigned sw_layer_signature(const sw_mesh *mesh, sw_index cell) {
  sw_layer_step steps[3];
  int count = sw_layer_steps(mesh, cell, steps);
  unsigned signature = count > 0 && mesh->layer.simplices;
  for (int k = 0; k < count; k++)
    signature += mesh->layer.simplices ? mesh->layer.kind == SW_MATCHED_LAYER && steps[k].index > 0
                                       : 1U << steps[k].along;
  return signature;
}

static int entry_length(int degree) {
  return 1 + (degree + 1) * (degree + 2) / 2;
}

static const double *profile_of(int degree, int cells, int index) {
  const double *entry = profiles;
  for (int p = 1; p <= degree; p++)
    for (int n = 1; n <= SW_MAX_LAYER_CELLS && (p < degree || n < cells); n++)
      entry += sw_layer_has_profile(n) ? n * entry_length(p) : 0;
  return entry + index * entry_length(degree);
}

double sw_profile_width(int degree, int cells, int index) {
  return *profile_of(degree, cells, index);
}

void sw_profile_damping(int degree, int cells, int index, double *matrix) {
  const double *factor = profile_of(degree, cells, index) + 1;
  for (int i = 0; i <= degree; i++)
    for (int j = 0; j <= degree; j++)
      matrix[i * (degree + 1) + j] =
          cblas_ddot(1 + (i < j ? i : j), factor + i * (i + 1) / 2, 1, factor + j * (j + 1) / 2, 1);
}
