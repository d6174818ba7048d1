#include "estimators/shores.h"

#include "kernels/mesh/halo.h"
#include "kernels/space/field.h"
#include "kernels/space/shore.h"
#include "kernels/support/memory.h"

#include <cblas.h>
#include <lapacke.h>
#include <math.h>
#include <stdlib.h>

/* The cell's basis at the points of its shores, and those points' factors. Returns their number;
 * with null arrays it only counts them. */
static int sample_shores(const sw_space *space, sw_index cell, double *basis, double *factors) {
  const sw_mesh *mesh = space->mesh;
  int count = 0;
  for (int64_t k = mesh->first_cell_face[cell]; k < mesh->first_cell_face[cell + 1]; k++) {
    sw_cell_face at = mesh->cell_faces[k];
    if (!sw_face_is_shore(space, at.face))
      continue;
    const sw_rule *rule = sw_face_rule(space, at.face);
    if (factors)
      sw_shore_factors(space, at.face, at.side, factors + count * sw_cell_components(space, cell));
    for (int q = 0; basis && q < rule->count; q++) {
      double reference[3];
      sw_side_map_at(&mesh->side_maps[sw_own_side(mesh, at).map], rule->points[q], reference);
      sw_cell_basis_at(space, cell, reference,
                       basis + (int64_t)(count + q) * space->cells[cell].size, NULL);
    }
    count += rule->count;
  }
  return count;
}

/* The largest eigenvalue of the traces' Gram matrix. */
static double trace_norm(const sw_space *space, sw_index cell, sw_error *error) {
  int n = sample_shores(space, cell, NULL, NULL), size = space->cells[cell].size,
      m = sw_cell_components(space, cell);
  double *basis = n > 0 ? sw_new(double, (int64_t)n *(size + m + n + 41), error) : NULL;
  if (!basis)
    return 0;
  double *factors = basis + (int64_t)n * size, *gram = factors + n * m,
         *values = gram + (int64_t)n * n;
  sample_shores(space, cell, basis, factors);
  cblas_dsyrk(CblasRowMajor, CblasLower, CblasNoTrans, n, size, 1, basis, size, 0, gram, n);
  for (int i = 0; i < n; i++)
    for (int j = 0; j <= i; j++)
      gram[(int64_t)i * n + j] *= cblas_ddot(m, factors + i * m, 1, factors + j * m, 1);
  if (LAPACKE_dsyev_work(LAPACK_COL_MAJOR, 'N', 'U', n, gram, n, values, values + n, 40 * n) != 0)
    sw_error_set(error, SW_SYSTEM, "the traces of cell %lld have no eigenvalues",
                 (long long)space->mesh->cells[cell].tag);
  double norm = (1 + 1e-10) * values[n - 1];
  free(basis);
  return norm;
}

static double coupled(double a, double b, double product) {
  double half = (a + b + product) / 2;
  return half + sqrt(fmax(half * half - a * b, 0));
}

/* B falls apart into the fluid and the solid, so each is bounded by its own cells too. */
static void raise_bounds(const sw_space *space, const double *norms, const double *before,
                         double *cell_bounds, double *whole) {
  const sw_mesh *mesh = space->mesh;
  double phases[2] = {0, 0};
  for (sw_index cell = 0; cell < mesh->owned_count; cell++)
    phases[space->cells[cell].fluid] =
        fmax(phases[space->cells[cell].fluid], fmin(before[cell], *whole));
  sw_comm_reduce(mesh->comm, SW_MAX, phases, 2);
  for (sw_index cell = 0; cell < mesh->owned_count; cell++)
    for (int64_t k = mesh->first_cell_face[cell]; k < mesh->first_cell_face[cell + 1]; k++) {
      sw_index other = sw_cell_across(mesh, mesh->cell_faces[k]);
      if (!sw_face_is_shore(space, mesh->cell_faces[k].face))
        continue;
      double product = norms[cell] * norms[other];
      cell_bounds[cell] = fmax(cell_bounds[cell], coupled(before[cell], before[other], product));
      *whole = fmax(*whole, coupled(phases[0], phases[1], product));
    }
  sw_comm_reduce(mesh->comm, SW_MAX, whole, 1);
}

bool sw_bound_shores(const sw_space *space, double *cell_bounds, double *whole, sw_error *error) {
  const sw_mesh *mesh = space->mesh;
  double *norms = sw_new(double, 2 * (int64_t)mesh->cell_count + 1, error);
#pragma omp parallel for schedule(dynamic, 64)
  for (sw_index cell = 0; cell < mesh->cell_count; cell++)
    if (norms && !sw_failed(error)) {
      norms[cell] = cell < mesh->owned_count ? trace_norm(space, cell, error) : 0;
      norms[mesh->cell_count + cell] = cell_bounds[cell];
    }
  if (sw_comm_agree(mesh->comm, error) && norms && sw_halo_fill(mesh, norms, sizeof *norms, error))
    raise_bounds(space, norms, norms + mesh->cell_count, cell_bounds, whole);
  free(norms);
  return !sw_failed(error);
}
