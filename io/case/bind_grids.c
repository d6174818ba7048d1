#include "io/case/bind_grids.h"

#include "io/case/material.h"
#include "io/case/reader.h"
#include "kernels/element/basis.h"

#include <math.h>
#include <string.h>

typedef struct {
  const sw_mesh *mesh;
  sw_pool *pool;
  const sw_observer *observer;
  int count;
  struct {
    const sw_grid *opened;
    sw_grid *placed;
    const char *blame;
  } grids[SW_MAX_GRIDS];
  sw_error *error;
} grid_binder;

/* The grids of one material. */
typedef struct {
  int count;
  sw_grid *grids[SW_MAX_PROPERTIES + SW_MAX_GRADIENT * SW_MAX_GRADIENT];
} grid_list;

static sw_grid *place_grid(grid_binder *b, const sw_property *property) {
  for (int k = 0; k < b->count; k++)
    if (b->grids[k].opened == property->grid)
      return b->grids[k].placed;
  const char *blame = sw_pool_format(b->pool, b->error, "%s: %s", property->node->place,
                                     sw_node_path(property->node).text);
  if (!blame)
    return NULL;
  sw_grid_frame frame = {b->mesh->dimension, b->mesh->lower, b->mesh->upper, b->observer, blame};
  sw_grid *grid = sw_grid_place(property->grid, &frame, b->pool, b->error);
  sw_error_prefix(b->error, "%s: ", blame);
  b->grids[b->count].opened = property->grid;
  b->grids[b->count].blame = blame;
  return b->grids[b->count++].placed = grid;
}

static void place_material(grid_binder *b, sw_case_material *material, grid_list *list) {
  int entries = material->matrix_size * material->matrix_size;
  if (entries > 0) {
    sw_property *matrix = sw_pool_new(b->pool, sw_property, entries, b->error);
    if (matrix)
      material->matrix = memcpy(matrix, material->matrix, (size_t)entries * sizeof *matrix);
  }
  material->uses = 0;
  for (int k = 0; k < SW_MAX_PROPERTIES + entries && !sw_failed(b->error); k++) {
    sw_property *property =
        k < SW_MAX_PROPERTIES ? &material->properties[k] : &material->matrix[k - SW_MAX_PROPERTIES];
    sw_grid *grid = property->grid ? place_grid(b, property) : NULL;
    if (grid) {
      property->grid = list->grids[list->count++] = grid;
      property->uses = 0;
      for (int a = 0; a < grid->axis_count; a++)
        property->uses |= 1U << grid->axes[a].coordinate;
    }
    material->uses |= property->uses;
  }
}

/* A straight cell lies between its nodes. A quadratic one may bulge beyond them by less than half
 * their extent, and no cell of a higher order that is fit to use does more. */
static void cell_box(const sw_mesh *mesh, const sw_cell *cell, double lower[3], double upper[3]) {
  const sw_index *nodes = &mesh->cell_nodes[cell->first_node];
  int count = sw_basis_size(cell->shape, cell->order);
  for (int i = 0; i < 3; i++) {
    lower[i] = INFINITY;
    upper[i] = -INFINITY;
    for (int n = 0; n < count; n++) {
      double x = sw_layer_source(&mesh->layer, mesh->nodes[nodes[n]], (double[3]){0})[i];
      lower[i] = fmin(lower[i], x);
      upper[i] = fmax(upper[i], x);
    }
    double bulge = cell->order > 1 ? (upper[i] - lower[i]) / 2 : 0;
    lower[i] -= bulge;
    upper[i] += bulge;
  }
}

static void load_grids(const grid_binder *b, const int *materials, const grid_list *lists) {
  const sw_mesh *mesh = b->mesh;
  for (const sw_cell *cell = mesh->cells; cell < mesh->cells + mesh->cell_count; cell++) {
    if (materials[cell->label] == SW_NONE || lists[materials[cell->label]].count == 0)
      continue;
    const grid_list *list = &lists[materials[cell->label]];
    double lower[3], upper[3];
    cell_box(mesh, cell, lower, upper);
    for (int k = 0; k < list->count; k++)
      sw_grid_need(list->grids[k], lower, upper);
  }
  for (int k = 0; k < b->count && !sw_failed(b->error); k++)
    if (!sw_grid_load(b->grids[k].placed, sw_comm_local_size(mesh->comm), b->error))
      sw_error_prefix(b->error, "%s: ", b->grids[k].blame);
}

const sw_case *sw_bind_grids(const sw_case *spec, const sw_mesh *mesh, const int *materials,
                             sw_pool *pool, const sw_observer *observer, sw_error *error) {
  grid_binder b = {.mesh = mesh, .pool = pool, .observer = observer, .error = error};
  sw_case *bound = sw_pool_new(pool, sw_case, 1, error);
  sw_case_material *copies = sw_pool_new(pool, sw_case_material, spec->material_count, error);
  grid_list *lists = sw_pool_new(pool, grid_list, spec->material_count, error);
  if (sw_failed(error))
    return NULL;
  *bound = *spec;
  bound->materials = copies;
  for (int k = 0; k < spec->material_count; k++) {
    copies[k] = spec->materials[k];
    place_material(&b, &copies[k], &lists[k]);
  }
  if (!sw_failed(error))
    load_grids(&b, materials, lists);
  return sw_failed(error) ? NULL : bound;
}
