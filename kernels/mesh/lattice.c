#include "kernels/mesh/lattice.h"

#include <string.h>

/* The last place along y in layer k, and along x in its row j. */
static int last_row(sw_shape shape, int order, int k) {
  if (sw_shapes[shape].dimension < 2)
    return 0;
  return shape == SW_TET || shape == SW_PYRAMID ? order - k : order;
}

static int last_column(sw_shape shape, int order, int j, int k) {
  if (shape == SW_POINT)
    return 0;
  int narrowing = shape == SW_TET || shape == SW_PYRAMID ? k : 0;
  return order - narrowing - (sw_shapes[shape].simplex || shape == SW_PRISM ? j : 0);
}

static int last_layer(sw_shape shape, int order) {
  return sw_shapes[shape].dimension == 3 ? order : 0;
}

int sw_lattice_places(sw_shape shape, int order, int (*places)[3]) {
  int count = 0;
  for (int k = 0; k <= last_layer(shape, order); k++)
    for (int j = 0; j <= last_row(shape, order, k); j++)
      for (int i = 0, last = last_column(shape, order, j, k); i <= last; i++, count++) {
        places[count][0] = i;
        places[count][1] = j;
        places[count][2] = k;
      }
  return count;
}

int sw_lattice_number(sw_shape shape, int order, const int place[3]) {
  int count = 0;
  for (int k = 0; k <= last_layer(shape, order); k++)
    for (int j = 0; j <= last_row(shape, order, k); j++) {
      int last = last_column(shape, order, j, k);
      if (k == place[2] && j == place[1])
        return place[0] >= 0 && place[0] <= last ? count + place[0] : SW_NONE;
      count += last + 1;
    }
  return SW_NONE;
}

sw_index sw_cell_vertex(const sw_mesh *mesh, sw_index cell, int vertex) {
  const sw_cell *c = &mesh->cells[cell];
  if (c->order == 1)
    return mesh->cell_nodes[c->first_node + vertex];
  int place[3];
  for (int i = 0; i < 3; i++)
    place[i] = c->order * (int)sw_shapes[c->shape].vertices[vertex][i];
  return mesh->cell_nodes[c->first_node + sw_lattice_number(c->shape, c->order, place)];
}

int sw_axis_vertex(sw_shape shape, int axis) {
  return axis == 2 && (shape == SW_HEX || shape == SW_PYRAMID) ? 4 : axis + 1;
}

void sw_cell_renumber(sw_mesh *mesh, sw_index cell, const int ends[4]) {
  const sw_cell *c = &mesh->cells[cell];
  const sw_shape_info *info = &sw_shapes[c->shape];
  sw_index *nodes = &mesh->cell_nodes[c->first_node];
  int places[SW_MAX_CELL_NODES][3];
  sw_index renumbered[SW_MAX_CELL_NODES];
  int count = sw_lattice_places(c->shape, c->order, places);
  for (int n = 0; n < count; n++) {
    int old[3];
    for (int i = 0; i < 3; i++) {
      int start = (int)info->vertices[ends[0]][i];
      old[i] = c->order * start;
      for (int axis = 0; axis < 3 && axis < info->dimension; axis++)
        old[i] += places[n][axis] * ((int)info->vertices[ends[1 + axis]][i] - start);
    }
    renumbered[n] = nodes[sw_lattice_number(c->shape, c->order, old)];
  }
  memcpy(nodes, renumbered, (size_t)count * sizeof *nodes);
}

void sw_sort_by_rank(int count, const double *const *x, int *vertices) {
  for (int i = 1; i < count; i++)
    for (int j = i; j > 0 && sw_vertex_rank(x[vertices[j]]) < sw_vertex_rank(x[vertices[j - 1]]);
         j--) {
      int later = vertices[j - 1];
      vertices[j - 1] = vertices[j];
      vertices[j] = later;
    }
}
