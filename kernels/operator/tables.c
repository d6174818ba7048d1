#include "kernels/operator/tables.h"

#include "kernels/support/memory.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { N = SW_MAX_DEGREE + 2 };

enum { FOR_CELLS, FOR_SEAMS, ON_MODES, COLLAPSED };

typedef struct {
  sw_side_map map; /* zeros for the interior */
  int shape;       /* SW_POINT for the line tables */
  int degree, points;
  int use; /* of those below */
} table_key;

/* The store's table for a key. *is_new tells whether it is still all zeros. */
static char *find_table(sw_operator *op, const table_key *key, int64_t scalars, bool *is_new,
                        sw_error *error) {
  return sw_store_require(&op->tables, key, sizeof *key, (size_t)scalars * op->layout.scalar_size,
                          is_new, error);
}

/* Turns a row that acts on a line into one that acts on the folded line; see simd/lines.h. */
static void fold_row(int n, double *row, int step) {
  double folded[N] = {0};
  for (int i = 0; i < (n + 1) / 2; i++) {
    folded[i] = (row[i * step] + row[(n - 1 - i) * step]) / 2;
    if (i < n / 2)
      folded[(n + 1) / 2 + i] = (row[i * step] - row[(n - 1 - i) * step]) / 2;
  }
  for (int i = 0; i < n; i++)
    row[i * step] = folded[i];
}

/* points[n], value[n], slope[n], derivative[n][n] and embedding[n][degree + 1]. */
static void tabulate_line(int degree, int n, double *points) {
  double *value = points + n;
  double *slope = value + n;
  double *derivative = slope + n;
  double *embedding = derivative + n * n;
  double weights[SW_MAX_RULE_POINTS];
  double gradients[N][3];
  sw_gauss_points(n, 0, points, weights);
  sw_basis_at(SW_LINE, n - 1, (double[3]){0}, value, gradients);
  for (int i = 0; i < n; i++)
    slope[i] = gradients[i][0];
  for (int q = 0; q < n; q++) {
    sw_basis_at(SW_LINE, n - 1, (double[3]){points[q]}, NULL, gradients);
    sw_basis_at(SW_LINE, degree, (double[3]){points[q]}, embedding + q * (degree + 1), NULL);
    for (int i = 0; i <= degree; i++)
      embedding[q * (degree + 1) + i] *= sqrt(weights[q]);
    for (int i = 0; i < n; i++)
      derivative[q * n + i] = sqrt(weights[q]) * gradients[i][0];
  }
  for (double *row = value; row < embedding; row += n)
    fold_row(n, row, 1);
  for (int column = 0; column < n; column++)
    fold_row(n, derivative + column, n);
}

bool sw_attach_line_tables(sw_operator *op, sw_kernel *kernel, sw_error *error) {
  int n = kernel->points;
  table_key key = {.shape = SW_POINT, .degree = kernel->degree, .points = n};
  bool is_new = false;
  char *table = find_table(op, &key, n * (3 + 2 * n), &is_new, error);
  if (!table)
    return false;
  if (is_new) {
    double entries[N * (3 + 2 * N)] = {0};
    tabulate_line(kernel->degree, n, entries);
    for (int i = 0; i < n * (3 + 2 * n); i++)
      sw_set_scalar(op->layout.precision, table, i, entries[i]);
  }
  size_t row = (size_t)n * op->layout.scalar_size;
  kernel->lines = (sw_line_tables){.points = table,
                                   .value = table + row,
                                   .slope = table + 2 * row,
                                   .derivative = table + 3 * row,
                                   .embedding = table + (size_t)(3 + n) * row};
  return true;
}

static int64_t panel_scalars(const sw_matrix *matrix) {
  return (int64_t)(matrix->rows + SW_PANEL - 1) / SW_PANEL * SW_PANEL * matrix->columns;
}

static void put_entry(sw_precision precision, const sw_matrix *matrix, int row, int column,
                      double value) {
  int64_t index =
      ((int64_t)(row / SW_PANEL) * matrix->columns + column) * SW_PANEL + row % SW_PANEL;
  sw_set_scalar(precision, (void *)matrix->panels, index, value);
}

/* A site's tables as they are being made. */
typedef struct {
  const sw_kind *kind;
  const sw_side_map *map;
  const sw_rule *rule;
  sw_precision precision;
  sw_site_tables *tables;
  int section; /* the rule's points in a layer */
} site_plan;

static void site_point(const site_plan *site, int q, double point[3]) {
  if (site->map)
    sw_side_map_at(site->map, site->rule->points[q], point);
  else
    memcpy(point, site->rule->points[q], 3 * sizeof *point);
}

/* The rule's weight of so many points, so far apart. */
static double weight_of(const site_plan *site, int first, int count, int step) {
  double sum = 0;
  for (int i = 0; i < count; i++)
    sum += site->rule->weights[first + i * step];
  return sum;
}

static void put_both(const site_plan *site, const sw_matrix *forward, const sw_matrix *transposed,
                     int row, int column, double entry) {
  put_entry(site->precision, forward, row, column, entry);
  put_entry(site->precision, transposed, column, row, entry);
}

/* Fills rows[4][size] with the values and derivatives at a point, times the root of its weight. */
static void section_at(const site_plan *site, int q, double rows[4][SW_MAX_BASIS_SIZE]) {
  double point[3], gradients[SW_MAX_BASIS_SIZE][3];
  bool layered = site->tables->layers > 0;
  site_point(site, q, point);
  sw_basis_at(layered ? SW_TRIANGLE : site->kind->shape, site->kind->degree, point, rows[0],
              gradients);
  double root = sqrt(weight_of(site, q, site->rule->count / site->section, site->section));
  for (int i = 0; i < site->tables->forward[0].columns; i++) {
    rows[0][i] *= root;
    for (int k = 1; k < 4; k++)
      rows[k][i] = k == 3 && layered ? rows[0][i] : root * gradients[i][k - 1];
  }
}

static void tabulate_points(const site_plan *site) {
  const sw_site_tables *tables = site->tables;
  for (int q = 0; q < site->section; q++) {
    double rows[4][SW_MAX_BASIS_SIZE];
    section_at(site, q, rows);
    for (int k = 0; k <= sw_shapes[site->kind->shape].dimension; k++)
      for (int i = 0; i < tables->forward[k].columns; i++)
        put_both(site, &tables->forward[k], &tables->transposed[k], q, i, rows[k][i]);
  }
}

/* The derivatives in a layer, in its own modes. */
static void tabulate_modes(const site_plan *site) {
  enum { MODES = (SW_MAX_DEGREE + 1) * (SW_MAX_DEGREE + 2) / 2 };
  const sw_site_tables *tables = site->tables;
  int size = tables->forward[0].columns;
  double sums[2][MODES * MODES] = {{0}};
  for (int q = 0; q < site->section; q++) {
    double rows[4][SW_MAX_BASIS_SIZE];
    section_at(site, q, rows);
    for (int k = 0; k < 2; k++)
      for (int i = 0; i < size * size; i++)
        sums[k][i] += rows[0][i / size] * rows[1 + k][i % size];
  }
  for (int k = 1; k <= 2; k++)
    for (int i = 0; i < tables->forward[k].rows * size; i++)
      put_both(site, &tables->forward[k], &tables->transposed[k], i / size, i % size,
               sums[k - 1][i]);
}

static void tabulate_heights(const site_plan *site) {
  const sw_site_tables *tables = site->tables;
  for (int layer = 0; layer < tables->layers; layer++) {
    double point[3], values[N], slopes[N][3];
    site_point(site, layer * site->section, point);
    sw_basis_at(SW_LINE, site->kind->degree, (double[3]){point[2]}, values, slopes);
    double root = sqrt(weight_of(site, layer * site->section, site->section, 1));
    for (int k = tables->heights[0].rows ? 0 : 1; k < 2; k++)
      for (int i = 0; i <= site->kind->degree; i++)
        put_both(site, &tables->heights[k], &tables->transposed_heights[k], layer, i,
                 root * (k ? slopes[i][0] : values[i]));
  }
}

/* Lays the matrices out one after the other in the store's table for a key. */
static bool find_matrices(sw_operator *op, const table_key *key, sw_matrix *const *matrices,
                          int count, bool *is_new, sw_error *error) {
  int64_t scalars = 0;
  for (int i = 0; i < count; i++)
    scalars += panel_scalars(matrices[i]);
  char *table = find_table(op, key, scalars, is_new, error);
  for (int i = 0; table && i < count; i++) {
    matrices[i]->panels = table;
    table += (size_t)panel_scalars(matrices[i]) * op->layout.scalar_size;
  }
  return table != NULL;
}

static void size_pair(sw_matrix *forward, sw_matrix *transposed, int rows, int columns,
                      sw_matrix ***list) {
  *(*(*list)++ = forward) = (sw_matrix){rows, columns, NULL};
  *(*(*list)++ = transposed) = (sw_matrix){columns, rows, NULL};
}

bool sw_attach_site_tables(sw_operator *op, const sw_kind *kind, const sw_side_map *map,
                           sw_site_tables *tables, sw_error *error) {
  bool layered = kind->shape == SW_PRISM && !kind->seam, on_modes = !map && sw_works_on_modes(kind);
  bool upright = layered && (!map || map->face_shape == SW_QUAD);
  const sw_rule *rule = &op->space->rules[map ? map->face_shape : kind->shape][kind->points];
  site_plan site = {kind,   map,
                    rule,   op->layout.precision,
                    tables, upright ? rule->count / kind->points : rule->count};
  tables->layers = upright ? kind->points : layered;
  int columns = sw_basis_size(layered ? SW_TRIANGLE : kind->shape, kind->degree);
  sw_matrix *matrices[12], **end = matrices;
  for (int k = 0; k <= sw_shapes[kind->shape].dimension; k++)
    size_pair(&tables->forward[k], &tables->transposed[k],
              !on_modes ? site.section
              : k % 3   ? columns
                        : 0,
              columns, &end);
  for (int k = 0; layered && k < 2; k++)
    size_pair(&tables->heights[k], &tables->transposed_heights[k],
              k == 0 && upright && kind->points == kind->degree + 1 ? 0 : tables->layers,
              kind->degree + 1, &end);
  table_key key = {.shape = kind->shape,
                   .degree = kind->degree,
                   .points = kind->points,
                   .use = on_modes     ? ON_MODES
                          : kind->seam ? FOR_SEAMS
                                       : FOR_CELLS};
  if (map)
    key.map = *map;
  bool is_new = false;
  if (!find_matrices(op, &key, matrices, (int)(end - matrices), &is_new, error))
    return false;
  if (is_new)
    (on_modes ? tabulate_modes : tabulate_points)(&site);
  if (is_new)
    tabulate_heights(&site);
  return true;
}

/* Each factor is its shape's basis along the edge from vertex 1 to the last vertex, over the value
 * there of the factors before it. */
static void tabulate_factor(sw_precision precision, const sw_kind *kind, int axis, void *table) {
  double points[SW_MAX_RULE_POINTS], weights[SW_MAX_RULE_POINTS];
  double values[SW_MAX_BASIS_SIZE], before[SW_MAX_BASIS_SIZE];
  sw_gauss_points(kind->points, axis, points, weights);
  if (axis == 1)
    sw_legendre_at(kind->degree, 1, before);
  else
    sw_basis_at(SW_TRIANGLE, kind->degree, (double[3]){1}, before, NULL);
  for (int q = 0, index = 0; q < kind->points; q++) {
    double point[3] = {1 - points[q]};
    point[axis] = points[q];
    if (axis == 0)
      sw_legendre_at(kind->degree, points[q], values);
    else
      sw_basis_at(axis == 1 ? SW_TRIANGLE : SW_TET, kind->degree, point, values, NULL);
    for (int total = 0, mode = 0; total <= kind->degree; total++)
      for (int k = 0; k < (axis == 0   ? 1
                           : axis == 1 ? total + 1
                                       : (total + 1) * (total + 2) / 2);
           k++)
        sw_set_scalar(precision, table, index++,
                      sqrt(weights[q]) * values[mode++] /
                          (axis == 0 ? 1 : before[axis == 1 ? total - k : k]));
  }
}

bool sw_attach_collapsed_tables(sw_operator *op, const sw_kind *kind, sw_collapsed_tables *tables,
                                sw_error *error) {
  static const sw_shape shapes[3] = {SW_LINE, SW_TRIANGLE, SW_TET};
  for (int axis = 0; axis < 3; axis++) {
    table_key key = {
        .shape = shapes[axis], .degree = kind->degree, .points = kind->points, .use = COLLAPSED};
    tables->widths[axis] = sw_basis_size(shapes[axis], kind->degree);
    bool is_new = false;
    char *table = find_table(op, &key, kind->points * tables->widths[axis], &is_new, error);
    if (!table)
      return false;
    if (is_new)
      tabulate_factor(op->layout.precision, kind, axis, table);
    tables->factors[axis] = table;
  }
  return true;
}
