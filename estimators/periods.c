#include "estimators/periods.h"

#include "kernels/mesh/geometry.h"

#include <cblas.h>
#include <math.h>

typedef struct {
  int count;
  double periods[3][3];
  double normals[3][3]; /* each period's part at right angles to the earlier ones */
} lattice;

static void face_translation(const sw_mesh *mesh, const sw_face *face, double translation[3]) {
  sw_mapped_point corners[2];
  for (int k = 0; k < 2; k++) {
    sw_cell_map map;
    sw_cell_map_init(&map, mesh, face->sides[k].cell);
    sw_cell_map_at(&map, mesh->side_maps[face->sides[k].map].origin, &corners[k]);
  }
  for (int i = 0; i < 3; i++)
    translation[i] = corners[0].x[i] - corners[1].x[i];
}

static double coordinate(const double x[3], const double normal[3]) {
  return cblas_ddot(3, x, 1, normal, 1) / cblas_ddot(3, normal, 1, normal, 1);
}

/* Makes the translation a period if it is independent of the others. */
static void extend(lattice *found, const double translation[3], double tolerance) {
  if (found->count == 3)
    return;
  double *normal = found->normals[found->count];
  cblas_dcopy(3, translation, 1, normal, 1);
  for (int k = 0; k < found->count; k++)
    cblas_daxpy(3, -coordinate(normal, found->normals[k]), found->normals[k], 1, normal, 1);
  if (cblas_dnrm2(3, normal, 1) > tolerance)
    cblas_dcopy(3, translation, 1, found->periods[found->count++], 1);
}

int sw_mesh_periods(const sw_mesh *mesh, int (*shifts)[3], sw_error *error) {
  double tolerance = INFINITY;
  for (int i = 0; i < mesh->dimension; i++)
    tolerance = fmin(tolerance, 1e-3 * (mesh->upper[i] - mesh->lower[i]));
  lattice found = {0};
  for (sw_index f = 0; f < mesh->face_count; f++) {
    const sw_face *face = &mesh->faces[f];
    if (face->sides[1].cell == SW_NONE)
      continue;
    double rest[3];
    face_translation(mesh, face, rest);
    extend(&found, rest, tolerance);
    for (int k = found.count - 1; k >= 0; k--) {
      shifts[f][k] = (int)lround(coordinate(rest, found.normals[k]));
      cblas_daxpy(3, -shifts[f][k], found.periods[k], 1, rest, 1);
    }
    if (face->rotation != SW_NONE || cblas_dnrm2(3, rest, 1) > tolerance)
      return sw_fail(error, SW_BAD_INPUT,
                     "the Fourier analysis needs a mesh whose copies tile space by translation, "
                     "and this one's periodic sides are joined otherwise: leave out --bloch");
  }
  if (found.count == 0)
    sw_error_set(error, SW_BAD_INPUT,
                 "the Fourier analysis needs a periodic mesh: set mesh.periodic, such as [x, y], "
                 "or leave out --bloch");
  return found.count;
}
