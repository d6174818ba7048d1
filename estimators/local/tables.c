#include "estimators/local/tables.h"

#include "estimators/algebra/algebra.h"

#include <cblas.h>
#include <math.h>

typedef struct {
  int32_t map; /* or SW_NONE for the cell itself */
  uint8_t shape, degree, points;
  uint8_t modal;
} table_key;

static table_key cell_key(const sw_space *space, sw_index cell) {
  return (table_key){SW_NONE, space->mesh->cells[cell].shape, space->cells[cell].degree,
                     space->cells[cell].points, sw_cell_is_modal(space, cell)};
}

bool sw_face_modal(const sw_space *space, sw_index face) {
  const sw_side *sides = space->mesh->faces[face].sides;
  return space->mesh->dimension == 3 && sw_cell_is_modal(space, sides[0].cell) &&
         (sides[1].cell == SW_NONE || sw_cell_is_modal(space, sides[1].cell));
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
static void add_point(sw_basis_table *table, table_key key, const double reference[3], int first,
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

static void multiply_rows(sw_basis_table *table) {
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

static void tabulate(const sw_space *space, table_key key, sw_basis_table *table) {
  const sw_side_map *map = key.map == SW_NONE ? NULL : &space->mesh->side_maps[key.map];
  sw_shape domain = map ? (sw_shape)map->face_shape : key.shape;
  const sw_rule *rule = &space->rules[domain][key.points];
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
}

/* A table's arrays follow it in the store. */
static bool require_table(sw_basis_tables *tables, table_key key, sw_error *error) {
  enum { HEAD = SW_PAD }; /* doubles, which keep the rows aligned */
  _Static_assert(sizeof(sw_basis_table) <= HEAD * sizeof(double), "the head holds the table");
  if (sw_store_find(&tables->store, &key))
    return true;
  const sw_space *space = tables->space;
  sw_shape domain = key.map == SW_NONE ? key.shape : space->mesh->side_maps[key.map].face_shape;
  int points = space->rules[domain][key.points].count;
  sw_basis_table sizes = {.count = key.modal ? sw_basis_size(domain, key.points - 1) : points,
                          .gradient_count =
                              key.modal ? sw_basis_size(domain, key.degree - 1) : points,
                          .columns = sw_padded(sw_basis_size(key.shape, key.degree))};
  int rows_end = HEAD + sizes.count * SW_TABLE_ROWS * sizes.columns;
  size_t bytes =
      (size_t)rows_end * sizeof(double) + (size_t)(sizes.count + 1) * sizeof *sizes.products;
  bool is_new = false;
  void *memory = sw_store_require(&tables->store, &key, sizeof key, bytes, &is_new, error);
  if (!memory)
    return false;
  sw_basis_table *table = memory;
  *table = sizes;
  table->rows = (double *)memory + HEAD;
  table->products = (void *)((double *)memory + rows_end);
  tabulate(space, key, table);
  return true;
}

bool sw_basis_tables_init(sw_basis_tables *tables, const sw_space *space, sw_error *error) {
  const sw_mesh *mesh = space->mesh;
  *tables = (sw_basis_tables){.space = space};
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

void sw_basis_tables_clear(sw_basis_tables *tables) {
  sw_store_clear(&tables->store);
}

const sw_basis_table *sw_cell_table(const sw_basis_tables *tables, sw_index cell) {
  table_key key = cell_key(tables->space, cell);
  return sw_store_find(&tables->store, &key);
}

const sw_basis_table *sw_side_table(const sw_basis_tables *tables, sw_index face, int side) {
  table_key key = side_key(tables->space, face, side);
  return sw_store_find(&tables->store, &key);
}
