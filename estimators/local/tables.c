#include "estimators/local/tables.h"

#include "estimators/algebra/algebra.h"
#include "kernels/support/memory.h"

#include <cblas.h>
#include <math.h>
#include <stdlib.h>

typedef struct {
  int32_t map; /* or SW_NONE for the cell itself */
  uint8_t shape, degree, points;
  uint8_t modal;
} table_key;

static bool constant_simplex(const sw_space *space, sw_index cell) {
  return sw_shapes[space->mesh->cells[cell].shape].simplex && sw_cell_constant(space, cell);
}

static table_key cell_key(const sw_space *space, sw_index cell) {
  return (table_key){SW_NONE, space->mesh->cells[cell].shape, space->cells[cell].degree,
                     space->cells[cell].points, constant_simplex(space, cell)};
}

bool sw_face_modal(const sw_space *space, sw_index face) {
  const sw_side *sides = space->mesh->faces[face].sides;
  return space->mesh->dimension == 3 && constant_simplex(space, sides[0].cell) &&
         (sides[1].cell == SW_NONE || constant_simplex(space, sides[1].cell));
}

static table_key side_key(const sw_space *space, sw_index face, int side) {
  const sw_side *sides = space->mesh->faces[face].sides;
  table_key key = cell_key(space, sides[side].cell);
  key.map = sides[side].map;
  key.modal = sw_face_modal(space, face);
  sw_index other = sides[1 - side].cell;
  if (other != SW_NONE && space->cells[other].points > key.points)
    key.points = space->cells[other].points;
  return key;
}

/* Adds what one point of the rule gives to the table's points from `first` on. */
static void add_point(sw_table *table, table_key key, const double reference[3], int first,
                      int count, const double *weights) {
  int size = sw_basis_size(key.shape, key.degree);
  double values[SW_MAX_BASIS_SIZE];
  double gradients[SW_MAX_BASIS_SIZE][3];
  sw_basis_at(key.shape, key.degree, reference, values, gradients);
  for (int k = 0; k < count; k++) {
    double *rows = &table->rows[(first + k) * SW_TABLE_ROWS * table->columns];
    for (int r = 0; r < 3; r++)
      cblas_daxpy(size, weights[k], &gradients[0][r], 3, &rows[r * table->columns], 1);
    cblas_daxpy(size, weights[k], values, 1, &rows[SW_VALUE_ROW * table->columns], 1);
  }
}

static void multiply_rows(sw_table *table) {
  for (int q = 0; q < table->count; q++) {
    const double *rows = &table->rows[q * SW_TABLE_ROWS * table->columns];
    for (int r = 0; r < SW_TABLE_ROWS; r++)
      for (int s = 0; s < SW_TABLE_ROWS; s++) {
        table->products[q][r][s] =
            cblas_ddot(table->columns, &rows[r * table->columns], 1, &rows[s * table->columns], 1);
        table->products[table->count][r][s] += table->products[q][r][s];
      }
  }
}

static bool tabulate(const sw_space *space, table_key key, sw_table *table, sw_error *error) {
  const sw_side_map *map = key.map == SW_NONE ? NULL : &space->mesh->side_maps[key.map];
  sw_shape domain = map ? (sw_shape)map->face_shape : key.shape;
  const sw_rule *rule = &space->rules[domain][key.points];
  table->count = key.modal ? sw_basis_size(domain, key.points - 1) : rule->count;
  table->gradient_count = key.modal ? sw_basis_size(domain, key.degree - 1) : rule->count;
  table->columns = sw_padded(sw_basis_size(key.shape, key.degree));
  table->rows =
      sw_alloc_aligned(table->count * SW_TABLE_ROWS * table->columns, sizeof(double), error);
  table->products = sw_alloc(table->count + 1, sizeof *table->products, error);
  if (!table->rows || !table->products)
    return false;
  for (int q = 0; q < rule->count; q++) {
    double reference[3] = {rule->points[q][0], rule->points[q][1], rule->points[q][2]};
    if (map)
      sw_side_map_at(map, rule->points[q], reference);
    double weights[SW_MAX_BASIS_SIZE];
    if (key.modal) {
      sw_basis_at(domain, key.points - 1, rule->points[q], weights, NULL);
      cblas_dscal(table->count, rule->weights[q], weights, 1);
      add_point(table, key, reference, 0, table->count, weights);
    } else {
      weights[0] = sqrt(rule->weights[q]);
      add_point(table, key, reference, q, 1, weights);
    }
  }
  multiply_rows(table);
  return true;
}

static bool require_table(sw_tables *tables, table_key key, sw_error *error) {
  if (sw_intern_find(&tables->keys, &key) >= 0)
    return true;
  int32_t number = tables->keys.count;
  if (!sw_reserve(&tables->tables, &tables->capacity, number + 1, sizeof(sw_table), error))
    return false;
  tables->tables[number] = (sw_table){0};
  return sw_intern_add(&tables->keys, &key, error) >= 0 &&
         tabulate(tables->space, key, &tables->tables[number], error);
}

bool sw_tables_init(sw_tables *tables, const sw_space *space, sw_error *error) {
  const sw_mesh *mesh = space->mesh;
  *tables = (sw_tables){.space = space, .keys = {.key_size = sizeof(table_key)}};
  for (sw_index cell = 0; cell < mesh->cell_count; cell++)
    if (!require_table(tables, cell_key(space, cell), error))
      return false;
  for (sw_index face = 0; face < mesh->face_count; face++)
    for (int side = 0; side < 2; side++)
      if (mesh->faces[face].sides[side].cell != SW_NONE &&
          !require_table(tables, side_key(space, face, side), error))
        return false;
  return true;
}

void sw_tables_clear(sw_tables *tables) {
  for (int32_t number = 0; number < tables->keys.count; number++) {
    free(tables->tables[number].rows);
    free(tables->tables[number].products);
  }
  free(tables->tables);
  sw_intern_clear(&tables->keys);
  *tables = (sw_tables){0};
}

const sw_table *sw_cell_table(const sw_tables *tables, sw_index cell) {
  table_key key = cell_key(tables->space, cell);
  return &tables->tables[sw_intern_find(&tables->keys, &key)];
}

const sw_table *sw_side_table(const sw_tables *tables, sw_index face, int side) {
  table_key key = side_key(tables->space, face, side);
  return &tables->tables[sw_intern_find(&tables->keys, &key)];
}
