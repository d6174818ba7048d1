#include "kernels/operator/cost.h"

#include "kernels/mesh/geometry.h"
#include "kernels/operator/kind.h"

#include <math.h>

/* Measured: each side of a hanging or otherwise irregular face costs about as much as three cells.
 */
enum { CELLS_A_SEAM = 3 };

/* Fitted to `sipwave bench`. Table kernels multiply by the basis at each point of `inner` rules for
 * the interior and of so many sides; on prisms that basis is a triangle's. Straight-line code for
 * tetrahedra ends at degree 6. */
static double unknown_cost(sw_family family, sw_shape shape, int points, int inner, int sides) {
  static const double tetrahedra[SW_MAX_DEGREE + 3] = {0,   0, 1.6, 1.5, 1.7, 2.3,
                                                       3.4, 5, 12,  16,  16};
  bool flat = sw_shapes[shape].dimension < 3;
  double overhead = 1 + 5.0 / (points * points);
  if (family == SW_TABLE) {
    int dimension = sw_shapes[shape].dimension - (shape == SW_PRISM && inner);
    return shape == SW_PRISM && inner
               ? 5 * overhead
               : (inner * points + 3 * sides) * pow(points, dimension - 1) / 16;
  }
  if (family == SW_COLLAPSED)
    return flat ? 3 * overhead : 6 + 2.5 * tetrahedra[points];
  bool spills = points > 5; /* out of the registers, or the first-level cache */
  if (family == SW_SIMPLEX)
    return overhead * (flat ? 1.3 + 0.3 * spills : tetrahedra[points]);
  if (family == SW_BOX)
    return overhead * (!flat && spills ? 1.6 : 1);
  return overhead * (flat ? 1.3 : 2.1);
}

double sw_unknown_cost(sw_shape shape, bool plain, bool scalar, int degree) {
  const sw_shape_info *info = &sw_shapes[shape];
  sw_family family = info->tensor    ? (plain && scalar ? SW_BOX : SW_TENSOR)
                     : info->simplex ? (plain ? SW_SIMPLEX : SW_COLLAPSED)
                                     : SW_TABLE;
  double coefficients = plain || info->simplex ? 1 : info->tensor ? 1.5 : 1 + degree / 2.0;
  return coefficients * unknown_cost(family, shape, degree + 1, 1, info->side_count);
}

int64_t sw_cell_updates(const sw_space *space, sw_index cell) {
  const sw_mesh *mesh = space->mesh;
  const sw_sorting without_boxes = {.space = space};
  int64_t cells = 1;
  for (int64_t k = mesh->first_cell_face[cell]; k < mesh->first_cell_face[cell + 1]; k++)
    cells += sw_face_is_seam(&without_boxes, mesh->cell_faces[k].face) ? CELLS_A_SEAM : 0;
  return cells * sw_cell_unknowns(space, cell);
}

double sw_cell_cost(const sw_space *space, sw_index cell) {
  const sw_space_cell *own = &space->cells[cell];
  return (double)sw_cell_updates(space, cell) * sw_response_cost(own->relaxes, own->pole_sets) *
         sw_unknown_cost(space->mesh->cells[cell].shape, sw_cell_is_plain(space, cell),
                         own->components == 1 && !own->anisotropic, own->points - 1);
}

double sw_step_cost(const sw_space *space) {
  int64_t cost = 0; /* integers add up alike in any order */
  for (sw_index cell = 0; cell < space->mesh->owned_count; cell++)
    cost += (int64_t)sw_cell_cost(space, cell);
  sw_comm_reduce_integers(space->mesh->comm, SW_SUM, &cost, 1);
  return (double)cost;
}

double sw_shape_cost(const sw_mesh *mesh, sw_index cell, int degree) {
  sw_cell_map map;
  sw_cell_map_init(&map, mesh, cell);
  return sw_basis_size(map.shape, degree) * sw_unknown_cost(map.shape, map.affine, true, degree);
}

double sw_kernel_cost(const sw_kernel *kernel, sw_shape shape) {
  return kernel->coefficient_count / 3.0 + kernel->components * kernel->size *
                                               unknown_cost(kernel->family, shape, kernel->points,
                                                            kernel->interior.count > 0,
                                                            kernel->side_count);
}
