#include "kernels/space/recovery.h"

#include "kernels/space/field.h"

#include <cblas.h>
#include <lapacke.h>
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

void sw_flux_slope_weights_at(const sw_space *space, sw_index cell, const double reference[3],
                              int axis, double *weights) {
  sw_cell_map map;
  sw_mapped_point point;
  sw_cell_map_init(&map, space->mesh, cell);
  sw_cell_map_at(&map, reference, &point);
  double arm = 1e-5 * sw_cell_width(&map), ends[2][3], behind[3 * SW_MAX_BASIS_SIZE];
  for (int k = 0; k < 6; k++)
    ends[k / 3][k % 3] = reference[k % 3] + (k < 3 ? -arm : arm) * point.inverse[k % 3][axis];
  sw_flux_weights_at(space, cell, ends[0], behind);
  sw_flux_weights_at(space, cell, ends[1], weights);
  for (int k = 0; k < space->mesh->dimension * space->cells[cell].size; k++)
    weights[k] = (weights[k] - behind[k]) / (2 * arm);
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

enum { SQUARE = SW_MAX_COMPONENTS * SW_MAX_COMPONENTS };

/* out += factor·a·b, or the same with b transposed. `b` is square. */
static void add_product(int rows, int m, double factor, const double *a, const double *b,
                        bool transposed, double *out) {
  cblas_dgemm(CblasRowMajor, CblasNoTrans, transposed ? CblasTrans : CblasNoTrans, rows, m, m,
              factor, a, m, b, m, 1, out, m);
}

/* Takes matrix[rows][components] times the value, or matrix[rows][gradient] times the gradient. */
static bool take_own(const sw_recovery *r, sw_index cell, const double reference[3], bool slopes,
                     const double *matrix, sw_error *error) {
  if (cell >= r->space->mesh->owned_count)
    return true;
  int m = sw_cell_components(r->space, cell), size = r->space->cells[cell].size,
      d = slopes ? r->space->mesh->dimension : 1;
  double values[SW_MAX_BASIS_SIZE], gradients[SW_MAX_BASIS_SIZE][3],
      weights[SW_MAX_COMPONENTS * 3 * SW_MAX_BASIS_SIZE];
  sw_cell_basis_at(r->space, cell, reference, values, slopes ? gradients : NULL);
  for (int row = 0; row < r->rows; row++)
    for (int k = 0; k < m * size; k++) {
      double sum = 0;
      for (int i = 0; i < d; i++)
        sum += matrix[(row * d + i) * m + k / size] *
               (slopes ? gradients[k % size][i] : values[k % size]);
      weights[row * m * size + k] = sum;
    }
  return r->take(r->context, cell, weights, error);
}

/* It is not known from u alone on an absorbing face, on a shore, or where there are data. */
static bool has_known_flux(const sw_recovery *r, sw_index index) {
  const sw_face *face = &r->space->mesh->faces[index];
  if (face->sides[1].cell != SW_NONE)
    return sw_face_joins(r->space, index) &&
           (!r->split_at_rims || sw_face_rim_side(r->space->mesh, face) == SW_NONE) &&
           (face->rotation == SW_NONE || sw_face_components(r->space, index) == 1);
  return sw_face_condition(r->space, face) != SW_ABSORBING && !(r->data && r->data[face->label]);
}

static bool sample_end(const sw_space *space, line_end *end, sw_error *error) {
  const sw_face *face = &space->mesh->faces[end->face.face];
  for (int s = 0; s < sw_face_side_count(face); s++) {
    sw_sampler sampler;
    sw_sampler_init(&sampler, space, face->sides[s].cell);
    if (!sw_sample_side(&sampler, space->mesh->side_maps[face->sides[s].map].side,
                        end->references[s], &end->samples[s], error))
      return false;
  }
  return true;
}

/* From the rows' share in the slope across the end, to their share in the own side's jump and in
 * each side's outward traction. False where n·C·n is singular. */
static bool share_out(const sw_recovery *r, const line_end *end, const double *of_slope,
                      double *of_jump, double of_tractions[2][SQUARE]) {
  const sw_space *space = r->space;
  sw_index index = end->face.face;
  const sw_face *face = &space->mesh->faces[index];
  int m = sw_face_components(space, index), own = end->face.side, count = sw_face_side_count(face);
  const sw_sample *sample = &end->samples[own];
  double stiffness[SQUARE], of_excess[SQUARE];
  sw_material_normal_matrix(&sample->material, space->mesh->dimension, m, sample->normal,
                            stiffness);
  double scale = fabs(stiffness[cblas_idamax(m * m, stiffness, 1)]);
  for (int k = 0; k < r->rows * m; k++)
    of_excess[k] = end->flux * of_slope[k];
  if (LAPACKE_dposv_work(LAPACK_COL_MAJOR, 'L', m, r->rows, stiffness, m, of_excess, m) != 0)
    return false;
  for (int a = 0; a < m; a++)
    if (!(stiffness[a * (m + 1)] > 1e-3 * sqrt(scale)))
      return false;
  cblas_daxpy(r->rows * m, -1, of_excess, 1, of_tractions[own], 1);
  if (!sw_face_penalised(space, index))
    return true;
  sw_flux_weights flux;
  sw_flux_at(space, r->penalty->flux, index, end->samples, &flux);
  add_product(r->rows, m, -end->value * sample->area / sample->volume / count, of_slope,
              flux.weights[own], false, of_jump);
  for (int s = 0; s < count; s++) {
    sw_flux_normal_matrix(space, &flux, s, &end->samples[s], stiffness);
    add_product(r->rows, m,
                -sw_penalty_at(r->penalty, face->sides[s].cell, index, &end->samples[s]) /
                    (count * count),
                of_excess, stiffness, false, of_jump);
    add_product(r->rows, m, (s == own ? 1.0 : -1.0) / count, of_excess, flux.weights[s], true,
                of_tractions[s]);
  }
  return true;
}

static bool recover(const sw_recovery *r, sw_index cell, const double reference[3], unsigned axes,
                    const double *matrix, sw_error *error);

/* Between two cells, the errors of the slopes along the face cancel. On a free side they do not, so
 * there those are recovered too, along the other axes. */
static bool take_end(const sw_recovery *r, const line_end *end, unsigned other_axes,
                     const double *of_slope, sw_error *error) {
  const sw_space *space = r->space;
  const sw_face *face = &space->mesh->faces[end->face.face];
  int d = space->mesh->dimension, m = sw_face_components(space, end->face.face);
  double of_jump[SQUARE] = {0}, of_tractions[2][SQUARE] = {{0}};
  if (!share_out(r, end, of_slope, of_jump, of_tractions))
    return true;
  bool ok = true, free_side = m > 1 && !sw_face_penalised(space, end->face.face);
  for (int s = 0; ok && s < sw_face_side_count(face); s++) {
    double traction[SW_MAX_COMPONENTS * SW_MAX_GRADIENT],
        of_gradient[SW_MAX_COMPONENTS * SW_MAX_GRADIENT], of_value[SQUARE];
    sw_material_traction_matrix(&end->samples[s].material, d, m, end->samples[s].normal, traction);
    cblas_dgemm(CblasRowMajor, CblasNoTrans, CblasNoTrans, r->rows, d * m, m, 1, of_tractions[s], m,
                traction, d * m, 0, of_gradient, d * m);
    for (int k = 0; k < r->rows * m; k++)
      of_value[k] = s == end->face.side ? of_jump[k] : -of_jump[k];
    ok = take_own(r, face->sides[s].cell, end->references[s], false, of_value, error) &&
         recover(r, face->sides[s].cell, end->references[s], free_side ? other_axes : 0,
                 of_gradient, error);
  }
  return ok;
}

static bool recover(const sw_recovery *r, sw_index cell, const double reference[3], unsigned axes,
                    const double *matrix, sw_error *error) {
  const sw_mesh *mesh = r->space->mesh;
  const sw_shape_info *shape = &sw_shapes[mesh->cells[cell].shape];
  int d = mesh->dimension, m = sw_cell_components(r->space, cell);
  bool ok = take_own(r, cell, reference, true, matrix, error);
  for (int side = 0; ok && shape->tensor && side < shape->side_count; side++) {
    line_end end;
    if (!(axes >> side / 2 & 1) || !find_face(mesh, cell, side, reference, &end) ||
        !has_known_flux(r, end.face.face))
      continue;
    weigh_end(r->space->cells[cell].degree,
              side % 2 ? reference[side / 2] : 1 - reference[side / 2], &end);
    if (!sample_end(r->space, &end, error))
      return false;
    double of_slope[SQUARE] = {0};
    for (int k = 0; k < r->rows * m; k++)
      of_slope[k] =
          cblas_ddot(d, &matrix[k / m * d * m + k % m], m, end.samples[end.face.side].normal, 1);
    ok = take_end(r, &end, axes & ~(1U << side / 2), of_slope, error);
  }
  return ok;
}

bool sw_recover_gradient(const sw_recovery *recovery, sw_index cell, const double reference[3],
                         const double *matrix, sw_error *error) {
  return recover(recovery, cell, reference, ~0U, matrix, error);
}
