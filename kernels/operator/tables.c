#include "kernels/operator/tables.h"

#include "kernels/support/memory.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { N = SW_MAX_DEGREE + 2 };

typedef struct {
  sw_side_map map;    /* zeros for the interior */
  int shape;          /* SW_POINT for the line tables */
  int degree, points; /* no points for the modes of the gradient */
  int seam;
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
  bool layered;
  bool by_gradient_modes;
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
  const sw_site_tables *tables = site->tables;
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
      for (int i = 0; i < tables->forward[k].columns; i++) {
        bool of_values = k == 0 || (k == 3 && site->layered) || site->by_gradient_modes;
        double entry = root * (of_values ? values[i] : gradients[i][k - 1]);
        put_entry(site->precision, &tables->forward[k], q, i, entry);
        put_entry(site->precision, &tables->transposed[k], i, q, entry);
      }
  }
}

static void tabulate_heights(const site_plan *site) {
  const sw_site_tables *tables = site->tables;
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
      sw_set_scalar(site->precision, (void *)tables->heights, layer * line + k, root * values[k]);
      sw_set_scalar(site->precision, (void *)tables->heights, (tables->layers + layer) * line + k,
                    root * slopes[k][0]);
    }
  }
}

/* Lays the matrices out one after the other in the store's table for a key. Returns their end,
 * where `more` scalars follow. */
static char *find_matrices(sw_operator *op, const table_key *key, sw_matrix *const *matrices,
                           int count, int more, bool *is_new, sw_error *error) {
  int64_t scalars = more;
  for (int i = 0; i < count; i++)
    scalars += panel_scalars(matrices[i]);
  char *table = find_table(op, key, scalars, is_new, error);
  for (int i = 0; table && i < count; i++) {
    matrices[i]->panels = table;
    table += (size_t)panel_scalars(matrices[i]) * op->layout.scalar_size;
  }
  return table;
}

static bool uses_gradient_modes(const sw_kind *kind) {
  return kind->shape == SW_TET && !kind->seam;
}

bool sw_attach_site_tables(sw_operator *op, const sw_kind *kind, const sw_side_map *map,
                           sw_site_tables *tables, sw_error *error) {
  site_plan site = {kind,
                    map,
                    &op->space->rules[map ? map->face_shape : kind->shape][kind->points],
                    op->layout.precision,
                    tables,
                    kind->shape == SW_PRISM && !kind->seam,
                    uses_gradient_modes(kind)};
  tables->layers = site.layered && (!map || map->face_shape == SW_QUAD) ? kind->points : 1;
  sw_matrix *matrices[8];
  int count = 0;
  for (int k = 0; k <= sw_shapes[kind->shape].dimension; k++) {
    int rows = site.rule->count / tables->layers;
    int columns = sw_basis_size(site.layered ? SW_TRIANGLE : kind->shape,
                                kind->degree - (k && site.by_gradient_modes));
    *(matrices[count++] = &tables->forward[k]) = (sw_matrix){rows, columns, NULL};
    *(matrices[count++] = &tables->transposed[k]) = (sw_matrix){columns, rows, NULL};
  }
  table_key key = {
      .shape = kind->shape, .degree = kind->degree, .points = kind->points, .seam = kind->seam};
  if (map)
    key.map = *map;
  bool is_new = false;
  char *end = find_matrices(op, &key, matrices, count, 2 * N * N, &is_new, error);
  if (!end)
    return false;
  tables->heights = site.layered ? end : NULL;
  if (is_new)
    tabulate_sections(&site);
  if (is_new && site.layered)
    tabulate_heights(&site);
  return true;
}

bool sw_attach_gradient(sw_operator *op, const sw_kind *kind, sw_kernel *kernel, sw_error *error) {
  if (!uses_gradient_modes(kind))
    return true;
  int lower = sw_basis_size(SW_TET, kind->degree - 1);
  kernel->gradient[0] = (sw_matrix){3 * lower, kernel->size, NULL};
  kernel->gradient[1] = (sw_matrix){kernel->size, 3 * lower, NULL};
  bool is_new = false;
  if (!find_matrices(op, &(table_key){.shape = SW_TET, .degree = kind->degree},
                     (sw_matrix *[]){&kernel->gradient[0], &kernel->gradient[1]}, 2, 0, &is_new,
                     error))
    return false;
  if (!is_new)
    return true;
  double *entries = sw_new(double, 3 * lower * kernel->size, error);
  if (!entries)
    return false;
  sw_gradient_modes(SW_TET, kind->degree, &op->space->rules[SW_TET][kind->degree + 1], entries);
  for (int i = 0; i < 3 * lower * kernel->size; i++) {
    put_entry(op->layout.precision, &kernel->gradient[0], i / kernel->size, i % kernel->size,
              entries[i]);
    put_entry(op->layout.precision, &kernel->gradient[1], i % kernel->size, i / kernel->size,
              entries[i]);
  }
  free(entries);
  return true;
}
