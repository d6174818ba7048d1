#include "kernels/operator/tables.h"

#include "kernels/support/memory.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { N = SW_MAX_DEGREE + 2 };

typedef struct {
  sw_side_map map; /* zeros for the interior */
  int shape;       /* SW_POINT for the line tables */
  int degree, points;
  int layered;
} table_key;

/* The store's table for a key. *is_new tells whether it is still all zeros. */
static char *find_table(sw_operator *op, const table_key *key, int64_t scalars, bool *is_new,
                        sw_error *error) {
  sw_table_store *store = &op->store;
  store->keys.key_size = sizeof *key;
  int32_t number = sw_intern_find(&store->keys, key);
  *is_new = number < 0;
  if (!*is_new)
    return store->tables[number];
  void *table = sw_alloc_aligned(scalars, op->layout.scalar_size, error);
  if (!table ||
      !sw_reserve(&store->tables, &store->capacity, store->keys.count + 1, sizeof table, error) ||
      (number = sw_intern_add(&store->keys, key, error)) < 0) {
    free(table);
    return NULL;
  }
  return store->tables[number] = table;
}

void sw_table_store_clear(sw_table_store *store) {
  for (int32_t i = 0; i < store->keys.count; i++)
    free(store->tables[i]);
  free(store->tables);
  sw_intern_clear(&store->keys);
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
      sw_store(op->layout.precision, table, i, entries[i]);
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
  sw_store(precision, (void *)matrix->panels, index, value);
}

/* A site's tables as they are being made. */
typedef struct {
  const sw_kind *kind;
  const sw_side_map *map;
  const sw_rule *rule;
  sw_precision precision;
  sw_tables *tables;
  bool layered;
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

static void tabulate_sections(const site_plan *site) {
  const sw_tables *tables = site->tables;
  int rows = tables->forward[0].rows;
  for (int q = 0; q < rows; q++) {
    double point[3];
    double values[SW_MAX_BASIS_SIZE];
    double gradients[SW_MAX_BASIS_SIZE][3];
    site_point(site, q, point);
    sw_basis_at(site->layered ? SW_TRIANGLE : site->kind->shape, site->kind->degree, point, values,
                gradients);
    double root = sqrt(weight_of(site, q, tables->layers, rows));
    for (int k = 0; k <= sw_shapes[site->kind->shape].dimension; k++)
      for (int i = 0; i < tables->forward[0].columns; i++) {
        double entry =
            root * (k == 0 || (k == 3 && site->layered) ? values[i] : gradients[i][k - 1]);
        put_entry(site->precision, &tables->forward[k], q, i, entry);
        put_entry(site->precision, &tables->transposed[k], i, q, entry);
      }
  }
}

static void tabulate_heights(const site_plan *site) {
  const sw_tables *tables = site->tables;
  int rows = tables->forward[0].rows;
  int line = site->kind->degree + 1;
  for (int layer = 0; layer < tables->layers; layer++) {
    double point[3];
    double values[N];
    double slopes[N][3];
    site_point(site, layer * rows, point);
    sw_basis_at(SW_LINE, site->kind->degree, (double[3]){point[2]}, values, slopes);
    double root = sqrt(weight_of(site, layer * rows, rows, 1));
    for (int k = 0; k < line; k++) {
      sw_store(site->precision, (void *)tables->heights, layer * line + k, root * values[k]);
      sw_store(site->precision, (void *)tables->heights, (tables->layers + layer) * line + k,
               root * slopes[k][0]);
    }
  }
}

bool sw_attach_site_tables(sw_operator *op, const sw_kind *kind, const sw_side_map *map,
                           sw_tables *tables, sw_error *error) {
  site_plan site = {kind,
                    map,
                    &op->space->rules[map ? map->face_shape : kind->shape][kind->points],
                    op->layout.precision,
                    tables,
                    kind->shape == SW_PRISM && !kind->seam};
  tables->layers = site.layered && (!map || map->face_shape == SW_QUAD) ? kind->points : 1;
  sw_matrix forward = {site.rule->count / tables->layers,
                       sw_basis_size(site.layered ? SW_TRIANGLE : kind->shape, kind->degree), NULL};
  sw_matrix transposed = {forward.columns, forward.rows, NULL};
  int count = 1 + sw_shapes[kind->shape].dimension;
  table_key key = {.shape = kind->shape,
                   .degree = kind->degree,
                   .points = kind->points,
                   .layered = site.layered};
  if (map)
    key.map = *map;
  bool is_new = false;
  int64_t scalars = count * (panel_scalars(&forward) + panel_scalars(&transposed)) + 2 * N * N;
  char *table = find_table(op, &key, scalars, &is_new, error);
  if (!table)
    return false;
  for (int i = 0; i < 2 * count; i++) {
    sw_matrix *matrix = i % 2 ? &tables->transposed[i / 2] : &tables->forward[i / 2];
    *matrix = i % 2 ? transposed : forward;
    matrix->panels = table;
    table += (size_t)panel_scalars(matrix) * op->layout.scalar_size;
  }
  tables->heights = site.layered ? table : NULL;
  if (is_new)
    tabulate_sections(&site);
  if (is_new && site.layered)
    tabulate_heights(&site);
  return true;
}
