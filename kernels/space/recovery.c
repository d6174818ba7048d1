#include "kernels/space/recovery.h"

#include "kernels/space/field.h"

#include <cblas.h>
#include <math.h>
#include <string.h>

void sw_flux_weights_at(const sw_space *space, sw_index cell, const double reference[3],
                        double *weights) {
  int d = space->mesh->dimension, size = space->cells[cell].size;
  double gradients[SW_MAX_BASIS_SIZE][3], stiffness[SW_MAX_GRADIENT * SW_MAX_GRADIENT] = {0};
  sw_sampler sampler;
  sw_sample sample;
  sw_error ignored = {0};
  sw_sampler_init(&sampler, space, cell);
  if (sw_sample_cell(&sampler, reference, &sample, &ignored) ||
      sw_sample_cell(&sampler, sw_cell_rule(space, cell)->points[0], &sample, &ignored))
    sw_material_matrix(&sample.material, d, 1, stiffness);
  sw_cell_basis_at(space, cell, reference, NULL, gradients);
  for (int i = 0; i < d; i++)
    for (int k = 0; k < size; k++)
      weights[i * size + k] = cblas_ddot(d, &stiffness[i * d], 1, gradients[k], 1);
}

/* Where the line along one axis through the point leaves the cell. */
typedef struct {
  sw_cell_face face;
  double references[2][3]; /* by the face's side */
  sw_sample samples[2];
  double value, flux; /* how u* - u and the numerical flux's excess there count at the point */
} line_end;

static bool find_face(const sw_mesh *mesh, sw_index cell, int side, const double reference[3],
                      line_end *end) {
  for (int64_t k = mesh->first_cell_face[cell]; k < mesh->first_cell_face[cell + 1]; k++) {
    const sw_side_map *map = &mesh->side_maps[sw_own_side(mesh, mesh->cell_faces[k]).map];
    double at[3] = {0}, offset[3];
    for (int r = 0; r < 3; r++)
      offset[r] = reference[r] - map->origin[r];
    bool inside = map->side == side;
    for (int a = 0; inside && a < mesh->dimension - 1; a++) {
      at[a] = cblas_ddot(3, offset, 1, map->axes[a], 1) /
              cblas_ddot(3, map->axes[a], 1, map->axes[a], 1);
      /* Between two hanging faces, all ranks take the upper one. */
      size_t r = cblas_idamax(3, map->axes[a], 1);
      double low = map->origin[r] + fmin(map->axes[a][r], 0), high = low + fabs(map->axes[a][r]);
      inside = (reference[r] >= low || low == 0) && (reference[r] < high || high == 1);
    }
    if (!inside)
      continue;
    end->face = mesh->cell_faces[k];
    const sw_face *face = &mesh->faces[end->face.face];
    for (int s = 0; s < sw_face_side_count(face); s++)
      sw_side_map_at(&mesh->side_maps[face->sides[s].map], at, end->references[s]);
    return true;
  }
  return false;
}

/* `toward` runs from 0 at the far end of the line to 1 at this one. */
static void weigh_end(int degree, double toward, line_end *end) {
  double legendre[SW_MAX_DEGREE + 2] = {1, 2 * toward - 1}, lift = 0;
  for (int k = 1; k <= degree; k++)
    legendre[k + 1] = ((2 * k + 1) * legendre[1] * legendre[k] - k * legendre[k - 1]) / (k + 1);
  for (int k = 0; k < degree; k++)
    lift += (2 * k + 1) * legendre[k];
  end->flux = (legendre[degree] + legendre[degree + 1]) / 2;
  end->value =
      lift - degree * degree * end->flux + degree * (legendre[degree] - legendre[degree + 1]) / 2;
}

/* Sets factors[side] to what that side's u and its outward flux add along the line. */
static bool find_factors(const sw_space *space, const sw_penalty *penalty, line_end *end,
                         double factors[2][2], sw_error *error) {
  sw_index index = end->face.face;
  const sw_face *face = &space->mesh->faces[index];
  int own = end->face.side, count = sw_face_side_count(face);
  for (int s = 0; s < count; s++) {
    sw_sampler sampler;
    sw_sampler_init(&sampler, space, face->sides[s].cell);
    if (!sw_sample_side(&sampler, space->mesh->side_maps[face->sides[s].map].side,
                        end->references[s], &end->samples[s], error))
      return false;
  }
  factors[own][1] = -end->flux;
  if (!sw_face_penalised(space, index))
    return true;
  sw_flux_weights flux = {.components = 1, .mean = true, .weights = {{1}, {1}}};
  if (count == 2)
    sw_flux_at(space, penalty->flux, index, end->samples, &flux);
  double jump = 0;
  for (int s = 0; s < count; s++) {
    double stiffness, share = flux.weights[s][0] / count;
    sw_flux_normal_matrix(space, &flux, s, &end->samples[s], &stiffness);
    jump -= end->flux * sw_penalty_at(penalty, face->sides[s].cell, index, &end->samples[s]) *
            stiffness / (count * count);
    factors[s][1] += (s == own ? 1 : -1) * share * end->flux;
    if (s == own && share > 0)
      jump -= end->value * end->samples[s].area / end->samples[s].volume * stiffness /
              (count * count * share);
  }
  factors[own][0] = jump;
  factors[!own][0] = -jump;
  return true;
}

/* An absorbing face's flux, or a shore's, is not known from u alone. */
static bool has_known_flux(const sw_space *space, sw_index index) {
  const sw_face *face = &space->mesh->faces[index];
  if (face->sides[1].cell != SW_NONE)
    return sw_face_joins(space, index);
  return sw_face_condition(space, face) != SW_ABSORBING;
}

static void weigh_side(const sw_space *space, sw_index cell, const double reference[3],
                       const double normal[3], const double factors[2], const double direction[3],
                       double *weights) {
  int d = space->mesh->dimension, size = space->cells[cell].size;
  double values[SW_MAX_BASIS_SIZE];
  sw_cell_basis_at(space, cell, reference, values, NULL);
  sw_flux_weights_at(space, cell, reference, weights);
  cblas_dgemv(CblasRowMajor, CblasTrans, d, size, factors[1], weights, size, normal, 1, factors[0],
              values, 1);
  for (int i = 0; i < d; i++)
    for (int k = 0; k < size; k++)
      weights[i * size + k] = direction[i] * values[k];
}

bool sw_recover_flux(const sw_space *space, const sw_penalty *penalty, sw_index cell,
                     const double reference[3], sw_take_weights *take, void *context,
                     sw_error *error) {
  const sw_mesh *mesh = space->mesh;
  const sw_shape_info *shape = &sw_shapes[mesh->cells[cell].shape];
  double weights[3 * SW_MAX_BASIS_SIZE];
  sw_flux_weights_at(space, cell, reference, weights);
  bool ok = cell >= mesh->owned_count || take(context, cell, weights, error);
  for (int side = 0; ok && shape->tensor && side < shape->side_count; side++) {
    line_end end;
    if (!find_face(mesh, cell, side, reference, &end) || !has_known_flux(space, end.face.face))
      continue;
    double factors[2][2] = {{0}}, direction[3];
    weigh_end(space->cells[cell].degree, side % 2 ? reference[side / 2] : 1 - reference[side / 2],
              &end);
    if (!find_factors(space, penalty, &end, factors, error))
      return false;
    const sw_sample *own = &end.samples[end.face.side];
    for (int i = 0; i < 3; i++)
      direction[i] = own->at.jacobian[i][side / 2] /
                     cblas_ddot(3, &own->at.jacobian[0][side / 2], 3, own->normal, 1);
    const sw_face *face = &mesh->faces[end.face.face];
    for (int s = 0; ok && s < sw_face_side_count(face); s++) {
      if (face->sides[s].cell >= mesh->owned_count)
        continue;
      weigh_side(space, face->sides[s].cell, end.references[s], end.samples[s].normal, factors[s],
                 direction, weights);
      ok = take(context, face->sides[s].cell, weights, error);
    }
  }
  return ok;
}
