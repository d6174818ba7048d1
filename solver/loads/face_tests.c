#include "solver/loads/face_tests.h"

#include "kernels/support/memory.h"

#include <cblas.h>
#include <math.h>
#include <stdlib.h>

/* The derivatives along the face act on its own points, and then join the values. */
struct sw_face_tests {
  int points;
  int ends[4][SW_MAX_RULE_POINTS * SW_MAX_RULE_POINTS]; /* by k and point: in `entries` */
  struct {
    double value;
    int column;
  } entries[];
};

static void find_directions(sw_shape shape, const sw_side_map *map, double directions[3][3]) {
  for (int r = 0; r < 3; r++) {
    directions[0][r] = sw_shapes[shape].sides[map->side].normal[r];
    for (int axis = 0; axis < 2; axis++)
      directions[1 + axis][r] =
          axis + 1 < sw_shapes[shape].dimension ? map->axes[axis][r] : r == axis + 1;
  }
}

void sw_face_ways(const sw_mesh *mesh, sw_side side, const sw_mapped_point *point,
                  double ways[3][3]) {
  double directions[3][3], inverse[3][3];
  find_directions(mesh->cells[side.cell].shape, &mesh->side_maps[side.map], directions);
  sw_invert_matrix(directions, inverse);
  cblas_dgemm(CblasRowMajor, CblasTrans, CblasNoTrans, 3, 3, 3, 1, inverse[0], 3, point->inverse[0],
              3, 0, ways[0], 3);
}

static void fill_cell_rows(const sw_rule *rule, sw_shape shape, int degree, const sw_side_map *map,
                           int width, double *dense) {
  double directions[3][3], gradients[SW_MAX_BASIS_SIZE][3];
  find_directions(shape, map, directions);
  for (int q = 0; q < rule->count; q++) {
    double reference[3];
    sw_side_map_at(map, rule->points[q], reference);
    sw_basis_at(shape, degree, reference, dense + q * width, gradients);
    cblas_dgemv(CblasRowMajor, CblasNoTrans, sw_basis_size(shape, degree), 3, 1, gradients[0], 3,
                directions[0], 1, 0, dense + (rule->count + q) * width, 1);
  }
}

/* By projection on the face's own basis. */
static void fill_face_rows(const sw_rule *rule, sw_shape shape, int degree, int width,
                           double *dense) {
  enum { MOST = (SW_MAX_DEGREE + 1) * (SW_MAX_DEGREE + 1) };
  for (int q = 0; q < rule->count; q++) {
    double slopes[MOST][3], values[MOST];
    sw_basis_at(shape, degree, rule->points[q], NULL, slopes);
    for (int r = 0; r < rule->count; r++) {
      sw_basis_at(shape, degree, rule->points[r], values, NULL);
      for (int axis = 0; axis < sw_shapes[shape].dimension; axis++)
        dense[((2 + axis) * rule->count + q) * width + r] =
            rule->weights[r] *
            cblas_ddot(sw_basis_size(shape, degree), &slopes[0][axis], 3, values, 1);
    }
  }
}

/* Counts the entries that matter, and stores them unless the tables are null. */
static int compress(const double *dense, int points, int width, sw_face_tests *tables) {
  int count = 0;
  for (int row = 0; row < 4 * points; row++, dense += width) {
    double least = 1e-12 * fabs(dense[cblas_idamax(width, dense, 1)]);
    for (int column = 0; column < width; column++)
      if (fabs(dense[column]) > least && tables) {
        tables->entries[count].value = dense[column];
        tables->entries[count++].column = column;
      } else {
        count += fabs(dense[column]) > least;
      }
    if (tables)
      tables->ends[row / points][row % points] = count;
  }
  return count;
}

const sw_face_tests *sw_face_tests_of(sw_store *store, const sw_space *space, sw_index face,
                                      int side, sw_error *error) {
  sw_side own = space->mesh->faces[face].sides[side];
  const sw_side_map *map = &space->mesh->side_maps[own.map];
  const sw_rule *rule = sw_face_rule(space, face);
  int shape = space->mesh->cells[own.cell].shape, degree = space->cells[own.cell].degree,
      size = space->cells[own.cell].size;
  const int32_t key[4] = {shape, degree, own.map, rule->count};
  sw_face_tests *tables = sw_store_find(store, key);
  int width = size > rule->count ? size : rule->count;
  double *dense = tables ? NULL : sw_new(double, 4 * rule->count * width, error);
  if (!dense)
    return tables;
  fill_cell_rows(rule, (sw_shape)shape, degree, map, width, dense);
  fill_face_rows(rule, (sw_shape)map->face_shape, degree, width, dense);
  tables = sw_store_require(store, key, sizeof key,
                            sizeof *tables + (size_t)compress(dense, rule->count, width, NULL) *
                                                 sizeof *tables->entries,
                            &(bool){false}, error);
  if (tables)
    compress(dense, tables->points = rule->count, width, tables);
  free(dense);
  return tables;
}

void sw_add_face_tests(const sw_face_tests *tables, unsigned used, double *tests, int stride,
                       double *integrals) {
  for (int k = 3; k >= 0; k--) {
    double *out = k < 2 ? integrals : tests;
    int entry = k > 0 ? tables->ends[k - 1][tables->points - 1] : 0;
    for (int q = 0; (used | 1) >> k & 1 && q < tables->points; q++)
      for (double test = tests[k * stride + q]; entry < tables->ends[k][q]; entry++)
        out[tables->entries[entry].column] += tables->entries[entry].value * test;
  }
}

void sw_read_face(const sw_face_tests *tables, int count, const double *coefficients, int stride,
                  double *readings) {
  for (int k = 0, entry = 0; k < count; k++) {
    const double *in = k < 2 ? coefficients : readings;
    for (int q = 0; q < tables->points; q++) {
      double sum = 0;
      for (; entry < tables->ends[k][q]; entry++)
        sum += tables->entries[entry].value * in[tables->entries[entry].column];
      readings[k * stride + q] = sum;
    }
  }
}
