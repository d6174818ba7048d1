#include "tools/gmsh/element.h"

#include "kernels/mesh/geometry.h"

#include <gmshc.h>

static sw_shape shape_with(int dimension, int vertex_count) {
  sw_shape shape = SW_POINT;
  while (shape < SW_SHAPE_COUNT &&
         (sw_shapes[shape].dimension != dimension || sw_shapes[shape].vertex_count != vertex_count))
    shape++;
  return shape;
}

/* Gmsh's lines run from -1 to 1, and its pyramid has the apex above the base's centre. */
static void to_gmsh_reference(sw_shape shape, double x[3]) {
  const sw_shape_info *info = &sw_shapes[shape];
  for (int i = 0; i < info->dimension; i++)
    if (info->tensor || (shape == SW_PRISM && i == 2))
      x[i] = 2 * x[i] - 1;
    else if (shape == SW_PYRAMID && i < 2)
      x[i] = 2 * x[i] - (1 - x[2]);
}

static int node_at(const double x[3], int dimension, int count, const double *places) {
  for (int n = 0; n < count; n++) {
    double place[3] = {0};
    for (int i = 0; i < dimension; i++)
      place[i] = places[n * dimension + i];
    if (sw_distance(place, x) < 1e-9)
      return n;
  }
  return SW_NONE;
}

element_type describe_type(helper *h, int type) {
  element_type t = {0};
  char *name = NULL;
  double *places = NULL;
  int dimension = 0;
  int vertex_count = 0;
  gmshModelMeshGetElementProperties(type, &name, &dimension, &t.order, &t.node_count, &places,
                                    &(size_t){0}, &vertex_count, &h->status);
  check_gmsh(h);
  t.shape = shape_with(dimension, vertex_count);
  t.order = dimension == 0 ? 1 : t.order;
  if (t.shape == SW_SHAPE_COUNT || t.order < 1 || t.order > SW_MAX_GEOMETRY_ORDER)
    refuse(h, 0,
           "it has elements of the type '%s', of order %d: mesh it with an order from 1 to %d",
           name, t.order, SW_MAX_GEOMETRY_ORDER);
  double lattice[SW_MAX_CELL_NODES][3];
  t.lattice_count = sw_shape_lattice(t.shape, t.order, lattice);
  for (int n = 0; n < t.lattice_count; n++) {
    to_gmsh_reference(t.shape, lattice[n]);
    t.sources[n] = node_at(lattice[n], dimension, t.node_count, places);
  }
  if (t.node_count < t.lattice_count)
    gmshModelMeshGetBasisFunctions(type, (double *)lattice, 3 * (size_t)t.lattice_count, "Lagrange",
                                   &(int){0}, &t.weights, &(size_t){0}, &(int){0}, NULL, 0,
                                   &h->status);
  check_gmsh(h);
  gmshFree(name);
  gmshFree(places);
  return t;
}

void to_lattice(helper *h, const element_type *type, const sw_index *given, sw_index *nodes) {
  for (int n = 0; n < type->lattice_count; n++) {
    if (type->sources[n] != SW_NONE) {
      nodes[n] = given[type->sources[n]];
      continue;
    }
    double(*x)[3] = h->draft->mesh->nodes;
    double place[3] = {0};
    for (int i = 0; i < 3; i++) {
      for (int k = 1; k < type->node_count; k++)
        place[i] += type->weights[n * type->node_count + k] * (x[given[k]][i] - x[given[0]][i]);
      place[i] += x[given[0]][i];
    }
    nodes[n] = add_node(h, place);
  }
}
