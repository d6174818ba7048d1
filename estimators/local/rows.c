#include "estimators/local/rows.h"

#include "kernels/space/mass.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* A pivot below this share of the first is rounding. */
static const double negligible = 1e-14;

sw_workspace sw_workspace_for(const sw_basis_tables *tables, sw_error *error) {
  const sw_algebra *algebra = sw_algebra_for(sw_choose_isa(NULL, error));
  return (sw_workspace){.tables = tables, .blocks.algebra = algebra, .small.algebra = algebra};
}

void sw_workspace_clear(sw_workspace *work) {
  sw_blocks_clear(&work->blocks);
  free(work->rows[0].data);
  free(work->rows[1].data);
  free(work->weights.data);
  free(work->basis.data);
  free(work->pencil.data);
  free(work->forms.data);
  free(work->spare.data);
  sw_blocks_clear(&work->small);
  *work = (sw_workspace){0};
}

void sw_local_cell_init(sw_local_cell *local, const sw_space *space, sw_index cell) {
  sw_sampler_init(&local->sampler, space, cell);
  local->canonical = NULL;
}

bool sw_local_sample(const sw_local_cell *local, int side, const double reference[3],
                     sw_sample *sample, sw_error *error) {
  if (side != SW_NONE ? !sw_sample_side(&local->sampler, side, reference, sample, error)
                      : !sw_sample_cell(&local->sampler, reference, sample, error))
    return false;
  if (local->canonical)
    sw_sample_geometry(local->canonical, side, reference, sample);
  return true;
}

bool sw_local_cell_at(const sw_local_cell *local, const sw_side_map *map, const double point[3],
                      sw_sample *sample, sw_error *error) {
  double reference[3] = {point[0], point[1], point[2]};
  if (map)
    sw_side_map_at(map, point, reference);
  return sw_local_sample(local, map ? map->side : SW_NONE, reference, sample, error);
}

/* The row that takes a gradient's entries i·m + a with these factors. */
static void pull_back(const sw_space *space, int m, const sw_sample *sample, double scale,
                      const double *factors, sw_weights *weights) {
  for (int a = 0; a < m; a++) {
    double sums[3] = {0, 0, 0};
    for (int i = 0; i < space->mesh->dimension; i++)
      for (int r = 0; r < 3; r++)
        sums[r] += factors[i * m + a] * sample->at.inverse[r][i];
    for (int r = 0; r < 3; r++)
      weights[a][r] = scale * sums[r];
    weights[a][SW_VALUE_ROW] = 0;
  }
}

int sw_energy_weights(const sw_space *space, int m, const sw_sample *sample, double scale,
                      sw_weights *weights) {
  double stiffness[SW_MAX_GRADIENT * SW_MAX_GRADIENT];
  sw_material_matrix(&sample->material, space->mesh->dimension, m, stiffness);
  sw_root root;
  sw_root_init(&root, space->mesh->dimension * m, stiffness, negligible);
  for (int row = 0; row < root.rank; row++)
    pull_back(space, m, sample, scale, root.rows[row], &weights[row * m]);
  return root.rank;
}

void sw_traction_weights(const sw_space *space, int m, const sw_sample *sample, double scale,
                         sw_weights *weights) {
  int d = space->mesh->dimension;
  double stiffness[SW_MAX_GRADIENT * SW_MAX_GRADIENT];
  sw_material_matrix(&sample->material, d, m, stiffness);
  for (int row = 0; row < m; row++) {
    double factors[SW_MAX_GRADIENT] = {0};
    for (int entry = 0; entry < d * m; entry++) {
      double sum = 0;
      for (int i = 0; i < d; i++)
        sum += sample->normal[i] * stiffness[(i * m + row) * d * m + entry];
      factors[entry] = sum;
    }
    pull_back(space, m, sample, scale, factors, &weights[row * m]);
  }
}

void sw_face_root(sw_root *root, int m, double *matrix) {
  sw_root_init(root, m, matrix, negligible);
}

void sw_divide_by_root(const sw_root *root, int m, sw_weights *weights) {
  sw_weights solved[SW_MAX_COMPONENTS * SW_MAX_COMPONENTS];
  for (int row = 0; row < root->rank; row++) {
    int pivot = root->pivots[row];
    double inverse = 1 / root->rows[row][pivot];
    for (int a = 0; a < m; a++)
      for (int r = 0; r < SW_TABLE_ROWS; r++) {
        double rest = weights[pivot * m + a][r];
        for (int earlier = 0; earlier < row; earlier++)
          rest -= root->rows[earlier][pivot] * solved[earlier * m + a][r];
        solved[row * m + a][r] = rest * inverse;
      }
  }
  memset(weights, 0, (size_t)(m * m) * sizeof *weights);
  memcpy(weights, solved, (size_t)(root->rank * m) * sizeof *weights);
}

int sw_scaled_traction_weights(const sw_space *space, int m, const sw_sample *sample, double scale,
                               sw_weights *weights) {
  double normal_matrix[SW_MAX_COMPONENTS * SW_MAX_COMPONENTS];
  sw_material_normal_matrix(&sample->material, space->mesh->dimension, m, sample->normal,
                            normal_matrix);
  sw_traction_weights(space, m, sample, scale, weights);
  sw_root root;
  sw_face_root(&root, m, normal_matrix);
  sw_divide_by_root(&root, m, weights);
  return root.rank;
}

bool sw_rows_start(sw_rows *rows, sw_workspace *work, int buffer, const sw_local_cell *local,
                   const sw_basis_table *table, int per_point, sw_error *error) {
  int columns = sw_padded(sw_cell_unknowns(local->sampler.space, local->sampler.cell));
  /* The padding of the last component's basis may reach past the row's own. */
  int64_t stride = columns + SW_PAD;
  if (!sw_buffer_fit(&work->rows[buffer], table->count * per_point * stride, error) ||
      !sw_buffer_fit(&work->basis, SW_TABLE_ROWS * table->columns, error))
    return false;
  *rows = (sw_rows){local, table, {work->rows[buffer].data, stride}, 0, columns};
  return true;
}

const double *sw_rows_basis(const sw_rows *rows, sw_workspace *work, int point) {
  const sw_space *space = rows->local->sampler.space;
  sw_index cell = rows->local->sampler.cell;
  int columns = rows->table->columns;
  int length = SW_TABLE_ROWS * columns;
  const double *reference = &rows->table->rows[point * length];
  if (rows->local->canonical)
    return reference;
  double *basis = work->basis.data;
  bool scalar = space->cells[cell].mass_kind == SW_MASS_SCALAR;
  double scale = scalar ? space->inverse_mass_roots[space->cells[cell].mass] : 1;
  work->blocks.algebra->combine(length, basis, scale, reference, 0, reference);
  for (int r = 0; !scalar && r < SW_TABLE_ROWS; r++)
    sw_cell_from_integrals(space, cell, 1, &basis[r * columns]);
  return basis;
}

void sw_rows_append(sw_rows *rows, sw_workspace *work, int first, int end, int count,
                    sw_weights *weights) {
  const sw_space *space = rows->local->sampler.space;
  int m = sw_cell_components(space, rows->local->sampler.cell);
  int size = space->cells[rows->local->sampler.cell].size;
  for (int point = first; point < end; point++) {
    const double *basis = sw_rows_basis(rows, work, point);
    for (int k = 0; k < count; k++) {
      double *row = sw_entry(rows->view, rows->count++, 0);
      memset(row + rows->columns - SW_PAD, 0, SW_PAD * sizeof *row);
      work->blocks.algebra->mix(m, (const sw_weights *)&weights[k * m], rows->table->columns, basis,
                                size, row);
    }
  }
}

void sw_rows_add_square(const sw_rows *rows, const sw_workspace *work, double scale,
                        sw_view matrix) {
  work->blocks.algebra->add_product(rows->columns, rows->columns, rows->count, scale, rows->view,
                                    rows->view, matrix, true);
}
