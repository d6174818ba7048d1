#include "kernels/operator/tables.h"

#include "kernels/support/memory.h"

#include <math.h>
#include <stdlib.h>

enum { N = SW_MAX_DEGREE + 2 };

typedef struct {
  sw_side_map map; /* zeros for the interior */
  int shape;       /* SW_POINT for the line tables */
  int degree, points;
  int unused;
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

static void put_both(sw_precision precision, const sw_table *table, int row, int mode,
                     double value) {
  put_entry(precision, &table->forward, row, mode, value);
  put_entry(precision, &table->transposed, mode, row, value);
}

static void tabulate_site(const sw_operator *op, const sw_kind *kind, const sw_side_map *map,
                          const sw_site *site) {
  const sw_rule *rule = &op->space->rules[map ? map->face_shape : kind->shape][kind->points];
  for (int q = 0; q < rule->count; q++) {
    double point[3];
    double values[SW_MAX_BASIS_SIZE];
    double gradients[SW_MAX_BASIS_SIZE][3];
    if (map)
      sw_side_map_at(map, rule->points[q], point);
    sw_basis_at(kind->shape, kind->degree, map ? point : rule->points[q], values, gradients);
    double root = sqrt(rule->weights[q]);
    for (int i = 0; i < site->gradients.forward.columns; i++) {
      if (map)
        put_both(op->layout.precision, &site->values, q, i, root * values[i]);
      for (int r = 0; r < sw_shapes[kind->shape].dimension; r++)
        put_both(op->layout.precision, &site->gradients, r * rule->count + q, i,
                 root * gradients[i][r]);
    }
  }
}

bool sw_attach_site_tables(sw_operator *op, const sw_kind *kind, const sw_side_map *map,
                           sw_site *site, sw_error *error) {
  int size = sw_basis_size(kind->shape, kind->degree);
  int value_rows = map ? site->count : 0;
  int gradient_rows = site->count * sw_shapes[kind->shape].dimension;
  site->values = (sw_table){{value_rows, size, NULL}, {size, value_rows, NULL}};
  site->gradients = (sw_table){{gradient_rows, size, NULL}, {size, gradient_rows, NULL}};
  sw_matrix *matrices[4] = {&site->values.forward, &site->values.transposed,
                            &site->gradients.forward, &site->gradients.transposed};
  int64_t scalars = 0;
  for (int i = 0; i < 4; i++)
    scalars += panel_scalars(matrices[i]);
  table_key key = {.shape = kind->shape, .degree = kind->degree, .points = kind->points};
  if (map)
    key.map = *map;
  bool is_new = false;
  char *table = find_table(op, &key, scalars, &is_new, error);
  if (!table)
    return false;
  for (int i = 0; i < 4; i++) {
    matrices[i]->panels = table;
    table += (size_t)panel_scalars(matrices[i]) * op->layout.scalar_size;
  }
  if (is_new)
    tabulate_site(op, kind, map, site);
  return true;
}
